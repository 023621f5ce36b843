// From the bytes of a jobs file, as they arrive, to text whose lines end in LF.

import { isUtf8 } from 'node:buffer';

/** Stands for bytes that are not UTF-8. JSON allows it nowhere, so the job that has them is rejected, not misread. */
export const NOT_TEXT = '\0';

const LONGEST_CHARACTER = 4;

type Decode = (bytes: Buffer, isLast: boolean) => string;

/** Takes UTF-8 and UTF-16, with or without a byte-order mark, and any kind of line end. */
export async function* decodeJobs(blocks: AsyncIterable<Buffer>): AsyncIterable<string> {
  let decode: Decode | undefined;
  let first: Buffer = Buffer.alloc(0);
  let endedInReturn = false;
  const withLineFeeds = (decoded: string): string => {
    const text = endedInReturn && decoded.startsWith('\n') ? decoded.slice(1) : decoded;
    if (decoded !== '') endedInReturn = decoded.endsWith('\r');
    return text.includes('\r') ? text.replace(/\r\r\n|\r\n?/g, '\n') : text;
  };
  for await (const block of blocks) {
    if (decode) yield withLineFeeds(decode(block, false));
    else if ((first = Buffer.concat([first, block])).length >= 2) {
      decode = decoderFor(first);
      yield withLineFeeds(decode(first, false));
    }
  }
  yield withLineFeeds(decode ? decode(Buffer.alloc(0), true) : first.toString());
}

/** JSON starts with an ASCII character, so UTF-16 without a mark shows in its first two bytes. */
function decoderFor([first, second]: Buffer): Decode {
  const isLittle = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const isBig = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  if (!isLittle && !isBig) return utf8Decoder();
  const decoder = new TextDecoder(isLittle ? 'utf-16le' : 'utf-16be');
  return (bytes, isLast) => decoder.decode(bytes, { stream: !isLast });
}

function utf8Decoder(): Decode {
  let unfinished: Buffer = Buffer.alloc(0);
  return (block, isLast) => {
    const bytes = unfinished.length > 0 ? Buffer.concat([unfinished, block]) : block;
    const whole = bytes.subarray(0, isLast ? bytes.length : lastCharacterStart(bytes));
    unfinished = bytes.subarray(whole.length);
    return isUtf8(whole) ? whole.toString() : markingBadLines(whole);
  };
}

/** Where the last character starts if it may be cut short, or else the end. */
function lastCharacterStart(bytes: Buffer): number {
  for (let at = bytes.length - 1; at > bytes.length - LONGEST_CHARACTER && bytes[at] >= 0x80; at--) {
    if (bytes[at] >= 0xc0) return at;
  }
  return bytes.length;
}

function markingBadLines(bytes: Buffer): string {
  const lines = bytes.toString('latin1').split('\n');
  return lines
    .map((line) => Buffer.from(line, 'latin1'))
    .map((line) => (isUtf8(line) ? line.toString() : line.toString().replaceAll('\ufffd', NOT_TEXT)))
    .join('\n');
}
