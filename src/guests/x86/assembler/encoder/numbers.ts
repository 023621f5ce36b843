import type { Value } from './instruction.js';

/** The number as a signed field of `size` bytes reads it. Inexact only beyond 2^53. */
export function asSigned(number: bigint, size: number): number {
  return Number(BigInt.asIntN(8 * size, number));
}

/** Whether a field of `size` bytes, sign-extended to `width` bytes, gives the number. */
export function survivesExtension(number: bigint, size: number, width: number): boolean {
  const signed = asSigned(number, width);
  const half = size === 1 ? 0x80 : size === 2 ? 0x8000 : 0x8000_0000;
  return signed >= -half && signed < half;
}

/** Whether `size` bytes hold the number, as signed or as unsigned. Assemblers let negative ones go as far as positive. */
export function fitsField(number: bigint, size: number): boolean {
  if (size === 8) return true;
  const signed = asSigned(number, 8);
  const range = size === 1 ? 0x100 : size === 2 ? 0x1_0000 : 0x1_0000_0000;
  return signed >= -range && signed < range;
}

export function isZero({ state, number }: Value): boolean {
  return state === 'unknown' || (state === 'constant' && number === 0n);
}

const SIZE_NAMES: Record<number, string> = {
  1: 'byte',
  2: 'word',
  4: 'dword',
  6: 'fword',
  8: 'qword',
  10: 'tword',
  16: 'oword',
};

export function sizeName(size: number): string {
  return SIZE_NAMES[size] ?? `${size} bytes`;
}
