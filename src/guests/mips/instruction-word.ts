// What the host needs to read from an instruction that has trapped or called it.

import { WORD } from './cpu.js';

const SPECIAL = 0;
const REGIMM = 1;
const JAL = 3;
const JALR = 9;
const JR = 8;

/** The codes that GNU's tools and Linux give a `break` or a trap instruction. */
export const OVERFLOW_CODE = 6;
export const DIVISION_CODE = 7;

export const opcodeOf = (word: number): number => word >>> 26;
export const rsOf = (word: number): number => (word >>> 21) & 31;
export const rtOf = (word: number): number => (word >>> 16) & 31;
export const rdOf = (word: number): number => (word >>> 11) & 31;
export const functionOf = (word: number): number => word & 63;
export const offsetOf = (word: number): number => (word << 16) >> 16;

/** Of a `break`, whose code assemblers put in either half of its field, or of a trap on two registers. */
export function trapCodeOf(word: number): number | undefined {
  if (opcodeOf(word) !== SPECIAL) return undefined;
  const BREAK = 0x0d;
  return (functionOf(word) === BREAK && (word >>> 16) & 0x3ff) || (word >>> 6) & 0x3ff;
}

export function isRegisterJump(word: number): boolean {
  return opcodeOf(word) === SPECIAL && (functionOf(word) === JR || functionOf(word) === JALR);
}

/** Where a call at `address` goes; 'unknown' if through a register, and undefined if it is no call. */
export function callTargetOf(word: number, address: number): number | 'unknown' | undefined {
  const next = address + WORD;
  if (opcodeOf(word) === JAL) return ((next & 0xf0000000) | ((word & 0x03ffffff) << 2)) >>> 0;
  const linksOnBranch = opcodeOf(word) === REGIMM && rtOf(word) >>> 2 === 4;
  if (linksOnBranch) return (next + offsetOf(word) * WORD) >>> 0;
  return opcodeOf(word) === SPECIAL && functionOf(word) === JALR ? 'unknown' : undefined;
}
