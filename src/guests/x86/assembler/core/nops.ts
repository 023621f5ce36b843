// Code that does nothing, to pad with.
import { bytesOfHex } from '../../../../os/bytes.js';
import { bytesOfInteger } from './bytes.js';

export const NOP = 0x90;
const [SHORT_JUMP, NEAR_JUMP] = [0xeb, 0xe9];

/** Reads such code of 1, 2, 3... bytes, in hexadecimal, with spaces between. */
export function parseNops(list: string): Uint8Array[] {
  return list.split(/\s+/).map(bytesOfHex);
}

/** From `start` to the end. The longest is repeated, and a shorter one ends it. */
export function fillWithNops(bytes: Uint8Array, start: number, nops: readonly Uint8Array[]): void {
  for (let at = start; at < bytes.length; at += nops.length) {
    bytes.set(nops[Math.min(nops.length, bytes.length - at) - 1], at);
  }
}

/** A jump from the start of `size` bytes to their end. `field` and `prefixes` are those of the near form. */
export function jumpOver(size: number, field: number, prefixes: number[] = []): number[] {
  if (size - 2 <= 127) return [SHORT_JUMP, size - 2];
  return [...prefixes, NEAR_JUMP, ...bytesOfInteger(BigInt(size - prefixes.length - 1 - field), field)];
}
