// Integer arithmetic. `a` is the value of the destination, and `b` of the source.

import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { REGISTERS } from '../../layout';
import { keepOperand, recordFlags } from './flags';
import { writeRegister } from './registers';
import { Fault, FlagSource, RANDOM_STATE, Register } from './state';
import { isAbove, isConstant, numberIn, withNumber } from './values';

/** Stores a result, and then its flags. */
export function finish(ir: Builder, to: Register, result: Value, source: FlagSource, right: Value = 0): void {
  recordFlags(ir, source, writeRegister(ir, to, result), right);
}

export function lowerLogic(ir: Builder, to: Register, result: Value): void {
  finish(ir, to, result, FlagSource.Logic);
}

/** `op` is Add64 or Sub64. */
export function lowerSum(ir: Builder, op: Op, to: Register, a: Value, b: Value): void {
  const right = keepOperand(ir, to, b);
  finish(ir, to, ir.compute(op, a, b), op == Op.Add64 ? FlagSource.Sum : FlagSource.Difference, right);
}

/** Carry is whether the product is below `a`, unless `b` is 0. */
export function lowerMultiply(ir: Builder, to: Register, a: Value, b: Value): void {
  const zero = ir.const64(0);
  const isNonZero = isConstant(b) && numberIn(b) != 0;
  const right = keepOperand(ir, to, isNonZero ? a : ir.compute(Op.Select64, ir.compute(Op.Eq64, b, zero), zero, a));
  finish(ir, to, ir.compute(Op.Mul64, a, b), FlagSource.Product, right);
}

export function quotientOf(ir: Builder, signed: bool, a: Value, b: Value): Value {
  if (!isConstant(b) || numberIn(b) == 0) ir.trapIf(withNumber(ir, Op.Eq64, b, 0), Fault.DivisionByZero);
  if (signed && (!isConstant(b) || numberIn(b) == u64.MAX_VALUE)) {
    const isLowest = withNumber(ir, Op.Eq64, a, i64.MIN_VALUE);
    ir.trapIf(ir.compute(Op.And32, isLowest, withNumber(ir, Op.Eq64, b, u64.MAX_VALUE)), Fault.DivisionOverflow);
  }
  return ir.compute(signed ? Op.DivS64 : Op.DivU64, a, b);
}

export function remainderOf(ir: Builder, a: Value, b: Value, quotient: Value): Value {
  return ir.compute(Op.Sub64, a, ir.compute(Op.Mul64, quotient, b));
}

/** `op` is Shl64, ShrU64 or ShrS64. The count is not masked: from 64 up, every bit is shifted out. */
export function lowerShift(ir: Builder, op: Op, to: Register, a: Value, count: Value): void {
  const fill = op == Op.ShrS64 ? withNumber(ir, Op.ShrS64, a, 63) : ir.const64(0);
  // The bits that set carry if they are shifted out.
  const significant = op == Op.ShrS64 ? ir.compute(Op.Xor64, a, fill) : a;
  const opposite = op == Op.Shl64 ? Op.ShrU64 : Op.Shl64;
  if (isConstant(count) && numberIn(count) < 64) {
    const kept = op == Op.Shl64 ? u64.MAX_VALUE >> numberIn(count) : u64.MAX_VALUE << numberIn(count);
    const right = keepOperand(ir, to, withNumber(ir, Op.And64, significant, ~kept));
    return finish(ir, to, ir.compute(op, a, count), FlagSource.Shift, right);
  }
  const isWhole = isAbove(ir, count, 63);
  const kept = ir.compute(Op.Select64, isWhole, ir.const64(0), ir.compute(opposite, ir.const64(u64.MAX_VALUE), count));
  const right = keepOperand(ir, to, ir.compute(Op.And64, significant, withNumber(ir, Op.Xor64, kept, u64.MAX_VALUE)));
  finish(ir, to, ir.compute(Op.Select64, isWhole, fill, ir.compute(op, a, count)), FlagSource.Shift, right);
}

/** The next number of the SplitMix64 generator. */
export function nextRandom(ir: Builder): Value {
  const state: Value = REGISTERS + RANDOM_STATE;
  ir.set64(state, withNumber(ir, Op.Add64, state, 0x9e37_79b9_7f4a_7c15));
  const once = withNumber(ir, Op.Mul64, foldDown(ir, state, 30), 0xbf58_476d_1ce4_e5b9);
  return foldDown(ir, withNumber(ir, Op.Mul64, foldDown(ir, once, 27), 0x94d0_49bb_1331_11eb), 31);
}

function foldDown(ir: Builder, value: Value, distance: u64): Value {
  return ir.compute(Op.Xor64, value, withNumber(ir, Op.ShrU64, value, distance));
}
