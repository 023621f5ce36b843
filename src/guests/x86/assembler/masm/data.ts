// Data definitions: lists of values, `dup`, and instances of structures.
import { SourceError } from '../../../../asm/diagnostics.js';
import { MAX_NESTING } from '../../../../asm/limits.js';
import {
  FLOAT_FORMATS,
  bytesOfInteger,
  checkFits,
  encodeReal,
  parseReal,
  statementLimit,
  type Expression,
} from '../core/index.js';
import { bytesOfString, isString, type Reader } from '../core/word-reader.js';
import { readTerm } from './expressions.js';
import type { Reading } from './reading.js';
import { SEGMENT_BYTES } from './segments.js';
import type { Field, Term, Type } from './types.js';

/** A byte; a field that the linker fills; or copies of bytes, in a number that depends on labels. */
export type Datum = number | { size: number; value: Expression } | { size: 0; count: Expression; pattern: number[] };

export interface Data {
  readonly contents: Datum[];
  /** Elements in the first item, if that is a `dup`. */
  readonly firstCount: number;
}

const SPACE = 0x20;

export function sizeOfData(contents: Datum[]): number {
  return contents.reduce<number>((size, datum) => size + (typeof datum === 'number' ? 1 : datum.size), 0);
}

function zeros(count: number): number[] {
  return new Array<number>(count).fill(0);
}

function checkSize(size: number): void {
  if (size > SEGMENT_BYTES)
    throw new SourceError(`this takes ${size} bytes, but a segment holds at most ${SEGMENT_BYTES}`);
}

export function readData(reader: Reader, type: Type, reading: Reading, depth = 0): Data {
  const contents: Datum[] = [];
  let firstCount: number | undefined;
  do {
    const start = reader.position;
    for (const datum of readItem(reader, type, reading, depth)) contents.push(datum);
    checkSize(contents.length);
    firstCount ??= reader.tokens.slice(start, reader.position).some((token) => /^dup$/i.test(token))
      ? sizeOfData(contents) / type.size
      : 1;
  } while (reader.take(','));
  return { contents, firstCount };
}

function readItem(reader: Reader, type: Type, reading: Reading, depth: number): Datum[] {
  if (depth > MAX_NESTING) throw statementLimit(`data may be nested at most ${MAX_NESTING} deep`);
  const { size, fields } = type;
  reading.object.budget.work(size);
  if (reader.take('?')) return zeros(size);
  if (fields !== undefined && /^[<{]$/.test(reader.peekWord())) return readInstance(reader, type, reading, depth);
  if (size === 1 && isString(reader.peek() ?? '') && /^[,)>}]?$/.test(reader.peekWord(1))) {
    return [...bytesOfString(reader.tokens[reader.position++], reading.object.place.origin.file)];
  }
  if (size === 10 && /^\d[\da-f]{0,20}h$/.test(reader.peekWord()) && reader.peekWord(1) !== 'dup') {
    return bytesOfInteger(BigInt(`0x${reader.name().slice(0, -1)}`), size);
  }
  const real = readReal(reader, size);
  if (real !== undefined) return real;
  const term = readTerm(reader, reading);
  if (!reader.take('dup')) {
    if (fields !== undefined) throw new SourceError("a structure's values go between '<' and '>'");
    return dataOf(term, size, reading);
  }
  const isAngled = fields === undefined && reader.take('<');
  if (!isAngled) reader.expect('(');
  const { contents } = readData(reader, type, reading, depth + 1);
  reader.expect(isAngled ? '>' : ')');
  const count = reading.object.constant(term.value);
  if (count === undefined && depth === 0 && contents.every((datum) => typeof datum === 'number')) {
    return [{ size: 0, count: term.value, pattern: contents }];
  }
  if (count === undefined || count < 0n)
    throw new SourceError("the count before 'dup' must be a constant, and not negative");
  checkSize(Number(count) * Math.max(sizeOfData(contents), 1));
  reading.object.budget.work(Number(count) * contents.length);
  return Array.from({ length: Number(count) * contents.length }, (_, index) => contents[index % contents.length]);
}

function readReal(reader: Reader, size: number): number[] | undefined {
  const signs = /^[-+]$/.test(reader.peekWord()) ? 1 : 0;
  const real = /^\d+\./.test(reader.peekWord(signs)) ? parseReal(reader.peekWord(signs)) : undefined;
  if (real === undefined) return undefined;
  if (size !== 4 && size !== 8 && size !== 10) throw new SourceError('a floating-point number needs dd, dq or dt');
  const { bits, overflow } = encodeReal(real, reader.peek() === '-', FLOAT_FORMATS[size]!);
  if (overflow) throw new SourceError(`this number is too large for ${8 * size} bits`);
  reader.position += signs + 1;
  return bytesOfInteger(bits, size);
}

function dataOf(
  { value, home, paragraphOf, register, registers }: Term,
  size: number,
  { object, segments }: Reading,
): Datum[] {
  if (register !== undefined || registers !== undefined) throw new SourceError('data cannot depend on a register');
  if (paragraphOf !== undefined)
    return [{ size: 2, value: segments.paragraphOf(paragraphOf) }, ...zeros(Math.max(size - 2, 0))];
  const isFarPointer = home !== undefined && size === (object.bits === 16 ? 4 : 6);
  if (isFarPointer)
    return [
      { size: size - 2, value },
      { size: 2, value: segments.paragraphOf(home) },
    ];
  const number = object.constant(value);
  if (number === undefined) return [{ size, value }];
  checkFits(number, size);
  // Ten bytes hold a decimal digit in each half, and then the sign.
  if (size === 10) return [...bytesOfInteger(BigInt(`0x${number < 0n ? -number : number}`), 9), number < 0n ? 0x80 : 0];
  return bytesOfInteger(number, size);
}

function readInstance(reader: Reader, { fields, size, isUnion }: Type, reading: Reading, depth: number): Datum[] {
  const closer = reader.take('<') ? '>' : '}';
  if (closer === '}') reader.position++;
  const contents: Datum[] = [];
  for (const field of fields!.values()) {
    const isGiven = reader.peek() !== ',' && reader.peek() !== closer;
    for (const datum of isGiven ? readField(reader, field, reading, depth) : field.contents) contents.push(datum);
    reader.take(',');
    if (isUnion === true) break;
  }
  reader.expect(closer);
  return [...contents, ...zeros(size - sizeOfData(contents))];
}

function readField(reader: Reader, { type, contents }: Field, reading: Reading, depth: number): Datum[] {
  const isText = isString(reader.peek() ?? '');
  const closer = type.fields !== undefined ? undefined : reader.take('<') ? '>' : reader.take('{') ? '}' : undefined;
  const given =
    closer === undefined
      ? readItem(reader, type, reading, depth + 1)
      : readData(reader, type, reading, depth + 1).contents;
  if (closer !== undefined) reader.expect(closer);
  const room = sizeOfData(contents) - sizeOfData(given);
  if (room < 0) throw new SourceError('this value is longer than its field');
  return [...given, ...zeros(room).fill(isText ? SPACE : 0)];
}

export function emitData(contents: Datum[], { object }: Reading): void {
  let bytes: number[] = [];
  for (const datum of contents) {
    if (typeof datum === 'number') {
      bytes.push(datum);
      continue;
    }
    object.bytes(bytes);
    bytes = [];
    if ('value' in datum) object.integer(datum.size, datum.value);
    else object.fill(datum.count, datum.pattern);
  }
  object.bytes(bytes);
}
