// An exact result is a sign, a biased exponent of any size, and 128 bits `high:low` whose top bit is set. The lowest
// bit stands for all that follow it too.

import { Extended, INFINITE_EXPONENT, INTEGER_BIT } from './extended';
import { Control, Status, control, isMasked, raise, setStatus } from './status';

export enum Rounding {
  Nearest = 0,
  Down = 0x400,
  Up = 0x800,
  Zero = 0xc00,
}

/** Of a significand's 64 bits, those that the narrower formats lack. */
export const SPARE_IN_DOUBLE: u32 = 11;
export const SPARE_IN_SINGLE: u32 = 40;

const HALF: u64 = 1 << 63;

/** An unmasked overflow or underflow leaves its result in the register, with the exponent moved by this. */
const WRAP: i32 = 0x6000;

export function rounding(): Rounding {
  return control() & Control.Rounding;
}

export function hasFullPrecision(): bool {
  return (control() & Control.Precision) == Control.Precision;
}

/** How many of a significand's low bits the precision control leaves out. */
export function spareBits(): u32 {
  const precision = control() & Control.Precision;
  return precision == Control.SinglePrecision
    ? SPARE_IN_SINGLE
    : precision == Control.DoublePrecision
      ? SPARE_IN_DOUBLE
      : 0;
}

/** Whether `kept`, followed by the fraction `rest`, goes to the next greater magnitude. */
export function roundsAway(mode: Rounding, sign: u32, kept: u64, rest: u64): bool {
  if (mode == Rounding.Nearest) return rest > HALF - (kept & 1);
  return rest != 0 && mode == (sign != 0 ? Rounding.Down : Rounding.Up);
}

export function noteRounding(rest: u64, isAway: bool): void {
  setStatus(0, (u32(rest != 0) * Status.Inexact) | (u32(isAway) * Status.C1));
}

// The two words of high:low, shifted right by any distance.

export function highAfterShift(high: u64, distance: u32): u64 {
  return distance < 64 ? high >> distance : 0;
}

export function lowAfterShift(high: u64, low: u64, distance: u32): u64 {
  if (distance < 64) return distance == 0 ? low : (high << (64 - distance)) | u64(low != 0);
  if (distance >= 128) return u64((high | low) != 0);
  return (high >> (distance - 64)) | u64((((high << 1) << (127 - distance)) | low) != 0);
}

/** Rounds away the `spare` low bits of `high`, and all of `low`. A result of 0 has carried out of the top. */
function roundSignificand(sign: u32, high: u64, low: u64, spare: u32): u64 {
  const rest = spare == 0 ? low : (high << (64 - spare)) | u64(low != 0);
  const isAway = roundsAway(rounding(), sign, high >> spare, rest);
  noteRounding(rest, isAway);
  return ((high >> spare) + u64(isAway)) << spare;
}

/**
 * Rounds to a format whose infinity has the exponent `limit`. A narrower format's result has that format's exponent,
 * and its significand in the top bits.
 */
export function roundTo(target: Extended, sign: u32, exponent: i32, high: u64, low: u64, spare: u32, limit: i32): void {
  if (u32(exponent - 1) >= u32(limit - 2)) return roundNearLimits(target, sign, exponent, high, low, spare, limit);
  const significand = inline.always(roundSignificand(sign, high, low, spare));
  target.set(sign | (exponent + i32(significand == 0)), significand | INTEGER_BIT);
}

/** To all 64 bits, whatever the precision control says. */
export function roundFully(target: Extended, sign: u32, exponent: i32, high: u64, low: u64): void {
  roundTo(target, sign, exponent, high, low, 0, INFINITE_EXPONENT);
}

function roundNearLimits(
  target: Extended,
  sign: u32,
  exponent: i32,
  high: u64,
  low: u64,
  spare: u32,
  limit: i32,
): void {
  // A result is too large or too small by what it would be if exponents had no bounds.
  const kept = high >> spare;
  const isAway = roundsAway(rounding(), sign, kept, lowAfterShift(high, low, spare));
  const rounded = exponent + i32(isAway && (kept + 1) << spare == 0);
  const exception = rounded >= limit ? Status.Overflow : rounded < 1 ? Status.Underflow : 0;

  if (exception != 0 && !isMasked(exception)) {
    raise(exception);
    if (limit == INFINITE_EXPONENT) wrap(target, sign, rounded, roundSignificand(sign, high, low, spare));
  } else if (exception == Status.Overflow) {
    const isInfinite = roundsAway(rounding(), sign, 0, u64.MAX_VALUE);
    raise(Status.Overflow | Status.Inexact | (isInfinite ? Status.C1 : 0));
    target.set(sign | (isInfinite ? limit : limit - 1), isInfinite ? INTEGER_BIT : u64.MAX_VALUE << spare);
  } else if (exponent >= 1) {
    target.set(sign | rounded, roundSignificand(sign, high, low, spare) | INTEGER_BIT);
  } else {
    low = lowAfterShift(high, low, 1 - exponent);
    high = highAfterShift(high, 1 - exponent);
    if (lowAfterShift(high, low, spare) != 0) raise(exception);
    const significand = roundSignificand(sign, high, low, spare);
    target.set(sign | u32(significand >> 63), significand);
  }
}

/** Only `fscale` can go so far that even this is out of range. */
function wrap(target: Extended, sign: u32, exponent: i32, significand: u64): void {
  const wrapped = exponent < 1 ? exponent + WRAP : exponent - WRAP;
  if (wrapped >= 1 && wrapped < INFINITE_EXPONENT) return target.set(sign | wrapped, significand | INTEGER_BIT);
  raise(exponent < 1 ? Status.Inexact : Status.Inexact | Status.C1);
  if (exponent < 1) target.setZero(sign);
  else target.setInfinity(sign);
}
