// Long division, in digits of 32 bits since Wasm divides at most 64 bits.

import { compareMagnitudes, stepDown, subtractMagnitudes } from './addition';
import { shiftLeft, truncateRight } from './bits';
import { spend } from './effort';
import { Integer } from './integer';
import { Scratch, slot } from './slots';

const DIGIT_MAX: u64 = 0xffff_ffff;

function digitAt(address: u32): u64 {
  return u64(load<u32>(address));
}

/** From the top three digits of what is left and the top two of the divisor. It is right, or one too large. */
function estimateDigit(top: u32, divisorHigh: u64, divisorNext: u64): u64 {
  const leading = load<u64>(top - 4);
  let digit = min(leading / divisorHigh, DIGIT_MAX);
  let rest = leading - digit * divisorHigh;
  while (rest <= DIGIT_MAX && digit * divisorNext > ((rest << 32) | digitAt(top - 8))) {
    digit--;
    rest += divisorHigh;
  }
  return digit;
}

/** Takes `digit` times the divisor from the digits at `rest`. Returns the digit, less one if that was too much. */
function subtractMultiple(rest: u32, divisor: u32, size: i32, digit: u64): u64 {
  let borrow: u64 = 0;
  for (let at = 0; at < size; at += 4) {
    const difference = digitAt(rest + at) - digit * digitAt(divisor + at) - borrow;
    store<u32>(rest + at, u32(difference));
    borrow = (0 - (difference >> 32)) & DIGIT_MAX;
  }
  if (borrow <= digitAt(rest + size)) return digit;
  let carry: u64 = 0;
  for (let at = 0; at < size; at += 4) {
    carry += digitAt(rest + at) + digitAt(divisor + at);
    store<u32>(rest + at, u32(carry));
    carry >>= 32;
  }
  return digit - 1;
}

/** Rounds toward zero, and leaves both results without a sign. */
function divideMagnitudes(quotient: Integer, remainder: Integer, a: Integer, b: Integer): void {
  if (compareMagnitudes(a, b) < 0) {
    quotient.setWord(0);
    remainder.copy(a);
    remainder.negative = false;
    return;
  }
  // The estimates need the divisor's top bit set.
  const shift = -b.bitLength & 63;
  const divisor = slot(Scratch.Divisor);
  shiftLeft(divisor, b, shift);
  shiftLeft(remainder, a, shift);
  remainder.setLimb(remainder.length, 0);
  const size = divisor.length * 8;
  const extraLimbs = remainder.length - divisor.length;
  const high = digitAt(divisor.limbs + size - 4);
  const next = digitAt(divisor.limbs + size - 8);
  quotient.setLimb(extraLimbs, 0);
  for (let at = extraLimbs * 8; at >= 0; at -= 4) {
    const rest = remainder.limbs + at;
    const digit = estimateDigit(rest + size, high, next);
    if (digit == 0) store<u32>(quotient.limbs + at, 0);
    else store<u32>(quotient.limbs + at, u32(subtractMultiple(rest, divisor.limbs, size, digit)));
  }
  spend((extraLimbs + 1) * (4 * divisor.length + 16));
  quotient.finish(extraLimbs + 1, false);
  remainder.finish(divisor.length, false);
  truncateRight(remainder, remainder, shift);
}

/** Rounds down, and returns whether the division was exact. */
export function divide(quotient: Integer, a: Integer, b: Integer): bool {
  const remainder = slot(Scratch.Product);
  divideMagnitudes(quotient, remainder, a, b);
  if (a.negative != b.negative) {
    if (remainder.isZero) quotient.negative = !quotient.isZero;
    else stepDown(quotient);
  }
  return remainder.isZero;
}

/** In [0, modulus). */
export function reduce(result: Integer, value: Integer, modulus: Integer): void {
  divideMagnitudes(slot(Scratch.Quotient), result, value, modulus);
  if (value.negative && !result.isZero) subtractMagnitudes(result, modulus, result, false);
}
