// Numbers as little-endian bytes, and the copying of bytes.
import { SourceError } from '../../../../asm/diagnostics.js';

/** As a signed number or as an unsigned one. Like the real tools, it lets a negative one be a bit too long. */
export function fits(value: bigint, size: number): boolean {
  const above = value >> BigInt(8 * size);
  return above === 0n || above === -1n;
}

/** For the assemblers that refuse what does not fit. */
export function checkFits(value: bigint, size: number): bigint {
  if (fits(value, size)) return value;
  throw new SourceError(`the number ${value} does not fit in ${8 * size} bits`);
}

/** For those that warn. */
export function describeCut(value: bigint, size: number): string {
  return `${value} does not fit in ${8 * size} bits, and is cut`;
}

export function writeInteger(bytes: Uint8Array | number[], at: number, size: number, value: bigint): void {
  for (let done = 0; done < size; done += 4, value >>= 32n) {
    const word = Number(BigInt.asIntN(32, value));
    for (let i = 0; i < 4 && done + i < size; i++) bytes[at + done + i] = (word >> (8 * i)) & 0xff;
  }
}

export function bytesOfInteger(value: bigint, size: number): number[] {
  const bytes: number[] = [];
  writeInteger(bytes, 0, size, value);
  return bytes;
}

/** Below this many bytes a loop is quicker than a call of `set`. */
const SHORT_COPY = 32;

export function copyInto(bytes: Uint8Array, at: number, source: ArrayLike<number>): void {
  if (source.length >= SHORT_COPY) bytes.set(source, at);
  else for (let i = 0; i < source.length; i++) bytes[at + i] = source[i];
}

/** Fills `size` bytes at `at` with copies of a pattern. */
export function fillWith(bytes: Uint8Array, at: number, size: number, pattern: ArrayLike<number>): void {
  if (size === 0) return;
  if (pattern.length === 1) return void bytes.fill(pattern[0], at, at + size);
  bytes.set(pattern, at);
  for (let done = pattern.length; done < size; done *= 2) {
    bytes.copyWithin(at + done, at, at + Math.min(done, size - done));
  }
}
