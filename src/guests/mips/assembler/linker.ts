import type { Budget } from '../../../asm/budget.js';
import { SourceError, type Diagnostics } from '../../../asm/diagnostics.js';
import { quote } from '../../../asm/excerpt.js';
import { evaluate, type Expression } from '../../../asm/expression.js';
import { didYouMean } from '../../../asm/nearest-name.js';
import { describeOrigin, type Origin } from '../../../asm/origin.js';
import type { AsmSymbol, SymbolTable } from '../../../asm/symbols.js';
import type { Layout } from './layout.js';
import { looksLikeRegister, registerHint } from './registers.js';

/** A use of a value that was not known when its statement was assembled. */
export interface Reference {
  value: Expression;
  origin: Origin;
  index: number;
  /** Takes the value; or, where the dialect lets that pass, the name that is not defined. */
  fill(value: number | string): void;
}

/** Storage that `.extern` asks for, which is used unless some file defines the name. */
interface External {
  symbol: AsmSymbol;
  size: number;
  address: number | undefined;
  origin: Origin;
  index: number;
}

/** Completes the program once every file has been read. */
export class Linker {
  private readonly references: Reference[] = [];
  private readonly externals = new Map<string, External>();
  private readonly reported = new Set<AsmSymbol>();

  constructor(
    private readonly symbols: SymbolTable,
    private readonly layout: Layout,
    private readonly diagnostics: Diagnostics,
    private readonly budget: Budget,
    private readonly mars: boolean,
  ) {}

  defer(reference: Reference): void {
    this.references.push(reference);
  }

  declareExternal(symbol: AsmSymbol, size: number, small: boolean, origin: Origin, index: number): void {
    if (this.externals.has(symbol.name) || this.symbols.hasGlobal(symbol.name)) return;
    const address = small ? this.layout.reserveSmall(size) : undefined;
    this.externals.set(symbol.name, { symbol, size, address, origin, index });
  }

  link(): void {
    this.layout.data.moveTo(this.layout.data.end);
    for (const { symbol, size, address, origin, index } of this.externals.values()) {
      if (this.symbols.hasGlobal(symbol.name) || symbol.origin !== undefined) continue;
      try {
        this.symbols.defineLabel(symbol, address ?? this.layout.reserveData(size), origin, index);
      } catch (error) {
        this.diagnostics.report(error, origin, index);
      }
    }
    this.symbols.link();
    for (const reference of this.references) {
      this.budget.work(1);
      try {
        const value = evaluate(reference.value);
        if (typeof value !== 'number') this.reportUndefined(value, reference);
        reference.fill(typeof value === 'number' ? value : value.name);
      } catch (error) {
        this.diagnostics.report(error, reference.origin, reference.index);
      }
    }
  }

  /** Reports each name at its first use. */
  private reportUndefined(symbol: AsmSymbol, { origin, index }: Reference): void {
    if (this.reported.has(symbol)) return;
    this.reported.add(symbol);
    const { name } = symbol;
    if (looksLikeRegister(name)) throw new SourceError(`unknown register ${quote(name)}${registerHint(name)}`);
    const message = (): string => `the label ${quote(name)} is not defined${this.advice(symbol)}`;
    if (this.mars) throw new SourceError(message(), index, 'undefined-label');
    this.diagnostics.warn(message, origin, index);
  }

  private advice(symbol: AsmSymbol): string {
    const elsewhere = this.symbols.privateDefinition(symbol.name);
    if (elsewhere !== undefined) return ` in this file; the one at ${describeOrigin(elsewhere)} needs a .globl`;
    return didYouMean(symbol.name, this.symbols.namesVisibleTo(symbol)) || registerHint(symbol.name);
  }
}
