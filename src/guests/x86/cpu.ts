import * as state from '../../../assembly/guests/x86/state.js';
import { Context, Flag, Gpr, Segment } from '../../../assembly/guests/x86/state.js';
import { FLOAT_ENVIRONMENT, PC } from '../../../assembly/layout.js';
import type { Processor } from '../../machine/processor.js';
import type { Bits } from './options.js';

/** What assembly/guests/x86/index.ts exports, besides the engine's functions. */
interface Kernels {
  arithmeticFlags(): number;
  setArithmeticFlags(flags: number): void;
  loadSegment(segment: Segment, selector: number): number;
  mode(): number;
  readMxcsr(): number;
  writeMxcsr(value: number): void;
  saveFloatImage(): void;
  restoreFloatImage(): void;
}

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

const GPR_COUNT = 16;
const INITIAL_X87_CONTROL = 0x37f;
const INITIAL_MXCSR = 0x1f80;

/** A processor whose core is the x86 one, in user mode. */
export class X86Cpu {
  readonly gpr: BigUint64Array;
  /** The same as halves, low first: register n starts at 2n. */
  readonly gprHalves: Uint32Array;
  /** By Segment. */
  readonly segmentBases: BigUint64Array;
  readonly selectors: Readonly<Uint32Array>;
  /** The global descriptor table. A segment register sees a change when it is next loaded. */
  readonly descriptors: BigUint64Array;
  private readonly kernels: Kernels;

  constructor(
    readonly processor: Processor,
    /** The mode that the program starts in. */
    readonly bits: Bits,
  ) {
    const { buffer } = processor.registers;
    this.gpr = new BigUint64Array(buffer, state.GPR, GPR_COUNT);
    this.gprHalves = new Uint32Array(buffer, state.GPR, 2 * GPR_COUNT);
    this.segmentBases = new BigUint64Array(buffer, state.SEGMENT_BASES, Segment.Gs + 1);
    this.selectors = new Uint32Array(buffer, state.SELECTORS, Segment.Gs + 1);
    this.descriptors = new BigUint64Array(buffer, state.DESCRIPTORS, state.DESCRIPTOR_COUNT);
    this.kernels = processor.core.exports as unknown as Kernels;

    for (const [selector, descriptor] of USER_DESCRIPTORS) this.descriptors[selector >> 3] = descriptor;
    this.loadSegment(Segment.Cs, bits === 64 ? Selector.Code64 : Selector.Code32);
    for (const segment of bits === 64 ? [Segment.Ss] : [Segment.Ss, Segment.Ds, Segment.Es])
      this.loadSegment(segment, Selector.Data);
    this.flags = 0;
    this.resetFloats();
  }

  /** The mode of the next instruction. */
  get codeBits(): 16 | Bits {
    const code: Context = this.processor.context & Context.CodeMask;
    return code === Context.Code64 ? 64 : code === Context.Code32 ? 32 : 16;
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

  /** Also sets the segment's base. Returns false, and changes nothing, where the processor would fault. */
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

  get mxcsr(): number {
    return this.kernels.readMxcsr();
  }

  set mxcsr(value: number) {
    this.kernels.writeMxcsr(value & 0xffff);
  }

  /** The x87, MMX and SSE state, as the 512 bytes that `fxsave` writes in 64-bit mode. */
  get floatImage(): Uint8Array {
    this.kernels.saveFloatImage();
    return this.processor.core.bytes.slice(state.FLOAT_IMAGE, state.FLOAT_IMAGE + state.FLOAT_IMAGE_SIZE);
  }

  set floatImage(image: Uint8Array) {
    this.processor.core.bytes.set(image.subarray(0, state.FLOAT_IMAGE_SIZE), state.FLOAT_IMAGE);
    this.kernels.restoreFloatImage();
  }

  /** As a process or a signal handler finds them. */
  resetFloats(): void {
    const { core } = this.processor;
    core.bytes.fill(0, state.XMM, state.X87_SCRATCH);
    core.setWord(state.X87_CONTROL, INITIAL_X87_CONTROL);
    this.mxcsr = INITIAL_MXCSR;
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

  /** What a context says of the registers no longer holds once the host has changed them. */
  dropHints(): void {
    this.processor.context &= Context.ModeMask;
  }
}
