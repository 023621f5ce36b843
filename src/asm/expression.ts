import { SourceError } from './diagnostics.js';
import { MAX_EXPRESSION_OPERATORS } from './limits.js';
import type { AsmSymbol } from './symbols.js';
import type { Token, TokenReader } from './tokens.js';
import { tooManyOperators } from './wording.js';

/** A 32-bit value, signed or not as it was written. What names no label is folded to a number as it is read. */
export type Expression = number | AsmSymbol | Binary | Applied;

interface Binary {
  kind: 'binary';
  operator: string;
  left: Expression;
  right: Expression;
}

/** A guest's own function of a value, such as its upper half. */
interface Applied {
  kind: 'applied';
  apply: (value: number) => number;
  operand: Expression;
}

/** What differs from one assembly language to the next. */
export interface ExpressionSyntax {
  /** Reads a number, a name or whatever else stands alone. `nested` reads a whole expression inside it. */
  term(reader: TokenReader, nested: () => Expression): Expression;
  /** Whether the operator that comes next begins the next operand instead. */
  endsBefore(reader: TokenReader): boolean;
}

const WORD_RANGE = 2 ** 32;

/** C's operators, with C's precedence. */
const OPERATORS = new Map<string, { precedence: number; apply: (left: number, right: number) => number }>([
  ['|', { precedence: 1, apply: (left, right) => left | right }],
  ['^', { precedence: 2, apply: (left, right) => left ^ right }],
  ['&', { precedence: 3, apply: (left, right) => left & right }],
  ['<<', { precedence: 4, apply: (left, right) => inRange(left * 2 ** shiftCount(right)) }],
  ['>>', { precedence: 4, apply: (left, right) => Math.floor(left / 2 ** shiftCount(right)) }],
  ['+', { precedence: 5, apply: (left, right) => (left + right) % WORD_RANGE }],
  ['-', { precedence: 5, apply: (left, right) => (left - right) % WORD_RANGE }],
  ['*', { precedence: 6, apply: (left, right) => inRange(left * right) }],
  ['/', { precedence: 6, apply: (left, right) => Math.trunc(left / divisor(right)) }],
  ['%', { precedence: 6, apply: (left, right) => left % divisor(right) }],
]);

export function fitsWord(value: number): boolean {
  return Math.abs(value) < WORD_RANGE;
}

function inRange(value: number): number {
  if (!fitsWord(value)) throw new SourceError('the value of this expression does not fit in 32 bits');
  return value;
}

function shiftCount(count: number): number {
  if (count < 0 || count > 31) throw new SourceError(`expected a shift count from 0 to 31, but found ${count}`);
  return count;
}

function divisor(value: number): number {
  if (value === 0) throw new SourceError('this expression divides by zero');
  return value;
}

export function combine(operator: string, left: Expression, right: Expression): Expression {
  if (typeof left === 'number' && typeof right === 'number') return OPERATORS.get(operator)!.apply(left, right);
  return { kind: 'binary', operator, left, right };
}

export function applied(apply: (value: number) => number, operand: Expression): Expression {
  return { kind: 'applied', apply, operand };
}

/** The value, or else the first symbol that has none yet. */
export function evaluate(expression: Expression): number | AsmSymbol {
  if (typeof expression === 'number') return expression;
  if (expression.kind === 'symbol') return expression.value ?? expression;
  if (expression.kind === 'applied') {
    const operand = evaluate(expression.operand);
    return typeof operand === 'number' ? expression.apply(operand) : operand;
  }
  const left = evaluate(expression.left);
  if (typeof left !== 'number') return left;
  const right = evaluate(expression.right);
  return typeof right === 'number' ? OPERATORS.get(expression.operator)!.apply(left, right) : right;
}

/** Whether it is a label, perhaps plus or minus a number. */
export function isAddress(expression: Expression): boolean {
  if (typeof expression === 'number' || expression.kind === 'applied') return false;
  if (expression.kind === 'symbol') return true;
  const { operator, left, right } = expression;
  if (typeof right === 'number') return (operator === '+' || operator === '-') && isAddress(left);
  return typeof left === 'number' && operator === '+' && isAddress(right);
}

/** Reads expressions by precedence climbing. */
export class ExpressionParser {
  private operators = 0;

  constructor(private readonly syntax: ExpressionSyntax) {}

  parse(reader: TokenReader): Expression {
    this.operators = 0;
    return this.binary(reader, 1, false);
  }

  private binary(reader: TokenReader, minimumPrecedence: number, enclosed: boolean): Expression {
    let left = this.unary(reader);
    while (!reader.atEnd) {
      const token = reader.peek();
      const precedence = token.kind === 'punctuation' ? (OPERATORS.get(token.text)?.precedence ?? 0) : 0;
      if (precedence < minimumPrecedence || (!enclosed && this.syntax.endsBefore(reader))) break;
      this.count(reader.next());
      left = combine(token.text, left, this.binary(reader, precedence + 1, enclosed));
    }
    return left;
  }

  private unary(reader: TokenReader): Expression {
    const token = reader.peek();
    if (token.kind !== 'punctuation' || !'+-~('.includes(token.text)) {
      return this.syntax.term(reader, () => this.enclosed(reader));
    }
    if (token.text === '(') return this.enclosed(reader);
    this.count(reader.next());
    const operand = this.unary(reader);
    if (token.text === '+') return operand;
    return token.text === '-' ? combine('-', 0, operand) : combine('^', -1, operand);
  }

  private enclosed(reader: TokenReader): Expression {
    this.count(reader.peek());
    reader.expectPunctuation('(');
    const inner = this.binary(reader, 1, true);
    reader.expectPunctuation(')');
    return inner;
  }

  private count({ index }: Token): void {
    if (++this.operators > MAX_EXPRESSION_OPERATORS) throw tooManyOperators(index);
  }
}
