// What the statements of one reading share: the location counter, labels, and values taken on trust.
import { SourceError, limitError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { MAX_WORD_LENGTH } from '../../../../asm/limits.js';
import { add, subtract, type Expression, type ObjectFile, type ObjectSymbol, type Place } from '../core/index.js';
import type { Allowance } from './allowance.js';
import { stringOf } from './literals.js';
import type { Token } from './tokens.js';

/** A value that was needed before the layout was known. */
export interface Assumption {
  expression: Expression;
  value: bigint;
  place: Place;
}

/** The location counter of `absolute` and `struc`, which holds no bytes. */
interface Absolute {
  base: Expression;
  offset: bigint;
}

export class Scope {
  absolute: Absolute | undefined = undefined;
  /** `default rel`. */
  relative = false;
  /** Below the 386, a conditional jump has only its short form. */
  hasNearConditions = true;
  rounding: 'near' | 'up' | 'down' | 'zero' = 'near';
  readonly assumptions: Assumption[] = [];
  /** The latest label that local ones belong to. */
  private parent = '';

  /** `outcomes` are what the assumptions of the previous reading turned out to be. */
  constructor(
    readonly object: ObjectFile,
    readonly allowance: Allowance,
    private readonly outcomes: readonly bigint[],
  ) {}

  here(): Expression {
    return this.absolute ? add(this.absolute.base, this.absolute.offset) : this.object.here();
  }

  sectionStart(): Expression {
    if (!this.absolute) return this.object.section.start;
    return this.object.estimate(this.absolute.base).section?.start ?? 0n;
  }

  /** `index` is where the line names it, should it turn out to be undefined. */
  symbol(name: string, index?: number): ObjectSymbol {
    if (name[0] === '$') name = name.slice(1);
    if (name[0] === '.' && name[1] !== '.') name = this.parent + name;
    if (name.length > MAX_WORD_LENGTH) throw limitError(`a name may have at most ${MAX_WORD_LENGTH} characters`);
    return this.object.symbol(name, index);
  }

  /** The bytes of a string as its file has them, one in each character. */
  stringOf(token: Token): string {
    this.allowance.spendOnText(token.text);
    return stringOf(token, this.object.place.origin.file);
  }

  defineLabel({ text }: Token): void {
    const symbol = this.define(text, this.here());
    if (text[text[0] === '$' ? 1 : 0] !== '.') this.parent = symbol.name;
  }

  /** NASM lets a name be defined again with the same value. */
  define(name: string, value: Expression): ObjectSymbol {
    const { object } = this;
    const symbol = this.symbol(name);
    if (symbol.value === undefined || object.constant(subtract(symbol.value, value)) !== 0n)
      object.define(symbol, value);
    return symbol;
  }

  /** A number for the preprocessor or a directive, which may use only names that are defined above it. */
  critical(expression: Expression, what: string): bigint {
    if (this.object.estimate(expression).state !== 'unknown') return this.assume(expression, what);
    const missing = findUndefined(expression);
    const cause = missing ? `${quote(missing.name)} is not defined before this line` : 'it is defined further on';
    throw new SourceError(`${what} must be known here, but ${cause}`);
  }

  /** A number that is needed now. If it may yet change, it is checked at the end, and the source read again. */
  assume(expression: Expression, what: string): bigint {
    const { number, state, settled } = this.object.estimate(expression);
    if (state === 'relocatable') throw new SourceError(`expected a number as ${what}, but found an address`);
    if (settled) return number;
    const value = this.outcomes[this.assumptions.length] ?? number;
    this.assumptions.push({ expression, value, place: this.object.place });
    return value;
  }
}

export function findUndefined(expression: Expression): ObjectSymbol | undefined {
  if (typeof expression === 'bigint') return undefined;
  if (expression.kind === 'symbol') return expression.value === undefined ? expression : undefined;
  return expression.kind === 'operation'
    ? (findUndefined(expression.left) ?? findUndefined(expression.right))
    : undefined;
}
