// Lazy flags. An instruction records its result and one operand, and the flags are computed only when rsf is read.

import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { REGISTERS } from '../../layout';
import { subtractFloats } from './float-functions';
import { Context, FLAG_LEFT, FLAG_RIGHT, FLAG_SOURCE, FLAG_TESTED, Flag, FlagSource, Helper, Register } from './state';
import { cellOf } from './values';

const SOURCE: Value = REGISTERS + FLAG_SOURCE;
export const LEFT: Value = REGISTERS + FLAG_LEFT;
export const RIGHT: Value = REGISTERS + FLAG_RIGHT;
export const TESTED: Value = REGISTERS + FLAG_TESTED;

export const UNKNOWN_SOURCE: i32 = -1;

export const ARITHMETIC_FLAGS: u32 = Flag.Zero | Flag.Carry | Flag.Sign | Flag.Overflow;

/** A FlagSource, or UNKNOWN_SOURCE. */
export function knownSource(ir: Builder): i32 {
  return i32(ir.context & Context.KnownSource) - 1;
}

export function forgetSource(ir: Builder): void {
  ir.context &= ~Context.KnownSource;
}

export function recordSource(ir: Builder, source: FlagSource): void {
  if (knownSource(ir) == source) return;
  ir.set32(SOURCE, ir.const32(source));
  ir.context = (ir.context & ~Context.KnownSource) | (source + 1);
}

/** `right` is 0 for a source that has none. */
export function recordFlags(ir: Builder, source: FlagSource, left: Value, right: Value = 0): void {
  ir.set64(LEFT, left);
  if (right != 0 && right != RIGHT) ir.set64(RIGHT, right);
  recordSource(ir, source);
}

/** Sets aside what will be `right`, before the destination is overwritten. */
export function keepOperand(ir: Builder, destination: Register, operand: Value): Value {
  // A write to rso may fault, and must then leave the flags as they were.
  if (destination == Register.rso) return ir.compute(Op.Move64, operand);
  ir.set64(RIGHT, operand);
  return RIGHT;
}

/** Leaves carry and overflow as they are. */
export function recordTest(ir: Builder, result: Value): void {
  ir.set64(TESTED, result);
  if (knownSource(ir) != UNKNOWN_SOURCE) return recordSource(ir, knownSource(ir) | FlagSource.Tested);
  ir.set32(SOURCE, ir.withImmediate(Op.Or32, SOURCE, FlagSource.Tested));
  ir.context |= TESTED_OVER_UNKNOWN + 1;
}

/** No instruction records this: it says only that a TST came last. */
export const TESTED_OVER_UNKNOWN: i32 = FlagSource.Tested | 14;

export function readFlags(ir: Builder): Value {
  if (knownSource(ir) == FlagSource.Register) return cellOf(Register.rsf);
  return ir.helper(Helper.ReadFlags, ir.const64(0), ir.const64(0));
}

/** The value of rsf. */
export function computeFlags(): u64 {
  const stored = load<u64>(cellOf(Register.rsf));
  const source = load<u32>(SOURCE);
  const base: FlagSource = source & ~FlagSource.Tested;
  let flags = base == FlagSource.Register ? u32(stored) : flagsOf(base, load<u64>(LEFT), load<u64>(RIGHT));
  if (source != base) flags = (flags & (Flag.Carry | Flag.Overflow)) | zeroAndSign(load<u64>(TESTED));
  return (stored & ~u64(ARITHMETIC_FLAGS)) | u64(flags & ARITHMETIC_FLAGS);
}

function flagsOf(source: FlagSource, left: u64, right: u64): u32 {
  const x = reinterpret<f64>(left);
  const y = reinterpret<f64>(right);
  switch (source) {
    case FlagSource.Logic:
      return zeroAndSign(left);
    case FlagSource.Sum:
      // Adding right carried, or overflowed, just if taking it away again does.
      return zeroAndSign(left) | borrowAndOverflow(left, right);
    case FlagSource.Difference:
      return zeroAndSign(left) | borrowAndOverflow(left + right, right);
    case FlagSource.Comparison:
      return zeroAndSign(left - right) | borrowAndOverflow(left, right);
    case FlagSource.Product:
      return zeroAndSign(left) | flagIf(left < right, Flag.Carry);
    case FlagSource.Shift:
      return zeroAndSign(left) | flagIf(right != 0, Flag.Carry);
    case FlagSource.FloatComparison:
      return flagIf(x == y, Flag.Zero) | flagIf(x < y, Flag.Carry) | signOf(subtractFloats(left, right));
    default: {
      const carry = source == FlagSource.FloatBelow ? x < y : source == FlagSource.FloatAbove && x > y;
      return flagIf(x == 0, Flag.Zero) | flagIf(carry, Flag.Carry) | signOf(left);
    }
  }
}

function flagIf(condition: bool, flag: Flag): u32 {
  return condition ? flag : 0;
}

function signOf(value: u64): u32 {
  return flagIf(i64(value) < 0, Flag.Sign);
}

function zeroAndSign(result: u64): u32 {
  return flagIf(result == 0, Flag.Zero) | signOf(result);
}

function borrowAndOverflow(a: u64, b: u64): u32 {
  return flagIf(a < b, Flag.Carry) | flagIf(i64((a ^ b) & (a ^ (a - b))) < 0, Flag.Overflow);
}
