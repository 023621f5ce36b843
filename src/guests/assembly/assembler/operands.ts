import { Kind } from '../../../../assembly/guests/assembly/opcodes.js';
import type { Register } from '../../../../assembly/guests/assembly/state.js';
import { SourceError } from '../../../asm/diagnostics.js';
import { quote } from '../../../asm/excerpt.js';
import { didYouMean } from '../../../asm/nearest-name.js';
import { READ_SIZES, REGISTER_NAMES } from '../instruction-set.js';
import { parseLiteral, type Literal } from './literals.js';
import { withoutBlanks, type Word } from './statement.js';

/** The sum of a number and the addresses of some labels. */
export interface Constant extends Literal {
  labels?: string[];
  /** The number in its innermost brackets, if it has one. */
  displacement?: Literal;
}

export interface IndexRegister {
  register: Register;
  subtracts: boolean;
  /** Undefined if no multiplier was written. */
  shift?: number;
}

export interface Operand {
  kind: Kind;
  /** Where it starts in the statement. */
  index: number;
  /** Of a pointer, its base. */
  register?: Register;
  constant?: Constant;
  /** A place in READ_SIZES, if a size was written. */
  sizeCode?: number;
  indexRegister?: IndexRegister;
}

const LABEL_NAME = /^[A-Za-z_]\w*$/;
const POINTER = /^([QDWB]?)\*([^[]*)(\[.*)?$/is;
const INDEX_REGISTER = /^(-?)([a-z]\w*)(?:\*([^+-]*))?(?:([+-])(.*))?$/is;
const MULTIPLIERS = [1n, 2n, 4n, 8n, 16n, 32n, 64n, 128n];

export function checkLabelName(name: string, index: number): string {
  if (LABEL_NAME.test(name)) return name;
  const hint = /^\w+\s+\S/.test(name) ? '; a label stands alone on its line' : '';
  throw new SourceError(
    `${quote(name)} is not a label's name, which has ASCII letters, digits and _, and no digit first${hint}`,
    index,
  );
}

export function parseOperand(word: Word): Operand {
  const { text, index } = word;
  const pointer = POINTER.exec(text);
  if (pointer) return parsePointer(pointer[1], pointer[2], pointer[3], index);
  if (text[0] === ':' && text[1] !== '&') return { kind: Kind.Address, index, constant: parseDisplaced(word) };
  if (!/^[a-z_]\w*$/i.test(text)) return { kind: Kind.Literal, index, constant: parseConstant(word) };
  return { kind: Kind.Register, index, register: parseRegister(text, index) };
}

/** A literal: a number, a character, or `:&` and a label. */
export function parseConstant(word: Word): Constant {
  if (word.text[0] !== ':') return parseLiteral(word);
  if (word.text[1] === '&') return parseDisplaced(word);
  throw new SourceError(`write :& before a label whose address is meant, not ${quote(word.text)}`, word.index);
}

function parseRegister(name: string, index: number): Register {
  const register = REGISTER_NAMES.indexOf(name.toLowerCase());
  if (register >= 0) return register;
  const hint = didYouMean(name, REGISTER_NAMES) || (LABEL_NAME.test(name) ? '; a label needs : before it' : '');
  throw new SourceError(`${quote(name)} is not a register${hint}`, index);
}

/** `:name`, `:&name` or `:number`, perhaps with constants in brackets, each inside the last. */
function parseDisplaced({ text, index }: Word): Constant {
  const bracket = text.indexOf('[');
  const head = bracket < 0 ? text : text.slice(0, bracket);
  const inner = bracket < 0 ? [] : nestedParts(text.slice(bracket), index);
  const isNumber = /^:\d/.test(head) && !head.includes('.');
  const labels = isNumber ? [] : [checkLabelName(head.replace(/^:&?/, ''), index)];
  const constant: Constant = isNumber ? parseLiteral({ text: head.slice(1), index }) : { bits: 0n };
  constant.labels = labels;
  inner.forEach((part, depth) => {
    if (part.startsWith(':&')) return labels.push(checkLabelName(part.slice(2), index));
    if (depth < inner.length - 1) throw new SourceError(`only :& and a label can be displaced here`, index);
    if (/^-?r/i.test(part)) throw new SourceError('only a pointer can be displaced by a register', index);
    constant.displacement = parseConstant({ text: part, index });
    constant.bits = BigInt.asUintN(64, constant.bits + constant.displacement.bits);
  });
  return constant;
}

/** The parts of `[a[b[c]]]`. */
function nestedParts(brackets: string, index: number): string[] {
  const text = withoutBlanks(brackets);
  const firstClosing = text.indexOf(']');
  const parts = text.slice(1, firstClosing).split('[');
  if (firstClosing < 0 || text.slice(firstClosing) !== ']'.repeat(parts.length)) {
    throw new SourceError(`the brackets in ${quote(brackets)} do not match, or something follows them`, index);
  }
  if (parts.includes('')) throw new SourceError('a displacement is empty', index);
  return parts;
}

function parsePointer(size: string, base: string, brackets: string | undefined, index: number): Operand {
  const sizeCode = size === '' ? undefined : READ_SIZES.indexOf(size.toUpperCase());
  const operand: Operand = { kind: Kind.Pointer, index, register: parseRegister(base, index), sizeCode };
  if (brackets === undefined) return operand;
  nestedParts(brackets, index);
  const displacement = withoutBlanks(brackets).slice(1, -1);
  const match = INDEX_REGISTER.exec(displacement);
  if (!match) return Object.assign(operand, { constant: parseOffset('+', displacement, index) });

  const [, minus, name, multiplier, sign, offset] = match;
  const shift = multiplier === undefined ? undefined : parseMultiplier(multiplier, index);
  operand.indexRegister = { register: parseRegister(name, index), subtracts: minus === '-', shift };
  if (sign !== undefined) operand.constant = parseOffset(sign, offset, index);
  return operand;
}

function parseMultiplier(text: string, index: number): number {
  const shift = MULTIPLIERS.indexOf(parseLiteral({ text, index }).bits);
  if (shift >= 0) return shift;
  throw new SourceError(`a register's multiplier is one of ${MULTIPLIERS.join(', ')}, not ${quote(text)}`, index);
}

function parseOffset(sign: string, text: string, index: number): Constant {
  if (/(^|[-+*])r(g\d|s[obf]|po|rv|fp)\b/i.test(text)) {
    throw new SourceError('a displacement has one register at most, and it comes before the constant', index);
  }
  const signed = sign === '+' ? text : `-${text}`;
  if (signed.startsWith('-:')) throw new SourceError("a label's address cannot be subtracted", index);
  const constant = parseConstant({ text: signed, index });
  return constant.labels ? constant : { bits: constant.bits, displacement: constant };
}
