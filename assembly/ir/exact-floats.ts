// A program that computes only with whole numbers never sets the inexact flag, so its floats are never native.
// A result that needed no rounding is much cheaper to recognise than to compute in soft floating point.

import { Op } from './ops';

const HIDDEN_BIT: u64 = 1 << 52;

/** As a double this is a NaN, and as a 64-bit integer it is too great to count as exact. */
export const NOT_EXACT: u64 = 0x7fff_ffff_ffff_ffff;

/** The bits of an IEEE op's result when rounding to nearest, if it plainly raises no flag. Otherwise NOT_EXACT. */
export function exactResult(op: Op, a: u64, b: u64): u64 {
  if (op >= Op.AddF64 && op <= Op.DivF64) return asDouble(arithmetic(op, reinterpret<f64>(a), reinterpret<f64>(b)));
  const x = f64(reinterpret<f32>(u32(a)));
  if (op <= Op.DivF32) return asFloat(arithmetic(op + (Op.AddF64 - Op.AddF32), x, reinterpret<f32>(u32(b))));
  if (op == Op.I64ToF64) return asDouble(fromInteger(i64(a)));
  if (op == Op.I64ToF32 || op == Op.I32ToF32) return asFloat(fromInteger(op == Op.I64ToF32 ? i64(a) : i64(i32(a))));
  if (op == Op.F64ToF32) return asFloat(reinterpret<f64>(a));
  if (op < Op.F32ToI32) return NOT_EXACT;
  const value = op == Op.F32ToI32 || op == Op.F32ToI64 ? x : reinterpret<f64>(a);
  if (op <= Op.F64ToI32) return f64(i32(value)) == value ? u64(u32(i32(value))) : NOT_EXACT;
  return fromInteger(i64(value)) == value ? u64(i64(value)) : NOT_EXACT;
}

// These give a NaN unless they are sure that the result is exact.

function arithmetic(op: Op, a: f64, b: f64): f64 {
  if (op == Op.MulF64) return product(a, b);
  if (op == Op.DivF64) return product(a / b, b) == a ? a / b : NaN;
  if (op == Op.SubF64) b = -b;
  const sum = a + b;
  // Taking the larger operand away again never rounds.
  return sum - a == b && sum - b == a ? sum : NaN;
}

function product(a: f64, b: f64): f64 {
  const spareBits = ctz(reinterpret<u64>(a) | HIDDEN_BIT) + ctz(reinterpret<u64>(b) | HIDDEN_BIT);
  return a == 0 || b == 0 || (spareBits > 52 && abs(a * b) > f64.MIN_NORMAL_VALUE) ? a * b : NaN;
}

function fromInteger(value: i64): f64 {
  return u64(value) + HIDDEN_BIT < 2 * HIDDEN_BIT ? f64(value) : NaN;
}

// A result below the normal range may trap or be flushed, even if it is exact.

function asDouble(value: f64): u64 {
  const magnitude = abs(value);
  return value == 0 || (magnitude >= f64.MIN_NORMAL_VALUE && magnitude < Infinity)
    ? reinterpret<u64>(value)
    : NOT_EXACT;
}

function asFloat(value: f64): u64 {
  const float = f32(value);
  return f64(float) == value && (value == 0 || abs(float) >= f32.MIN_NORMAL_VALUE) && isFinite(float)
    ? reinterpret<u32>(float)
    : NOT_EXACT;
}
