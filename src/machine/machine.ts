import { quote } from '../asm/excerpt.js';
import { didYouMean } from '../asm/nearest-name.js';
import { calleesIn } from '../jit/callees.js';
import { keyOf } from '../jit/ir.js';
import { printReachable } from '../jit/printer.js';
import type { Translator } from '../jit/translator.js';
import { decodeText } from '../os/bytes.js';
import type { Environment } from '../os/environment.js';
import {
  EVERYWHERE,
  checkAddress,
  checkPages,
  parseRights,
  spanOf,
  type Address,
  type AddressRange,
  type MemoryRights,
} from './addresses.js';
import { checkBytes, checkCount, checkObject } from './checks.js';
import { AccessError, GuestFault, HotblockError, LimitReached, RejectedError } from './errors.js';
import type { Fault, MemoryAccess, SystemCall } from './events.js';
import { PAGE_SIZE, type Device } from './guest-memory.js';
import type { PendingCall, Program, Register, System } from './guest.js';
import type { Span } from './hooked-ranges.js';
import { Hooks } from './hooks.js';
import { toHex } from './integer-text.js';
import type { Processor } from './processor.js';
import type { CallOptions, RunEnding, RunError, RunOptions, RunResult, Statistics } from './run.js';
import { Runner, type RunnerParts } from './runner.js';
import { decodeSnapshot } from './snapshots/file-format.js';
import type { Snapshot } from './snapshots/snapshot.js';
import { Snapshots, type Progress } from './snapshots/snapshots.js';

export type { RunError, RunOptions, RunResult, Statistics };

/** @internal */
export interface MachineParts extends RunnerParts {
  program: Program;
  environment: Environment;
  instructionLimit: number;
  timeLimitMs: number;
  /** Already spent on assembly. */
  elapsedMs: number;
  warnings: readonly string[];
  captured: Record<'stdout' | 'stderr', () => Uint8Array>;
}

/** A loaded program and its processor. Make one with `createMachine`. */
export class Machine {
  #parts?: MachineParts;
  readonly #runner: Runner;
  readonly #hooks: Hooks;
  #snapshots?: Snapshots;
  readonly #captured: MachineParts['captured'];
  #registers?: Map<string, Register>;
  readonly #progress: Progress = { runMs: 0 };
  #isRunning = false;

  /** What the assembler and the run have had to say that is not an error, formatted. */
  readonly warnings: readonly string[];

  /** @internal */
  constructor(parts: MachineParts) {
    this.#parts = parts;
    this.#hooks = new Hooks(parts.processor, parts.system, parts.translator);
    this.#runner = new Runner(parts, this.#hooks);
    this.#captured = parts.captured;
    this.warnings = parts.warnings;
  }

  /** What the guest has written so far, as UTF-8. Empty if a callback takes it. */
  get stdout(): string {
    return decodeText(this.#captured.stdout());
  }

  get stderr(): string {
    return decodeText(this.#captured.stderr());
  }

  /** Runs until the guest exits, faults, reaches a limit or is stopped. The event loop turns meanwhile. */
  async run(options: RunOptions = {}): Promise<RunResult> {
    checkObject('run', options);
    return this.#run(options, options.stride !== undefined);
  }

  /** Runs one instruction. */
  step({ signal }: Pick<RunOptions, 'signal'> = {}): Promise<RunResult> {
    return this.#run({ instructions: 1, signal }, true);
  }

  /** Ends the run in progress, if there is one: at once from a hook on code, and otherwise after the instruction. */
  stop(): void {
    if (this.#isRunning) this.#runner.stop();
  }

  /** Calls a function by the guest's convention, and gives its result. The registers are then as they were. */
  async call(target: Address, args: readonly (bigint | number)[] = [], options: CallOptions = {}): Promise<bigint> {
    const address = this.#address(target);
    const call = this.#beginCall(address, args);
    this.#hooks.forgetVisits();
    try {
      const { reason, error, exitCode } = await this.#run({ ...options, until: call.returnAddress });
      if (reason === 'until') return call.result();
      const name = typeof target === 'string' ? target : toHex(address);
      if (error) {
        // Only the call has failed. A limit that is used up will be met again.
        this.#progress.final = undefined;
        throw new HotblockError(error.kind, `${name} did not return: at ${error.pc}, ${error.message}`);
      }
      const cause = reason ? 'it was stopped' : `the program exited with code ${exitCode}`;
      throw new HotblockError(reason ? 'stopped' : 'exited', `${name} did not return: ${cause}`);
    } finally {
      call.end();
    }
  }

  /** Of the registers that have a value, which on most guests is all. */
  get registerNames(): string[] {
    return [...this.#allRegisters()].flatMap(([name, register]) => (register.get() === undefined ? [] : name));
  }

  /** Unsigned, unless the guest's registers have no fixed size. */
  getRegister(name: string): bigint {
    const value = this.#register(name).get();
    if (value === undefined) throw new HotblockError('bad-register', `${name} has no value yet`);
    return value;
  }

  /** A negative value is stored as two's complement. */
  setRegister(name: string, value: bigint | number): void {
    const register = this.#register(name);
    const bits = BigInt(value);
    if (register.bits === undefined) return register.set(bits);
    if (bits !== BigInt.asUintN(register.bits, bits) && bits !== BigInt.asIntN(register.bits, bits)) {
      throw new RejectedError('bad-register', `${value} does not fit the ${register.bits} bits of ${name}`);
    }
    register.set(BigInt.asUintN(register.bits, bits));
  }

  /** A copy of mapped memory, whatever the guest's own rights to it. */
  readMemory(address: Address, length: number): Uint8Array {
    return this.#memory.peek(this.#numberOf(address), length).slice();
  }

  /** Writes mapped memory, whatever the guest's own rights to it. Changed code takes effect at once. */
  writeMemory(address: Address, bytes: Uint8Array): void {
    checkBytes('writeMemory', bytes);
    this.#memory.poke(this.#numberOf(address), bytes);
  }

  /** Maps whole pages of zeros, in place of what was there. */
  map(address: Address, length: number, rights: MemoryRights = 'rw'): void {
    const { processor, system } = this.#live;
    const [start, parsed] = [
      this.#pages(address, length, system.memoryEnd ?? processor.memory.size),
      parseRights(rights),
    ];
    system.noteMapping?.(start, length, true);
    processor.memory.map(start, length, parsed);
  }

  /** Sends every load and store in whole pages to a device. */
  mapDevice(address: Address, length: number, device: Device): void {
    const { processor, system } = this.#live;
    const start = this.#pages(address, length, system.memoryEnd);
    if (typeof device?.read !== 'function' || typeof device.write !== 'function') {
      throw new RejectedError('bad-device', 'a device needs the methods read and write');
    }
    system.noteMapping?.(start, length, true);
    processor.memory.mapDevice(start, length, {
      read(at, size) {
        const value = device.read(at, size);
        return value === undefined ? undefined : BigInt(value);
      },
      write: (at, size, value) => device.write(at, size, value) !== false,
    });
  }

  unmap(address: Address, length: number): void {
    const { processor, system } = this.#live;
    const start = this.#pages(address, length, system.memoryEnd);
    system.noteMapping?.(start, length, false);
    processor.memory.unmap(start, length);
  }

  /** Changes the guest's rights to whole pages, which must be mapped. */
  protect(address: Address, length: number, rights: MemoryRights): void {
    const { processor, system } = this.#live;
    const [start, parsed] = [this.#pages(address, length, system.memoryEnd), parseRights(rights)];
    for (let page = start; page < start + length; page += PAGE_SIZE) {
      if (processor.memory.rightsAt(page) !== undefined) continue;
      throw new RejectedError('bad-address', `cannot protect ${toHex(page)}: no memory is mapped there`);
    }
    processor.memory.protect(start, length, parsed);
  }

  /** Of a label, or of a symbol in an executable. */
  addressOf(symbol: string): number {
    const { program, system } = this.#live;
    const symbols = program.assembled?.symbols ?? [];
    const named = symbols.filter(({ name }) => name === symbol);
    const address = (named.find(({ global }) => global) ?? named.at(0))?.address ?? system.findSymbol?.(symbol);
    if (address !== undefined) return address;
    const hint = didYouMean(
      symbol,
      symbols.map(({ name }) => name),
    );
    throw new RejectedError('unknown-symbol', `the program has no symbol ${quote(symbol)}${hint}`);
  }

  // Each of these returns a function that removes the hook.

  /** Before each instruction. */
  onInstruction(hook: (address: number, size: number) => void, range?: AddressRange): () => void {
    return this.#hooks.add('instruction', hook, this.#span(hook, range));
  }

  /** Before each instruction that follows a jump, a branch, a system call or a fault, or that enters the range. */
  onBlock(hook: (address: number) => void, range?: AddressRange): () => void {
    return this.#hooks.add('block', hook, this.#span(hook, range));
  }

  /** Before an instruction that loads from the range. */
  onRead(hook: (access: MemoryAccess) => void, range?: AddressRange): () => void {
    return this.#hooks.add('read', hook, this.#span(hook, range));
  }

  /** Before an instruction that stores to the range. */
  onWrite(hook: (access: MemoryAccess) => void, range?: AddressRange): () => void {
    return this.#hooks.add('write', hook, this.#span(hook, range));
  }

  /** Before a system call is served. */
  onSystemCall(hook: (call: SystemCall) => void): () => void {
    return this.#hooks.add('systemCall', hook, this.#span(hook));
  }

  /** Before a fault reaches the guest's own handler, or ends the run. */
  onFault(hook: (fault: Fault) => void): () => void {
    return this.#hooks.add('fault', hook, this.#span(hook));
  }

  /** Takes time in proportion to the pages written since the last snapshot was taken or restored. */
  snapshot(): Snapshot {
    return this.#history.take();
  }

  /** Goes back, or forward, to one of this machine's snapshots. */
  restore(snapshot: Snapshot): void {
    this.#history.restore(snapshot);
  }

  /** Takes on the state in a saved snapshot of the same program. If it rejects, nothing has changed. */
  async load(file: Uint8Array): Promise<void> {
    const decoded = await decodeSnapshot(file);
    this.#history.load(decoded);
  }

  get statistics(): Statistics {
    const { processor, translator } = this.#live;
    const { instructions, interpreted } = processor;
    const translatedInstructions = Math.max(0, instructions - interpreted);
    return { instructions, translatedInstructions, runMs: this.#progress.runMs, ...translator.statistics };
  }

  /** @internal */
  get system(): System {
    return this.#live.system;
  }

  /** @internal */
  get processor(): Processor {
    return this.#live.processor;
  }

  /** @internal */
  get program(): Program {
    return this.#live.program;
  }

  /** @internal */
  get translator(): Translator {
    return this.#live.translator;
  }

  /** @internal Hooks that have been called for the instruction at the pc are called for it again. */
  rearmHooks(): void {
    this.#hooks.forgetVisits();
  }

  /** @internal The IR of the blocks that direct jumps and calls reach from the pc. */
  listIr(): Iterable<string> {
    const { processor, system } = this.#live;
    return printReachable(processor.core, keyOf(processor.pc, processor.context), (offset) =>
      system.nameRegister(offset),
    );
  }

  /** @internal The pcs that the code decoded so far calls. */
  listCallees(): number[] {
    return calleesIn(this.#live.processor.core);
  }

  /** Closes the guest's files, and lets the next machine reuse this one's memory. Output and warnings stay readable. */
  dispose(): void {
    if (!this.#parts) return;
    const { system, processor, translator } = this.#idle;
    this.#parts = this.#registers = this.#snapshots = undefined;
    this.#hooks.removeAll();
    system.dispose();
    processor.dispose(translator);
  }

  get #live(): MachineParts {
    if (!this.#parts) throw new HotblockError('disposed', 'the machine has been disposed of');
    return this.#parts;
  }

  get #memory(): NonNullable<System['memory']> {
    return this.#live.system.memory ?? this.#live.processor.memory;
  }

  get #idle(): MachineParts {
    if (this.#isRunning) throw new HotblockError('running', 'the machine is running: await its run first');
    return this.#live;
  }

  get #history(): Snapshots {
    const parts = this.#idle;
    return (this.#snapshots ??= new Snapshots(parts, this.#hooks, this.#progress));
  }

  /** With `isStep`, the end of `instructions` is a stop and not a limit. */
  async #run(
    { instructions = Infinity, until, signal, sampler, stride }: RunOptions,
    isStep = false,
  ): Promise<RunResult> {
    const { processor, system, translator, flushOutput, instructionLimit, timeLimitMs, elapsedMs } = this.#idle;
    const progress = this.#progress;
    checkCount('instructions', instructions);
    const goal = until === undefined ? undefined : { address: this.#address(until), after: processor.instructions };
    if (progress.final) return progress.final;
    const start = Date.now();
    this.#hooks.setGoal(goal);
    this.#isRunning = true;
    try {
      const reason = await this.#runner.run({
        instructions: Math.min(instructionLimit, processor.instructions + instructions),
        isStep: isStep && processor.instructions < instructionLimit,
        deadline: start + timeLimitMs - elapsedMs - progress.runMs,
        timeMs: timeLimitMs,
        signal,
        sampler,
        stride,
      });
      if (reason) return { status: 'stopped', reason, instructions: processor.instructions };
      return (progress.final = { status: 'exited', exitCode: system.exitCode!, instructions: processor.instructions });
    } catch (error) {
      if (!(error instanceof GuestFault || error instanceof LimitReached)) throw error;
      const result = this.#failed(error);
      return error.kind === 'instructions' ? result : (progress.final = result);
    } finally {
      progress.runMs += Date.now() - start;
      this.#live.environment.clock.dropTimer();
      try {
        system.flush?.(stride !== undefined && !progress.final);
        flushOutput();
      } finally {
        await translator.save().finally(() => (this.#isRunning = false));
      }
    }
  }

  #beginCall(address: number, args: readonly (bigint | number)[]): PendingCall {
    const { system } = this.#idle;
    if (this.#progress.final) {
      throw new HotblockError('ended', 'the program has ended: call its functions before that, or restore a snapshot');
    }
    try {
      return system.beginCall(address, args.map(BigInt));
    } catch (error) {
      if (!(error instanceof AccessError)) throw error;
      throw new HotblockError('no-stack', `a call needs a stack, but ${toHex(error.address)} cannot be written`);
    }
  }

  #numberOf(address: Address): number {
    return typeof address === 'string' ? this.addressOf(address) : Number(address);
  }

  #address(address: Address): number {
    return typeof address === 'string' ? this.addressOf(address) : checkAddress(address);
  }

  #span(hook: unknown, range?: AddressRange): Span {
    void this.#live;
    if (typeof hook !== 'function') throw new RejectedError('bad-hook', 'give the hook first, and then its range');
    return range === undefined ? EVERYWHERE : spanOf(range, (symbol) => this.addressOf(symbol));
  }

  /** For a change to the memory map. Returns the address. */
  #pages(address: Address, length: number, end: number | undefined): number {
    const { fixedMemory } = this.#live.system;
    if (fixedMemory) throw new RejectedError('fixed-memory', `this machine's memory cannot be mapped: ${fixedMemory}`);
    const start = this.#address(address);
    checkPages(start, length, end);
    this.#hooks.checkEveryLoad();
    return start;
  }

  #failed(cause: GuestFault | LimitReached): RunEnding {
    const { processor, system } = this.#live;
    const error: RunError = {
      kind: cause.kind,
      message: cause.message,
      pc: toHex(processor.pc),
      ...system.whereabouts(),
    };
    if (cause instanceof GuestFault && cause.signal !== undefined) error.signal = cause.signal;
    return { status: cause instanceof GuestFault ? 'fault' : 'limit', error, instructions: processor.instructions };
  }

  #allRegisters(): Map<string, Register> {
    return (this.#registers ??= this.#live.system.registers());
  }

  #register(name: string): Register {
    const registers = this.#allRegisters();
    const register = registers.get(name);
    if (register) return register;
    throw new RejectedError('bad-register', `there is no register ${quote(name)}${didYouMean(name, registers.keys())}`);
  }
}
