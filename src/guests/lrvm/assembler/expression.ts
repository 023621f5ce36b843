import { MAX_EXPRESSION_OPERATORS } from '../../../asm/limits.js';
import type { Token, TokenReader } from '../../../asm/tokens.js';
import { tooManyOperators } from '../../../asm/wording.js';
import { encodeText } from '../../../os/bytes.js';
import { numberOf, stringOf } from './lexer.js';
import { BINARY_OPERATORS, invert, lowBits, negate, slice, type Value } from './values.js';

/** `index` is the place in the line to which an error points. */
export type Expression = { index: number } & (
  | { kind: 'number'; number: Value }
  | { kind: 'string'; bytes: Uint8Array }
  | { kind: 'here' }
  | { kind: 'symbol'; name: string }
  | { kind: 'choice'; condition: Expression; ifTrue: Expression; ifFalse: Expression }
  | { kind: 'operation'; apply: (...operands: Value[]) => Value; operands: Expression[] }
);

/** `fullName` turns a name as written, perhaps with leading dots, into the symbol's own. */
export function parseExpression(reader: TokenReader, fullName: (token: Token) => string): Expression {
  return new Parser(reader, fullName).choice();
}

class Parser {
  private operators = 0;

  constructor(
    private readonly reader: TokenReader,
    private readonly fullName: (token: Token) => string,
  ) {}

  choice(): Expression {
    const condition = this.binary(0);
    if (!this.take('?')) return condition;
    const ifTrue = this.choice();
    this.reader.expectPunctuation(':');
    return { kind: 'choice', condition, ifTrue, ifFalse: this.choice(), index: condition.index };
  }

  private binary(loosest: number): Expression {
    for (let left = this.sliced(); ;) {
      const { text } = this.reader.peek();
      const operator = BINARY_OPERATORS.get(text);
      if (!operator || operator.precedence < loosest || !this.take(text)) return left;
      left = operation(operator.apply, left, this.binary(operator.precedence + 1));
    }
  }

  private sliced(): Expression {
    for (let whole = this.unary(); ;) {
      if (this.take('`')) {
        whole = operation(lowBits, whole, this.term());
      } else if (this.take('[')) {
        const high = this.choice();
        this.reader.expectPunctuation(':');
        whole = operation(slice, whole, high, this.choice());
        this.reader.expectPunctuation(']');
      } else {
        return whole;
      }
    }
  }

  private unary(): Expression {
    const { index } = this.reader.peek();
    if (this.take('-')) return { ...operation(negate, this.unary()), index };
    if (this.take('!')) return { ...operation(invert, this.unary()), index };
    return this.term();
  }

  private term(): Expression {
    const { reader } = this;
    const { kind, text, index } = reader.peek();
    if (kind === 'integer') return { kind: 'number', number: numberOf(reader.next()), index };
    if (kind === 'string') return { kind: 'string', bytes: encodeText(stringOf(reader.next())), index };
    if (kind === 'name' && text[0] !== '#') return { kind: 'symbol', name: this.fullName(reader.next()), index };
    if (reader.take('$')) return { kind: 'here', index };
    if (!this.take('(')) throw reader.unexpected('a value');
    const inner = this.choice();
    reader.expectPunctuation(')');
    return inner;
  }

  /** Counting operators bounds the recursion that reads and evaluates an expression. */
  private take(operator: string): boolean {
    const { index } = this.reader.peek();
    if (!this.reader.take(operator)) return false;
    if (++this.operators > MAX_EXPRESSION_OPERATORS) throw tooManyOperators(index);
    return true;
  }
}

function operation(apply: (...operands: Value[]) => Value, ...operands: Expression[]): Expression {
  return { kind: 'operation', apply, operands, index: operands[0].index };
}
