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
  ir.fallbackIfWide(Op.FallbackIfWideU, a, aBits, b, bBits, Helper.Execute, ir.const64(instruction));
}

/** The same for numbers from -2^bits to 2^bits - 1. A number in a slot looks like -2^63, so `bits` is below 63. */
export function requireSigned(ir: Builder, instruction: u32, a: Value, b: Value, bits: i32): void {
  ir.fallbackIfWide(Op.FallbackIfWideS, a, bits, b, bits, Helper.Execute, ir.const64(instruction));
}

/** By a width check that always fails, since translated code calls the helper of such a check without leaving. */
export function leaveToExecute(ir: Builder, instruction: u32): void {
  requireNatural(ir, instruction, ir.const64(1), 0, ir.const64(1), 0);
}
