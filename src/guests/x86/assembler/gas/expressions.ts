import { quote } from '../../../../asm/excerpt.js';
import { MAX_EXPRESSION_OPERATORS, MAX_WORD_LENGTH } from '../../../../asm/limits.js';
import { tooManyOperators } from '../../../../asm/wording.js';
import {
  add,
  compute,
  multiply,
  negate,
  subtract,
  unsigned,
  wrap,
  type Arithmetic,
  type Expression,
} from '../core/index.js';
import type { Cursor } from './cursor.js';
import { applyModifier } from './modifiers.js';
import type { Names } from './names.js';

const OPERATOR = /<<|>>|<=|>=|<>|==|!=|&&|\|\||[-+*/%|&^!<>]/y;
const NUMBER = /\d\w*/y;
const INTEGER = /^(0x[\da-f]*|0b[01]+|0[0-7]*|[1-9]\d*)(?:u?l{0,2})$/i;

/** Unlike in C, shifts bind as tightly as products, and bitwise operators more tightly than sums. */
const LEVELS = new Map(
  ['||', '&&', '== != <> < <= > >=', '+ -', '| & ^ !', '* / % << >>'].flatMap((operators, level) =>
    operators.split(' ').map((operator) => [operator, level] as const),
  ),
);

/** A division by zero, which only gets a warning, divides by 1. */
const ARITHMETIC: Record<string, Arithmetic> = {
  '/': (a, b) => wrap(a) / (wrap(b) || 1n),
  '%': (a, b) => wrap(a) % (wrap(b) || 1n),
  '<<': (a, b) => (unsigned(b) < 64n ? a << b : 0n),
  '>>': (a, b) => (unsigned(b) < 64n ? unsigned(a) >> b : 0n),
  '|': (a, b) => a | b,
  '&': (a, b) => a & b,
  '^': (a, b) => a ^ b,
  '!': (a, b) => a | ~b,
  '&&': (a, b) => BigInt(a !== 0n && b !== 0n),
  '||': (a, b) => BigInt(a !== 0n || b !== 0n),
};

const COMPARISONS: Record<string, (a: bigint, b: bigint) => boolean> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<>': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

export class ExpressionParser {
  private operators = 0;

  constructor(protected readonly names: Names) {}

  parse(cursor: Cursor): Expression {
    this.operators = 0;
    return this.binary(cursor, 0);
  }

  /** One whose value must be known at this point. */
  constant(cursor: Cursor): bigint {
    const start = cursor.position;
    const value = this.names.object.constant(this.parse(cursor));
    if (value !== undefined) return wrap(value);
    const text = quote(cursor.text.slice(start, cursor.position).trim());
    throw cursor.error(`expected a number that is known at this point, but found ${text}`, start);
  }

  protected binary(cursor: Cursor, lowest: number): Expression {
    const start = cursor.position;
    let left = this.unary(cursor);
    while (!cursor.atEnd) {
      const written = this.peekOperator(cursor);
      const operator = written === undefined ? '' : this.meaningOf(written);
      const level = LEVELS.get(operator);
      if (level === undefined || level < lowest) break;
      const middle = cursor.position;
      if (cursor.text.startsWith('//', middle)) {
        throw cursor.error("'//' starts a comment only at the start of a line, or in a .S file; use '#'");
      }
      cursor.advance(written!.length);
      this.countOperator();
      left = this.combine(operator, left, this.binary(cursor, level + 1), start, middle);
    }
    return left;
  }

  protected peekOperator(cursor: Cursor): string | undefined {
    return cursor.peek(OPERATOR);
  }

  protected meaningOf(operator: string): string {
    return operator;
  }

  /** The left operand's text lies from `_start` to `_middle`, and the right one's after that. */
  protected combine(
    operator: string,
    left: Expression,
    right: Expression,
    _start: number,
    _middle: number,
  ): Expression {
    if (operator === '+') return add(left, right);
    if (operator === '-') return subtract(left, right);
    if (operator === '*') return multiply(left, right);
    const holds = COMPARISONS[operator];
    if (holds === undefined) {
      if (right === 0n && (operator === '/' || operator === '%')) this.names.object.warn('division by zero');
      return compute(ARITHMETIC[operator], left, right);
    }
    // Two labels are compared by their distance.
    const [a, b] = typeof left === 'bigint' || typeof right === 'bigint' ? [left, right] : [subtract(left, right), 0n];
    return compute((x, y) => -BigInt(holds(wrap(x), wrap(y))), a, b);
  }

  protected unary(cursor: Cursor): Expression {
    const sign = cursor.next;
    if (sign !== '-' && sign !== '+' && sign !== '~' && sign !== '!') {
      const value = this.primary(cursor);
      return cursor.next === '@' ? applyModifier(cursor, value, this.names.object) : value;
    }
    cursor.advance(1);
    this.countOperator();
    const operand = this.unary(cursor);
    if (sign === '+') return operand;
    return sign === '-' ? negate(operand) : compute((value) => (sign === '~' ? ~value : BigInt(value === 0n)), operand);
  }

  protected primary(cursor: Cursor): Expression {
    const { next } = cursor;
    if (next >= '0' && next <= '9') return this.number(cursor);
    if (next === "'") return BigInt(cursor.character());
    if (next === '(' || next === '[') return this.group(cursor);
    // After an operator, GAS only warns.
    if (this.operators > 0 && (next === '' || next === ',')) {
      this.names.object.warn('an operand is missing here, and is taken as 0');
      return 0n;
    }
    const name = next === '"' ? cursor.string() : cursor.word();
    if (name === undefined) throw cursor.expected('a number or a name');
    return this.names.valueOf(name);
  }

  protected group(cursor: Cursor): Expression {
    const closer = cursor.next === '(' ? ')' : ']';
    cursor.advance(1);
    this.countOperator();
    const inner = this.binary(cursor, 0);
    cursor.expect(closer);
    return inner;
  }

  protected countOperator(): void {
    if (++this.operators > MAX_EXPRESSION_OPERATORS) throw tooManyOperators();
  }

  private number(cursor: Cursor): Expression {
    const start = cursor.position;
    const text = cursor.take(NUMBER)!;
    if (text.length > MAX_WORD_LENGTH) throw cursor.error(`a number may have at most ${MAX_WORD_LENGTH} digits`, start);
    const digits = INTEGER.exec(text)?.[1];
    if (digits !== undefined) {
      return BigInt(/^0\d/.test(digits) ? `0o${digits}` : /^0x$/i.test(digits) ? 0 : digits);
    }
    if (/^\d+[bf]$/.test(text)) return this.names.numbered(text);
    const hint = /^[\da-f]+h$/i.test(text)
      ? `; write 0x${text.slice(0, -1)}`
      : /^0\d+$/.test(text)
        ? '; a leading 0 makes it octal'
        : '';
    throw cursor.error(`${quote(text)} is not a number${hint}`, start);
  }
}
