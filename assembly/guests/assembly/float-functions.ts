// The floating-point operations that the IR does not have. Operands and results are bits.

import { TOP_FRACTION_BIT } from '../../engine/guest';
import { Operation } from './opcodes';

const SIGN_BIT: u64 = 1 << 63;
const INFINITY_BITS: u64 = 0x7ff0_0000_0000_0000;
const DEFAULT_NAN: u64 = SIGN_BIT | INFINITY_BITS | TOP_FRACTION_BIT;

const HALF_SIGN: u64 = 0x8000;
const HALF_INFINITY: u64 = 0x7c00;
const HALF_QUIET: u64 = 0x200;
const HALF_FRACTION_BITS: i32 = 10;
const HALF_FRACTION: u64 = (1 << HALF_FRACTION_BITS) - 1;
/** The exponent of the smallest normal half. */
const HALF_MIN_EXPONENT: i32 = -14;
/** A double's fraction is so much longer. */
const EXTRA_FRACTION_BITS: u64 = 42;

export function floatFunction(operation: Operation, a: u64, b: u64): u64 {
  if (operation == Operation.FLPT_EXH) return fromHalf(a);
  if (operation == Operation.FLPT_SHH) return toHalf(a);
  return bitsOf(evaluate(operation, reinterpret<f64>(a), reinterpret<f64>(b)), a, b);
}

export function subtractFloats(a: u64, b: u64): u64 {
  return bitsOf(reinterpret<f64>(a) - reinterpret<f64>(b), a, b);
}

/** Wasm leaves a NaN's bits to the host. */
function bitsOf(result: f64, a: u64, b: u64): u64 {
  if (!isNaN(result)) return reinterpret<u64>(result);
  if (isNaN(reinterpret<f64>(a))) return a | TOP_FRACTION_BIT;
  return isNaN(reinterpret<f64>(b)) ? b | TOP_FRACTION_BIT : DEFAULT_NAN;
}

function evaluate(operation: Operation, x: f64, y: f64): f64 {
  switch (operation) {
    case Operation.FLPT_SIN:
      return Math.sin(x);
    case Operation.FLPT_ASN:
      return Math.asin(x);
    case Operation.FLPT_COS:
      return Math.cos(x);
    case Operation.FLPT_ACS:
      return Math.acos(x);
    case Operation.FLPT_TAN:
      return Math.tan(x);
    case Operation.FLPT_ATN:
      return Math.atan(x);
    case Operation.FLPT_PTN:
      return Math.atan2(x, y);
    case Operation.FLPT_POW:
      // IEEE 754 has 1 for these, where Math.pow, like JavaScript's, has a NaN.
      return x == 1 || (x == -1 && Math.abs(y) == Infinity) ? 1 : Math.pow(x, y);
    case Operation.FLPT_LOG:
      return Math.log(x) / Math.log(y);
    default:
      return x % y;
  }
}

function fromHalf(half: u64): u64 {
  const sign = (half & HALF_SIGN) != 0 ? SIGN_BIT : 0;
  const fraction = half & HALF_FRACTION;
  if ((half & HALF_INFINITY) == HALF_INFINITY) {
    return sign | INFINITY_BITS | (fraction == 0 ? 0 : (fraction | HALF_QUIET) << EXTRA_FRACTION_BITS);
  }
  const field = i32((half & HALF_INFINITY) >> HALF_FRACTION_BITS);
  const units = field == 0 ? fraction : fraction + HALF_FRACTION + 1;
  return sign | reinterpret<u64>(f64(units) * powerOfTwo(max(field - 1, 0) + HALF_MIN_EXPONENT - HALF_FRACTION_BITS));
}

function toHalf(bits: u64): u64 {
  const sign = (bits & SIGN_BIT) != 0 ? HALF_SIGN : 0;
  const magnitude = Math.abs(reinterpret<f64>(bits));
  if (isNaN(magnitude)) return sign | HALF_INFINITY | HALF_QUIET | ((bits >> EXTRA_FRACTION_BITS) & HALF_FRACTION);
  if (magnitude >= 65536) return sign | HALF_INFINITY;
  const exponent = max(i32((bits & ~SIGN_BIT) >> 52) - 1023, HALF_MIN_EXPONENT);
  // The leading 1, and a carry out of the fraction, both add to the exponent's field.
  const units = u64(nearest(magnitude * powerOfTwo(HALF_FRACTION_BITS - exponent)));
  return sign | ((u64(exponent - HALF_MIN_EXPONENT) << HALF_FRACTION_BITS) + units);
}

function powerOfTwo(exponent: i32): f64 {
  return reinterpret<f64>(u64(exponent + 1023) << 52);
}
