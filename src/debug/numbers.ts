// Addresses and registers' values, as the debugger holds and shows them.

import { toHex } from '../machine/integer-text.js';

/** An address from a register or memory. One in the upper half of 64 bits goes by its low 48, which a number can hold. */
export function fold(value: bigint): number {
  return Number(BigInt.asUintN(48, value));
}

export function unfold(address: number): bigint {
  return BigInt.asUintN(64, BigInt.asIntN(48, BigInt(address)));
}

export function formatAddress(address: number): string {
  return toHex(unfold(address));
}

export function hexDigits(value: number | bigint, digits: number): string {
  return value.toString(16).padStart(digits, '0');
}

/** The names of the bits that are set. `names` begins with the lowest. */
export function flagNames(value: bigint, names: readonly string[]): string {
  return `[${names.filter((name, bit) => name && (value >> BigInt(bit)) & 1n).join(' ')}]`;
}

export function floatOf(bits: bigint, size: 4 | 8): number {
  const view = new DataView(new ArrayBuffer(8));
  view.setBigUint64(0, BigInt.asUintN(64, bits), true);
  if (size === 8) return view.getFloat64(0, true);
  // The shortest decimal that is the same single.
  const single = view.getFloat32(0, true);
  for (let digits = 1; digits < 9; digits++) {
    const short = Number(single.toPrecision(digits));
    if (Math.fround(short) === single) return short;
  }
  return Number(single.toPrecision(9));
}
