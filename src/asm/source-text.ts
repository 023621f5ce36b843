import { RejectedError } from '../machine/errors.js';
import { printable } from './excerpt.js';
import { MAX_SOURCE_LENGTH } from './limits.js';
import type { SourceFile } from './program.js';

/** How much of a file's beginning is looked at to guess what it is. */
const SAMPLE_LENGTH = 4096;
/** Compressed or random bytes hold about 10% of control characters, and executables more. */
const BINARY_CONTROL_SHARE = 0.03;
const DOS_END_OF_FILE = 0x1a;
const ESCAPE = 0x1b;

/** Bytes 0x80 to 0x9f. Some releases of Node decode them as Latin-1 even when asked for Windows-1252. */
const WINDOWS_1252_EXTRAS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/**
 * Turns source as people save it into text whose lines end in LF. It takes UTF-8 and UTF-16, with or without a mark,
 * and Windows-1252. What is not plain text is rejected, under `name` if one is given.
 */
export function decodeSource(input: Uint8Array | string, name?: string): string {
  const refusal = (kind: string, cause: string): RejectedError =>
    new RejectedError(kind, `${name === undefined ? 'the source' : printable(name)} ${cause}`, { file: name });

  if (input.length > MAX_SOURCE_LENGTH) {
    throw refusal('assembly-limit', `is longer than the limit of ${MAX_SOURCE_LENGTH} characters`);
  }
  const decoded = typeof input === 'string' ? input : (decodeUnicode(input) ?? decodeWindows1252(input));
  const text = withoutEndMarks(decoded).replace(/^\ufeff/, '');
  if (looksBinary(text)) throw refusal('not-text', 'is a binary file, not assembly source');
  if (text.startsWith('{\\rtf')) throw refusal('not-text', 'is a Rich Text document; save it as plain text');
  // CR CR LF is what a second conversion to DOS line ends leaves.
  return text.includes('\r') ? text.replace(/\r\r\n|\r\n?/g, '\n') : text;
}

export function decodeSources(files: readonly { name: string; contents: Uint8Array | string }[]): SourceFile[] {
  return files.map(({ name, contents }) => ({ name, text: decodeSource(contents, name) }));
}

/** As `decodeSource`, for an assembler whose strings keep the bytes that the file has. */
export function decodeSourceFile(input: Uint8Array | string, name: string): SourceFile {
  const text = decodeSource(input, name);
  const singleByte = typeof input !== 'string' && /[\x80-\uffff]/.test(text) && decodeUnicode(input) === undefined;
  return singleByte ? { name, text, singleByte } : { name, text };
}

/** The bytes that some of a file's text was saved as; UTF-8 for any kind of Unicode. */
export function bytesOfText(text: string, file?: SourceFile): Uint8Array {
  if (!file?.singleByte) return new TextEncoder().encode(text);
  return Uint8Array.from(text, (character) => {
    const extra = WINDOWS_1252_EXTRAS.indexOf(character);
    return extra < 0 ? character.charCodeAt(0) : 0x80 + extra;
  });
}

function decodeUnicode(bytes: Uint8Array): string | undefined {
  const utf16 = utf16Encoding(bytes);
  if (utf16 !== undefined) return new TextDecoder(utf16).decode(bytes.subarray(0, bytes.length & ~1));
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  try {
    return new TextDecoder('utf-8', { fatal: !marked }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Without a mark, UTF-16 shows in the zero that is the high byte of every ASCII character. */
function utf16Encoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const units = Math.min(bytes.length, SAMPLE_LENGTH) >> 1;
  let zeroFirst = 0;
  let zeroSecond = 0;
  for (let i = 0; i < 2 * units; i += 2) {
    if (bytes[i] === 0 && bytes[i + 1] !== 0) zeroFirst++;
    if (bytes[i] !== 0 && bytes[i + 1] === 0) zeroSecond++;
  }
  if (Math.abs(zeroFirst - zeroSecond) <= units / 3) return undefined;
  return zeroSecond > zeroFirst ? 'utf-16le' : 'utf-16be';
}

function decodeWindows1252(bytes: Uint8Array): string {
  const utf16 = new Uint8Array(2 * bytes.length);
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes[i];
    const code = byte >= 0x80 && byte < 0xa0 ? WINDOWS_1252_EXTRAS.charCodeAt(byte - 0x80) : byte;
    utf16[2 * i] = code;
    utf16[2 * i + 1] = code >> 8;
  }
  return new TextDecoder('utf-16le').decode(utf16);
}

/** Drops a DOS end-of-file byte, with the padding and line ends that may follow it. */
function withoutEndMarks(text: string): string {
  let end = text.length;
  for (let i = end - 1; i >= 0 && '\x1a\0\r\n'.includes(text[i]); i--) {
    if (text.charCodeAt(i) === DOS_END_OF_FILE) end = i;
  }
  return text.slice(0, end);
}

function looksBinary(text: string): boolean {
  const length = Math.min(text.length, SAMPLE_LENGTH);
  let controls = 0;
  for (let i = 0; i < length; i++) {
    const code = text.charCodeAt(i);
    if (code < 0x09 || (code > 0x0d && code < 0x20 && code !== ESCAPE)) controls++;
  }
  // A single stray character is better reported with its line.
  return controls > 1 && controls > length * BINARY_CONTROL_SHARE;
}
