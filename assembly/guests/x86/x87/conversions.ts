// Between the registers' format and those of memory.

import { BIAS, Extended, INFINITE_EXPONENT, INTEGER_BIT, SIGN } from './extended';
import { Format, sizeOfFormat } from './forms';
import { acceptsDenormals, settlesNan } from './operand-checks';
import {
  Rounding,
  SPARE_IN_DOUBLE,
  SPARE_IN_SINGLE,
  highAfterShift,
  lowAfterShift,
  noteRounding,
  roundTo,
  roundsAway,
} from './rounding';
import { DENORMAL_OPERAND, OPERAND, OUTPUT } from './scratch';
import { Status, raise } from './status';

const DECIMAL_DIGITS: u32 = 18;
const MAX_DECIMAL: u64 = 999_999_999_999_999_999;
/** The exponent from which every value is an integer. */
const INTEGRAL_EXPONENT: i32 = BIAS + 63;

export const DOUBLE_EXPONENT_BITS: u32 = 11;
export const SINGLE_EXPONENT_BITS: u32 = 8;

/** `bits` are the operand's first eight bytes. Of a format with ten, the last two are already in OPERAND. */
export function fromMemory(format: Format, bits: u64): Extended {
  if (format == Format.Double) return fromFloat(bits, DOUBLE_EXPONENT_BITS);
  return format == Format.Single ? fromFloat(bits << 32, SINGLE_EXPONENT_BITS) : fromExact(format, bits);
}

// A float or double has its sign at the top of `bits`.

function fromFloat(bits: u64, exponentBits: u32): Extended {
  const head = headOfNormalFloat(bits, exponentBits);
  const significand = significandOfFloat(bits, exponentBits);
  const sign = u32(bits >> 48) & SIGN;
  const fraction = significand ^ INTEGER_BIT;
  const isTiny = (bits << 1) >> (64 - exponentBits) == 0;
  const result = Extended.at(isTiny && fraction != 0 ? DENORMAL_OPERAND : OPERAND);
  // A signaling NaN stays one.
  if (!isTiny) result.set(head != 0 ? head : sign | INFINITE_EXPONENT, significand);
  else if (fraction == 0) result.setZero(sign);
  else result.set(sign | (rebias(exponentBits) + 1 - i32(clz(fraction))), fraction << clz(fraction));
  return result;
}

function rebias(exponentBits: u32): i32 {
  return BIAS + 1 - (1 << (exponentBits - 1));
}

/** Gives 0 if it is not normal. */
export function headOfNormalFloat(bits: u64, exponentBits: u32): u32 {
  const exponent = u32((bits << 1) >> (64 - exponentBits));
  return exponent - 1 < (1 << exponentBits) - 2 ? (u32(bits >> 48) & SIGN) | (exponent + rebias(exponentBits)) : 0;
}

export function significandOfFloat(bits: u64, exponentBits: u32): u64 {
  return (bits << exponentBits) | INTEGER_BIT;
}

function fromExact(format: Format, bits: u64): Extended {
  const result = Extended.at(OPERAND);
  if (format == Format.Extended) result.significand = bits;
  else if (format == Format.Decimal) result.setMagnitude(result.sign, decimalValue(bits, result.head));
  else result.setInteger(format == Format.Int64 ? i64(bits) : format == Format.Int32 ? i64(i32(bits)) : i64(i16(bits)));
  return result;
}

/** A digit above 9 counts for what it is. */
function decimalValue(low: u64, high: u32): u64 {
  let value = u64(((high >> 4) & 15) * 10 + (high & 15));
  for (let shift = 60; shift >= 0; shift -= 4) value = value * 10 + ((low >> shift) & 15);
  return value;
}

/** Leaves the bytes in OUTPUT. `mode` is for the integer formats. */
export function toMemory(x: Extended, format: Format, mode: Rounding): void {
  if (format == Format.Double) store<u64>(OUTPUT, inline.always(toFloat(x, DOUBLE_EXPONENT_BITS, SPARE_IN_DOUBLE)));
  else if (format == Format.Single)
    store<u64>(OUTPUT, inline.always(toFloat(x, SINGLE_EXPONENT_BITS, SPARE_IN_SINGLE)) >> 32);
  else if (format == Format.Extended) Extended.at(OUTPUT).copy(x);
  else if (format == Format.Decimal) toDecimal(x, mode);
  else store<u64>(OUTPUT, toInteger(x, 8 * sizeOfFormat(format), mode));
}

/** The result has its sign in the top bit, and bits of no meaning below its own. */
function toFloat(x: Extended, exponentBits: u32, spare: u32): u64 {
  const limit = (1 << exponentBits) - 1;
  const result = Extended.at(OUTPUT);
  if (x.isNormal || x.isDenormal) {
    inline.always(
      roundTo(result, x.sign, x.normalExponent - rebias(exponentBits), x.normalSignificand, 0, spare, limit),
    );
  } else if (!settlesNan(result, x, x)) {
    result.copy(x);
  }
  const exponent = u64(result.exponent & limit) << (63 - exponentBits);
  return (u64(result.sign) << 48) | exponent | ((result.significand & ~INTEGER_BIT) >> exponentBits);
}

/** Of x rounded to an integer. If that is above `greatest`, raises Invalid and returns `greatest + 1`. */
function integralMagnitude(x: Extended, greatest: u64, mode: Rounding): u64 {
  if (x.exponent <= INTEGRAL_EXPONENT && !x.isUnsupported) {
    const distance = INTEGRAL_EXPONENT - x.exponent;
    const kept = highAfterShift(x.significand, distance);
    const rest = lowAfterShift(x.significand, 0, distance);
    const isAway = roundsAway(mode, x.sign, kept, rest);
    if (kept + u64(isAway) <= greatest) {
      noteRounding(rest, isAway);
      return kept + u64(isAway);
    }
  }
  raise(Status.Invalid);
  return greatest + 1;
}

function toInteger(x: Extended, bits: u32, mode: Rounding): u64 {
  const mostNegative = u64(1) << (bits - 1);
  const magnitude = min(integralMagnitude(x, mostNegative - u64(x.sign == 0), mode), mostNegative);
  return x.sign != 0 ? 0 - magnitude : magnitude;
}

function toDecimal(x: Extended, mode: Rounding): void {
  let magnitude = integralMagnitude(x, MAX_DECIMAL, mode);
  if (magnitude > MAX_DECIMAL) return Extended.at(OUTPUT).setIndefinite();
  Extended.at(OUTPUT).setZero(x.sign);
  for (let index: u32 = 0; index < DECIMAL_DIGITS / 2; index++, magnitude /= 100) {
    const pair = u32(magnitude % 100);
    store<u8>(OUTPUT + index, ((pair / 10) << 4) | (pair % 10));
  }
}

export function roundToIntegral(x: Extended, mode: Rounding): void {
  if (settlesNan(x, x, x) || !acceptsDenormals(x, x) || x.exponent >= INTEGRAL_EXPONENT) return;
  x.setMagnitude(x.sign, integralMagnitude(x, INTEGER_BIT, mode));
}
