import { Budget } from '../../../asm/budget.js';
import { Diagnostics } from '../../../asm/diagnostics.js';
import { SymbolTable } from '../../../asm/symbols.js';
import { Layout } from './layout.js';
import { Linker } from './linker.js';
import { OperandParser } from './operands.js';
import { settingsOf, type MipsAssemblyOptions, type Settings } from './options.js';

/** The state of one assembly, which its instructions and directives share. */
export class Assembly {
  readonly settings: Settings;
  readonly budget: Budget;
  readonly diagnostics = new Diagnostics();
  readonly symbols = new SymbolTable();
  readonly layout: Layout;
  readonly linker: Linker;
  readonly parser: OperandParser;
  readonly undefinedLabels = new Map<number, string>();

  constructor(options: MipsAssemblyOptions) {
    this.settings = settingsOf(options);
    this.budget = new Budget(options.maxBytes, options.deadline);
    this.layout = new Layout(this.settings, options, this.budget);
    this.linker = new Linker(this.symbols, this.layout, this.diagnostics, this.budget, this.settings.mars);
    this.parser = new OperandParser(this.symbols, () => this.layout.current.address);
  }
}
