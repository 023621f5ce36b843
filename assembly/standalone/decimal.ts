// Exact conversion between doubles and decimal digits. AssemblyScript's own is not always correctly rounded.

import { Output } from './console';

/** 255 digits that were read, and those that scaling by any power of two in a double's range adds. */
const MAX_DIGITS: i32 = 2048;
const SIGNIFICAND_BITS: i32 = 53;
const LEAST_EXPONENT: i32 = -1074;
/** No finite double has a greater or a smaller power of ten. */
const POWER_RANGE: i32 = 330;

/** A number that is not negative. */
export class Decimal {
  /** The last comes first, and is worth 10^exponent. */
  private readonly digits: StaticArray<u8> = new StaticArray<u8>(MAX_DIGITS);
  private count: i32 = 0;
  exponent: i32 = 0;

  /** The power of ten of the first digit. */
  get magnitude(): i32 {
    return this.count == 0 ? 0 : this.count + this.exponent - 1;
  }

  clear(): void {
    this.count = this.exponent = 0;
  }

  digitAt(power: i32): u32 {
    return u32(power - this.exponent) < u32(this.count) ? this.digits[power - this.exponent] : 0;
  }

  /** Multiplies by `factor`, and adds `carry` to the last digit. */
  multiplyAdd(factor: u32, carry: u64 = 0): void {
    for (let index = 0; index < this.count || carry != 0; index++) {
      if (index < this.count) carry += u64(this.digits[index]) * factor;
      else this.count++;
      this.digits[index] = u8(carry % 10);
      carry /= 10;
    }
  }

  /** Takes the magnitude of a finite value. */
  assign(value: f64): void {
    const bits = reinterpret<u64>(abs(value));
    const biased = i32(bits >> 52);
    this.clear();
    if (value == 0) return;
    this.multiplyAdd(1, (bits & ((1 << 52) - 1)) | (biased == 0 ? 0 : 1 << 52));
    this.scale(max(biased, 1) - 1 + LEAST_EXPONENT);
  }

  /** Takes the fewest digits that read back as the magnitude of a finite value. */
  assignShortest(value: f64): void {
    for (let precision = 1; ; precision++) {
      // The gap above a power of two is twice that below, so the nearest digits may fail where the next do not.
      for (let roundsUp = 0; roundsUp < 2; roundsUp++) {
        this.assign(value);
        this.roundAt(this.magnitude + 1 - precision, roundsUp != 0);
        if (this.toDouble() == abs(value)) return;
      }
    }
  }

  /** Drops the digits below a power of ten, with ties to even. */
  roundAt(power: i32, roundsUp: bool = false): void {
    if (power <= this.exponent) return;
    const half = this.digitAt(power - 1);
    let breaksTie = this.digitAt(power) % 2 == 1;
    for (let below = this.exponent; below < power - 1; below++) if (this.digitAt(below) != 0) breaksTie = true;
    const count = max(this.count + this.exponent - power, 0);
    for (let index = 0; index < count; index++) this.digits[index] = u8(this.digitAt(power + index));
    this.count = count;
    this.exponent = power;
    this.multiplyAdd(1, u64(roundsUp || half > 5 || (half == 5 && breaksTie)));
  }

  toDouble(): f64 {
    if (this.count == 0 || this.magnitude < -POWER_RANGE) return 0;
    if (this.magnitude > POWER_RANGE) return Infinity;
    memory.copy(changetype<usize>(spare.digits), changetype<usize>(this.digits), this.count);
    spare.count = this.count;
    spare.exponent = this.exponent;
    // Too low, by less than 6.
    let power = max(i32(floor(this.magnitude * Math.LN10 * Math.LOG2E)) - SIGNIFICAND_BITS, LEAST_EXPONENT);
    spare.scale(-power);
    for (; spare.wholePart() >> SIGNIFICAND_BITS != 0; power++) spare.scale(-1);
    spare.roundAt(0);
    return NativeMath.scalbn(f64(spare.wholePart()), power);
  }

  /** With no exponent, down to the power `last`. */
  writeFixed(output: Output, last: i32): void {
    for (let power = max(this.magnitude, 0); power >= last; power--) {
      if (power == -1) output.text('.');
      output.digits(this.digitAt(power));
    }
  }

  /** As C's `%g`, without final zeros: with an exponent after `letter`, unless it is from -4 to below `plainBelow`. */
  writeGeneral(output: Output, plainBelow: i32, letter: string): void {
    const magnitude = this.magnitude;
    const isPlain = magnitude >= -4 && magnitude < plainBelow;
    if (!isPlain) this.exponent -= magnitude;
    let last = min(this.exponent, 0);
    while (last < 0 && this.digitAt(last) == 0) last++;
    this.writeFixed(output, last);
    if (!isPlain)
      output
        .text(letter)
        .text(magnitude < 0 ? '-' : '+')
        .digits(abs(magnitude), 10, 2);
  }

  private wholePart(): u64 {
    let whole: u64 = 0;
    for (let power = this.magnitude; power >= 0; power--) whole = whole * 10 + this.digitAt(power);
    return whole;
  }

  /** Multiplies by a power of two. */
  private scale(power: i32): void {
    for (; power > 0; power -= min(power, 30)) this.multiplyAdd(1 << min(power, 30));
    for (; power < 0; power += min(-power, 13)) {
      this.multiplyAdd(5 ** min(-power, 13));
      this.exponent -= min(-power, 13);
    }
  }
}

const spare = new Decimal();
