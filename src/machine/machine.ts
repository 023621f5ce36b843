import { quote } from '../asm/excerpt.js';
import { didYouMean } from '../asm/nearest-name.js';
import { calleesIn } from '../jit/callees.js';
import { keyOf } from '../jit/ir.js';
import { printReachable } from '../jit/printer.js';
import { decodeText } from '../os/bytes.js';
import { GuestFault, HotblockError, LimitReached, RejectedError, type SourcePlace } from './errors.js';
import type { Register, System } from './guest.js';
import { toHex } from './integer-text.js';
import { Runner, type RunnerParts, type Sampler } from './runner.js';

export interface RunOptions {
  /** Stop after exactly this many more instructions. A later `run` goes on from there. */
  instructions?: number;
  /** On abort, `run` rejects with the signal's reason, and the machine can run on later. */
  signal?: AbortSignal;
  /** @internal */
  sampler?: Sampler;
}

export interface RunError extends SourcePlace {
  /** In kebab case; for a limit, its name. */
  kind: string;
  message: string;
  /** In hexadecimal, with `0x`. */
  pc?: string;
  /** The signal that would end a Linux program. */
  signal?: number;
  /** Lines for a person: the source, the registers involved, the calls that led here. */
  details?: string[];
}

export type RunResult =
  | { status: 'exited'; exitCode: number; instructions: number; error?: undefined }
  | { status: 'fault' | 'limit'; error: RunError; instructions: number; exitCode?: undefined };

export interface Statistics {
  instructions: number;
  /** Those of them that ran in translated code. */
  translatedInstructions: number;
  /** Time inside `run`, waits included. */
  runMs: number;
  /** Forming, emitting and installing regions, mostly on another thread. V8's own compilers are not counted. */
  translationMs: number;
  regionsCompiled: number;
  regionsFromCache: number;
}

/** @internal */
export interface MachineParts extends RunnerParts {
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
  readonly #captured: MachineParts['captured'];
  #registers?: Map<string, Register>;
  #runMs = 0;
  #isRunning = false;
  /** Set once the guest can never run again. */
  #final?: RunResult;

  /** What the assembler and the run have had to say that is not an error, formatted. */
  readonly warnings: readonly string[];

  /** @internal */
  constructor(parts: MachineParts) {
    this.#parts = parts;
    this.#runner = new Runner(parts);
    this.#captured = parts.captured;
    this.warnings = parts.warnings;
  }

  /** What the guest has written so far, as UTF-8. Empty if a callback takes it. */
  get stdout(): string {
    return decodeOutput(this.#captured.stdout());
  }

  get stderr(): string {
    return decodeOutput(this.#captured.stderr());
  }

  /** Runs until the guest exits, faults or reaches a limit. The event loop turns meanwhile. */
  async run({ instructions = Infinity, signal, sampler }: RunOptions = {}): Promise<RunResult> {
    const { processor, system, translator, flushOutput, instructionLimit, timeLimitMs, elapsedMs } = this.#idle;
    checkCount('instructions', instructions);
    if (this.#final) return this.#final;
    const start = Date.now();
    this.#isRunning = true;
    try {
      await this.#runner.run({
        instructions: Math.min(instructionLimit, processor.instructions + instructions),
        deadline: start + timeLimitMs - elapsedMs - this.#runMs,
        timeMs: timeLimitMs,
        signal,
        sampler,
      });
      return (this.#final = { status: 'exited', exitCode: system.exitCode!, instructions: processor.instructions });
    } catch (error) {
      if (!(error instanceof GuestFault || error instanceof LimitReached)) throw error;
      const result = this.#stopped(error);
      return error.kind === 'instructions' ? result : (this.#final = result);
    } finally {
      this.#runMs += Date.now() - start;
      try {
        system.flush?.();
        flushOutput();
      } finally {
        await translator.save().finally(() => (this.#isRunning = false));
      }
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
  readMemory(address: bigint | number, length: number): Uint8Array {
    return this.#memory.peek(Number(address), length).slice();
  }

  /** Writes mapped memory, whatever the guest's own rights to it. Changed code takes effect at once. */
  writeMemory(address: bigint | number, bytes: Uint8Array): void {
    this.#memory.poke(Number(address), bytes);
  }

  get statistics(): Statistics {
    const { processor, translator } = this.#live;
    const { instructions, interpreted } = processor;
    const translatedInstructions = Math.max(0, instructions - interpreted);
    return { instructions, translatedInstructions, runMs: this.#runMs, ...translator.statistics };
  }

  /** @internal */
  get system(): System {
    return this.#live.system;
  }

  /** @internal Returns a function that brings back the count, the time used and the outcome, but none of the guest's state. */
  save(): () => void {
    const { processor } = this.#idle;
    const saved = [processor.instructions, this.#runMs, this.#final] as const;
    return () => {
      [this.#idle.processor.instructions, this.#runMs, this.#final] = saved;
    };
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
    this.#parts = this.#registers = undefined;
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

  #stopped(cause: GuestFault | LimitReached): RunResult {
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

/** @internal */
export function checkCount(name: string, value: number): void {
  if (value === Infinity || (Number.isSafeInteger(value) && value >= 0)) return;
  throw new RejectedError('bad-limit', `${name} must be a whole number that is not negative, but is ${value}`);
}

/** @internal */
export function decodeOutput(bytes: Uint8Array): string {
  return decodeText(bytes);
}
