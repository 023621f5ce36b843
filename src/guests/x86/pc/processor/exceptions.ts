import { toHex } from '../../../../machine/integer-text.js';
import { Vector } from '../../vector.js';

const NAMES: Record<Vector, string> = {
  [Vector.DivideError]: 'divide error (#DE)',
  [Vector.Debug]: 'debug trap (#DB)',
  [Vector.Breakpoint]: 'breakpoint (#BP)',
  [Vector.Overflow]: 'overflow (#OF)',
  [Vector.BoundRange]: 'bound range exceeded (#BR)',
  [Vector.InvalidOpcode]: 'invalid opcode (#UD)',
  [Vector.Unavailable]: 'device not available (#NM)',
  [Vector.DoubleFault]: 'double fault (#DF)',
  [Vector.InvalidTss]: 'invalid TSS (#TS)',
  [Vector.NotPresent]: 'segment not present (#NP)',
  [Vector.StackFault]: 'stack fault (#SS)',
  [Vector.GeneralProtection]: 'general protection fault (#GP)',
  [Vector.PageFault]: 'page fault (#PF)',
  [Vector.X87Error]: 'x87 error (#MF)',
  [Vector.SimdException]: 'SIMD exception (#XM)',
};

/** In an error code that names a selector or a gate. */
export const EXTERNAL = 1;
export const IN_INTERRUPT_TABLE = 2;

/** Thrown where the processor raises an exception. It is not an Error, whose stack trace would be most of the cost. */
export class Exception {
  /** For cr2. */
  address?: bigint;
  /** It arose in a new task, after the instruction that switched to it was complete. */
  isAfterInstruction = false;

  constructor(
    readonly vector: Vector,
    /** For a person. */
    readonly reason: string,
    public code = 0,
  ) {}

  get hasCode(): boolean {
    return this.vector >= Vector.DoubleFault && this.vector <= Vector.PageFault;
  }

  toString(): string {
    const code = this.hasCode && this.vector !== Vector.DoubleFault ? `, error code ${toHex(this.code)}` : '';
    return `${NAMES[this.vector]}${code}: ${this.reason}`;
  }
}

export function protectionFault(reason: string): Exception {
  return new Exception(Vector.GeneralProtection, reason);
}

export function invalidOpcode(reason: string): Exception {
  return new Exception(Vector.InvalidOpcode, reason);
}
