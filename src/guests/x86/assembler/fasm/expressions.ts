// Numerical expressions. Each is read once, into a function that every pass calls.
import type { Budget } from '../../../../asm/budget.js';
import { SourceError } from '../../../../asm/diagnostics.js';
import type { SourceFile } from '../../../../asm/program.js';
import { divisor } from '../core/index.js';
import { Reader, bytesOfString, describe, isName, isString, type Tokens } from '../core/word-reader.js';
import { MAX_NUMBER_BITS, checkDepth, checkOperators } from './limits.js';
import { parseNumber } from './literals.js';
import type { Pass } from './pass.js';
import type { Symbols } from './symbols.js';
import { plain, plus, sumOf, type Quantity } from './values.js';
import { registerNamed } from './words.js';

/** A number if it names nothing. */
export type Expression = bigint | ((pass: Pass) => Quantity);

export function evaluate(expression: Expression, pass: Pass): Quantity {
  return typeof expression === 'bigint' ? expression : expression(pass);
}

type Operator = (left: Quantity, right: Quantity) => Quantity;

const LIMIT = 1n << BigInt(MAX_NUMBER_BITS);
const NEGATIVE_LIMIT = -LIMIT;

function overflow(): SourceError {
  return new SourceError(`the value of this expression does not fit in ${MAX_NUMBER_BITS} bits`);
}

function bounded(value: Quantity): Quantity {
  if (typeof value !== 'bigint')
    for (const part of [value.number, ...value.terms.map(({ factor }) => factor)]) bounded(part);
  else if (value >= LIMIT || value < NEGATIVE_LIMIT) throw overflow();
  return value;
}

function onNumbers(apply: (left: bigint, right: bigint) => bigint): Operator {
  return (left, right) => apply(plain(left), plain(right));
}

function shifted(number: bigint, count: bigint): bigint {
  const most = BigInt(MAX_NUMBER_BITS + 1);
  return plain(bounded(number << (count > most ? most : count < -most ? -most : count)));
}

function highestBit(number: bigint): bigint {
  if (number <= 0n) throw new SourceError(`cannot scan the bits of ${number}`);
  return BigInt(number.toString(2).length - 1);
}

const BINARY = new Map<string, [priority: number, Operator]>([
  ['+', [0, (left, right) => bounded(plus(left, right))]],
  ['-', [0, (left, right) => bounded(plus(left, right, -1n))]],
  ['*', [1, (left, right) => bounded(typeof left === 'bigint' ? plus(0n, right, left) : plus(0n, left, plain(right)))]],
  ['/', [1, onNumbers((left, right) => left / divisor(right))]],
  ['mod', [2, onNumbers((left, right) => left % divisor(right))]],
  ['and', [3, onNumbers((left, right) => left & right)]],
  ['or', [3, onNumbers((left, right) => left | right)]],
  ['xor', [3, onNumbers((left, right) => left ^ right)]],
  ['shl', [4, onNumbers(shifted)]],
  ['shr', [4, onNumbers((left, right) => shifted(left, -right))]],
]);

/** With the least priority of the operators that the operand may hold: `-1 and 3` is `-(1 and 3)`. */
const UNARY = new Map<string, [priority: number, (value: Quantity) => Quantity]>([
  ['+', [2, (value) => value]],
  ['-', [2, (value) => plus(0n, value, -1n)]],
  ['not', [5, (value) => ~plain(value)]],
  ['bsf', [5, (value) => highestBit(plain(value) & -plain(value))]],
  ['bsr', [5, (value) => highestBit(plain(value))]],
  // Programs are linked statically, so a function needs no entry in a table.
  ['plt', [5, (value) => value]],
]);

const SPECIAL = new Map<string, Expression>([
  ['$', (pass) => pass.space.here],
  ['$$', (pass) => pass.space.base],
  ['%', (pass) => BigInt(pass.loops.at(-1)?.round ?? 0)],
  ['$%', (pass) => BigInt(pass.output.area.length)],
  ['$%%', (pass) => BigInt(pass.output.area.stored)],
  // The time stamp is fixed, so that a job always gives the same bytes.
  ['%t', 0n],
]);

class ExpressionReader {
  private operators = 0;

  constructor(
    private readonly reader: Reader,
    private readonly named: (name: string, depth: number) => Expression,
    private readonly file?: SourceFile,
  ) {}

  binary(least: number, depth: number): Expression {
    let result = this.unary(depth);
    for (;;) {
      const found = BINARY.get(this.reader.peekWord());
      if (found === undefined || found[0] < least) return result;
      this.reader.position++;
      checkOperators(++this.operators);
      const [left, apply, right] = [result, found[1], this.binary(found[0] + 1, depth)];
      if (typeof left === 'bigint' && typeof right === 'bigint') result = plain(apply(left, right));
      else result = (pass) => apply(evaluate(left, pass), evaluate(right, pass));
    }
  }

  private unary(depth: number): Expression {
    checkDepth(depth);
    const { reader } = this;
    const [token, word] = [reader.peek(), reader.peekWord()];
    if (token === undefined || !(isName(token) || isString(token) || '(+-'.includes(token)))
      throw reader.unexpected('a value');
    reader.position++;
    if (isString(token)) return numberOfString(bytesOfString(token, this.file));
    if (token === '(') {
      const inner = this.binary(0, depth + 1);
      reader.expect(')');
      return inner;
    }
    if (word === 'rva') {
      const address = this.binary(5, depth + 1);
      return (pass) => pass.output.relativeAddress(evaluate(address, pass));
    }
    const found = UNARY.get(word);
    if (found === undefined) return parseNumber(token) ?? this.named(token, depth);
    const [apply, operand] = [found[1], this.binary(found[0], depth + 1)];
    return typeof operand === 'bigint' ? plain(apply(operand)) : (pass) => apply(operand(pass));
  }
}

function numberOfString(bytes: Uint8Array): bigint {
  if (bytes.length > 8) throw new SourceError('a string that is used as a number may have at most 8 bytes');
  return bytes.reduceRight((number, byte) => (number << 8n) | BigInt(byte), 0n);
}

export function readExpression(reader: Reader, symbols: Symbols): Expression {
  const named = (name: string): Expression => {
    const word = name.toLowerCase();
    const special = SPECIAL.get(word);
    if (special !== undefined) {
      return (pass) => {
        pass.readings++;
        return evaluate(special, pass);
      };
    }
    const register = registerNamed(word);
    if (register !== undefined) {
      const sum = sumOf(register);
      return () => sum;
    }
    if (/^[\d$]/.test(name)) throw new SourceError(`${describe(name)} is not a number`);
    const symbol = symbols.find(name);
    return (pass) => pass.read(symbol);
  };
  return new ExpressionReader(reader, named, symbols.file).binary(0, 0);
}

/** For the preprocessor, whose only names are symbolic constants. */
export function calculate(
  reader: Reader,
  constant: (name: string) => Tokens | undefined,
  budget: Budget,
  depth = 0,
): bigint {
  const named = (name: string, at: number): bigint => {
    const tokens = constant(name);
    if (tokens === undefined)
      throw new SourceError(`expected a number or a symbolic constant, but found ${describe(name)}`);
    budget.expand(tokens.length);
    const inner = new Reader(tokens);
    const value = calculate(inner, constant, budget, at + 1);
    inner.expectEnd();
    return value;
  };
  const value = new ExpressionReader(reader, named).binary(0, depth);
  if (typeof value !== 'bigint') throw new SourceError("the preprocessor cannot calculate 'rva'");
  return value;
}
