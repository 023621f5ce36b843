// Directives that define or reserve data.
import { SourceError } from '../../../../asm/diagnostics.js';
import { bytesOfInteger, fillWith, negativeCount } from '../core/index.js';
import { bytesOfString, isString, type Reader, type Tokens } from '../core/word-reader.js';
import { evaluate, readExpression, type Expression } from './expressions.js';
import { checkDepth } from './limits.js';
import { readFloat } from './literals.js';
import type { Action, Pass } from './pass.js';
import type { Symbols } from './symbols.js';
import { plain } from './values.js';
import { DATA, RESERVATIONS } from './words.js';

export function countOf(expression: Expression, pass: Pass): number {
  const count = plain(evaluate(expression, pass));
  if (count < 0n) throw new SourceError(negativeCount(count));
  return Number(count);
}

/** Whether data written so gives the same bytes each time that it is repeated. */
export function isInvariant(tokens: Tokens): boolean {
  return !tokens.some((token) => /^(%|\$%*)$/.test(token));
}

/** Runs `action` once and copies what it made, if that gives the same bytes as running it `count` times. */
export function repeatData(pass: Pass, count: number, action: Action, invariant: boolean): void {
  const { area } = pass.space;
  const [start, relocations] = [area.length, area.relocations.length];
  for (let round = 1; round <= count; round++) {
    if (round > 1) pass.repeat();
    action(pass);
    if (!invariant || area.relocations.length > relocations) continue;
    const [size, stored] = [area.length - start, area.stored - start];
    area.reserve(size * (count - 1));
    if (stored <= 0) return;
    area.storeUpTo(area.length - size + stored);
    return fillWith(
      area.bytes,
      start,
      area.stored - start,
      area.bytes.slice(start, start + Math.min(size, area.stored - start)),
    );
  }
}

export function readData(word: string, reader: Reader, symbols: Symbols): Action {
  const action =
    word === 'file'
      ? readFile(reader, symbols)
      : RESERVATIONS.has(word)
        ? readReservation(word, reader, symbols)
        : readList(word, reader, symbols, 0);
  return (pass) => {
    pass.space.area.mark(pass.origin, undefined);
    action(pass);
  };
}

function readReservation(word: string, reader: Reader, symbols: Symbols): Action {
  const [count, size] = [readExpression(reader, symbols), RESERVATIONS.get(word)!];
  return (pass) => pass.space.area.reserve(countOf(count, pass) * size);
}

function readList(word: string, reader: Reader, symbols: Symbols, depth: number): Action {
  const items: Action[] = [];
  do items.push(readItem(word, reader, symbols, depth));
  while (reader.take(','));
  return items.length === 1 ? items[0] : (pass) => items.forEach((item) => item(pass));
}

function readItem(word: string, reader: Reader, symbols: Symbols, depth: number): Action {
  checkDepth(depth);
  const size = DATA.get(word)!;
  if (reader.take('?')) return (pass) => pass.space.area.reserve(size);
  if ((word === 'db' || word === 'du') && isString(reader.peek() ?? '') && /^[,)]?$/.test(reader.peekWord(1))) {
    const text = bytesOfString(reader.tokens[reader.position++], symbols.file);
    const bytes = word === 'db' ? text : [...text].flatMap((byte) => [byte, 0]);
    return (pass) => pass.space.area.append(bytes);
  }
  const float = readFloat(reader);
  if (float !== undefined) {
    const bytes = bytesOfInteger(float(size), size);
    return (pass) => pass.space.area.append(bytes);
  }
  const value = readExpression(reader, symbols);
  if (reader.take('dup')) {
    const [start, isList] = [reader.position, reader.take('(')];
    const item = (isList ? readList : readItem)(word, reader, symbols, depth + 1);
    if (isList) reader.expect(')');
    const invariant = isInvariant(reader.tokens.slice(start, reader.position));
    return (pass) => repeatData(pass, countOf(value, pass), item, invariant);
  }
  if (size > 2 && size !== 8 && reader.take(':')) {
    const offset = readExpression(reader, symbols);
    return (pass) => {
      pass.integer(evaluate(offset, pass), size - 2);
      pass.integer(evaluate(value, pass), 2);
    };
  }
  if (size === 10) throw new SourceError("'dt' takes a floating-point number, such as 1.0");
  return (pass) => pass.integer(evaluate(value, pass), size);
}

function readFile(reader: Reader, symbols: Symbols): Action {
  const name = reader.string("a file's name").replaceAll('\\', '/');
  const offset = reader.take(':') ? readExpression(reader, symbols) : 0n;
  const count = reader.take(',') ? readExpression(reader, symbols) : undefined;
  let contents: Uint8Array | undefined;
  return (pass) => {
    pass.object.at(pass.origin);
    contents ??= pass.object.readBinary(name);
    const start = countOf(offset, pass);
    const end = count === undefined ? contents.length : start + countOf(count, pass);
    if (Math.max(start, end) > contents.length) throw new SourceError(`the file has only ${contents.length} bytes`);
    pass.space.area.append(contents.subarray(start, end));
  };
}
