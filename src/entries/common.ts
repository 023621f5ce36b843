// What every entry point exports, beside its own `createMachine`.

export type { Limits } from '../build-program.js';
export type { EngineOptions, MachineOptions } from '../create-machine.js';
export type { Engine } from '../jit/engines.js';
export type { Address, AddressRange, MemoryRights } from '../machine/addresses.js';
export { HotblockError, RejectedError } from '../machine/errors.js';
export type { Fault, MemoryAccess, SystemCall } from '../machine/events.js';
export type { Device } from '../machine/guest-memory.js';
export type { Machine, RunError, RunOptions, RunResult, Statistics } from '../machine/machine.js';
export type { Snapshot } from '../machine/snapshots/snapshot.js';
