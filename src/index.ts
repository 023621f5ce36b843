export type { Limits } from './build-program.js';
export { createMachine, type EngineOptions, type MachineOptions } from './create-machine.js';
export { faultCampaign, type CampaignOptions, type FaultOutcome } from './guests/fcsc/campaign.js';
export type { Engine } from './jit/translator.js';
export { HotblockError, RejectedError } from './machine/errors.js';
export type { Device } from './machine/guest-memory.js';
export type { Machine, RunError, RunOptions, RunResult, Statistics } from './machine/machine.js';
