import { SourceError } from '../../../../asm/diagnostics.js';
import type { Bits } from './instruction.js';

/** By the register's number. */
export const SEGMENT_PREFIXES = [0x26, 0x2e, 0x36, 0x3e, 0x64, 0x65];

export const REX = 0x40;
export const REX_W = 0x48;

/** What the words before a mnemonic ask for. Each is 0 if none does. */
export interface Prefixes {
  lock: number;
  repeat: number;
  segment: number;
  operandSize: number;
  addressSize: number;
  rex: number;
}

const WORDS = new Map<string, [keyof Prefixes, number]>([
  ['lock', ['lock', 0xf0]],
  ['rep', ['repeat', 0xf3]],
  ['repe', ['repeat', 0xf3]],
  ['repz', ['repeat', 0xf3]],
  ['repne', ['repeat', 0xf2]],
  ['repnz', ['repeat', 0xf2]],
  ['bnd', ['repeat', 0xf2]],
  ['notrack', ['segment', 0x3e]],
  ['o16', ['operandSize', 2]],
  ['o32', ['operandSize', 4]],
  ['o64', ['rex', REX_W]],
  ['data16', ['operandSize', 2]],
  ['data32', ['operandSize', 4]],
  ['a16', ['addressSize', 2]],
  ['a32', ['addressSize', 4]],
  ['a64', ['addressSize', 8]],
  ['addr16', ['addressSize', 2]],
  ['addr32', ['addressSize', 4]],
  ['rex', ['rex', REX]],
  ['rex64', ['rex', REX_W]],
  ['rex.w', ['rex', REX_W]],
]);
['es', 'cs', 'ss', 'ds', 'fs', 'gs'].forEach((name, number) => WORDS.set(name, ['segment', SEGMENT_PREFIXES[number]]));

export function isPrefix(name: string): boolean {
  return WORDS.has(name);
}

export function readPrefixes(words: readonly string[] | undefined, bits: Bits): Prefixes {
  const prefixes = { lock: 0, repeat: 0, segment: 0, operandSize: 0, addressSize: 0, rex: 0 };
  if (words === undefined) return prefixes;
  for (const word of words) {
    const [slot, value] = WORDS.get(word)!;
    if (prefixes[slot] !== 0 && prefixes[slot] !== value) {
      throw new SourceError(`the prefix '${word}' conflicts with an earlier one`);
    }
    const needs64 = slot === 'rex' || value === 8;
    if (bits === 64 ? slot === 'addressSize' && value === 2 : needs64) {
      throw new SourceError(`the prefix '${word}' is not available in ${bits}-bit mode`);
    }
    prefixes[slot] = value;
  }
  return prefixes;
}
