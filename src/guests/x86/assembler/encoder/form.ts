// How a row of the tables is written and read. A row is `mnemonic operands : encoding traits`, as in
// `add Ev,Is : 83 /0 lock`. Operands have the letters of the manuals' opcode maps.
import { findRegister, type Bank, type Register } from './registers.js';
import type { Dialect } from './style.js';

export type Field =
  /** The reg field; for `both`, the r/m field too. */
  | 'reg'
  | 'both'
  /** The r/m field: either kind, only a register, only memory, or a far pointer in memory. */
  | 'rm'
  | 'register'
  | 'memory'
  | 'pointer'
  /** The opcode's low three bits. */
  | 'opcode'
  /** A register or a number that the opcode implies. */
  | 'fixed'
  | 'literal'
  /** An address with no ModRM byte. */
  | 'offset'
  /** Memory that a string instruction or `xlat` implies. */
  | 'string'
  | 'immediate'
  /** An immediate that is chosen only if the value survives being sign-extended, or zero-extended, from it. */
  | 'signed'
  | 'unsigned'
  | 'relative'
  | 'far';

/** As a size: the operand size. For a field of the instruction, `Z` is the same but four bytes at most. */
export const V = -1;
export const Z = -2;

export interface Spec {
  readonly field: Field;
  readonly bank: Bank;
  /** In bytes, or V or Z; 0 if any will do. For MMX and XMM operands it is that of the memory form. */
  readonly size: number;
  /** Of a fixed register or of a string's pointer; a literal's value. */
  readonly number: number;
}

export interface Form {
  readonly operands: readonly Spec[];
  /** The operand sizes that it has, added up, or 0 if it has none. */
  sizes: number;
  /** 66h, F2h, F3h or 0. */
  prefix: number;
  readonly opcode: number[];
  /** What the reg field holds if no operand does. */
  digit: number;
  /** A byte that follows the operands, or -1. */
  suffix: number;
  /** 0 unless the mnemonic gives it. */
  addressSize: number;
  dialects: readonly Dialect[];
  lock: boolean;
  no64: boolean;
  only64: boolean;
  /** In 64-bit mode the operand size is eight bytes without REX.W, and cannot be four. */
  d64: boolean;
  /** Memory with no size takes this form, though others would fit. */
  usual: boolean;
  /** `fwait` comes first. */
  wait: boolean;
  /** The operand size only checks the operands: no prefix says it. */
  quiet: boolean;
  /** The same for an operand size of eight bytes alone. */
  noW: boolean;
  /** The same for four bytes, which need no 66h in 16-bit mode. The letter `y` says so. */
  no66: boolean;
}

const ALL_DIALECTS: readonly Dialect[] = ['nasm', 'gas', 'fasm', 'masm'];

const KINDS: Record<string, [Field, Bank]> = {
  A: ['fixed', 'general'],
  B: ['both', 'general'],
  C: ['reg', 'control'],
  D: ['reg', 'debug'],
  E: ['rm', 'general'],
  F: ['pointer', 'general'],
  G: ['reg', 'general'],
  H: ['signed', 'general'],
  I: ['immediate', 'general'],
  J: ['relative', 'general'],
  K: ['unsigned', 'general'],
  L: ['far', 'general'],
  M: ['memory', 'general'],
  N: ['register', 'mmx'],
  O: ['offset', 'general'],
  P: ['reg', 'mmx'],
  Q: ['rm', 'mmx'],
  R: ['register', 'general'],
  S: ['reg', 'segment'],
  T: ['register', 'stack'],
  U: ['register', 'xmm'],
  V: ['reg', 'xmm'],
  W: ['rm', 'xmm'],
  Z: ['opcode', 'general'],
};

/** The registers that point to strings: si, di, and bx for `xlat`. */
const STRING_POINTERS: Record<string, number> = { X: 6, Y: 7, '@': 3 };

const SIZES: Record<string, number> = { b: 1, w: 2, d: 4, q: 8, t: 10, x: 16, v: V, y: V, z: Z };

/** Sets of operand sizes, by the letter of an operand or by a trait. */
const SIZE_SETS: Record<string, number> = {
  v: 2 + 4 + 8,
  y: 4 + 8,
  z: 2 + 4 + 8,
  o16: 2,
  o32: 4,
  o64: 8,
  oz: 2 + 4,
  oy: 4 + 8,
};

function parseSpec(text: string): Spec {
  const register: Register | undefined = findRegister(text);
  if (register !== undefined)
    return { field: 'fixed', bank: register.bank, size: register.size, number: register.number };
  if (text < ':') return { field: 'literal', bank: 'general', size: 1, number: Number(text) };
  const size = SIZES[text[1]] ?? 0;
  if (text[0] in STRING_POINTERS) return { field: 'string', bank: 'general', size, number: STRING_POINTERS[text[0]] };
  const [field, bank] = KINDS[text[0]];
  return { field, bank, size, number: 0 };
}

export function parseForm(row: string): Form {
  const [head, tail] = row.split(' : ');
  const operands = head.split(' ')[1]?.split(',') ?? [];
  const form: Form = {
    operands: operands.map(parseSpec),
    sizes: 0,
    prefix: 0,
    opcode: [],
    digit: 0,
    suffix: -1,
    addressSize: 0,
    dialects: ALL_DIALECTS,
    lock: false,
    no64: false,
    only64: false,
    d64: false,
    usual: false,
    wait: false,
    quiet: false,
    noW: false,
    no66: operands.some((text) => text[1] === 'y'),
  };
  for (const text of operands) if (text < 'a') form.sizes ||= SIZE_SETS[text[1]] ?? 0;
  for (const word of tail.split(' ')) addWord(form, word);
  if (form.opcode.length > 1 && [0x66, 0xf2, 0xf3].includes(form.opcode[0])) form.prefix = form.opcode.shift()!;
  return form;
}

function addWord(form: Form, word: string): void {
  const rest = word.slice(1);
  if (/^[0-9A-F]{2}$/.test(word)) form.opcode.push(parseInt(word, 16));
  else if (word[0] === '/') form.digit = Number(rest);
  else if (word[0] === '>') form.suffix = parseInt(rest, 16);
  else if (word[0] === '+') form.dialects = rest.split(',') as Dialect[];
  else if (word[0] === '-') form.dialects = ALL_DIALECTS.filter((dialect) => !rest.includes(dialect));
  else if (word in SIZE_SETS) form.sizes = SIZE_SETS[word];
  else if (/^a\d\d$/.test(word)) form.addressSize = Number(rest) / 8;
  else if (form[word as 'lock'] === false) form[word as 'lock'] = true;
  else throw new Error(`the encoder's table has an unknown word: ${word}`);
}

/** The rows of a template, which may hold several on a line with `|` between. */
export function rows(text: string): string[] {
  return text.trim().split(/\s*[\n|]\s*/);
}

export function hex(byte: number): string {
  return byte.toString(16).toUpperCase().padStart(2, '0');
}
