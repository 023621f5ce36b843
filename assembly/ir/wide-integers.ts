// Unsigned arithmetic between 64 and 128 bits.

const LOW_HALF: u64 = 0xffff_ffff;

export function highProduct(a: u64, b: u64): u64 {
  const middle = (a >> 32) * (b & LOW_HALF) + (((a & LOW_HALF) * (b & LOW_HALF)) >> 32);
  return (a >> 32) * (b >> 32) + (middle >> 32) + (((a & LOW_HALF) * (b >> 32) + (middle & LOW_HALF)) >> 32);
}

/** Of high:low by a divisor that is above `high`. The remainder is `low - quotient * divisor`. */
export function wideQuotient(high: u64, low: u64, divisor: u64): u64 {
  const shift = clz(divisor);
  if (shift != 0) high = (high << shift) | (low >> (64 - shift));
  low <<= shift;
  divisor <<= shift;
  const upper = quotientDigit(high, low >> 32, divisor);
  const rest = ((high << 32) | (low >> 32)) - upper * divisor;
  return (upper << 32) | quotientDigit(rest, low & LOW_HALF, divisor);
}

/** A step of long division in base 2^32, by a divisor whose top bit is set. The estimate is at most two too large. */
function quotientDigit(top: u64, nextDigit: u64, divisor: u64): u64 {
  let digit = min(top / (divisor >> 32), LOW_HALF);
  let rest = top - digit * (divisor >> 32);
  while (rest <= LOW_HALF && digit * (divisor & LOW_HALF) > ((rest << 32) | nextDigit)) {
    digit--;
    rest += divisor >> 32;
  }
  return digit;
}
