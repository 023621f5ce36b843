import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import type { Expression, ObjectFile, ObjectSymbol } from '../core/index.js';
import { OperandValue } from '../core/instructions.js';
import type { Register, Value } from '../encoder/index.js';

/** 2.40, whose bytes Hotblock gives. */
const GAS_VERSION = 24000n;

/** What the budget is charged for a label or its use, each of which is kept until the file is linked. */
const ADDRESS_COST = 12;

/** What names stand for: symbols, numeric labels and registers. */
export class Names {
  /** Counts the names that expressions have used. */
  uses = 0;
  /** Made by `.set name, %eax`. */
  readonly registers = new Map<string, Register>();
  /** Global, but bound to this file's definition. */
  readonly hidden = new Set<ObjectSymbol>();
  private readonly assigned = new Set<string>();
  /** Set from something that was not yet known. */
  private readonly deferred = new Set<Expression>();
  private readonly latestNumbered = new Map<number, ObjectSymbol>();
  private readonly nextNumbered = new Map<number, ObjectSymbol>();

  constructor(readonly object: ObjectFile) {}

  symbol(name: string): ObjectSymbol {
    const symbol = this.object.symbol(name);
    if (name.startsWith('.L')) symbol.unlisted = true;
    return symbol;
  }

  isDefined(name: string): boolean {
    const symbol = this.object.symbols.get(name);
    return symbol?.value !== undefined || symbol?.common !== undefined || this.registers.has(name);
  }

  valueOf(name: string): Expression {
    this.uses++;
    const known = this.object.symbols.get(name)?.value;
    if (typeof known === 'bigint') return known;
    this.object.budget.expand(ADDRESS_COST);
    if (name === '.') return this.object.here();
    if (name === '.gasversion.') return GAS_VERSION;
    return this.symbol(name);
  }

  /** A name that was deferred gets a full field, even if it is known by now. */
  operandValue(expression: Expression): Value {
    if (!this.deferred.has(expression)) return this.object.value(expression);
    return new OperandValue(expression, 0n, 'relocatable', true);
  }

  /** In a shared library, another file's definition could take its place. */
  isReplaceable(target: Expression): boolean {
    return (
      typeof target === 'object' && target.kind === 'symbol' && target.binding !== 'local' && !this.hidden.has(target)
    );
  }

  /** `1b` or `1f`. */
  numbered(reference: string): ObjectSymbol {
    this.uses++;
    this.object.budget.expand(ADDRESS_COST);
    const number = parseInt(reference, 10);
    if (reference.endsWith('f')) return this.comingLabel(number);
    const label = this.latestNumbered.get(number);
    if (label !== undefined) return label;
    throw new SourceError(`${quote(reference)} needs a label '${number}:' before it`, undefined, 'undefined-symbol');
  }

  defineNumbered(number: number, place: Expression): void {
    this.object.budget.expand(ADDRESS_COST);
    const label = this.comingLabel(number);
    this.nextNumbered.delete(number);
    this.latestNumbered.set(number, label);
    this.object.define(label, place);
  }

  /** As `.set`, which may change what it has set, but not a label. */
  assign(name: string, value: Expression): void {
    const symbol = this.symbol(name);
    this.registers.delete(name);
    if (!this.assigned.has(name)) this.object.define(symbol, value);
    // Every use of a number has taken its value, so a counter needs no new symbol.
    else if (typeof value === 'bigint' && typeof symbol.value === 'bigint' && symbol.mentionedAt === symbol.definedAt) {
      symbol.value = value;
    } else this.object.redefine(name, value);
    this.assigned.add(name);
    if (!this.object.estimate(value).settled) this.deferred.add(this.symbol(name));
  }

  private comingLabel(number: number): ObjectSymbol {
    let label = this.nextNumbered.get(number);
    if (label === undefined) {
      label = Object.assign(this.object.privateSymbol(`${number}f`), { unlisted: true });
      this.nextNumbered.set(number, label);
    }
    return label;
  }
}
