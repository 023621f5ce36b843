// The five operations that the precision control applies to. A target may be one of the operands.

import { highProduct, wideQuotient } from '../../../ir/wide-integers';
import { BIAS, Extended, INFINITE_EXPONENT, INTEGER_BIT, SIGN } from './extended';
import { acceptsDenormals, divisionByZero, invalid, settlesNan } from './operand-checks';
import { Rounding, hasFullPrecision, highAfterShift, lowAfterShift, roundTo, rounding, spareBits } from './rounding';

const TWO_TO_16: f64 = 65536;
const TWO_TO_63: f64 = 9223372036854775808.0;

function round(target: Extended, sign: u32, exponent: i32, high: u64, low: u64): void {
  if (!hasFullPrecision()) roundTo(target, sign, exponent, high, low, spareBits(), INFINITE_EXPONENT);
  else inline.always(roundTo(target, sign, exponent, high, low, 0, INFINITE_EXPONENT));
}

/** Subtracts if `negation` is SIGN. */
export function add(target: Extended, a: Extended, b: Extended, negation: u32): void {
  const signOfB = b.sign ^ negation;
  if (settlesSum(target, a, b, signOfB)) return;
  addFinite(target, a.sign, a.normalExponent, a.normalSignificand, signOfB, b.normalExponent, b.normalSignificand);
}

// Each `Finite` function takes significands whose top bits are set.

export function addFinite(
  target: Extended,
  signOfA: u32,
  exponentOfA: i32,
  a: u64,
  signOfB: u32,
  exponentOfB: i32,
  b: u64,
): void {
  const isInOrder = exponentOfA - exponentOfB + i32(a >= b) > 0;
  const distance = abs(exponentOfA - exponentOfB);
  const smaller = select(b, a, isInOrder);
  const addend = highAfterShift(smaller, distance);
  let low = inline.always(lowAfterShift(smaller, 0, distance));
  let high = select(a, b, isInOrder);
  let exponent = max(exponentOfA, exponentOfB);

  if (signOfA == signOfB) {
    high += addend;
    const carry = u64(high < addend);
    low = (low >> carry) | (low & carry) | ((high & carry) << 63);
    high = (high >> carry) | INTEGER_BIT;
    exponent += i32(carry);
  } else {
    high -= addend + u64(low != 0);
    low = 0 - low;
    if (high == 0) {
      if (low == 0) return target.setZero(signOfCancellation());
      high = low;
      low = 0;
      exponent -= 64;
    }
    const shift = clz(high);
    high = (high << shift) | ((low >> 1) >> (63 - shift));
    low <<= shift;
    exponent -= i32(shift);
  }
  inline.always(round(target, select(signOfA, signOfB, isInOrder), exponent, high, low));
}

function signOfCancellation(): u32 {
  return rounding() == Rounding.Down ? SIGN : 0;
}

// Each `settles` function returns false only if the operands are finite and not zero, and the operation goes on.

function settlesSum(target: Extended, a: Extended, b: Extended, signOfB: u32): bool {
  if (settlesNan(target, a, b) || !acceptsDenormals(a, b)) return true;
  if (a.isInfinite && b.isInfinite && a.sign != signOfB) invalid(target);
  else if (a.isInfinite || b.isInfinite) target.setInfinity(a.isInfinite ? a.sign : signOfB);
  else if (a.isZero && b.isZero) target.setZero(a.sign == signOfB ? signOfB : signOfCancellation());
  else if (a.isZero) round(target, signOfB, b.normalExponent, b.normalSignificand, 0);
  else if (b.isZero) round(target, a.sign, a.normalExponent, a.normalSignificand, 0);
  else return false;
  return true;
}

export function multiply(target: Extended, a: Extended, b: Extended): void {
  if (settlesProduct(target, a, b)) return;
  multiplyFinite(
    target,
    a.sign ^ b.sign,
    a.normalExponent + b.normalExponent,
    a.normalSignificand,
    b.normalSignificand,
  );
}

export function multiplyFinite(target: Extended, sign: u32, sumOfExponents: i32, a: u64, b: u64): void {
  const high = inline.always(highProduct(a, b));
  const low = a * b;
  const shift = ~high >> 63;
  inline.always(
    round(target, sign, sumOfExponents - BIAS + 1 - i32(shift), (high << shift) | ((low >> 63) & shift), low << shift),
  );
}

function settlesProduct(target: Extended, a: Extended, b: Extended): bool {
  if (settlesNan(target, a, b) || !acceptsDenormals(a, b)) return true;
  const hasInfinity = a.isInfinite || b.isInfinite;
  const hasZero = a.isZero || b.isZero;
  if (hasInfinity && hasZero) invalid(target);
  else if (hasInfinity) target.setInfinity(a.sign ^ b.sign);
  else if (hasZero) target.setZero(a.sign ^ b.sign);
  return hasInfinity || hasZero;
}

/** Stands for a fraction that is not exactly a half, as that of a quotient or a root never is. */
function fraction(isZero: bool, isAboveHalf: bool): u64 {
  return (u64(isAboveHalf) << 63) | u64(!isZero);
}

export function divide(target: Extended, a: Extended, b: Extended): void {
  if (settlesQuotient(target, a, b)) return;
  divideFinite(target, a.sign ^ b.sign, a.normalExponent - b.normalExponent, a.normalSignificand, b.normalSignificand);
}

export function divideFinite(target: Extended, sign: u32, gapOfExponents: i32, dividend: u64, divisor: u64): void {
  const shift = u64(dividend >= divisor);
  const low = (dividend & shift) << 63;
  const quotient = wideQuotient(dividend >> shift, low, divisor);
  const rest = low - quotient * divisor;
  round(target, sign, gapOfExponents + BIAS - 1 + i32(shift), quotient, fraction(rest == 0, rest > divisor - rest));
}

function settlesQuotient(target: Extended, a: Extended, b: Extended): bool {
  if (settlesNan(target, a, b)) return true;
  const sign = a.sign ^ b.sign;
  if ((a.isZero && b.isZero) || (a.isInfinite && b.isInfinite)) invalid(target);
  else if (b.isZero && !a.isInfinite) divisionByZero(target, sign);
  else if (!acceptsDenormals(a, b)) return true;
  else if (a.isInfinite) target.setInfinity(sign);
  else if (a.isZero || b.isInfinite) target.setZero(sign);
  else return false;
  return true;
}

export function squareRoot(x: Extended): void {
  if (settlesNan(x, x, x) || x.isZero) return;
  if (x.sign != 0) return invalid(x);
  if (x.isInfinite || !acceptsDenormals(x, x)) return;
  // The radicand has 127 or 128 bits, whichever leaves an even power of two.
  const power = x.normalExponent - BIAS;
  const shift = u64(~power & 1);
  const high = x.normalSignificand >> shift;
  const low = (x.normalSignificand & shift) << 63;
  const root = integerRoot(high, low);
  const rest = low - root * root;
  const restIsWide = highOfRest(high, low, root) != 0;
  round(x, 0, BIAS + (power >> 1), root, fraction(!restIsWide && rest == 0, restIsWide || rest > root));
}

/** The high word of high:low less the square of `root`. */
function highOfRest(high: u64, low: u64, root: u64): i64 {
  return i64(high - highProduct(root, root) - u64(low < root * root));
}

/** Rounded down. A double gives 52 bits, and one step of Newton's method the nearest integer, or all but. */
function integerRoot(high: u64, low: u64): u64 {
  const halfRoot = sqrt(f64(i64(high >> 2)) * 2 * TWO_TO_63);
  const guess = halfRoot < TWO_TO_63 ? u64(i64(halfRoot)) << 1 : u64.MAX_VALUE;
  const rest = (highOfRest(high, low, guess) << 48) | i64((low - guess * guess) >> 16);
  const root = guess + u64(i64(nearest((f64(rest) * TWO_TO_16) / (4 * halfRoot))));
  return root - u64(highOfRest(high, low, root) < 0);
}
