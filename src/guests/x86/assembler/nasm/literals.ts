// The values of number and string tokens.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { MAX_WORD_LENGTH } from '../../../../asm/limits.js';
import type { SourceFile } from '../../../../asm/program.js';
import { bytesOfText } from '../../../../asm/source-text.js';
import { parseReal, type Real } from '../core/floats.js';
import { statementLimit } from '../core/index.js';
import { checkLength } from './lexer.js';
import { Token } from './tokens.js';

const RADIX_LETTERS: Record<string, number | undefined> = { b: 2, y: 2, o: 8, q: 8, d: 10, t: 10, h: 16, x: 16 };
const NOTATIONS: Record<number, [prefix: string, digits: RegExp]> = {
  2: ['0b0', /^[01]*$/],
  8: ['0o0', /^[0-7]*$/],
  10: ['0', /^\d*$/],
  16: ['0x0', /^[\da-f]*$/],
};
const PLAIN_INTEGER = /^(?:\d{1,18}|0x[\da-fA-F]{1,15})$/;

/** Not yet cut to 64 bits. */
export function integerOf(token: Token): bigint {
  if (PLAIN_INTEGER.test(token.text)) return BigInt(token.text);
  const text = withinLimit(token).toLowerCase();
  const prefix = text[0] === '$' ? 16 : text[0] === '0' && text.length > 2 ? (RADIX_LETTERS[text[1]] ?? 0) : 0;
  const suffix = RADIX_LETTERS[text.at(-1)!] ?? 0;
  // `0b1h` is hexadecimal, and so is `0x1b`: the larger radix wins.
  let digits = text;
  if (prefix > suffix) digits = text.slice(text[0] === '$' ? 1 : 2);
  else if (suffix > prefix) digits = text.slice(0, -1);
  const [notation, pattern] = NOTATIONS[prefix === suffix ? 10 : Math.max(prefix, suffix)];
  digits = digits.replaceAll('_', '');
  if (!pattern.test(digits)) throw new SourceError(`${quote(token.text)} is not a valid number`, token.index);
  return BigInt(notation + digits);
}

export function realOf(token: Token): Real {
  const text = withinLimit(token)
    .toLowerCase()
    .replaceAll('_', '')
    .replace(/^(?:\$|0h)/, '0x');
  const [, letter, whole, fraction, exponent = '0'] = /^0([bqoy])(\d*)\.?(\d*)(?:p(.+))?$/.exec(text) ?? [];
  let real = letter === undefined ? parseReal(text) : undefined;
  if (letter !== undefined && NOTATIONS[RADIX_LETTERS[letter]!][1].test(whole + fraction)) {
    const radix = RADIX_LETTERS[letter]!;
    const twos = Number(exponent) - Math.log2(radix) * fraction.length;
    real = { digits: BigInt(NOTATIONS[radix][0] + whole + fraction), tens: 0, twos };
  }
  if (real === undefined)
    throw new SourceError(`${quote(token.text)} is not a valid floating-point number`, token.index);
  return real;
}

function withinLimit({ text, index }: Token): string {
  if (text.length <= MAX_WORD_LENGTH) return text;
  throw statementLimit(`a number may have at most ${MAX_WORD_LENGTH} characters`, index);
}

const ESCAPE = /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|u([\da-fA-F]{1,4})|U([\da-fA-F]{1,8})|([^]))/g;
const LETTER_ESCAPES: Record<string, string | undefined> = {
  ...{ a: '\x07', b: '\b', t: '\t', n: '\n', v: '\v', f: '\f', r: '\r', e: '\x1b' },
};
const BEYOND_ASCII = /[\x80-\uffff]+/g;

function binaryOf(bytes: Uint8Array): string {
  let binary = '';
  for (const byte of bytes) binary += String.fromCharCode(byte);
  return binary;
}

/** A string's bytes, one in each character. */
export function stringOf({ text }: Token, file?: SourceFile): string {
  const body = text.slice(1, -1).replace(BEYOND_ASCII, (run) => binaryOf(bytesOfText(run, file)));
  if (text[0] !== '`') return body;
  return body.replace(ESCAPE, (_, octal, hex, short, long, other) => {
    if (other !== undefined) return LETTER_ESCAPES[other] ?? other;
    if (octal ?? hex) return String.fromCharCode((octal ? parseInt(octal, 8) : parseInt(hex, 16)) & 0xff);
    return binaryOf(bytesOfText(String.fromCodePoint(Math.min(parseInt(short ?? long, 16), 0x10ffff))));
  });
}

export function bytesOfString(binary: string): number[] {
  const bytes: number[] = [];
  for (let i = 0; i < binary.length; i++) bytes.push(binary.charCodeAt(i));
  return bytes;
}

/** A string as text again: a file's name, a message, or source for `%deftok`. */
export function textOfString(token: Token): string {
  return new TextDecoder().decode(Uint8Array.from(bytesOfString(stringOf(token))));
}

/** The token for such bytes as `stringOf` gives. */
export function stringToken(binary: string, index: number): Token {
  const escaped = (): string =>
    binary.replace(/[^ -~]|[`\\]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
  const text = /^[ -&(-~]*$/.test(binary) ? `'${binary}'` : `\`${escaped()}\``;
  return new Token('string', checkLength(text), index, true);
}

export function stringTokenOfText(text: string, index: number): Token {
  return stringToken(binaryOf(bytesOfText(text)), index);
}

export function numberTokens(value: bigint | number, index: number): Token[] {
  if (value >= 0) return [new Token('number', String(value), index, true)];
  return [new Token('punctuation', '-', index, true), new Token('number', String(-value), index, false)];
}
