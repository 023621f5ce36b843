import { WORD } from '../../../../assembly/guests/lrvm/architecture.js';
import { decodeText, encodeText } from '../../../os/bytes.js';
import type { Output } from '../../../os/console.js';
import { REPLACEMENT_CHARACTER, isScalarValue } from '../unicode.js';
import { keepingBuffer, notReadable, unknownCommand, type Component } from './component.js';

const PRINT_COMMANDS = [0xaa, 0xbb];
const CLEAR_COMMAND = 0xff;

const hexadecimal = (value: number, digits = 0): string =>
  `${value < 0 ? '-' : ''}0x${Math.abs(value).toString(16).toUpperCase().padStart(digits, '0')}`;

/** By the word that is written to. */
const NUMBER_FORMATS: readonly ((word: number) => string)[] = [
  (word) => hexadecimal(word),
  (word) => hexadecimal(word, 8),
  (word) => String(word),
  (word) => String(word).padStart(10, '0'),
];

const DEBUG_FORMATS: readonly ((word: number) => string)[] = [
  (word) => hexadecimal(word & 0xff, 2),
  (word) => hexadecimal(word & 0xffff, 4),
  (word) => hexadecimal(word, 8),
  (word) => hexadecimal((word << 24) >> 24, 2),
  (word) => hexadecimal((word << 16) >> 16, 4),
  (word) => hexadecimal(word | 0, 8),
  (word) => String(word & 0xff),
  (word) => String(word & 0xffff),
];

function printer(output: Output, format: (word: number, index: number) => string): Component {
  return { read: notReadable, write: (offset, word) => output.write(encodeText(format(word, offset / WORD))) };
}

export function charDisplay(output: Output): Component {
  return printer(output, (word) => String.fromCodePoint(isScalarValue(word) ? word : REPLACEMENT_CHARACTER));
}

export function numberDisplay(output: Output): Component {
  const { length } = NUMBER_FORMATS;
  return printer(output, (word, index) => NUMBER_FORMATS[index % length](word) + (index < length ? '\n' : ''));
}

export function debugInterface(output: Output): Component {
  return printer(output, (word, index) => `[debug:basic] ${DEBUG_FORMATS[index](word)}\n`);
}

/** The last word takes commands, and the others are the text. */
export function bufferedDisplay(output: Output, size: number): Component {
  const buffer = new Uint8Array(size - WORD);
  const words = new DataView(buffer.buffer);
  return {
    read: notReadable,
    write(offset, word) {
      if (offset < buffer.length) words.setUint32(offset, word);
      else if (PRINT_COMMANDS.includes(word)) output.write(encodeText(decodeText(buffer).replace(/\0+/g, '')));
      else if (word === CLEAR_COMMAND) buffer.fill(0);
      else unknownCommand(word);
    },
    ...keepingBuffer(buffer),
  };
}
