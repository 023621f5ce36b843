// Expressions, which in MASM also say whether an operand is in memory, and of which type.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { MAX_EXPRESSION_OPERATORS } from '../../../../asm/limits.js';
import { add, compute, negate, statementLimit, subtract, wrap } from '../core/index.js';
import { Reader, bytesOfString, isString } from '../core/word-reader.js';
import { findRegister, type Register } from '../encoder/index.js';
import { ARITHMETIC, PREFIX_OPERATORS, Priority, difference, number, plain, product, sum } from './operators.js';
import type { Reading } from './reading.js';
import { CODE, DATA, FAR_DATA } from './segments.js';
import { isIdentifier, readIdentifier, tokensOf } from './text.js';
import { NEAR, TYPES, type Term, type Type } from './types.js';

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
      throw statementLimit(`an expression may have at most ${MAX_EXPRESSION_OPERATORS} parts`);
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
    if (isString(token)) return { value: numberOfString(token, reading) };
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
function numberOfString(token: string, { object }: Reading): bigint {
  const bytes = bytesOfString(token, object.place.origin.file);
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
