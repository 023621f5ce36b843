// `db`, `resb`, `incbin` and their kin.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { FLOAT_FORMATS, describeCut, fits, statementLimit, writeInteger } from '../core/index.js';
import { SIZES, type ExpressionReader } from './expressions.js';
import { product, type Item } from './items.js';
import { MAX_BRACKET_DEPTH } from './limits.js';
import { bytesOfString, textOfString } from './literals.js';
import { OPERATORS } from './operators.js';
import { builtInName, readReal, seesReal } from './reals.js';
import type { Scope } from './scope.js';
import type { Cursor, Token } from './tokens.js';

const LETTERS = Object.entries({ b: 1, w: 2, d: 4, q: 8, t: 10, o: 16, y: 32, z: 64 });
const DEFINE_SIZES = new Map(LETTERS.map(([letter, size]) => [`d${letter}`, size]));
const RESERVE_SIZES = new Map(LETTERS.map(([letter, size]) => [`res${letter}`, size]));

export const DATA_WORDS = new Set([...DEFINE_SIZES.keys(), ...RESERVE_SIZES.keys(), 'incbin']);

const WIDE_STRING = /^utf(16|32)([lb]e)?$/;

/** Items in the making. Constants that follow one another become one. */
class ItemList {
  readonly items: Item[] = [];
  private open: number[] | undefined = undefined;

  get bytes(): number[] {
    if (this.open === undefined) this.items.push({ kind: 'bytes', bytes: (this.open = []) });
    return this.open;
  }

  add(item: Item): void {
    this.items.push(item);
    this.open = undefined;
  }

  addInteger(value: bigint, size: number): void {
    const { bytes } = this;
    writeInteger(bytes, bytes.length, size, value);
  }

  /** Padded with zeros to whole units. */
  addString(string: number[], unit: number): void {
    const { bytes } = this;
    for (let i = 0; i < string.length || i % unit !== 0; i++) bytes.push(string[i] ?? 0);
  }
}

export class DataReader {
  constructor(
    private readonly scope: Scope,
    private readonly expressions: ExpressionReader,
  ) {}

  /** From one of DATA_WORDS to the end of the line. */
  read(cursor: Cursor): Item[] {
    const keyword = cursor.next().word!.lower;
    const size = DEFINE_SIZES.get(keyword);
    const list = new ItemList();
    if (size !== undefined) {
      if (cursor.atEnd) this.scope.object.warn(`${keyword} has no operand`);
      this.list(cursor, size, list, 0);
    } else if (keyword === 'incbin') list.add(this.includeBinary(cursor));
    else list.add({ kind: 'space', size: product(this.expressions.read(cursor), BigInt(RESERVE_SIZES.get(keyword)!)) });
    cursor.take(',');
    cursor.expectEnd(size === undefined ? undefined : "',' or the end of the line");
    return list.items;
  }

  private list(cursor: Cursor, size: number, list: ItemList, depth: number): void {
    while (!cursor.atEnd && !cursor.sees(')')) {
      this.element(cursor, size, list, depth);
      if (depth === 0 && !endsElement(cursor, 0) && endsElement(cursor, 1)) this.dropStray(cursor.next());
      if (!cursor.take(',')) return;
    }
  }

  /** NASM passes over one token where a comma is missing, and programs that people have published rest on it. */
  private dropStray({ text, index }: Token): void {
    const { object } = this.scope;
    object.warn(`${quote(text)} has no comma before it, and is ignored`, { origin: object.place.origin, index });
  }

  private element(cursor: Cursor, size: number, list: ItemList, depth: number, afterDup = false): void {
    if (depth > MAX_BRACKET_DEPTH) {
      throw statementLimit(`data may be nested at most ${MAX_BRACKET_DEPTH} deep`);
    }
    const ownSize = SIZES.get(cursor.keyword ?? '');
    if (ownSize !== undefined) cursor.position++;
    size = ownSize ?? size;
    const token = cursor.peek();
    if (cursor.take('%') || (token.is('(') && (afterDup || ownSize !== undefined) && closesElement(cursor))) {
      cursor.expectPunctuation('(');
      this.list(cursor, size, list, depth + 1);
      return cursor.expectPunctuation(')');
    }
    if (cursor.take('?')) return list.add({ kind: 'space', size: BigInt(size) });
    if (token.kind === 'string' && !continuesExpression(cursor.peek(1))) {
      return list.addString(bytesOfString(this.scope.stringOf(cursor.next())), size);
    }
    if (token.kind !== 'number' && this.special(cursor, size, list)) return;

    const value = this.expressions.read(cursor);
    if (cursor.takeKeyword('dup')) {
      const repeated = new ItemList();
      this.element(cursor, size, repeated, depth + 1, true);
      return list.add({ kind: 'repeat', count: value, items: repeated.items });
    }
    if (size > 8)
      throw new SourceError(`an integer cannot fill ${size} bytes; a floating-point number needs a point`, token.index);
    if (typeof value !== 'bigint') return list.add({ kind: 'integer', size, value });
    if (size < 8 && !fits(value, size)) this.scope.object.warn(describeCut(value, size));
    list.addInteger(value, size);
  }

  /** Reads a floating-point number or a wide string, if one comes next. */
  private special(cursor: Cursor, size: number, list: ItemList): boolean {
    if (seesReal(cursor)) {
      const format = FLOAT_FORMATS[size];
      if (!format) throw new SourceError(`no floating-point format has ${size} bytes`, cursor.peek().index);
      list.addInteger(readReal(cursor, format, this.scope), size);
      return true;
    }
    const [, bits, order] = WIDE_STRING.exec(builtInName(cursor.peek()) ?? '') ?? [];
    if (bits === undefined) return false;
    cursor.position++;
    const isEnclosed = cursor.take('(');
    const text = textOfString(cursor.expect('string', 'a string'));
    this.scope.allowance.spendOnText(text);
    if (isEnclosed) cursor.expectPunctuation(')');
    const codes = (bits === '16' ? text.split('') : [...text]).map((character) => character.codePointAt(0)!);
    const shifts = bits === '16' ? [0, 8] : [0, 8, 16, 24];
    if (order === 'be') shifts.reverse();
    list.addString(
      codes.flatMap((code) => shifts.map((shift) => (code >> shift) & 0xff)),
      size,
    );
    return true;
  }

  private includeBinary(cursor: Cursor): Item {
    const file = this.scope.object.readBinary(textOfString(cursor.expect('string', "a file's name in quotes")));
    const [start = 0, length = Infinity] = ['the offset', 'the length'].map((what) =>
      cursor.take(',') ? Number(BigInt.asUintN(64, this.scope.assume(this.expressions.read(cursor), what))) : undefined,
    );
    return { kind: 'bytes', bytes: file.subarray(start, start + length) };
  }
}

function continuesExpression(token: Token): boolean {
  return token.kind === 'punctuation' && (OPERATORS.has(token.text) || token.text === '?');
}

function endsElement(cursor: Cursor, ahead: number): boolean {
  const token = cursor.tokens[cursor.position + ahead] as Token | undefined;
  return token === undefined || token.is(',') || token.is(')');
}

/** Whether the parenthesis that comes next holds the whole element, and so is a list and not part of an expression. */
function closesElement(cursor: Cursor): boolean {
  let ahead = 1;
  for (let depth = 1; depth > 0 && cursor.position + ahead < cursor.tokens.length; ahead++) {
    depth += Number(cursor.peek(ahead).is('(')) - Number(cursor.peek(ahead).is(')'));
  }
  return endsElement(cursor, ahead);
}
