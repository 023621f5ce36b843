// Operations on exponents, and remainders. All are exact unless a result is out of range.

import { wideQuotient } from '../../../ir/wide-integers';
import { BIAS, Extended, SIGN } from './extended';
import { acceptsDenormals, divisionByZero, invalid, settlesNan } from './operand-checks';
import { highAfterShift, roundFully } from './rounding';
import { Status, isAbandoned, setStatus } from './status';

/** A scale of 2^17 takes any value out of range, so a greater one needs no more. */
const MAX_SCALE_BITS: i32 = 17;

/** `fscale` */
export function scale(x: Extended, power: Extended): void {
  if (settlesNan(x, x, power) || !acceptsDenormals(x, power)) return;
  if (power.isInfinite) {
    const grows = power.sign == 0;
    if (grows ? x.isZero : x.isInfinite) return invalid(x);
    return grows ? x.setInfinity(x.sign) : x.setZero(x.sign);
  }
  if (x.isZero || x.isInfinite) return;
  const amount = i32(highAfterShift(power.significand, 63 - min(power.exponent - BIAS, MAX_SCALE_BITS)));
  roundFully(x, x.sign, x.normalExponent + (power.sign != 0 ? -amount : amount), x.normalSignificand, 0);
}

/** `fxtract`: x becomes its exponent. It is not a NaN. */
export function extract(x: Extended, significand: Extended): void {
  if (!acceptsDenormals(x, x)) return;
  const head = x.head;
  const bits = x.significand;
  if (x.isZero) divisionByZero(x, SIGN);
  else if (x.isInfinite) x.setInfinity(0);
  else {
    significand.set(x.sign | BIAS, x.normalSignificand);
    return x.setInteger(x.normalExponent - BIAS);
  }
  if (!isAbandoned()) significand.set(head, bits);
}

/** `fprem`, or `fprem1` if the quotient is the nearest integer. */
export function reduce(x: Extended, modulus: Extended, isNearest: bool): void {
  if (settlesNan(x, x, modulus)) return;
  if (x.isInfinite || modulus.isZero) return invalid(x);
  if (!acceptsDenormals(x, modulus)) return;
  setStatus(Status.Conditions, 0);
  if (x.isZero) return;

  const dividend = x.normalSignificand;
  const divisor = modulus.normalSignificand;
  const gap = x.normalExponent - modulus.normalExponent;
  if (gap < 0 || modulus.isInfinite) {
    if (!(isNearest && gap == -1 && dividend > divisor) || modulus.isInfinite)
      return setRemainder(x, x.sign, x.normalExponent, dividend);
    reportQuotient(1);
    return setRemainder(x, x.sign ^ SIGN, x.normalExponent, divisor - (dividend - divisor));
  }

  // One instruction finds at most 63 bits of the quotient. With more to find, it leaves a multiple of 32.
  const bits = gap < 64 ? gap : 32 + (gap & 31);
  const exponent = x.normalExponent - bits;
  const quotient = wideQuotient((dividend >> 1) >> (63 - bits), dividend << bits, divisor);
  const rest = (dividend << bits) - quotient * divisor;
  const overshoots = isNearest && bits == gap && rest > divisor - rest - (quotient & 1);
  if (bits == gap) reportQuotient(u32(quotient) + u32(overshoots));
  else setStatus(0, Status.C2);
  setRemainder(x, overshoots ? x.sign ^ SIGN : x.sign, exponent, overshoots ? divisor - rest : rest);
}

function reportQuotient(quotient: u32): void {
  setStatus(0, (quotient & 1 ? Status.C1 : 0) | (quotient & 2 ? Status.C3 : 0) | (quotient & 4 ? Status.C0 : 0));
}

function setRemainder(x: Extended, sign: u32, exponent: i32, rest: u64): void {
  if (rest == 0) x.setZero(sign);
  else roundFully(x, sign, exponent - i32(clz(rest)), rest << clz(rest), 0);
}
