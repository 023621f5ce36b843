// Checks the addresses, ranges and rights that an embedder gives.

import { quote } from '../asm/excerpt.js';
import { RejectedError } from './errors.js';
import { PAGE_SIZE, Rights } from './guest-memory.js';
import type { Span } from './hooked-ranges.js';
import { toHex } from './integer-text.js';

/** A number, or the name of one of the program's symbols. */
export type Address = number | bigint | string;

/** One address, or all `from` one up to, but without, another. */
export type AddressRange = Address | { from?: Address; to?: Address };

export type MemoryRights = '' | 'r' | 'w' | 'x' | 'rw' | 'rx' | 'wx' | 'rwx';

const ADDRESS_SPACE = 2 ** 32;

/** @internal */
export const EVERYWHERE: Span = { from: 0, to: ADDRESS_SPACE };

export function checkAddress(given: number | bigint, end = ADDRESS_SPACE): number {
  const address = typeof given === 'bigint' ? Number(given) : given;
  if (Number.isInteger(address) && address >= 0 && address < end) return address;
  throw new RejectedError('bad-address', `${given} is not an address: they are whole numbers from 0 to 0xffffffff`);
}

/** @internal */
export function spanOf(range: AddressRange, find: (symbol: string) => number): Span {
  const resolve = (address: Address, end?: number): number =>
    typeof address === 'string' ? find(address) : checkAddress(address, end);
  if (typeof range !== 'object') return { from: resolve(range), to: resolve(range) + 1 };
  const [from, to] = [resolve(range.from ?? 0), resolve(range.to ?? ADDRESS_SPACE, ADDRESS_SPACE + 1)];
  if (from < to) return { from, to };
  throw new RejectedError('bad-address', `the range from ${toHex(from)} to ${toHex(to)} is empty`);
}

export function checkPages(address: number, length: number, end = ADDRESS_SPACE): void {
  if (address % PAGE_SIZE !== 0 || length % PAGE_SIZE !== 0 || !(length > 0)) {
    const found = `${length} bytes at ${toHex(address)}`;
    throw new RejectedError('bad-address', `memory comes in whole pages of ${PAGE_SIZE} bytes, and ${found} are not`);
  }
  if (address + length > end) {
    throw new RejectedError('bad-address', `${length} bytes at ${toHex(address)} reach past ${toHex(end)}, the limit`);
  }
}

export function parseRights(text: MemoryRights): Rights {
  const [matches, read, write, execute] = /^(r?)(w?)(x?)$/.exec(text) ?? [];
  if (matches === undefined)
    throw new RejectedError('bad-rights', `rights are some of rwx, not ${quote(String(text))}`);
  return (read ? Rights.Read : 0) | (write ? Rights.Write : 0) | (execute ? Rights.Execute : 0);
}

export function formatRights(rights: Rights): MemoryRights {
  const letter = (right: Rights, name: string): string => (rights & right ? name : '');
  return (letter(Rights.Read, 'r') + letter(Rights.Write, 'w') + letter(Rights.Execute, 'x')) as MemoryRights;
}
