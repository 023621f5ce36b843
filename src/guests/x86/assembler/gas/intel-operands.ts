import { SourceError } from '../../../../asm/diagnostics.js';
import { add, compute, type Expression } from '../core/index.js';
import {
  addressRegisters,
  GAS_STYLE,
  type AddressTerm,
  type Distance,
  type Operand,
  type Register,
} from '../encoder/index.js';
import type { Cursor } from './cursor.js';
import { ExpressionParser } from './expressions.js';
import { readRegister } from './registers.js';

const SIZES = new Map(
  Object.entries({
    byte: 1,
    word: 2,
    dword: 4,
    fword: 6,
    qword: 8,
    mmword: 8,
    tbyte: 10,
    oword: 16,
    xmmword: 16,
    ymmword: 32,
    zmmword: 64,
  }),
);

const WORD_OPERATORS = new Map(
  Object.entries({
    and: '&',
    or: '|',
    xor: '^',
    mod: '%',
    shl: '<<',
    shr: '>>',
    eq: '==',
    ne: '!=',
    lt: '<',
    le: '<=',
    gt: '>',
    ge: '>=',
  }),
);

const PTR = /ptr\b/iy;

/** What an operand's words and registers say, beside the value of its expression. */
interface Marks {
  terms: (AddressTerm & { position: number })[];
  segment?: Register;
  size?: number;
  distance?: Distance;
  bracketed?: boolean;
  offset?: boolean;
}

/** A symbol plus a number is a memory operand, even if the symbol is later set to a number. A difference is not. */
function isOneSymbol(expression: Expression): boolean {
  if (typeof expression === 'bigint') return false;
  if (expression.kind !== 'operation' || expression.atLink) return true;
  const { operator, left, right } = expression;
  if (typeof left === 'bigint') return operator === '+' && isOneSymbol(right);
  if (typeof right === 'bigint') return (operator === '+' || operator === '-') && isOneSymbol(left);
  return operator === '+';
}

/** Expressions and operands in Intel syntax, where registers and sizes may stand anywhere in an expression. */
export class IntelOperands extends ExpressionParser {
  naked = true;
  /** Undefined outside an operand. */
  private marks: Marks | undefined;
  private bracketDepth = 0;

  operand(cursor: Cursor, isBranch: boolean): Operand {
    const start = cursor.position;
    const register = readRegister(cursor, this.names, this.naked);
    if (register && (cursor.atEnd || cursor.next === ',')) return register;
    cursor.position = start;
    const marks: Marks = (this.marks = { terms: [] });
    this.bracketDepth = 0;
    try {
      return this.classify(this.parse(cursor), marks, cursor, isBranch);
    } finally {
      this.marks = undefined;
    }
  }

  protected override peekOperator(cursor: Cursor): string | undefined {
    return cursor.peekWord() ?? super.peekOperator(cursor);
  }

  protected override meaningOf(operator: string): string {
    return WORD_OPERATORS.get(operator.toLowerCase()) ?? operator;
  }

  protected override combine(
    operator: string,
    left: Expression,
    right: Expression,
    start: number,
    middle: number,
  ): Expression {
    for (const term of this.marks?.terms ?? []) {
      const isLeft = term.position < middle;
      if (term.position < start || operator === '+' || (operator === '-' && isLeft)) continue;
      const factor = operator === '*' ? this.names.object.constant(isLeft ? right : left) : undefined;
      if (factor === undefined)
        throw new SourceError('a register in an address can only be added, or scaled by a number');
      term.factor *= Number(factor);
      term.scaled = true;
    }
    return super.combine(operator, left, right, start, middle);
  }

  protected override unary(cursor: Cursor): Expression {
    let value = this.keyword(cursor) ?? this.signed(cursor);
    while (cursor.next === '[') value = add(value, this.group(cursor));
    return value;
  }

  protected override primary(cursor: Cursor): Expression {
    const { marks, names } = this;
    const { position } = cursor;
    if (cursor.peekWord() === '$' && cursor.accept('$')) return names.valueOf('.');
    const register = marks && readRegister(cursor, names, this.naked);
    if (!register) return super.primary(cursor);
    if (register.bank === 'segment' && cursor.accept(':')) {
      marks.segment = register;
      this.countOperator();
      return this.unary(cursor);
    }
    if (this.bracketDepth === 0) throw cursor.error('a register in an address must be inside brackets', position);
    marks.terms.push({ register, factor: 1, position });
    return 0n;
  }

  protected override group(cursor: Cursor): Expression {
    if (cursor.next !== '[' || !this.marks) return super.group(cursor);
    this.marks.bracketed = true;
    this.bracketDepth++;
    const inner = super.group(cursor);
    this.bracketDepth--;
    return inner;
  }

  private signed(cursor: Cursor): Expression {
    const { position, next } = cursor;
    if (next !== '-') return super.unary(cursor);
    // In `-4[rbp]` the sign belongs to the number alone.
    cursor.advance(1);
    this.countOperator();
    const operand = '-+~'.includes(cursor.next) ? this.signed(cursor) : super.unary(cursor);
    return this.combine('-', 0n, operand, position, position);
  }

  private keyword(cursor: Cursor): Expression | undefined {
    const word = cursor.peekWord()?.toLowerCase();
    if (word === undefined) return undefined;
    const marks = this.marks ?? { terms: [] };
    const size = SIZES.get(word);
    const start = cursor.position;
    cursor.advance(word.length);
    if (size !== undefined) {
      if (cursor.take(PTR) === undefined) return this.bareSize(cursor, word, size);
      marks.size ??= size;
    } else if ((word === 'near' || word === 'far') && cursor.take(PTR))
      marks.distance = word === 'far' ? word : undefined;
    else if (word === 'offset') marks.offset = true;
    else if (word !== 'not' && word !== 'short' && !(word === 'flat' && cursor.accept(':'))) {
      cursor.position = start;
      return undefined;
    }
    this.countOperator();
    const operand = this.unary(cursor);
    return word === 'not' ? compute((value) => ~value, operand) : operand;
  }

  private bareSize(cursor: Cursor, word: string, size: number): Expression {
    if (cursor.next === '[')
      this.names.object.warn(`without 'ptr', '${word}' is the number ${size}, and is added to the address`);
    return BigInt(size);
  }

  private classify(expression: Expression, marks: Marks, cursor: Cursor, isBranch: boolean): Operand {
    const { object } = this.names;
    const { segment, size, distance, terms } = marks;
    const value = this.names.operandValue(expression);
    if (isBranch && cursor.accept(':'))
      return { kind: 'far', segment: value, offset: object.value(this.parse(cursor)) };
    const isAddress = isBranch ? size !== undefined : value.state !== 'constant' && isOneSymbol(expression);
    if (terms.length === 0 && (marks.offset || !(marks.bracketed || segment || isAddress))) {
      return { kind: 'immediate', value, size, distance };
    }
    return { kind: 'memory', size, segment, ...addressRegisters(terms, GAS_STYLE), displacement: value, distance };
  }
}
