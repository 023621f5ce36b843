// Lehmer's form of Euclid's algorithm: many steps are taken on the leading bits alone, and then applied at once.

import { abs, bitLength, mod, type Steps } from './integers.js';

/** Few enough that a quotient of two such doubles, rounded down, is exact. */
const LEADING_BITS = 48;

/** The matrix of the steps that the leading bits x and y make certain. */
function certainSteps(x: number, y: number): number[] {
  let [a, b, c, d] = [1, 0, 0, 1];
  while (y + c !== 0 && y + d !== 0) {
    const quotient = Math.floor((x + a) / (y + c));
    if (quotient !== Math.floor((x + b) / (y + d))) break;
    [a, b, c, d, x, y] = [c, d, a - quotient * c, b - quotient * d, y, x - quotient * y];
  }
  return [a, b, c, d];
}

/** The gcd of x ≥ y ≥ 0, and `scale` times a factor that, times y, is the gcd modulo x. */
function* euclid(x: bigint, y: bigint, scale: 0n | 1n): Steps<[bigint, bigint]> {
  let [s, t]: bigint[] = [0n, scale];
  let shift = Math.max(bitLength(x) - LEADING_BITS, 0);
  while (y !== 0n) {
    const leading = Number(x >> BigInt(shift));
    if (shift > 0 && leading < 2 ** (LEADING_BITS - 2)) {
      shift = Math.max(shift - (LEADING_BITS - Math.ceil(Math.log2(leading + 1))), 0);
      continue;
    }
    const [a, b, c, d] = certainSteps(leading, Number(y >> BigInt(shift))).map(BigInt);
    if (b === 0n) {
      const quotient = x / y;
      [x, y, s, t] = [y, x - quotient * y, t, s - quotient * t];
    } else {
      [x, y, s, t] = [a * x + b * y, c * x + d * y, a * s + b * t, c * s + d * t];
    }
    yield;
  }
  return [x, s];
}

export function* gcd(a: bigint, b: bigint): Steps<bigint> {
  const [x, y] = [abs(a), abs(b)];
  return (yield* x < y ? euclid(y, x, 0n) : euclid(x, y, 0n))[0];
}

/** Undefined if the two have a common factor. */
export function* inverse(value: bigint, modulus: bigint): Steps<bigint | undefined> {
  const [divisor, factor] = yield* euclid(modulus, mod(value, modulus), 1n);
  return divisor === 1n ? mod(factor, modulus) : undefined;
}
