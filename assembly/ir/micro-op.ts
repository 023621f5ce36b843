import { TEMPORARIES, VARIABLES_END } from '../layout';
import { OP_SIZE } from './ops';

/** An operand: the address of a register, a temporary or a constant. */
export type Value = u32;

/** A pc in the low word, and above it the 16-bit context in which the front end decodes that pc. */
export type Key = u64;

@unmanaged
export class MicroOp {
  op: u8;
  flags: u8;
  d: u16;
  a: u32;
  b: u32;
  c: u32;

  @inline
  plus(count: i32): MicroOp {
    return changetype<MicroOp>(changetype<u32>(this) + count * OP_SIZE);
  }

  /** Operand 0 is d; 1, 2 and 3 are a, b and c. */
  @inline
  source(operand: u32): Value {
    return load<u32>(changetype<u32>(this) + operand * 4);
  }
}

/** What the engine must know of a guest instruction to stop at it. */
@unmanaged
export class InstructionRecord {
  /** From the block's pc. */
  offset: u16;
  context: u16;
  firstOp: u16;
  /** The state before this instruction exists only if the previous one is run again, alone. */
  fused: bool;
}

/** Physical bytes within one page, on which a block depends. */
@unmanaged
export class Span {
  address: u32;
  length: u32;
  block: u32;
  nextOnPage: Span;
}

export const NO_SPAN = changetype<Span>(0);

export function keyOf(pc: u32, context: u32): Key {
  return (u64(u16(context)) << 32) | u64(pc);
}

export function isTemporary(value: Value): bool {
  return value >= TEMPORARIES && value < VARIABLES_END;
}
