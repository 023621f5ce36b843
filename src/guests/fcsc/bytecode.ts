// The hexadecimal text in which the challenges exchange programs: four digits to a word, high digit first.

import { MAX_CODE_BYTES } from '../../../assembly/guests/fcsc/state.js';
import { printable, quote } from '../../asm/excerpt.js';
import { RejectedError } from '../../machine/errors.js';
import { bytesOfHex, hexBytes } from '../../os/bytes.js';

const DIGITS_PER_WORD = 4;

/** No program of one line is only this: every instruction with operands has an R, a sign or a label. */
export function isBytecodeText(text: string): boolean {
  return /^[\s\da-f]*$/i.test(text) && /^\s*[\da-f]{4}|^\s*[\da-f]{2}\s+[\da-f]{2}\s/i.test(text) && /\d/.test(text);
}

/** Blanks and line ends may stand anywhere. Digits left over make a last word that cannot be used: here, one byte. */
export function parseBytecode(text: string, file: string): Uint8Array {
  const stray = text.search(/[^\s\da-f]/i);
  if (stray >= 0) {
    const line = text.slice(0, stray).split('\n').length;
    const column = stray - text.lastIndexOf('\n', stray);
    const cause = `expected hexadecimal digits, but found ${quote(text[stray])}`;
    throw new RejectedError('bad-bytecode', printable(`${file}:${line}:${column}: ${cause}`), { file, line, column });
  }
  const digits = text.replace(/\s+/g, '');
  checkCodeSize(Math.floor(digits.length / 2), file);
  const leftOver = digits.length % DIGITS_PER_WORD;
  return bytesOfHex(leftOver > 2 ? digits.slice(0, 2 - leftOver) : digits);
}

export function formatBytecode(code: Uint8Array): string {
  return hexBytes(code, '');
}

export function checkCodeSize(bytes: number, file: string): void {
  if (bytes <= MAX_CODE_BYTES) return;
  const cause = `has ${bytes} bytes of code, and the machine takes at most ${MAX_CODE_BYTES}`;
  throw new RejectedError('image-too-large', `${printable(file)} ${cause}`, { file });
}

export function wordAt(code: Uint8Array, address: number): number {
  return (code[2 * address] << 8) | code[2 * address + 1];
}

export function formatWord(word: number): string {
  return word.toString(16).padStart(DIGITS_PER_WORD, '0');
}
