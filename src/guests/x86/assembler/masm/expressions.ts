// Expressions, which in MASM also say whether an operand is in memory, and of which type.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { MAX_EXPRESSION_OPERATORS } from '../../../../asm/limits.js';
import { add, compute, multiply, negate, subtract, wrap, type Arithmetic } from '../core/index.js';
import { Reader, bytesOfString, isString } from '../core/word-reader.js';
import { findRegister, type AddressTerm, type Register } from '../encoder/index.js';
import type { Reading } from './reading.js';
import { CODE, DATA, FAR_DATA } from './segments.js';
import { isIdentifier, readIdentifier, tokensOf } from './text.js';
import { NEAR, TYPES, type Term, type Type } from './types.js';

enum Priority {
  Or,
  And,
  Not,
  Comparison,
  Sum,
  Product,
  Unary,
}

function divisor(number: bigint): bigint {
  if (number === 0n) throw new SourceError('this expression divides by zero');
  return number;
}

const truth =
  (test: (left: bigint, right: bigint) => boolean): Arithmetic =>
  (left, right) =>
    test(left, right) ? -1n : 0n;

const ARITHMETIC = new Map<string, [Priority, Arithmetic]>([
  ['or', [Priority.Or, (left, right) => left | right]],
  ['xor', [Priority.Or, (left, right) => left ^ right]],
  ['and', [Priority.And, (left, right) => left & right]],
  ['eq', [Priority.Comparison, truth((left, right) => left === right)]],
  ['ne', [Priority.Comparison, truth((left, right) => left !== right)]],
  ['lt', [Priority.Comparison, truth((left, right) => left < right)]],
  ['le', [Priority.Comparison, truth((left, right) => left <= right)]],
  ['gt', [Priority.Comparison, truth((left, right) => left > right)]],
  ['ge', [Priority.Comparison, truth((left, right) => left >= right)]],
  ['/', [Priority.Product, (left, right) => left / divisor(right)]],
  ['mod', [Priority.Product, (left, right) => left % divisor(right)]],
  ['shl', [Priority.Product, (left, right) => left << (right & 63n)]],
  ['shr', [Priority.Product, (left, right) => (left < 0n ? BigInt.asUintN(32, left) : left) >> (right & 63n)]],
]);

const number = (value: number): Term => ({ value: BigInt(value) });
const sizeOf = ({ type, register }: Term): number => type?.size ?? register?.size ?? 0;
const part = (shift: bigint, mask: bigint) => (term: Term) => ({
  value: compute((value) => (value >> shift) & mask, term.value),
});

/** A source may use these words as names of its own, as old ones do. */
const PREFIX_OPERATORS = new Map<string, (term: Term, reading: Reading) => Term>([
  ['offset', ({ value, home }) => ({ value, home })],
  ['seg', (term) => ({ value: 0n, paragraphOf: homeOf(term) })],
  ['type', (term) => ({ ...number(sizeOf(term)), type: term.type, isType: true })],
  [
    'this',
    ({ type }, { object, segments }) => ({
      value: object.here(),
      type,
      home: segments.current,
      isMemory: type?.distance === undefined,
    }),
  ],
  ['length', ({ firstCount = 1 }) => number(firstCount)],
  ['lengthof', ({ count = 1 }) => number(count)],
  ['size', (term) => number(sizeOf(term) * (term.firstCount ?? 1))],
  ['sizeof', (term) => number(sizeOf(term) * (term.count ?? 1))],
  ['high', part(8n, 0xffn)],
  ['low', part(0n, 0xffn)],
  ['highword', part(16n, 0xffffn)],
  ['lowword', part(0n, 0xffffn)],
]);

function homeOf({ home, paragraphOf }: Term): string {
  const found = home ?? paragraphOf;
  if (found === undefined) throw new SourceError("'seg' needs a variable or a label");
  return found;
}

function registersOf({ register, registers = [] }: Term): readonly AddressTerm[] {
  return register === undefined ? registers : [{ register, factor: 1 }];
}

function sum(left: Term, right: Term): Term {
  const registers = [...registersOf(left), ...registersOf(right)];
  const typed = left.type !== undefined && left.isType !== true ? left : right.isType === true ? undefined : right;
  return {
    value: add(plain(left, true), plain(right, true)),
    registers: registers.length > 0 ? registers : undefined,
    isMemory: left.isMemory || right.isMemory,
    isBracketed: left.isBracketed || right.isBracketed,
    type: typed?.type,
    home: left.home ?? right.home,
    override: left.override ?? right.override,
    distance: left.distance,
  };
}

function difference(left: Term, right: Term): Term {
  const value = plain(right);
  if (left.home === undefined || right.home === undefined)
    return sum(left, { value: negate(value), isBracketed: right.isBracketed });
  return { value: subtract(left.value, value), registers: left.registers, isMemory: left.registers !== undefined };
}

function product(left: Term, right: Term): Term {
  const [scaled, factor] = left.register === undefined ? [right, left] : [left, right];
  if (scaled.register === undefined) return { value: multiply(plain(left), plain(right)) };
  if (typeof factor.value !== 'bigint') throw new SourceError('a register can be multiplied only by a constant');
  return { value: 0n, registers: [{ register: scaled.register, factor: Number(plain(factor)), scaled: true }] };
}

function plain(term: Term, allowsRegisters = false): Term['value'] {
  const register = registersOf(term).at(0)?.register;
  if (register !== undefined && !allowsRegisters)
    throw new SourceError(`expected a number, but found ${register.name}`);
  if (term.paragraphOf !== undefined) throw new SourceError("a segment's address cannot be calculated with");
  return term.value;
}

export function parseNumber(token: string, radix: number): bigint {
  const word = token.toLowerCase();
  const suffixes: Record<string, number> = { h: 16, o: 8, q: 8, t: 10, y: 2, ...(radix <= 10 && { b: 2, d: 10 }) };
  const base = suffixes[word.at(-1)!] as number | undefined;
  let value = 0n;
  for (const character of base === undefined ? word : word.slice(0, -1)) {
    const digit = parseInt(character, base ?? radix);
    if (Number.isNaN(digit)) {
      const meant = /^(0x)?[\da-f]+$/.test(word) ? `; in hexadecimal it is written ${word.replace(/^0x/, '0')}h` : '';
      throw new SourceError(`${quote(token)} is not a number${meant}`);
    }
    value = value * BigInt(base ?? radix) + BigInt(digit);
  }
  if (value >> 64n !== 0n) throw new SourceError(`${quote(token)} does not fit in 64 bits`);
  return wrap(value);
}

class ExpressionReader {
  private operators = 0;

  constructor(
    private readonly reader: Reader,
    private readonly reading: Reading,
  ) {}

  binary(least: Priority): Term {
    const { reader } = this;
    let left = this.unary();
    for (;;) {
      const word = reader.peekWord();
      const [priority, apply] =
        word === '+' || word === '-'
          ? [Priority.Sum]
          : word === '*'
            ? [Priority.Product]
            : (ARITHMETIC.get(word) ?? []);
      if (priority === undefined || priority < least) return left;
      reader.position++;
      const right = this.binary(priority + 1);
      if (apply === undefined) left = (word === '+' ? sum : word === '-' ? difference : product)(left, right);
      else left = { value: compute(apply, this.offsetOf(left), this.offsetOf(right)) };
    }
  }

  /** In a segment of its own, an address is a number too. */
  private offsetOf(term: Term): Term['value'] {
    const { segments } = this.reading;
    if (term.home === undefined) return plain(term);
    return add(subtract(plain(term), segments.section(term.home).start), BigInt(segments.flatOrigin ?? 0));
  }

  private unary(): Term {
    const { reader, reading } = this;
    if (++this.operators > MAX_EXPRESSION_OPERATORS) {
      throw new SourceError(
        `an expression may have at most ${MAX_EXPRESSION_OPERATORS} parts`,
        undefined,
        'assembly-limit',
      );
    }
    if (reader.take('+')) return this.unary();
    if (reader.take('-')) return { value: negate(plain(this.unary())) };
    if (reader.take('not')) return { value: compute((value) => ~value, plain(this.binary(Priority.Comparison))) };
    if (reader.take('short')) return { ...this.binary(Priority.Or), distance: 'short' };
    const word = reader.peekWord();
    const operator = PREFIX_OPERATORS.get(word);
    if (operator !== undefined && reading.names.find(word) === undefined) {
      reader.position++;
      const operand = this.unary();
      const isPart = /^(high|low)/.test(word);
      return operator(isPart ? { value: this.offsetOf(operand) } : operand, reading);
    }
    const term = this.postfix();
    if (reader.take('ptr')) return this.retyped(term, this.unary());
    if (!reader.take(':')) return term;
    const address = this.unary();
    if (term.paragraphOf !== undefined) return { ...address, home: term.paragraphOf };
    if (term.register?.bank !== 'segment')
      throw new SourceError("expected a segment register or a segment's name before ':'");
    return { ...address, override: term.register, isMemory: true };
  }

  private retyped({ isType, type, value }: Term, term: Term): Term {
    if (isType !== true && typeof value !== 'bigint')
      throw new SourceError("expected a type such as 'byte' before 'ptr'");
    const given: Type = type ?? { size: Number(value) };
    const isAddress = term.home !== undefined && term.type !== undefined;
    const isMemory = given.distance === undefined ? term.isMemory || isAddress : term.registers !== undefined;
    return { ...term, type: given, isMemory, isType: false };
  }

  private postfix(): Term {
    const { reader, reading } = this;
    let term = this.primary();
    for (;;) {
      if (reader.peek() === '[') term = sum(term, this.primary());
      else if (reader.take('.')) term = this.member(term);
      else if (term.isBracketed === true && reader.peek(-1) === ']' && /^\d/.test(reader.peekWord()))
        term = sum(term, this.primary());
      else if (reader.peek(-1) === ']' && isIdentifier(reader.peek()) && reading.names.find(reader.peek()!))
        term = sum(term, this.primary());
      else return term;
    }
  }

  private member(term: Term): Term {
    const name = readIdentifier(this.reader, "a field's name");
    const field = this.reading.names.field(name, term.type);
    if (field === undefined) {
      const other = this.reading.names.get(name);
      return other.isType === true ? { ...term, type: other.type } : sum(term, other);
    }
    const { offset, type, count } = field;
    const base = term.isType === true ? { value: 0n } : term;
    return { ...sum(base, number(offset)), type, count, firstCount: count };
  }

  private primary(): Term {
    const { reader, reading } = this;
    const [token, word] = [reader.peek() ?? '', reader.peekWord()];
    if (token === '(' || token === '[') {
      reader.position++;
      const inner = this.binary(Priority.Or);
      reader.expect(token === '(' ? ')' : ']');
      if (token === '(') return inner;
      const enclosed = sum(inner, { value: 0n, isBracketed: true });
      return {
        ...enclosed,
        isMemory: enclosed.isMemory || enclosed.registers !== undefined || inner.type?.distance !== undefined,
      };
    }
    if (!isString(token) && !/^\d/.test(token) && !isIdentifier(token)) throw reader.unexpected('a value');
    reader.position++;
    if (isString(token)) return { value: numberOfString(token) };
    if (!isIdentifier(token)) return { value: parseNumber(token, reading.radix) };
    const register = word === 'st' && !reading.names.isDefined(word) ? this.stackRegister() : findRegister(word);
    if (register !== undefined && !register.only64) return { value: 0n, register };
    if (word === '$') return { value: reading.object.here(), type: NEAR, home: reading.segments.current };
    const type = TYPES.get(word);
    if (type !== undefined) return { ...number(type.size), type, isType: true };
    if (/^(@data|@stack|dgroup)$/.test(word) && !reading.names.find(word)) return { value: 0n, paragraphOf: DATA };
    if (word === '@code' || word === '@fardata') return { value: 0n, paragraphOf: word === '@code' ? CODE : FAR_DATA };
    const field = reading.names.find(token) ? undefined : reading.names.field(token, undefined);
    return field === undefined
      ? reading.names.get(token)
      : { ...number(field.offset), type: field.type, count: field.count };
  }

  private stackRegister(): Register {
    const index = /^[([]$/.test(this.reader.peekWord()) ? this.primary().value : 0n;
    const register = typeof index === 'bigint' ? findRegister(`st${index}`) : undefined;
    if (register === undefined) throw new SourceError('the x87 registers are st(0) to st(7)');
    return register;
  }
}

/** The first character is the most significant. */
function numberOfString(token: string): bigint {
  const bytes = bytesOfString(token);
  if (bytes.length === 0 || bytes.length > 8)
    throw new SourceError('a string that is used as a number must have 1 to 8 bytes');
  return wrap(bytes.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n));
}

export function readTerm(reader: Reader, reading: Reading): Term {
  return new ExpressionReader(reader, reading).binary(Priority.Or);
}

/** One that must be known now, as a condition must. */
export function readConstant(reader: Reader, reading: Reading): number {
  const { number: value, state } = reading.object.estimate(plain(readTerm(reader, reading)));
  if (state !== 'constant') throw new SourceError('expected a constant, whose value is known here');
  return Number(value);
}

export function constantOf(text: string, reading: Reading): number {
  const reader = new Reader(tokensOf(text));
  const value = readConstant(reader, reading);
  reader.expectEnd();
  return value;
}

/** A type as a declaration names it. A pointer is just a number of its size. */
export function readType(reader: Reader, reading: Reading): Type {
  const isFar = reader.peekWord() === 'far';
  if (reader.peekWord(1) === 'ptr' && (isFar || reader.peekWord() === 'near')) reader.position++;
  if (reader.take('ptr')) {
    while (isIdentifier(reader.peek())) reader.position++;
    return { size: isFar ? 4 : 2 };
  }
  const name = readIdentifier(reader, 'a type');
  const term = TYPES.has(name.toLowerCase()) ? undefined : reading.names.get(name);
  if (term !== undefined && term.isType !== true) throw new SourceError(`${quote(name)} is not a type`);
  return term?.type ?? TYPES.get(name.toLowerCase())!;
}
