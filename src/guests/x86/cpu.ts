import * as state from '../../../assembly/guests/x86/state.js';
import { Context, Flag, Gpr, Segment } from '../../../assembly/guests/x86/state.js';
import { FLOAT_ENVIRONMENT, PC } from '../../../assembly/layout.js';
import type { Processor } from '../../machine/processor.js';
import { BaseCpu } from './base-cpu.js';
import type { Bits } from './options.js';

export interface ThreadState {
  registers: Uint8Array;
  floatEnvironment: number;
  /** The pc and the context. */
  key: bigint;
}

/** As Linux numbers them. */
export enum Selector {
  Code32 = 0x23,
  Data = 0x2b,
  Code64 = 0x33,
}

/** Flat segments of ring 3. */
const USER_DESCRIPTORS: [Selector, bigint][] = [
  [Selector.Code32, 0x00cffb000000ffffn],
  [Selector.Data, 0x00cff3000000ffffn],
  [Selector.Code64, 0x00affb000000ffffn],
];

/** A processor whose core is the x86 one, in user mode. */
export class X86Cpu extends BaseCpu {
  /** The global descriptor table. A segment register sees a change when it is next loaded. */
  readonly descriptors: BigUint64Array;

  /** `bits` is the mode that the program starts in. */
  constructor(processor: Processor, bits: Bits) {
    super(processor, bits);
    this.descriptors = new BigUint64Array(processor.registers.buffer, state.DESCRIPTORS, state.DESCRIPTOR_COUNT);
    for (const [selector, descriptor] of USER_DESCRIPTORS) this.descriptors[selector >> 3] = descriptor;
    this.loadSegment(Segment.Cs, bits === 64 ? Selector.Code64 : Selector.Code32);
    for (const segment of bits === 64 ? [Segment.Ss] : [Segment.Ss, Segment.Ds, Segment.Es])
      this.loadSegment(segment, Selector.Data);
    this.flags = 0;
  }

  get codeBits(): 16 | Bits {
    const code: Context = this.processor.context & Context.CodeMask;
    return code === Context.Code64 ? 64 : code === Context.Code32 ? 32 : 16;
  }

  get rip(): bigint {
    return BigInt(this.processor.pc);
  }

  set rip(address: bigint) {
    this.jump(Number(BigInt.asUintN(32, address)));
  }

  jump(address: number): void {
    this.processor.pc = address;
    this.dropHints();
  }

  get flags(): number {
    return this.kernels.arithmeticFlags() | this.processor.core.word(state.CONTROL_FLAGS);
  }

  /** Takes only what `popf` would. */
  set flags(flags: number) {
    this.kernels.setArithmeticFlags(flags);
    const control = (flags & Flag.OfUser & ~Flag.Arithmetic) | Flag.Interrupt | Flag.AlwaysSet;
    this.processor.core.setWord(state.CONTROL_FLAGS, control);
    this.dropHints();
  }

  loadSegment(segment: Segment, selector: number): boolean {
    if (this.kernels.loadSegment(segment, selector & 0xffff) !== 0) return false;
    this.processor.context = this.kernels.mode();
    return true;
  }

  /** By Segment, with no checks. */
  setSegments(selectors: readonly number[], bases: readonly bigint[]): void {
    this.selectors.set(selectors.map((selector) => selector % (8 * state.DESCRIPTOR_COUNT)));
    this.segmentBases.set(bases);
    this.processor.context = this.kernels.mode();
  }

  saveThread(): ThreadState {
    const { core } = this.processor;
    return {
      registers: core.bytes.slice(0, state.THREAD_SIZE),
      floatEnvironment: core.word(FLOAT_ENVIRONMENT),
      key: core.view.getBigUint64(PC, true),
    };
  }

  restoreThread({ registers, floatEnvironment, key }: ThreadState): void {
    const { core } = this.processor;
    core.bytes.set(registers);
    core.setWord(FLOAT_ENVIRONMENT, floatEnvironment);
    core.view.setBigUint64(PC, key, true);
  }

  /** Serves Service.ReadTimeStamp. The counter is the instruction count, so every run sees the same. */
  readTimeStamp(): void {
    const { instructions } = this.processor;
    this.gpr[Gpr.Ax] = BigInt(instructions % 2 ** 32);
    this.gpr[Gpr.Dx] = BigInt(Math.floor(instructions / 2 ** 32));
  }

  dropHints(): void {
    this.processor.context &= Context.ModeMask;
  }
}
