import { describeLookAlike } from '../../../asm/characters.js';
import { encodeText } from '../../../os/bytes.js';

const BACKSLASH = 0x5c;

const C_ESCAPES: Readonly<Record<string, number>> = {
  n: 10,
  t: 9,
  r: 13,
  b: 8,
  f: 12,
  0: 0,
  '\\': 92,
  "'": 39,
  '"': 34,
};
const SPIM_ESCAPES: Readonly<Record<string, number>> = { n: 10, t: 9, 0: 0, '"': 34 };

/** The value of an integer literal, or NaN. Only MARS reads a leading zero as octal. */
export function integerValue(text: string, mars: boolean): number {
  if (mars && text[0] === '0' && /^0\d+$/.test(text)) return Number(`0o${text}`);
  return /^(\d+|0x[\da-f]+|0b[01]+)$/i.test(text) ? Number(text) : NaN;
}

/** The value of a floating-point literal, or NaN. */
export function realValue(text: string): number {
  return /^(\d+(\.\d*f?)?|\.\d+f?)(e[+-]?\d+)?$/i.test(text) ? parseFloat(text) : NaN;
}

/** The code of what stands between single quotes, or NaN. */
export function characterValue(body: string): number {
  if (body[0] !== '\\') return body.length === 1 ? body.charCodeAt(0) : NaN;
  if (/^\\[0-3][0-7][0-7]$/.test(body)) return parseInt(body.slice(1), 8);
  return body.length === 2 ? (C_ESCAPES[body[1]] ?? NaN) : NaN;
}

/** Why a quoted literal does not end, given the rest of its line. */
export function describeUnclosed(what: string, rest: string): string {
  const curly = /[\u201c\u201d\u2018\u2019]/.exec(rest);
  return `this ${what} has no closing quote${curly ? `: ${describeLookAlike(curly[0])}` : ''}`;
}

export interface StringBytes {
  bytes: Uint8Array;
  /** SPIM ends a string at a null written as `\000` or `\X00`. That null is not in `bytes`. */
  endedByNull: boolean;
  /** Whether text after such a null was left out. */
  dropped: boolean;
}

/** The UTF-8 bytes of a string literal, given with its quotes. */
export function stringBytes(literal: string, mars: boolean): StringBytes {
  const bytes = encodeText(literal.slice(1, -1));
  let length = 0;
  for (let i = 0; i < bytes.length;) {
    if (bytes[i] !== BACKSLASH) {
      bytes[length++] = bytes[i++];
      continue;
    }
    const following = String.fromCharCode(bytes[i + 1], bytes[i + 2], bytes[i + 3]);
    const [byte, size] = mars ? marsEscape(following) : spimEscape(following);
    i += size;
    if (byte === 0 && size > 2)
      return { bytes: bytes.subarray(0, length), endedByNull: true, dropped: i < bytes.length };
    bytes[length++] = byte;
  }
  return { bytes: bytes.subarray(0, length), endedByNull: false, dropped: false };
}

/** The byte that an escape stands for, and how many it takes up. */
type Escape = [byte: number, size: number];

/** MARS drops a backslash that it does not know. */
function marsEscape(following: string): Escape {
  return [C_ESCAPES[following[0]] ?? following.charCodeAt(0), 2];
}

/** SPIM keeps a backslash that it does not know, even before another. */
function spimEscape(following: string): Escape {
  if (/^[0-3][0-7][0-7]/.test(following)) return [parseInt(following, 8), 4];
  if (/^X[\dA-F]{2}/.test(following)) return [parseInt(following.slice(1), 16), 4];
  const byte = SPIM_ESCAPES[following[0]];
  return byte === undefined ? [BACKSLASH, 1] : [byte, 2];
}
