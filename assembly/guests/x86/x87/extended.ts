import { DENORMAL_OPERAND } from './scratch';

export const SIGN: u32 = 0x8000;
export const BIAS: i32 = 0x3fff;
export const INFINITE_EXPONENT: i32 = 0x7fff;
export const INTEGER_BIT: u64 = 1 << 63;
export const QUIET_BIT: u64 = 1 << 62;

export function exponentIn(head: u32): i32 {
  return head & INFINITE_EXPONENT;
}

export function isNormal(head: u32, significand: u64): bool {
  return u32(exponentIn(head) - 1) < u32(INFINITE_EXPONENT - 1) && i64(significand) < 0;
}

/** An 80-bit value in the core's memory. */
@unmanaged
export class Extended {
  significand: u64;
  /** The sign, and the biased exponent. */
  head: u16;

  @inline static at(address: u32): Extended {
    return changetype<Extended>(address);
  }

  /** SIGN or 0, as every sign in this unit is. */
  @inline get sign(): u32 {
    return u32(this.head) & SIGN;
  }

  @inline get exponent(): i32 {
    return exponentIn(this.head);
  }

  @inline get isNormal(): bool {
    return isNormal(this.head, this.significand);
  }

  /** An unnormal, a pseudo-infinity or a pseudo-NaN. */
  get isUnsupported(): bool {
    return this.exponent != 0 && this.significand < INTEGER_BIT;
  }

  /** A pseudo-denormal is one too. */
  get isDenormal(): bool {
    return (this.exponent == 0 && this.significand != 0) || changetype<u32>(this) == DENORMAL_OPERAND;
  }

  get isZero(): bool {
    return this.exponent == 0 && this.significand == 0;
  }

  get isInfinite(): bool {
    return this.exponent == INFINITE_EXPONENT && this.significand == INTEGER_BIT;
  }

  get isNan(): bool {
    return this.exponent == INFINITE_EXPONENT && this.significand > INTEGER_BIT;
  }

  get isSignaling(): bool {
    return this.isNan && (this.significand & QUIET_BIT) == 0;
  }

  // A value that is not zero, with its top bit set. A denormal's exponent is then below 1.

  @inline get normalSignificand(): u64 {
    return this.significand << clz(this.significand);
  }

  @inline get normalExponent(): i32 {
    return max(this.exponent, 1) - i32(clz(this.significand));
  }

  @inline set(head: u32, significand: u64): void {
    this.significand = significand;
    this.head = u16(head);
  }

  @inline copy(other: Extended): void {
    this.set(other.head, other.significand);
  }

  setZero(sign: u32): void {
    this.set(sign, 0);
  }

  setInfinity(sign: u32): void {
    this.set(sign | INFINITE_EXPONENT, INTEGER_BIT);
  }

  /** The NaN that an invalid operation gives. */
  setIndefinite(): void {
    this.set(SIGN | INFINITE_EXPONENT, INTEGER_BIT | QUIET_BIT);
  }

  setMagnitude(sign: u32, magnitude: u64): void {
    const shift = clz(magnitude);
    this.set(magnitude == 0 ? sign : sign | (BIAS + 63 - i32(shift)), magnitude << shift);
  }

  setInteger(value: i64): void {
    this.setMagnitude(value < 0 ? SIGN : 0, u64(abs(value)));
  }
}
