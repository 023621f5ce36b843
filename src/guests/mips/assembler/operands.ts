import { SourceError } from '../../../asm/diagnostics.js';
import { quote } from '../../../asm/excerpt.js';
import {
  applied,
  evaluate,
  ExpressionParser,
  fitsWord,
  isAddress,
  type Expression,
  type ExpressionSyntax,
} from '../../../asm/expression.js';
import type { SymbolTable } from '../../../asm/symbols.js';
import type { TokenReader } from '../../../asm/tokens.js';
import { symbolName } from './macro.js';
import { FLAG_BASE, FPR_BASE, looksLikeRegister, registerHint, REGISTERS } from './registers.js';

export type OperandKind =
  | 'gpr'
  | 'fpr'
  | 'flag'
  | 'number'
  /** A floating-point literal, or an integer too wide for anything else. */
  | 'real'
  /** A label, perhaps plus or minus a number. */
  | 'label'
  /** `%hi(…)` or `%lo(…)`: 16 bits that suit any field of that width. */
  | 'half'
  /** Any other expression that waits for a later label. */
  | 'computed'
  /** `value(register)`. */
  | 'indexed';

export class Operand {
  /** The range of its statement's tokens that it was read from; empty if an expansion made it. */
  firstToken = 0;
  endToken = 0;

  constructor(
    readonly kind: OperandKind,
    readonly register: number,
    readonly value: Expression,
  ) {}

  /** A number's 32 bits, as signed. */
  get int(): number {
    return (this.value as number) | 0;
  }
}

export const gpr = (register: number): Operand => new Operand('gpr', register, 0);
export const number = (value: number): Operand => new Operand('number', 0, value);
export const half = (value: Expression): Operand => new Operand('half', 0, value);
export const indexed = (offset: Expression, base: number): Operand => new Operand('indexed', base, offset);

/** The upper half for a lower half that will be sign-extended, as by `addiu` or a load. */
export const adjustedHigh = (value: number): number => ((value + 0x8000) >>> 16) & 0xffff;
export const high = (value: number): number => value >>> 16;
export const low = (value: number): number => value & 0xffff;

const HALVES = new Map([
  ['%hi', adjustedHigh],
  ['%lo', low],
]);

export function isHalf(value: Expression): boolean {
  return typeof value !== 'number' && value.kind === 'applied';
}

/** Reads the values in instructions and directives. */
export class OperandParser implements ExpressionSyntax {
  private readonly expressions = new ExpressionParser(this);
  private inList = false;

  constructor(
    private readonly symbols: SymbolTable,
    private readonly currentAddress: () => number,
  ) {}

  /** All that is left of an instruction. */
  operands(reader: TokenReader): Operand[] {
    const operands: Operand[] = [];
    while (!reader.atEnd) {
      const { position } = reader;
      const operand = this.operand(reader, operands.length === 0);
      operand.firstToken = position;
      operand.endToken = reader.position;
      operands.push(operand);
    }
    return operands;
  }

  /** In a list, where commas are optional, `1 -2` is two values; anywhere else it is one. */
  expression(reader: TokenReader, inList = false): Expression {
    this.inList = inList;
    return this.expressions.parse(reader);
  }

  /** A value that has to be known by now, because it decides where things go. */
  constant(reader: TokenReader, inList = false): number {
    const { index } = reader.peek();
    const value = evaluate(this.expression(reader, inList));
    if (typeof value === 'number') return value;
    throw new SourceError(
      `expected a number, but found ${quote(value.name)}, which is not defined before this line`,
      index,
    );
  }

  /** An item of `.float` or `.double`. */
  real(reader: TokenReader): number {
    return this.realLiteral(reader, true) ?? this.constant(reader, true);
  }

  term(reader: TokenReader, nested: () => Expression): Expression {
    const token = reader.peek();
    if (token.kind === 'integer') {
      if (!fitsWord(token.value)) throw new SourceError(`${quote(token.text)} does not fit in 32 bits`, token.index);
      return reader.next().value;
    }
    if (token.kind === 'name') {
      reader.next();
      if (token.text === '.') return this.currentAddress();
      const symbol = this.symbols.get(symbolName(token));
      return symbol.constant ? symbol.value! : symbol;
    }
    if (token.kind !== 'parameter')
      throw reader.unexpected(token.kind === 'real' ? 'an integer' : 'a number or a label');
    const takeHalf = HALVES.get(reader.next().text);
    if (takeHalf === undefined) throw new SourceError(`unknown macro parameter ${quote(token.text)}`, token.index);
    return applied(takeHalf, nested());
  }

  endsBefore(reader: TokenReader): boolean {
    const operator = reader.peek();
    if (operator.gap === 'comma') return true;
    const isSign = operator.text === '-' || operator.text === '+';
    return this.inList && isSign && operator.gap === 'space' && reader.peek(1).gap === 'none';
  }

  private operand(reader: TokenReader, isFirst: boolean): Operand {
    if (reader.peek().kind === 'register') {
      const { value } = reader.next();
      if (value < FPR_BASE) return gpr(value);
      return value < FLAG_BASE ? new Operand('fpr', value - FPR_BASE, 0) : new Operand('flag', 0, value - FLAG_BASE);
    }
    if (reader.peek().kind === 'string') throw reader.unexpected('a register, a number or a label');
    if (reader.sees('(') && isBase(reader)) return indexed(0, readBase(reader));
    const real = this.realLiteral(reader, false);
    if (real !== undefined) return new Operand('real', 0, real);

    let value = this.expression(reader);
    if (!isAddress(value) && !isHalf(value)) {
      const known = evaluate(value);
      if (typeof known === 'number') value = known;
    }
    // In `pref 0, ($t0)` the number is an operand of its own.
    if (reader.sees('(') && !(isFirst && reader.peek().gap === 'comma')) {
      return indexed(value, readBase(reader));
    }
    if (typeof value === 'number') return number(value);
    if (isHalf(value)) return half(value);
    return new Operand(isAddress(value) ? 'label' : 'computed', 0, value);
  }

  /** Reads a signed literal that no integer expression can hold, if one comes next. */
  private realLiteral(reader: TokenReader, allowNames: boolean): number | undefined {
    const negative = reader.sees('-');
    const signLength = negative || reader.sees('+') ? 1 : 0;
    const { kind, text, value } = reader.peek(signLength);
    const named = allowNames && kind === 'name' && (text === 'Infinity' || text === 'NaN');
    if (!named && kind !== 'real' && (kind !== 'integer' || fitsWord(value))) return undefined;
    reader.position += signLength + 1;
    const magnitude = named ? Number(text) : value;
    return negative ? -magnitude : magnitude;
  }
}

/** Whether the parenthesis that comes next holds a register, or what was meant as one. */
function isBase(reader: TokenReader): boolean {
  const { kind, text } = reader.peek(1);
  return kind === 'register' || (kind === 'name' && (looksLikeRegister(text) || REGISTERS.has(`$${text}`)));
}

function readBase(reader: TokenReader): number {
  reader.expectPunctuation('(');
  const { kind, text, value } = reader.peek();
  if (kind !== 'register' || value >= FPR_BASE) {
    throw reader.unexpected('a general register as the base', kind === 'name' ? registerHint(text) : '');
  }
  reader.next();
  reader.expectPunctuation(')');
  return value;
}
