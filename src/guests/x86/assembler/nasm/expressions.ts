import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { GOT, compute, distance, negate, statementLimit, subtract, wrap, type Expression } from '../core/index.js';
import { MAX_EVALUATION_DEPTH } from '../core/limits.js';
import type { AddressTerm } from '../encoder/index.js';
import { MAX_BRACKET_DEPTH } from './limits.js';
import { integerOf } from './literals.js';
import { INTEGER_FUNCTIONS, OPERATORS } from './operators.js';
import { REAL_FUNCTIONS, builtInName, readReal } from './reals.js';
import type { Scope } from './scope.js';
import type { Cursor, Token } from './tokens.js';

/** An expression that adds up registers too, as in an address. */
export class WithRegisters {
  constructor(
    readonly terms: readonly AddressTerm[],
    readonly rest: Expression,
  ) {}
}

export type Parsed = Expression | WithRegisters;

const MAX_REGISTER_TERMS = 16;

export const SIZES = new Map([
  ['byte', 1],
  ['word', 2],
  ['dword', 4],
  ['qword', 8],
  ['tword', 10],
  ['oword', 16],
  ['yword', 32],
  ['zword', 64],
]);

/** No label can have these names, unless it is written with a `$` before it. */
export const RESERVED = new Set([
  ...SIZES.keys(),
  ...'short near far long strict nosplit rel abs to seg wrt times'.split(' '),
]);

const termsOf = (value: Parsed): readonly AddressTerm[] => (value instanceof WithRegisters ? value.terms : []);
const restOf = (value: Parsed): Expression => (value instanceof WithRegisters ? value.rest : value);

const hasNumber = (value: Parsed): boolean => !(value instanceof WithRegisters) || value.rest !== 0n;

/** Reads expressions by precedence climbing. */
export class ExpressionReader {
  /** The operand at hand is reached from RIP, which changes what `wrt ..got` means. */
  isRelative = false;
  /** The latest expression added two numbers, after which NASM no longer recalls which register came first. */
  hasSummed = false;
  private depth = 0;
  private operations = 0;

  constructor(private readonly scope: Scope) {}

  read(cursor: Cursor): Expression {
    const { index } = cursor.peek();
    const value = this.readWithRegisters(cursor);
    if (!(value instanceof WithRegisters)) return value;
    throw new SourceError(
      `expected a number or a label, but found the register ${value.terms[0].register.name}`,
      index,
    );
  }

  readWithRegisters(cursor: Cursor): Parsed {
    this.depth = this.operations = 0;
    this.hasSummed = false;
    const value = this.conditional(cursor);
    if (!cursor.takeKeyword('wrt')) return value;
    const rest = this.withRespectTo(restOf(value), cursor.expect('name', 'a name such as ..plt'));
    return value instanceof WithRegisters ? new WithRegisters(value.terms, rest) : rest;
  }

  /** A number that must be known on the spot. */
  readCritical(cursor: Cursor, what: string): bigint {
    const expression = this.read(cursor);
    return typeof expression === 'bigint' ? expression : this.scope.critical(expression, what);
  }

  private conditional(cursor: Cursor): Parsed {
    const condition = this.binary(cursor, 1);
    if (!cursor.sees('?')) return condition;
    const test = this.scope.assume(this.plain(condition, cursor.next()), 'a condition');
    const chosen = this.nested(() => this.conditional(cursor));
    cursor.expectPunctuation(':');
    const other = this.nested(() => this.conditional(cursor));
    return test !== 0n ? chosen : other;
  }

  private binary(cursor: Cursor, least: number): Parsed {
    let left = this.unary(cursor);
    while (!cursor.atEnd) {
      const token = cursor.peek();
      const operator = token.kind === 'punctuation' ? OPERATORS.get(token.text) : undefined;
      if (operator === undefined || operator.precedence < least) break;
      cursor.position++;
      const right = this.binary(cursor, operator.precedence + 1);
      const addsNumbers = (token.text === '+' || token.text === '-') && hasNumber(left) && hasNumber(right);
      if (left instanceof WithRegisters || right instanceof WithRegisters) {
        left = new WithRegisters(this.combineTerms(left, token, right), operator.apply(restOf(left), restOf(right)));
      } else left = operator.apply(left, right);
      if (typeof restOf(left) !== 'bigint' && ++this.operations > MAX_EVALUATION_DEPTH) throw tooManyOperations();
      if (addsNumbers && restOf(left) !== 0n) this.hasSummed = true;
    }
    return left;
  }

  private combineTerms(left: Parsed, token: Token, right: Parsed): AddressTerm[] {
    if (token.text === '+' || token.text === '-') {
      const added =
        token.text === '+' ? termsOf(right) : termsOf(right).map((term) => ({ ...term, factor: -term.factor }));
      const terms = [...termsOf(left), ...added];
      if (terms.length > MAX_REGISTER_TERMS)
        throw new SourceError('an address may have at most two registers', token.index);
      return terms;
    }
    if (token.text !== '*') throw misusedRegister(token);
    const [scaled, scale] = left instanceof WithRegisters ? [left, right] : [right, left];
    const factor = Number(this.scope.critical(this.plain(scale, token), "an index's multiplier"));
    return termsOf(scaled).map((term) => ({ register: term.register, factor: term.factor * factor, scaled: true }));
  }

  private plain(value: Parsed, operator: Token): Expression {
    if (value instanceof WithRegisters) throw misusedRegister(operator);
    return value;
  }

  private nested(read: () => Parsed): Parsed {
    if (++this.depth > MAX_BRACKET_DEPTH) {
      throw statementLimit(`an expression may be nested at most ${MAX_BRACKET_DEPTH} deep`);
    }
    const value = read();
    this.depth--;
    return value;
  }

  private unary(cursor: Cursor): Parsed {
    const token = cursor.peek();
    switch (token.kind) {
      case 'number':
        return this.number(cursor.next());
      case 'name':
        return this.name(cursor);
      case 'string':
        return this.characters(cursor.next());
      case 'real':
        throw new SourceError(
          'a floating-point number can stand only by itself in data, or in __?float32?__() and its kin',
          token.index,
        );
      case 'punctuation':
        return this.punctuation(cursor);
      default:
        throw cursor.unexpected('an expression');
    }
  }

  private punctuation(cursor: Cursor): Parsed {
    const token = cursor.next();
    const operand = (): Parsed => this.nested(() => this.unary(cursor));
    switch (token.text) {
      case '$':
        return this.scope.here();
      case '$$':
        return this.scope.sectionStart();
      case '(': {
        const inner = this.nested(() => this.conditional(cursor));
        cursor.expectPunctuation(')');
        return inner;
      }
      case '+':
        return operand();
      case '-': {
        const value = operand();
        if (!(value instanceof WithRegisters)) return negate(value);
        return new WithRegisters(this.combineTerms(0n, token, value), negate(value.rest));
      }
      case '~':
        return compute((value) => ~value, this.plain(operand(), token));
      case '!':
        return compute((value) => BigInt(value === 0n), this.plain(operand(), token));
      default:
        cursor.position--;
        throw cursor.unexpected('an expression');
    }
  }

  private number(token: Token): bigint {
    const value = integerOf(token);
    if (token.text.length < 16) return value;
    if (value >> 64n) this.scope.object.warn(`${quote(token.text)} does not fit in 64 bits, and is cut`);
    return wrap(value);
  }

  private characters(token: Token): bigint {
    const bytes = this.scope.stringOf(token);
    if (bytes.length > 8) this.scope.object.warn('this character constant is longer than 8 bytes, and is cut');
    let value = 0n;
    for (let i = Math.min(bytes.length, 8) - 1; i >= 0; i--) value = (value << 8n) | BigInt(bytes.charCodeAt(i));
    return wrap(value);
  }

  private name(cursor: Cursor): Parsed {
    const token = cursor.peek();
    const { register, lower } = token.word!;
    if (lower === 'seg') throw new SourceError('neither ELF nor flat output has segments for seg to name', token.index);
    if (RESERVED.has(lower))
      throw cursor.unexpected('an expression', `; write $${token.text} for a label of this name`);
    cursor.position++;
    if (register !== undefined) return new WithRegisters([{ register, factor: 1 }], 0n);
    const builtIn = builtInName(token);
    const result = builtIn === undefined ? undefined : this.builtIn(builtIn, token, cursor);
    if (result !== undefined) return result;
    const symbol = this.scope.symbol(token.text, token.index);
    return typeof symbol.value === 'bigint' ? symbol.value : symbol;
  }

  private builtIn(name: string, token: Token, cursor: Cursor): Expression | undefined {
    const integerFunction = INTEGER_FUNCTIONS.get(name);
    if (integerFunction)
      return compute(
        integerFunction,
        this.plain(
          this.nested(() => this.unary(cursor)),
          token,
        ),
      );
    const [format, shift = 0n] = REAL_FUNCTIONS.get(name) ?? [];
    if (format === undefined) return undefined;
    cursor.expectPunctuation('(');
    const bits = readReal(cursor, format, this.scope);
    cursor.expectPunctuation(')');
    return wrap(bits >> shift);
  }

  /** A static program needs no indirection, so most of these come down to a plain address. */
  private withRespectTo(value: Expression, { text, index }: Token): Expression {
    const { object } = this.scope;
    if (object.context.format !== 'elf') throw new SourceError('wrt is only for ELF output', index);
    const fromTable = (address: Expression): Expression =>
      distance(address, Object.assign(object.symbol(GOT), { binding: 'global' }));
    const slot = (): Expression => {
      if (typeof value === 'object' && value.kind === 'symbol') return object.gotSlot(value);
      throw new SourceError(`wrt ${text} takes a name alone`, index);
    };
    switch (text.toLowerCase()) {
      case '..plt':
      case '..sym':
        return value;
      case '..gotpcrel':
        return slot();
      case '..got':
        return this.isRelative ? slot() : fromTable(slot());
      case '..gotoff':
        return fromTable(value);
      case '..gotpc':
        return subtract(value, this.scope.sectionStart());
      default:
        throw new SourceError(
          `expected ..plt, ..got, ..gotpcrel, ..gotoff, ..gotpc or ..sym, but found ${quote(text)}`,
          index,
        );
    }
  }
}

function tooManyOperations(): SourceError {
  const message = `an expression may apply at most ${MAX_EVALUATION_DEPTH} operators to labels`;
  return statementLimit(message);
}

function misusedRegister({ text, index }: Token): SourceError {
  return new SourceError(`registers can be added or multiplied by a number, but '${text}' cannot take this one`, index);
}
