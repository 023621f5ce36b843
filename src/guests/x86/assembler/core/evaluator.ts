import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import type { Value } from '../encoder/instruction.js';
import { wrap, type Base, type Expression, type Operation, type Sum, type Term } from './expression.js';
import { MAX_EVALUATION_DEPTH, MAX_TERMS } from './limits.js';
import { statementLimit } from './refusals.js';
import type { Section } from './section.js';
import type { ObjectSymbol } from './symbols.js';

/** What is known of an expression before linking. */
export interface Estimate extends Value {
  /** If it is a place in one of this file's sections; `number` is then the offset in it. */
  readonly section: Section | undefined;
  /** A constant will keep this value, and an address will stay one. */
  readonly settled: boolean;
}

const NO_TERMS: readonly Term[] = [];
const UNKNOWN: Sum = { kind: 'sum', offset: 0n, terms: NO_TERMS, provisional: true };
const UNKNOWN_ESTIMATE: Estimate = { number: 0n, state: 'unknown', section: undefined, settled: false };

const sumOf = (offset: bigint, terms = NO_TERMS, provisional = false): Sum => ({
  kind: 'sum',
  offset,
  terms,
  provisional,
});

const baseOnly = (base: Base, offset = 0n): Sum => sumOf(offset, [{ base, factor: 1n }]);

/** Reduces one file's expressions, under the layout that its fragments have at the moment. */
export class Evaluator {
  /** The whole source has been read, so a symbol without a value is another file's. */
  complete = false;
  /** The values of symbols that are defined by others; undefined while one is being worked out. */
  private readonly known = new Map<ObjectSymbol, Sum | undefined>();
  private depth = 0;

  /** To be called when a symbol is defined or a fragment moves. */
  forget(): void {
    if (this.known.size > 0) this.known.clear();
  }

  estimate(expression: Expression): Estimate {
    if (typeof expression === 'bigint') {
      return { number: expression, state: 'constant', section: undefined, settled: true };
    }
    return this.estimateSum(this.reduce(expression));
  }

  /** The plainest expression that is sure to keep the same value. */
  simplify(expression: Expression): Expression {
    if (typeof expression === 'bigint' || expression.kind === 'location') return expression;
    const sum = this.reduce(expression);
    if (sum.provisional) return expression;
    return sum.terms.length === 0 ? sum.offset : sum;
  }

  reduce(expression: Expression): Sum {
    try {
      return this.reduceNested(expression);
    } catch (error) {
      this.depth = 0;
      this.forget();
      throw error;
    }
  }

  /** How often the sum counts each section, and each other base. */
  factorsOf({ terms }: Sum): Map<Section | Base, bigint> {
    const factors = new Map<Section | Base, bigint>();
    for (const { base, factor } of terms) {
      const key = base.kind === 'fragment' ? base.section : base;
      const total = (factors.get(key) ?? 0n) + factor;
      if (total === 0n) factors.delete(key);
      else factors.set(key, total);
    }
    return factors;
  }

  private estimateSum(sum: Sum): Estimate {
    if (sum === UNKNOWN) return UNKNOWN_ESTIMATE;
    const { terms, provisional } = sum;
    let number = sum.offset;
    for (const { base, factor } of terms) if (base.kind === 'fragment') number += factor * BigInt(base.end);
    if (terms.length === 0 || (terms.length > 1 && this.factorsOf(sum).size === 0)) {
      return { number: wrap(number), state: 'constant', section: undefined, settled: !provisional && !terms.length };
    }
    return { number, state: 'relocatable', section: this.sectionOf(sum), settled: true };
  }

  private sectionOf(sum: Sum): Section | undefined {
    const { terms } = sum;
    if (terms.length === 1) {
      return terms[0].base.kind === 'fragment' && terms[0].factor === 1n ? terms[0].base.section : undefined;
    }
    const [[key, factor], ...others] = this.factorsOf(sum);
    return others.length === 0 && factor === 1n && !('kind' in key) ? key : undefined;
  }

  private reduceNested(expression: Expression): Sum {
    if (typeof expression === 'bigint') return sumOf(expression);
    if (expression.kind === 'sum') return expression;
    if (expression.kind === 'location') return baseOnly(expression.fragment, BigInt(expression.offset));
    if (expression.kind === 'load-address') return baseOnly(expression);
    if (++this.depth > MAX_EVALUATION_DEPTH) {
      const message = `operators and definitions may be nested at most ${MAX_EVALUATION_DEPTH} deep`;
      throw statementLimit(message);
    }
    const sum = expression.kind === 'symbol' ? this.reduceSymbol(expression) : this.reduceOperation(expression);
    this.depth--;
    return sum;
  }

  private reduceSymbol(symbol: ObjectSymbol): Sum {
    const { value } = symbol;
    if (value === undefined) {
      if (!this.complete) return UNKNOWN;
      symbol.wanted = true;
      return baseOnly(symbol);
    }
    if (typeof value === 'bigint' || (value.kind !== 'operation' && value.kind !== 'symbol')) {
      return this.reduceNested(value);
    }
    let sum = this.known.get(symbol);
    if (sum !== undefined) return sum;
    if (this.known.has(symbol)) throw new SourceError(`${quote(symbol.name)} is defined in terms of itself`);
    this.known.set(symbol, undefined);
    sum = this.reduceNested(value);
    this.known.set(symbol, sum);
    return sum;
  }

  private reduceOperation(operation: Operation): Sum {
    const { operator } = operation;
    const left = this.reduceNested(operation.left);
    if (left === UNKNOWN) return UNKNOWN;
    const right = this.reduceNested(operation.right);
    if (right === UNKNOWN) return UNKNOWN;
    if (operation.atLink) return baseOnly(operation);
    if (operator === '+' || operator === '-') return combine(left, right, operator === '+' ? 1n : -1n);
    const [a, b] = [this.estimateSum(left), this.estimateSum(right)];
    if (a.state === 'constant' && b.state === 'constant') {
      const isProvisional = !(a.settled && b.settled);
      if (operator === '*') return sumOf(wrap(a.number * b.number), NO_TERMS, isProvisional);
      return sumOf(wrap(operator(a.number, b.number)), NO_TERMS, isProvisional);
    }
    if (operator === '*' && b.state === 'constant') return combine(sumOf(0n, NO_TERMS, !b.settled), left, b.number);
    if (operator === '*' && a.state === 'constant') return combine(sumOf(0n, NO_TERMS, !a.settled), right, a.number);
    const missing = [...left.terms, ...right.terms].find(({ base }) => base.kind === 'symbol')?.base as ObjectSymbol;
    if (missing?.binding === 'local') throw new SourceError(`${quote(missing.name)} is not defined`);
    throw new SourceError('this operator takes only numbers, not addresses; the difference of two labels is a number');
  }
}

/** `left + factor * right`. */
function combine(left: Sum, right: Sum, factor: bigint): Sum {
  let { terms } = left;
  for (const term of right.terms) {
    const total = (terms.find(({ base }) => base === term.base)?.factor ?? 0n) + factor * term.factor;
    terms = terms.filter(({ base }) => base !== term.base);
    if (total !== 0n) terms = [...terms, { base: term.base, factor: wrap(total) }];
  }
  if (terms.length > MAX_TERMS) {
    throw statementLimit(`an expression may add up at most ${MAX_TERMS} addresses`);
  }
  return sumOf(wrap(left.offset + factor * right.offset), terms, left.provisional || right.provisional);
}
