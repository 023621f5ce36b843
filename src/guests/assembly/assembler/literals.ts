import { describeLookAlike, describeStray } from '../../../asm/characters.js';
import { SourceError } from '../../../asm/diagnostics.js';
import { quote } from '../../../asm/excerpt.js';
import { MAX_WORD_LENGTH } from '../../../asm/limits.js';
import { encodeText } from '../../../os/bytes.js';
import { bitsOfFloat } from '../float-bits.js';
import { closingQuote, type Word } from './statement.js';

/** A number with how it was written, which the analyzer cares about. */
export interface Literal {
  /** 64 bits, unsigned. */
  bits: bigint;
  isFloat?: boolean;
  isNegative?: boolean;
  hasLeadingZeros?: boolean;
}

const INTEGER = /^(?:0x_*[\da-f][\da-f_]*|0b_*[01][01_]*|\d[\d_]*)$/i;
const FLOAT = /^(?:\d[\d_]*\.|\._*\d)[\d_]*$/;
const LOWEST = -(1n << 63n);
const HIGHEST = (1n << 64n) - 1n;

const ESCAPES: Record<string, string> = {
  ...{ '"': '"', "'": "'", '\\': '\\', '@': '@', '0': '\0' },
  ...{ a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' },
};

export function parseLiteral(word: Word): Literal {
  const { text, index } = word;
  if (text[0] === "'") return { bits: parseCharacter(word) };
  const isNegative = text[0] === '-';
  const unsigned = isNegative ? text.slice(1) : text;
  if (unsigned.length > MAX_WORD_LENGTH) {
    throw new SourceError(`an operand is longer than the limit of ${MAX_WORD_LENGTH} characters`, index);
  }
  const digits = unsigned.replaceAll('_', '');
  const hasLeadingZeros = /^0\d/.test(digits);
  if (FLOAT.test(unsigned)) {
    return { bits: bitsOfFloat(isNegative ? -Number(digits) : Number(digits)), isFloat: true, hasLeadingZeros };
  }
  if (!INTEGER.test(unsigned)) throw new SourceError(whyNotNumber(text), index);
  const value = isNegative ? -BigInt(digits) : BigInt(digits);
  if (value < LOWEST || value > HIGHEST) {
    throw new SourceError(`${quote(text)} does not fit 64 bits: integers run from ${LOWEST} to ${HIGHEST}`, index);
  }
  return { bits: BigInt.asUintN(64, value), isNegative: value < 0n, hasLeadingZeros };
}

function whyNotNumber(text: string): string {
  if (text === '') return 'an operand is missing';
  if (text[0] === '"') return 'a string is not allowed here; a single character goes in single quotes';
  if (text[0] === ':') return 'a label is not allowed here: the value must be known at this line';
  const stray = /[^ -~\t]/u.exec(text)?.[0];
  if (stray !== undefined) return describeLookAlike(stray) ?? describeStray(stray.codePointAt(0)!);
  if (/\s/.test(text)) return `${quote(text)} is not one operand; is a comma missing?`;
  if (/^-?[\d.]+e[-+]?\d+$/i.test(text)) return `${quote(text)} has an exponent; write the number out, with a point`;
  return `${quote(text)} is not a number`;
}

/** The character's UTF-8 bytes, as a little-endian number. */
function parseCharacter(word: Word): bigint {
  const characters = [...unescape(contentsOf(word), word.index)];
  if (characters.length !== 1) {
    throw new SourceError(`a character literal holds one character, but this has ${characters.length}`, word.index);
  }
  return encodeText(characters[0]).reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);
}

export function isString({ text }: Word): boolean {
  return text[0] === '"';
}

export function parseString(word: Word, hasEscapes: boolean): string {
  if (!isString(word)) {
    const cause =
      describeLookAlike(word.text[0] ?? ' ') ?? `expected a string in double quotes, not ${quote(word.text)}`;
    throw new SourceError(cause, word.index);
  }
  const contents = contentsOf(word);
  return hasEscapes ? unescape(contents, word.index) : contents.replace(/\\[\\"]/g, (pair) => pair.replace('\\"', '"'));
}

function contentsOf({ text, index }: Word): string {
  const end = closingQuote(text, 0);
  if (end === text.length - 1) return text.slice(1, end);
  throw new SourceError(`unexpected ${quote(text.slice(end + 1).trim())} after the closing quote`, index + end + 1);
}

function unescape(contents: string, index: number): string {
  return contents.replace(/\\(u[\da-fA-F]{4}|U[\da-fA-F]{8}|[^])/gu, (escape, name: string, offset: number) => {
    if (Object.hasOwn(ESCAPES, name)) return ESCAPES[name];
    const fail = (cause: string): never => {
      throw new SourceError(`${escape} ${cause}`, index + 1 + offset);
    };
    if (name === 'u' || name === 'U') fail(`needs ${name === 'u' ? 4 : 8} hexadecimal digits`);
    if (!/^u/i.test(name)) fail('is not an escape sequence; write \\\\ for a backslash');
    const code = parseInt(name.slice(1), 16);
    // Two \u escapes may make a surrogate pair.
    if (name[0] === 'U' && (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))) fail('is not a Unicode character');
    return String.fromCodePoint(code);
  });
}

/** Text as it must be written between double quotes. */
export function escapeString(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/["\\@\0-\x1f\x7f]/g, (character) => {
    const name = Object.keys(ESCAPES).find((key) => ESCAPES[key] === character);
    return `\\${name ?? `u${character.charCodeAt(0).toString(16).padStart(4, '0')}`}`;
  });
}
