import {
  Flag,
  Opcode,
  Reg,
  codeOf,
  decode,
  destinationOf,
  flagsWrittenBy,
  isRationed,
  lengthOf,
  writesResult,
} from '../../../assembly/guests/fcsc/instruction-set.js';
import * as state from '../../../assembly/guests/fcsc/state.js';
import { Context, FcscTrap, WILD_PC } from '../../../assembly/guests/fcsc/state.js';
import { shownText } from '../../asm/origin.js';
import type { AssembledProgram } from '../../asm/program.js';
import { GuestFault, RejectedError } from '../../machine/errors.js';
import { Rights } from '../../machine/guest-memory.js';
import type {
  InstructionPlace,
  PendingCall,
  Register,
  RequestedCall,
  System,
  Whereabouts,
} from '../../machine/guest.js';
import { toHex } from '../../machine/integer-text.js';
import type { Processor } from '../../machine/processor.js';
import { partitionPoint } from '../../os/partition-point.js';
import { bitLength, type Steps } from './arithmetic/integers.js';
import { formatWord, wordAt } from './bytecode.js';
import { disassembleAt } from './disassembler.js';
import { REGISTER_NAMES } from './encodings.js';
import { RATION, abbreviate, faultOf, registerBits } from './faults.js';
import { HostedInstructions, type HostedState } from './hosted.js';
import { FCSC_OPTIONS, type FcscOptions, type Injections } from './options.js';
import { RegisterFile } from './register-file.js';

/** How long one instruction may go on before the machine looks at its limits. */
const TURN_MS = 4;

export interface LoadedCode {
  code: Uint8Array;
  assembled?: AssembledProgram;
}

const FIRST_REGISTER = 0 as Reg;

interface Registers {
  /** R0 to RF. */
  registers: bigint[];
  z?: boolean;
  c?: boolean;
}

interface State extends Registers, HostedState {
  exitCode?: number;
  /** The additions and shifts that a restricted program has used. */
  rationed: number;
}

export class FcscSystem implements System {
  exitCode: number | undefined;
  readonly hasNoOutput = true;
  readonly fixedMemory = 'it has nothing but its code';

  private readonly file: RegisterFile;
  private readonly hosted: HostedInstructions;
  private readonly codeLength: number;
  /** The rest of a long instruction. The core traps at it again after each turn. */
  private unfinished?: Steps<void>;
  private rationed = 0;
  private injections!: Injections;
  private injectionCounts!: number[];

  constructor(
    private readonly processor: Processor,
    private readonly program: LoadedCode,
    readonly options: FcscOptions,
  ) {
    const { code } = program;
    this.codeLength = Math.ceil(code.length / 2);
    this.exitCode = code.length === 0 ? 0 : undefined;
    this.file = new RegisterFile(processor, options.maxBits);
    this.hosted = new HostedInstructions(this.file, options);
    this.inject(options.faults);
    processor.memory.map(0, code.length, Rights.Read | Rights.Execute);
    processor.memory.poke(0, code);

    const set = (offset: number, value: number): void => processor.settings.setUint32(offset, value, true);
    set(state.WORD_COUNT, code.length >> 1);
    set(state.CODE_LENGTH, this.codeLength);
    set(state.REGISTER_BITS, registerBits(options));
    set(state.FOLLOWS_REFERENCE, Number(options.follow === 'reference'));
    set(state.PROFILE, FCSC_OPTIONS.profile.values.indexOf(options.profile));
    set(state.SLOT_SIZE, this.file.slotSize);

    this.file.write(Reg.RE, -1n);
    if (options.follow === 'spec') for (const flag of [Flag.Z, Flag.C]) this.file.setFlag(flag, false);
  }

  get nextEvent(): number {
    const { injectionCounts: counts } = this;
    const { instructions } = this.processor;
    return counts[partitionPoint(counts, (count) => count <= instructions)] ?? Infinity;
  }

  /** Whether a fault injected now would have a result to replace. */
  get isAtResult(): boolean {
    return writesResult(codeOf(this.instruction));
  }

  /** In place of those given before. */
  inject(injections: Injections): void {
    this.injections = injections;
    this.injectionCounts = [...injections.keys()].sort((a, b) => a - b);
  }

  get configuration(): System['configuration'] {
    const { follow, profile, maxBits } = this.options;
    return { guest: 'fcsc', follow, profile, maxBits };
  }

  save(): State {
    return { exitCode: this.exitCode, rationed: this.rationed, ...this.saveRegisters(), ...this.hosted.save() };
  }

  restore(saved: State): void {
    this.exitCode = saved.exitCode;
    this.rationed = saved.rationed;
    this.restoreRegisters(saved);
    this.hosted.restore(saved);
  }

  systemCall(): RequestedCall {
    return { number: Opcode.STP, name: 'STP', args: [], finish() {} };
  }

  /** The machine has no convention, so arguments go in R0 and on, and the result comes from R0. */
  beginCall(address: number, args: readonly bigint[]): PendingCall {
    if (args.length > Reg.RE) throw new RejectedError('bad-call', `a call takes ${Reg.RE} arguments at most`);
    const caller = this.saveRegisters();
    const end = (): void => this.restoreRegisters(caller);
    try {
      args.forEach((value, register) => this.set(register, value));
      this.set(Reg.RE, -1n);
      this.set(Reg.RF, BigInt(address));
    } catch (error) {
      end();
      throw error;
    }
    return { returnAddress: WILD_PC, result: () => this.file.read(FIRST_REGISTER), end };
  }

  registers(): Map<string, Register> {
    const registers = new Map<string, Register>();
    REGISTER_NAMES.forEach((name, register) =>
      registers.set(name, { get: () => this.read(register), set: (value) => this.set(register, value) }),
    );
    for (const flag of [Flag.Z, Flag.C]) {
      const get = (): bigint | undefined => {
        const isSet = this.file.flag(flag);
        return isSet === undefined ? undefined : BigInt(isSet);
      };
      registers.set(Flag[flag], { get, set: (value) => this.setFlag(flag, value) });
    }
    return registers;
  }

  nameRegister(offset: number): string {
    const others: Record<number, string> = { [state.Z_TEST]: 'z', [state.C_TEST]: 'c', [state.TARGET]: 'target' };
    return others[offset] ?? REGISTER_NAMES[(offset - state.VALUES) / 8] ?? 'immediate';
  }

  /** The only service is STP. */
  serve(): void {
    this.exitCode = 0;
  }

  advance(): void {
    const { processor } = this;
    const isInjecting = this.injections.has(processor.instructions) && this.isAtResult;
    processor.context = (processor.context & ~Context.Injecting) | (isInjecting ? Context.Injecting : 0);
  }

  trap(kind: number): void {
    const { kernels } = this.file;
    kernels.startTurn();
    if (kind === FcscTrap.Yield) return;
    if (kind !== FcscTrap.Hosted && kind !== FcscTrap.Supervised) throw this.fault(kind);
    const steps = this.unfinished ?? this.finishInstruction(kind);
    this.unfinished = undefined;
    for (const end = Date.now() + TURN_MS; !steps.next().done; kernels.startTurn()) {
      if (Date.now() < end) continue;
      this.unfinished = steps;
      return;
    }
  }

  /** The next instruction's address and text, and its length in words. */
  describeNext(): { text: string; length: number } {
    const { pc } = this.processor;
    if (pc >= this.program.code.length >> 1) return { text: formatWord(pc), length: 1 };
    const { words, text = `.word 0x${formatWord(words[0])}` } = disassembleAt(this.program.code, pc);
    return { text: `${formatWord(pc)}  ${text}`, length: words.length };
  }

  /** Outside the code, the place given is that of the instruction that led there. */
  whereabouts(): Whereabouts {
    const { pc } = this.processor;
    const isOutside = pc >= this.codeLength;
    const address = !isOutside ? pc : (pc === WILD_PC ? this.file.word(state.AFTER_WILD_JUMP) : pc) - 1;
    const line = this.program.assembled?.lineAt(address);
    const place = { pc: toHex(this.read(Reg.RF)) };
    if (!line) return { ...place, details: isOutside ? [] : [`at ${this.describeNext().text}`] };
    return { ...place, file: line.file, line: line.line, details: [shownText(line)] };
  }

  instructionAtPc(): InstructionPlace | undefined {
    const { pc } = this.processor;
    if (pc >= this.codeLength) return undefined;
    return { text: disassembleAt(this.program.code, pc).text ?? '.word', line: this.program.assembled?.lineAt(pc) };
  }

  dispose(): void {}

  /** Decoded, from the memory that the core reads. */
  private get instruction(): number {
    return this.processor.pc < this.program.code.length >> 1 ? decode(this.word) : Opcode.Invalid;
  }

  private get word(): number {
    return wordAt(this.processor.memory.peek(2 * this.processor.pc, 2), 0);
  }

  private *finishInstruction(kind: FcscTrap): Steps<void> {
    const { processor, file, instruction } = this;
    const code = codeOf(instruction);
    const isInjecting = (processor.context & Context.Injecting) !== 0;
    /** With a fault to inject, the core sets the flags from the true result, and then drops it. */
    const inCore = (run: () => number): number => {
      file.setWord(state.DISCARDS_RESULT, Number(isInjecting));
      const trap = run();
      file.setWord(state.DISCARDS_RESULT, 0);
      return trap;
    };

    let trap: number = kind === FcscTrap.Hosted ? kind : inCore(() => file.kernels.execute(instruction));
    if (trap === FcscTrap.Hosted) {
      const result = yield* this.hosted.compute(instruction);
      if (result !== undefined) file.writeSlot(state.RESULT_SLOT, result);
      trap = result === undefined ? 0 : inCore(() => file.kernels.complete(instruction, 0));
    }
    if (trap !== 0) throw this.fault(trap);
    processor.context = state.contextAfter(
      processor.context,
      flagsWrittenBy(code, this.options.follow === 'reference'),
    );
    if (isInjecting) this.replaceResult(instruction);

    const isJump = writesResult(code) && destinationOf(instruction) === Reg.RF;
    processor.pc = isJump ? file.word(state.TARGET) : processor.pc + lengthOf(this.word);
    processor.countInstruction();
    if (this.options.profile !== 'full' && isRationed(code) && ++this.rationed > RATION) {
      processor.context |= Context.OverBudget;
    }
  }

  private saveRegisters(): Registers {
    const registers = REGISTER_NAMES.map((_, register) => this.read(register));
    return { registers, z: this.file.flag(Flag.Z), c: this.file.flag(Flag.C) };
  }

  private restoreRegisters({ registers, z, c }: Registers): void {
    this.processor.context = this.rationed > RATION ? Context.OverBudget : 0;
    REGISTER_NAMES.forEach((_, register) => this.set(register, registers[register]));
    if (z !== undefined) this.file.setFlag(Flag.Z, z);
    if (c !== undefined) this.file.setFlag(Flag.C, c);
  }

  private replaceResult(instruction: number): void {
    const { options } = this;
    const value = this.injections.get(this.processor.instructions) ?? this.hosted.stream.draw(options.maxBits);
    if (bitLength(value) > registerBits(options)) {
      const cause = `does not fit the ${registerBits(options)} bits of a register`;
      throw new GuestFault('overflow', `the injected value ${abbreviate(value)} ${cause}`);
    }
    this.file.writeSlot(state.RESULT_SLOT, value);
    // As a MOV, which sets no flag.
    this.file.kernels.complete(instruction - codeOf(instruction) + Opcode.MOV, 0);
  }

  private fault(trap: FcscTrap): GuestFault {
    const { instruction, options, codeLength } = this;
    return faultOf(trap, { instruction, options, codeLength, read: (register) => this.read(register) });
  }

  private read(register: Reg): bigint {
    const { pc } = this.processor;
    return register === Reg.RF && pc !== WILD_PC ? BigInt(pc) : this.file.read(register);
  }

  private set(register: Reg, value: bigint): void {
    const [bits, most] = [bitLength(value), registerBits(this.options)];
    if (bits > most) {
      throw new RejectedError(
        'bad-register',
        `${REGISTER_NAMES[register]} holds ${most} bits, but the value has ${bits}`,
      );
    }
    this.unfinished = undefined;
    this.file.write(register, value);
    if (register !== Reg.RF) return;
    this.processor.pc = value >= 0n && value < this.codeLength ? Number(value) : WILD_PC;
    this.file.setWord(state.AFTER_WILD_JUMP, 0);
  }

  private setFlag(flag: Flag, value: bigint): void {
    if (value !== 0n && value !== 1n) {
      throw new RejectedError('bad-register', `the flag ${Flag[flag]} is 0 or 1, not ${abbreviate(value)}`);
    }
    this.file.setFlag(flag, value === 1n);
  }
}
