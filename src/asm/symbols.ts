import type { Origin } from './origin.js';
import type { ProgramSymbol } from './program.js';
import { alreadyDefined } from './wording.js';

/** A label or a named constant, as one file sees it. It exists from its first mention. */
export class AsmSymbol {
  readonly kind = 'symbol';
  value: number | undefined = undefined;
  constant = false;
  global = false;
  /** Its definition in this file, if there is one. */
  origin: Origin | undefined = undefined;

  constructor(
    readonly name: string,
    readonly scope: ReadonlyMap<string, AsmSymbol>,
  ) {}
}

/** The symbols of several files, which share only those declared global. */
export class SymbolTable {
  private scope = new Map<string, AsmSymbol>();
  private readonly scopes = [this.scope];
  private readonly globals = new Map<string, AsmSymbol>();
  private readonly labels: AsmSymbol[] = [];

  endFile(): void {
    this.scope = new Map();
    this.scopes.push(this.scope);
  }

  /** The current file's symbol of that name. */
  get(name: string): AsmSymbol {
    let symbol = this.scope.get(name);
    if (symbol === undefined) {
      symbol = new AsmSymbol(name, this.scope);
      this.scope.set(name, symbol);
    }
    return symbol;
  }

  defineLabel(symbol: AsmSymbol, address: number, origin: Origin, index: number): void {
    this.define(symbol, address, origin, index);
    this.labels.push(symbol);
  }

  defineConstant(symbol: AsmSymbol, value: number, origin: Origin, index: number): void {
    this.define(symbol, value, origin, index);
    symbol.constant = true;
  }

  /** Shares the symbol with other files, now or once it is defined. */
  makeGlobal(symbol: AsmSymbol, index: number): void {
    symbol.global = true;
    if (symbol.origin === undefined) return;
    const other = this.globals.get(symbol.name);
    if (other !== undefined && other !== symbol) throw alreadyDefined(other.name, other.origin!, index);
    this.globals.set(symbol.name, symbol);
  }

  /** Unless some file shares the name already, shares the first definition of it. */
  makeGlobalByDefault(name: string): void {
    const defined = this.scopes.map((scope) => scope.get(name)).find((symbol) => symbol?.origin !== undefined);
    if (defined !== undefined && !this.hasGlobal(name)) this.makeGlobal(defined, 0);
  }

  hasGlobal(name: string): boolean {
    return this.globals.has(name);
  }

  /** Gives each symbol that its own file left undefined the value of the global one with its name. */
  link(): void {
    if (this.globals.size === 0) return;
    for (const scope of this.scopes) {
      for (const symbol of scope.values()) symbol.value ??= this.globals.get(symbol.name)?.value;
    }
  }

  /** The defined names that the file of `symbol` can use. */
  *namesVisibleTo(symbol: AsmSymbol): Iterable<string> {
    for (const { name, origin } of symbol.scope.values()) if (origin !== undefined) yield name;
    yield* this.globals.keys();
  }

  /** Where another file defines the name without sharing it. */
  privateDefinition(name: string): Origin | undefined {
    return this.scopes.map((scope) => scope.get(name)?.origin).find((origin) => origin !== undefined);
  }

  programSymbols(): ProgramSymbol[] {
    return this.labels.map(({ name, value, global, origin }) => ({
      name,
      address: value!,
      global,
      file: origin!.file.name,
    }));
  }

  private define(symbol: AsmSymbol, value: number, origin: Origin, index: number): void {
    if (symbol.origin !== undefined) throw alreadyDefined(symbol.name, symbol.origin, index);
    symbol.value = value;
    symbol.origin = origin;
    if (symbol.global) this.makeGlobal(symbol, index);
  }
}
