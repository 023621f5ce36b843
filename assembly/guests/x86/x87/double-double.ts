// The transcendentals' working format: the sum of two doubles, the second below the last place of the first. It has
// about 104 bits, and is far quicker than wide integers. Its range is a double's, so callers keep powers of two apart.

import { Constant } from './constants';
import { BIAS, Extended, SIGN } from './extended';
import { roundFully } from './rounding';
import { Status, raise } from './status';

/** A vector, so that it is passed by value. */
export type Pair = v128;

const DOUBLE_BIAS: i32 = 1023;
const FRACTION_BITS: u64 = 52;
/** 2^27 + 1: a product with it splits a double into halves whose own products are exact. */
const SPLITTER: f64 = 134217729;
/** A number below 2^this is as good as zero beside 1, and its square is still a normal double. */
const NEGLIGIBLE_POWER: i32 = -300;

function pair(major: f64, minor: f64 = 0): Pair {
  return f64x2(major, minor);
}

function majorOf(x: Pair): f64 {
  return f64x2.extract_lane(x, 0);
}

function minorOf(x: Pair): f64 {
  return f64x2.extract_lane(x, 1);
}

function renormalized(larger: f64, smaller: f64): Pair {
  const sum = larger + smaller;
  return pair(sum, smaller - (sum - larger));
}

function errorOfSum(a: f64, b: f64): f64 {
  const sum = a + b;
  const partOfB = sum - a;
  return a - (sum - partOfB) + (b - partOfB);
}

function upperHalf(a: f64): f64 {
  const spread = a * SPLITTER;
  return spread - (spread - a);
}

function errorOfProduct(a: f64, b: f64): f64 {
  const upperA = upperHalf(a);
  const upperB = upperHalf(b);
  return upperA * upperB - a * b + upperA * (b - upperB) + (a - upperA) * upperB + (a - upperA) * (b - upperB);
}

function negated(x: Pair): Pair {
  return f64x2.neg(x);
}

/** Good to 104 bits of the larger operand. */
function plus(a: Pair, b: Pair): Pair {
  return renormalized(majorOf(a) + majorOf(b), errorOfSum(majorOf(a), majorOf(b)) + (minorOf(a) + minorOf(b)));
}

function minus(a: Pair, b: Pair): Pair {
  return plus(a, negated(b));
}

function times(a: Pair, b: Pair): Pair {
  const cross = majorOf(a) * minorOf(b) + minorOf(a) * majorOf(b);
  return renormalized(majorOf(a) * majorOf(b), errorOfProduct(majorOf(a), majorOf(b)) + cross);
}

function over(a: Pair, b: Pair): Pair {
  const estimate = majorOf(a) / majorOf(b);
  return renormalized(estimate, majorOf(minus(a, times(b, pair(estimate)))) / majorOf(b));
}

function powerOfTwo(power: i32): f64 {
  return reinterpret<f64>(u64(power + DOUBLE_BIAS) << FRACTION_BITS);
}

/** Of a positive x. */
function powerOfMajor(x: Pair): i32 {
  return i32(reinterpret<u64>(majorOf(x)) >> FRACTION_BITS) - DOUBLE_BIAS;
}

/** x times 2^power. Every negligible power is taken for the same. */
function scaled(x: Pair, power: i32): Pair {
  return f64x2.mul(x, f64x2.splat(powerOfTwo(max(power, NEGLIGIBLE_POWER))));
}

/** The signed integer high:low, exactly if it has no more than 96 bits. */
function fromWideInteger(high: i64, low: u64): Pair {
  const upper = plus(pair(f64(high) * powerOfTwo(64)), pair(f64(u32(low >> 32)) * powerOfTwo(32)));
  return plus(upper, pair(f64(u32(low))));
}

function fromConstant(constant: Constant): Pair {
  const tail = pair(f64(constant.low) * powerOfTwo(-64));
  return scaled(plus(fromWideInteger(0, constant.high), tail), constant.power - 63);
}

// A finite value that is not zero is its `mantissaOf`, from 1 to 2 and without the sign, times 2^powerOf.

function mantissaOf(x: Extended): Pair {
  const bits = x.normalSignificand;
  return renormalized(f64(i64(bits >> 11)) * powerOfTwo(-52), f64(i32(bits & 0x7ff)) * powerOfTwo(-63));
}

function powerOf(x: Extended): i32 {
  return x.normalExponent - BIAS;
}

function valueOf(x: Extended): Pair {
  return scaled(x.sign != 0 ? negated(mantissaOf(x)) : mantissaOf(x), powerOf(x));
}

/** Rounds x times 2^power, negated if `sign` is set. x is not zero, and the result counts as inexact. */
function deliver(target: Extended, sign: u32, x: Pair, power: i32): void {
  if (majorOf(x) < 0) return deliver(target, sign ^ SIGN, negated(x), power);
  // Just below a power of two, the major part is that power.
  const own = powerOfMajor(x) - i32(majorOf(x) == powerOfTwo(powerOfMajor(x)) && minorOf(x) < 0);
  const upper = u64(i64(majorOf(x) * powerOfTwo(52 - own))) << 11;
  const lower = minorOf(x) * powerOfTwo(63 - own);
  const low = u64(i64(min(lower - floor(lower), 1 - f64.EPSILON) * powerOfTwo(63))) << 1;
  roundFully(target, sign, BIAS + power + own, upper + u64(i64(floor(lower))), low | u64(lower != floor(lower)));
  raise(target.exponent == 0 ? Status.Inexact | Status.Underflow : Status.Inexact);
}

// Listed here because the compiler warns of a vector in any declaration that is marked as exported.
export {
  deliver,
  fromConstant,
  fromWideInteger,
  majorOf,
  mantissaOf,
  minus,
  negated,
  over,
  pair,
  plus,
  powerOf,
  powerOfMajor,
  scaled,
  times,
  valueOf,
};
