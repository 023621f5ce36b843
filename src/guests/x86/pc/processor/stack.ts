import { Rights } from '../../../../../assembly/guests/x86/pc/state.js';
import { Gpr, Segment } from '../../../../../assembly/guests/x86/state.js';
import { toHex } from '../../../../machine/integer-text.js';
import { Vector } from '../../vector.js';
import { Exception } from './exceptions.js';
import { isWithin, readLinear, writeLinear } from './memory.js';
import type { CpuState, SegmentValue } from './state.js';

/** A stack that an instruction works on. The registers change only at `commit`, so a fault before that is precise. */
export class Stack {
  private readonly bits: number;
  private pointer: bigint;

  constructor(
    private readonly cpu: CpuState,
    private readonly segment: SegmentValue,
    pointer: bigint,
    private readonly ring: number,
    is64Bit: boolean,
    /** The error code of an access beyond the limit. */
    private readonly code = 0,
  ) {
    this.bits = is64Bit ? 64 : segment.rights & Rights.Big ? 32 : 16;
    this.pointer = BigInt.asUintN(this.bits, pointer);
  }

  static current(cpu: CpuState): Stack {
    return new Stack(cpu, cpu.segment(Segment.Ss), cpu.gpr[Gpr.Sp], cpu.ring, cpu.is64Bit);
  }

  push(size: number, value: bigint | number): void {
    this.skip(-size);
    writeLinear(this.cpu, this.locate(size), size, BigInt(value), this.ring);
  }

  pop(size: number): bigint {
    const value = readLinear(this.cpu, this.locate(size), size, this.ring);
    this.skip(size);
    return value;
  }

  popSelector(size: number): number {
    return Number(this.pop(size) & 0xffffn);
  }

  skip(bytes: number): void {
    this.pointer = BigInt.asUintN(this.bits, this.pointer + BigInt(bytes));
  }

  commit(): void {
    this.cpu.setSegment(Segment.Ss, this.segment);
    this.cpu.writeOperand(Gpr.Sp, this.bits / 8, this.pointer);
  }

  private locate(size: number): bigint {
    const { segment, pointer, bits } = this;
    if (bits === 64) return pointer;
    if (!this.cpu.isReal && !isWithin(segment, Number(pointer), size)) {
      const stack = `${toHex(segment.selector)}:${toHex(pointer)}`;
      throw new Exception(
        Vector.StackFault,
        `the stack at ${stack} is beyond its limit of ${toHex(segment.limit)}`,
        this.code,
      );
    }
    return BigInt.asUintN(32, segment.base + pointer);
  }
}
