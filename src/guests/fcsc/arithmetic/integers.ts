/** A computation that may take long. It yields often, so that whoever runs it can pause. */
export type Steps<Result> = Generator<void, Result>;

export function abs(value: bigint): bigint {
  return value < 0n ? -value : value;
}

/** In [0, modulus). */
export function mod(value: bigint, modulus: bigint): bigint {
  const remainder = value % modulus;
  return remainder < 0n ? remainder + modulus : remainder;
}

/** Of the magnitude. */
export function bitLength(value: bigint): number {
  const digits = abs(value).toString(16);
  return 4 * (digits.length - 1) + 32 - Math.clz32(parseInt(digits[0], 16));
}

export function trailingZeros(nonZero: bigint): number {
  return bitLength(nonZero & -nonZero) - 1;
}

/** The inverse of an odd number modulo 2^bits. Each of Newton's steps doubles the bits that are right. */
export function inverseModuloTwos(odd: bigint, bits: number): bigint {
  if (bits <= 3) return BigInt.asUintN(bits, odd);
  const half = inverseModuloTwos(odd, Math.ceil(bits / 2));
  return BigInt.asUintN(bits, half * (2n - BigInt.asUintN(bits, BigInt.asUintN(bits, odd) * half)));
}
