// IEEE 754 arithmetic on integers, for all that the host's floating point cannot do: other rounding modes,
// and exception flags. Operands are doubles that are not NaN; a float is passed as the double of the same value.

import { Float, Op, Rounding } from './ops';

const FRACTION_BITS: i32 = 52;
const HIDDEN_BIT: u64 = 1 << 52;

/** One operation's settings and outcome. Results are the bits of a float or, if `isDouble`, of a double. */
export class SoftFloat {
  isDouble: bool = false;
  rounding: Rounding = Rounding.Nearest;
  flushToZero: bool = false;
  flushesAfterRounding: bool = false;
  /** Float flags. With Float.Invalid, the result means nothing. */
  raised: u32 = 0;
  /** Whether the result was below the normal range, which an enabled underflow trap counts even if it is exact. */
  tiny: bool = false;

  /** `op` is the F64 form. */
  arithmetic(op: Op, a: f64, b: f64): u64 {
    if (op == Op.SubF64) return this.arithmetic(Op.AddF64, a, -b);
    if (op == Op.AddF64) return this.add(a, b);
    if (op == Op.SqrtF64) return isOrdinary(a) && a > 0 ? this.squareRoot(a) : this.special(sqrt(a));
    if (isOrdinary(a) && isOrdinary(b)) return op == Op.MulF64 ? this.multiply(a, b) : this.divide(a, b);
    if (op == Op.DivF64 && b == 0 && isOrdinary(a)) this.raised |= Float.DivisionByZero;
    return this.special(op == Op.MulF64 ? a * b : a / b);
  }

  convert(value: f64): u64 {
    return isOrdinary(value) ? this.round(value < 0, exponentOf(value), significandOf(value)) : this.special(value);
  }

  fromInteger(value: i64): u64 {
    if (value == 0) return 0;
    const magnitude = u64(value < 0 ? -value : value);
    return this.round(value < 0, 0, magnitude);
  }

  /** A zero, an infinity or a NaN, which the host computes exactly. */
  private special(value: f64): u64 {
    if (isNaN(value)) this.raised |= Float.Invalid;
    return this.isDouble ? reinterpret<u64>(value) : u64(reinterpret<u32>(f32(value)));
  }

  private add(a: f64, b: f64): u64 {
    if (!isFinite(a) || !isFinite(b)) return this.special(a + b);
    if (a == -b) return this.special(this.rounding == Rounding.Down ? -(-a + -b) : a + b);
    if (a == 0 || b == 0) return this.convert(a + b);
    if (abs(a) < abs(b)) return this.add(b, a);
    const spare = 10;
    const large = significandOf(a) << spare;
    const small = shiftRightSticky(significandOf(b) << spare, exponentOf(a) - exponentOf(b));
    return this.round(a < 0, exponentOf(a) - spare, a < 0 == b < 0 ? large + small : large - small);
  }

  private multiply(a: f64, b: f64): u64 {
    const x = significandOf(a);
    const y = significandOf(b);
    // The product has 105 or 106 bits. The host's estimate of its top part is off by little, and the low 64 bits,
    // which wrap exactly, tell by how much.
    const dropped = 48;
    const estimate = u64(NativeMath.scalbn(f64(x) * f64(y), -dropped));
    const remainder = i64(x * y - (estimate << dropped));
    const significand = (estimate + (remainder >> dropped)) | u64(remainder << (64 - dropped) != 0);
    return this.round(a < 0 != b < 0, exponentOf(a) + exponentOf(b) + dropped, significand);
  }

  private divide(a: f64, b: f64): u64 {
    const x = significandOf(a);
    const y = significandOf(b);
    const scale = 56;
    let quotient = u64(NativeMath.scalbn(f64(x) / f64(y), scale));
    let remainder = i64((x << scale) - quotient * y);
    for (; remainder < 0; remainder += y) quotient--;
    for (; remainder >= i64(y); remainder -= y) quotient++;
    return this.round(a < 0 != b < 0, exponentOf(a) - exponentOf(b) - scale, quotient | u64(remainder != 0));
  }

  private squareRoot(a: f64): u64 {
    const odd = exponentOf(a) & 1;
    const x = significandOf(a) << odd;
    const scale = 29;
    let root = u64(NativeMath.scalbn(sqrt(f64(x)), scale));
    let remainder = i64((x << (2 * scale)) - root * root);
    while (remainder < 0) remainder += 2 * --root + 1;
    while (remainder > i64(2 * root)) remainder -= 2 * root++ + 1;
    return this.round(false, ((exponentOf(a) - odd) >> 1) - scale, root | u64(remainder != 0));
  }

  /** Rounds significand × 2^exponent. The significand is not zero, and its lowest bit stands for all that was lost. */
  private round(negative: bool, exponent: i32, significand: u64): u64 {
    const precision = this.isDouble ? 53 : 24;
    const maxBiased = this.isDouble ? 2047 : 255;
    const sign = u64(negative) << (this.isDouble ? 63 : 31);
    const infinity = u64(maxBiased) << (precision - 1);

    // With the top bit at 62, a carry out of rounding still fits.
    const shift = i32(clz(significand)) - 1;
    let normal = shift < 0 ? shiftRightSticky(significand, 1) : significand << shift;
    let biased = exponent - shift + 62 + (maxBiased >> 1);
    const extra = 63 - precision;
    const lostMask = ((<u64>1) << extra) - 1;
    const increment = this.increment(negative, lostMask);

    if (biased <= 0) {
      // Tininess is judged after rounding, as MIPS and x86 processors both do.
      this.tiny = biased < 0 || (normal + increment) >> 63 == 0;
      if (this.flushToZero && (this.tiny || !this.flushesAfterRounding)) {
        this.raised |= Float.Underflow | Float.Inexact;
        return sign;
      }
      normal = shiftRightSticky(normal, 1 - biased);
      biased = 1;
    }
    const lost = normal & lostMask;
    if (lost != 0) this.raised |= this.tiny ? Float.Inexact | Float.Underflow : Float.Inexact;
    let rounded = (normal + increment) >> extra;
    if (this.rounding == Rounding.Nearest && lost == increment) rounded &= ~1;
    // The hidden bit adds the last 1 to the exponent field, and a carry adds another.
    const bits = (u64(min(biased, maxBiased) - 1) << (precision - 1)) + rounded;
    if (bits < infinity) return sign | bits;
    this.raised |= Float.Overflow | Float.Inexact;
    return sign | (increment != 0 ? infinity : infinity - 1);
  }

  private increment(negative: bool, lostMask: u64): u64 {
    if (this.rounding == Rounding.Nearest) return (lostMask >> 1) + 1;
    return this.rounding == (negative ? Rounding.Down : Rounding.Up) ? lostMask : 0;
  }
}

export function roundToIntegral(value: f64, rounding: Rounding): f64 {
  if (rounding == Rounding.Zero) return trunc(value);
  if (rounding == Rounding.Up) return ceil(value);
  return rounding == Rounding.Down ? floor(value) : nearest(value);
}

function isOrdinary(value: f64): bool {
  return value != 0 && isFinite(value);
}

function biasedExponentOf(value: f64): i32 {
  return i32(reinterpret<u64>(value) >> FRACTION_BITS) & 0x7ff;
}

function fractionOf(value: f64): u64 {
  return reinterpret<u64>(value) & (HIDDEN_BIT - 1);
}

/** An ordinary value's magnitude is significandOf × 2^exponentOf, with the significand's top bit at 52. */
function significandOf(value: f64): u64 {
  const fraction = fractionOf(value);
  return biasedExponentOf(value) != 0 ? fraction | HIDDEN_BIT : fraction << (clz(fraction) - 11);
}

function exponentOf(value: f64): i32 {
  const biased = biasedExponentOf(value);
  return (biased != 0 ? biased : 12 - i32(clz(fractionOf(value)))) - 1023 - FRACTION_BITS;
}

function shiftRightSticky(value: u64, count: i32): u64 {
  if (count == 0) return value;
  if (count >= 64) return u64(value != 0);
  return (value >> count) | u64(value << (64 - count) != 0);
}
