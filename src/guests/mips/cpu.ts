import * as state from '../../../assembly/guests/mips/state.js';
import { Context, Setting } from '../../../assembly/guests/mips/state.js';
import { Float } from '../../../assembly/ir/ops.js';
import { BUDGET, FLOAT_ENVIRONMENT, REGISTERS } from '../../../assembly/layout.js';
import type { Register } from '../../machine/guest.js';
import type { Processor } from '../../machine/processor.js';
import { allocateBytes } from '../../os/bytes.js';
import { GPR_NAMES } from './register-names.js';

export const WORD = 4;

export enum Gpr {
  V0 = 2,
  V1,
  A0,
  A1,
  A2,
  A3,
  T9 = 25,
  Gp = 28,
  Sp,
  Ra = 31,
}

const FPR_COUNT = 32;

/** The names of the registers that are not general or floating-point ones, for the IR's printer. */
const OTHER_NAMES: Record<number, string> = {
  [state.LO]: 'lo',
  [state.HI]: 'hi',
  [state.BRANCH_TARGET]: 'branchTarget',
  [state.USER_LOCAL]: 'userLocal',
  [state.LOADED_VALUE]: 'loadedValue',
  [state.LAST_JUMP]: 'lastJump',
  [state.LINK_BROKEN]: 'linkBroken',
};

/** All of the processor that belongs to one thread. */
export interface MipsThread {
  registers: Uint8Array;
  pc: number;
  context: number;
}

/** A processor whose core is the MIPS one. */
export class MipsCpu {
  readonly gpr: Int32Array;
  readonly bigEndian: boolean;
  private readonly fprSize: number;
  /** The registers, and the floating-point environment after them. */
  private readonly threadBytes: Uint8Array;

  /** `settings` are Setting flags. */
  constructor(
    readonly processor: Processor,
    settings: number,
  ) {
    const { buffer, byteOffset } = processor.registers;
    this.gpr = new Int32Array(buffer, byteOffset + state.GPR, GPR_NAMES.length);
    this.threadBytes = new Uint8Array(buffer, byteOffset, BUDGET - REGISTERS);
    this.bigEndian = (settings & Setting.BigEndian) !== 0;
    this.fprSize = settings & Setting.WideFloatRegisters ? 8 : WORD;
    processor.settings.setUint32(state.SETTING_FLAGS, settings, true);
    // The simulators keep no exception flags. With this one set, the engines need not look for inexact results.
    if (settings & (Setting.Spim | Setting.Mars)) processor.core.setWord(FLOAT_ENVIRONMENT, Float.Inexact);
  }

  get inDelaySlot(): boolean {
    return (this.processor.context & Context.DelaySlot) !== 0;
  }

  get fcsr(): number {
    return Number(this.processor.core.exports.helper(state.Helper.ReadFloatControl, BigInt(state.FCSR), 0n));
  }

  set fcsr(value: number) {
    this.processor.core.exports.helper(state.Helper.WriteFloatControl, BigInt(state.FCSR), BigInt(value));
  }

  address(register: number): number {
    return this.gpr[register] >>> 0;
  }

  word(offset: number): number {
    return this.processor.registers.getUint32(offset, true);
  }

  setWord(offset: number, value: number): void {
    this.processor.registers.setUint32(offset, value, true);
  }

  fprOffset(index: number): number {
    return state.FPR + index * this.fprSize;
  }

  /** The word at an aligned address, if any memory is mapped there. */
  peekWord(address: number): number | undefined {
    const { memory } = this.processor;
    if (address % WORD !== 0 || memory.rightsAt(address) === undefined) return undefined;
    const bytes = memory.peek(address, WORD);
    // Making a DataView would be most of the time that an exception takes.
    let word = 0;
    for (let index = 0; index < WORD; index++) word = (word << 8) | bytes[this.bigEndian ? index : WORD - 1 - index];
    return word >>> 0;
  }

  pokeWords(address: number, words: readonly number[]): void {
    const bytes = allocateBytes(words.length * WORD);
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    words.forEach((word, index) => view.setUint32(index * WORD, word, !this.bigEndian));
    this.processor.memory.poke(address, bytes);
  }

  /** Lets a delayed load reach its register, as the front end does after an ordinary instruction. */
  completeLoad(): void {
    const { context } = this.processor;
    const target = context & Context.LoadTarget;
    if (target === 0) return;
    this.setWord(target, this.word(state.LOADED_VALUE));
    if (context & Context.LoadIsDouble) this.setWord(target + WORD, this.word(state.LOADED_VALUE + WORD));
    this.processor.context = context & Context.DelaySlot;
  }

  /** Abandons a branch that is waiting for its delay slot. */
  jump(address: number): void {
    this.completeLoad();
    this.processor.context = 0;
    this.processor.pc = address;
  }

  /** Completes the instruction that trapped as if it were a no-op. */
  skipInstruction(): void {
    this.jump(this.inDelaySlot ? this.word(state.BRANCH_TARGET) : this.processor.pc + WORD);
    this.processor.countInstruction();
  }

  saveThread(): MipsThread {
    const { pc, context } = this.processor;
    return { registers: this.threadBytes.slice(), pc, context };
  }

  restoreThread({ registers, pc, context }: MipsThread): void {
    this.threadBytes.set(registers);
    Object.assign(this.processor, { pc, context });
  }

  registers(): Map<string, Register> {
    const at = (offset: number): Register =>
      wordRegister(
        () => this.word(offset),
        (value) => this.setWord(offset, value),
      );
    return new Map([
      ...GPR_NAMES.map((name, index): [string, Register] => [name, at(state.GPR + index * WORD)]),
      [
        'zero',
        wordRegister(
          () => 0,
          () => {},
        ),
      ],
      ['hi', at(state.HI)],
      ['lo', at(state.LO)],
      [
        'pc',
        wordRegister(
          () => this.processor.pc,
          (address) => this.jump(address),
        ),
      ],
      ...Array.from({ length: FPR_COUNT }, (_, index): [string, Register] => [`f${index}`, at(this.fprOffset(index))]),
      [
        'fcsr',
        wordRegister(
          () => this.fcsr,
          (value) => (this.fcsr = value),
        ),
      ],
    ]);
  }

  nameRegister(offset: number): string {
    if (offset in OTHER_NAMES) return OTHER_NAMES[offset];
    if (offset >= state.FPR) return `f${(offset - state.FPR) / this.fprSize}`;
    if (offset >= state.FLOAT_CONDITIONS) return `cc${(offset - state.FLOAT_CONDITIONS) / WORD}`;
    return GPR_NAMES[(offset - state.GPR) / WORD];
  }
}

export function wordRegister(get: () => number, set: (value: number) => void): Register {
  return { bits: 32, get: () => BigInt(get() >>> 0), set: (value) => set(Number(value)) };
}
