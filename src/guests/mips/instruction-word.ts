// What the host needs to read from an instruction, to serve it or to explain it.

import { WORD } from './cpu.js';

// Opcodes.
const SPECIAL = 0;
const REGIMM = 1;
const J = 2;
const JAL = 3;
const BEQ = 4;
const BGTZ = 7;
const ADDI = 8;
const ADDIU = 9;
const ORI = 0x0d;
const COP1 = 0x11;
/** Added to the opcode of a branch. */
const LIKELY = 0x10;

// Other fields.
const JALR = 9;
const JR = 8;
const BGEZ = 1;
const BC1 = 8;
/** In the rt field of REGIMM, where it marks the instructions that are not branches. */
const TRAP_BIT = 8;

export const SYSCALL = 0x0000000c;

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

/** Where a branch, `j` or `jal` at `address` goes; undefined for any other instruction. */
export function jumpTargetOf(word: number, address: number): number | undefined {
  const opcode = opcodeOf(word);
  const next = address + WORD;
  if (opcode === J || opcode === JAL) return ((next & 0xf0000000) | ((word & 0x03ffffff) << 2)) >>> 0;
  const isBranch =
    ((opcode & ~LIKELY) >= BEQ && (opcode & ~LIKELY) <= BGTZ) ||
    (opcode === REGIMM && !(rtOf(word) & TRAP_BIT)) ||
    (opcode === COP1 && rsOf(word) === BC1);
  return isBranch ? (next + offsetOf(word) * WORD) >>> 0 : undefined;
}

/** Where a call at `address` goes; 'unknown' if through a register, and undefined if it is no call. */
export function callTargetOf(word: number, address: number): number | 'unknown' | undefined {
  const linksOnBranch = opcodeOf(word) === REGIMM && rtOf(word) >>> 2 === 4;
  if (opcodeOf(word) === JAL || linksOnBranch) return jumpTargetOf(word, address);
  return opcodeOf(word) === SPECIAL && functionOf(word) === JALR ? 'unknown' : undefined;
}

/** Whether control never comes to the instruction after this one, or after its delay slot. */
export function isAlwaysTaken(word: number): boolean {
  const opcode = opcodeOf(word);
  if (opcode === REGIMM) return rtOf(word) === BGEZ && rsOf(word) === 0;
  return (
    opcode === J || (opcode === BEQ && rsOf(word) === rtOf(word)) || (opcode === SPECIAL && functionOf(word) === JR)
  );
}

/** The destination of an instruction that works on registers alone, and otherwise $zero. */
export function resultOf(word: number): number {
  return opcodeOf(word) === SPECIAL ? rdOf(word) : 0;
}

/** Whether a field that can name a destination names the register. */
export function mayChange(word: number, register: number): boolean {
  return rtOf(word) === register || resultOf(word) === register;
}

/** The number that a one-word `li` loads, if it is below 32768. */
export function constantOf(word: number): number | undefined {
  return [ADDI, ADDIU, ORI].includes(opcodeOf(word)) && rsOf(word) === 0 ? offsetOf(word) : undefined;
}
