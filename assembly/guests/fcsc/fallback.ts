import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';

/** Both take the decoded instruction, with the address of the next above it. */
export enum Helper {
  Execute,
  Branch,
}

/** The bits of a small value's magnitude. */
export const WORD_BITS: i32 = 63;

export function fallBackIf(ir: Builder, condition: Value, helper: Helper, instruction: u32): void {
  const next = helper == Helper.Branch ? u64(ir.pc) << 32 : 0;
  ir.fallbackIf(condition, helper, ir.const64(next | instruction));
}

export function isAbove(ir: Builder, value: Value, most: u64): Value {
  return ir.compute(Op.LtU64, ir.const64(most), value);
}

export function largestOf(bits: i32): u64 {
  return (u64(1) << bits) - 1;
}

/** Leaves the instruction to `execute` unless a and b are small, not negative, and have at most so many bits. */
export function requireNatural(ir: Builder, instruction: u32, a: Value, aBits: i32, b: Value, bBits: i32): void {
  if (aBits == bBits) {
    const both = a == b ? a : ir.compute(Op.Or64, a, b);
    fallBackIf(ir, isAbove(ir, both, largestOf(aBits)), Helper.Execute, instruction);
  } else {
    const either = ir.compute(Op.Or32, isAbove(ir, a, largestOf(aBits)), isAbove(ir, b, largestOf(bBits)));
    fallBackIf(ir, either, Helper.Execute, instruction);
  }
}

export function requireSigned(ir: Builder, instruction: u32, a: Value, aBits: i32, b: Value, bBits: i32): void {
  requireNatural(ir, instruction, a, aBits, b, bBits);
}
