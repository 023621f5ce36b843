import * as state from '../../../assembly/guests/x86/state.js';
import { Segment } from '../../../assembly/guests/x86/state.js';
import type { Processor } from '../../machine/processor.js';
import type { Kernels } from './kernels.js';

const GPR_COUNT = 16;
const CANONICAL_BITS = 48;
const INITIAL_X87_CONTROL = 0x37f;
const INITIAL_MXCSR = 0x1f80;

export function isCanonical(address: bigint): boolean {
  return BigInt.asIntN(CANONICAL_BITS, address) === BigInt.asIntN(64, address);
}

/** A processor whose core is the x86 one: what user mode and a PC have in common. */
export abstract class BaseCpu {
  readonly gpr: BigUint64Array;
  /** The same as halves, low first: register n starts at 2n. */
  readonly gprHalves: Uint32Array;
  /** By Segment. */
  readonly segmentBases: BigUint64Array;
  readonly selectors: Uint32Array;
  readonly kernels: Kernels;

  constructor(
    readonly processor: Processor,
    /** Of the general registers. */
    readonly bits: 32 | 64,
  ) {
    const { buffer } = processor.registers;
    this.gpr = new BigUint64Array(buffer, state.GPR, GPR_COUNT);
    this.gprHalves = new Uint32Array(buffer, state.GPR, 2 * GPR_COUNT);
    this.segmentBases = new BigUint64Array(buffer, state.SEGMENT_BASES, Segment.Gs + 1);
    this.selectors = new Uint32Array(buffer, state.SELECTORS, Segment.Gs + 1);
    this.kernels = processor.core.exports as unknown as Kernels;
    this.resetFloats();
  }

  /** The mode of the next instruction. */
  abstract get codeBits(): 16 | 32 | 64;

  /** The next instruction's offset in its segment. */
  abstract get rip(): bigint;
  abstract set rip(offset: bigint);

  abstract get flags(): number;
  abstract set flags(flags: number);

  /** Also sets the segment's base. Returns false, and changes nothing, where the processor would fault. */
  abstract loadSegment(segment: Segment, selector: number): boolean;

  /** What a context says of the registers no longer holds once the host has changed them. */
  abstract dropHints(): void;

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

  /** As a process, a signal handler or a boot sector finds them. */
  resetFloats(): void {
    const { core } = this.processor;
    core.bytes.fill(0, state.XMM, state.X87_SCRATCH);
    core.setWord(state.X87_CONTROL, INITIAL_X87_CONTROL);
    this.mxcsr = INITIAL_MXCSR;
  }
}
