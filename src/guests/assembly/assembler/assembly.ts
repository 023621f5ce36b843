// One assembly: its state, and the loop over its statements.

import { operationOf } from '../../../../assembly/guests/assembly/opcodes.js';
import { Budget } from '../../../asm/budget.js';
import { Diagnostics, FatalSourceError, SourceError } from '../../../asm/diagnostics.js';
import { quote } from '../../../asm/excerpt.js';
import { didYouMean } from '../../../asm/nearest-name.js';
import type { Origin } from '../../../asm/origin.js';
import type { SourceFile } from '../../../asm/program.js';
import type { BuildContext, IncludedFile } from '../../../machine/guest.js';
import { Analyzer } from '../analyzer/analyzer.js';
import type { DataKind } from '../analyzer/flow.js';
import { FORMS_BY_MNEMONIC } from '../instruction-set.js';
import type { AssemblyOptions } from '../options.js';
import { BLOCK_DIRECTIVES, Blocks } from './blocks.js';
import { DIRECTIVES, runMacroDirective } from './directives.js';
import { IMPORT_DIRECTIVES, Imports } from './imports.js';
import { Instructions } from './instructions.js';
import type { KeptStatement } from './kept-statement.js';
import { Labels } from './labels.js';
import { Lines } from './lines.js';
import { parseString } from './literals.js';
import { Macros } from './macros.js';
import { checkLabelName, type Constant } from './operands.js';
import { Output } from './output.js';
import { Reader, isOldDirective, takesText } from './reader.js';
import { firstWord, skipBlanks, splitOperands, type Word } from './statement.js';
import { Variables, staticConstants } from './variables.js';

export type Directive = (assembly: Assembly, operands: Word[]) => void;

/** A constant with labels in it. Its value goes to `address`, if it has one. */
interface Reference {
  constant: Constant;
  address?: number;
  origin: Origin;
  column: number;
}

const ALL_DIRECTIVES = new Map(Object.entries({ ...DIRECTIVES, ...BLOCK_DIRECTIVES, ...IMPORT_DIRECTIVES }));

export class Assembly {
  readonly reader: Reader;
  readonly macros: Macros;
  readonly variables: Variables;
  readonly output: Output;
  readonly analyzer: Analyzer;
  readonly labels = new Labels();
  readonly blocks = new Blocks();
  readonly imports = new Imports();
  readonly statements: KeptStatement[] = [];
  /** The statement at hand, before and after its variables are replaced. */
  written = '';
  private resolved = '';
  private readonly diagnostics = new Diagnostics();
  private readonly budget: Budget;
  private readonly instructions = new Instructions();
  private readonly references: Reference[] = [];

  constructor(
    private readonly base: SourceFile,
    readonly options: AssemblyOptions,
    private readonly context: BuildContext,
  ) {
    const budget = new Budget(context.memoryLimit < Infinity ? context.memoryLimit : undefined, context.deadline);
    const lines = new Lines(base, context.absolutePath(base.name), budget, () => {
      this.imports.checkNotCircular();
      this.analyzer.flow.endImport();
    });
    const output = new Output(budget, (constant, address, index) => this.refer(constant, index, address));
    this.budget = budget;
    this.output = output;
    this.macros = new Macros(lines, options.macroLimit, !options.disableFileMacros);
    this.reader = new Reader(lines, this.macros, options.allowOldDirectives);
    this.analyzer = new Analyzer(this);
    this.variables = new Variables({
      ...staticConstants(options),
      get IMPORT_DEPTH() {
        return lines.visit.depth;
      },
      get CURRENT_ADDRESS() {
        return output.length;
      },
    });
    for (const [name, value] of Object.entries(options.defines)) this.variables.values.set(name, value);
  }

  /** Throws AssemblyError. */
  run(): void {
    for (let isDone = false; !isDone;) {
      try {
        this.written = this.resolved = '';
        const statement = this.reader.next();
        isDone = statement === undefined;
        if (statement === undefined) this.blocks.checkAllClosed(this);
        else this.execute(statement);
      } catch (error) {
        this.report(error, this.reader.origin, this.columnOf(error instanceof SourceError ? error.index : 0));
      }
    }
    for (const { constant, address, origin, column } of this.references) {
      try {
        this.budget.work(1);
        const value = this.labels.evaluate(constant);
        if (address !== undefined) this.output.setQuad(address, value);
      } catch (error) {
        this.report(error, origin, column);
      }
    }
    this.diagnostics.throwIfFailed();
    this.analyzer.finish();
  }

  /** Makes a statement the one at hand, and gives it with its variables replaced. */
  begin(statement: string): string {
    this.written = this.resolved = statement;
    if (!this.options.disableVariables) this.resolved = this.variables.insertInto(statement);
    return this.resolved;
  }

  /** The place in the source line of a place in the statement; where they differ, that of the statement. */
  columnOf(index = 0): number {
    const { line, origin } = this.reader;
    if (line.indent !== undefined) return line.indent + (line.text === this.resolved ? index : 0);
    return skipBlanks(origin.file.text, origin.start) - origin.start;
  }

  /** Has a constant evaluated once all labels are defined. */
  refer(constant: Constant, index: number, address?: number): void {
    this.references.push({ constant, address, origin: this.reader.origin, column: this.columnOf(index) });
  }

  string(word: Word): string {
    return parseString(word, !this.options.disableEscapes);
  }

  readFile(name: string): IncludedFile {
    return this.context.readIncludedFile(name, this.base.name);
  }

  keep(address = this.output.length, isCode = false): KeptStatement {
    const { written, resolved, output, reader } = this;
    const size = output.length - address;
    if (size > 0) this.imports.checkNotCircular();
    const statement = { address, size, isCode, origin: reader.origin, written, resolved };
    this.statements.push(statement);
    return statement;
  }

  addData(kind: DataKind, write: () => void): void {
    const address = this.output.length;
    write();
    const statement = this.keep(address);
    if (statement.size > 0) this.analyzer.data(kind, statement);
  }

  private report(error: unknown, origin: Origin, index: number): void {
    if (!(error instanceof SourceError)) throw error;
    // After a mistake in a block's directive, it is not known which lines were meant to be assembled.
    const isFatal =
      error instanceof FatalSourceError || Object.hasOwn(BLOCK_DIRECTIVES, this.reader.mnemonicOf(this.written));
    this.diagnostics.report(
      new (isFatal ? FatalSourceError : SourceError)(error.message, index, error.kind),
      origin,
      0,
    );
  }

  private execute(written: string): void {
    const first = this.reader.mnemonicOf(written);
    if (takesText(first)) return runMacroDirective(this, first, written);
    const statement = this.begin(written);
    if (statement[0] === ':') return this.defineLabel(statement.slice(1));

    const mnemonic = statement === written ? first : this.reader.mnemonicOf(statement);
    const directive = ALL_DIRECTIVES.get(mnemonic);
    if (directive) return directive(this, splitOperands(statement));
    const instruction = this.instructions.parse(mnemonic, statement);
    if (!instruction) throw new SourceError(this.whyUnknown(firstWord(statement)), 0, 'unknown-instruction');

    const { form, operands } = instruction;
    const address = this.output.length;
    this.output.addInstruction(form, operands, this.options.fullBaseOpcodes);
    this.analyzer.instruction(operationOf(form), operands, this.keep(address, true));
  }

  private defineLabel(name: string): void {
    this.analyzer.label(this.labels.define(checkLabelName(name, 1), this.output.length, this.reader.origin));
    this.keep();
  }

  private whyUnknown(word: string): string {
    const upper = word.toUpperCase();
    if (word.includes(',') && FORMS_BY_MNEMONIC.has(upper.split(',')[0])) return 'no comma may follow the mnemonic';
    if (/^\w+:$/.test(word)) return `a label has its colon first, and stands alone on its line: :${word.slice(0, -1)}`;
    if (upper === 'MOV') return 'there is no MOV; MVQ moves 64 bits, and MVD, MVW and MVB move 32, 16 and 8';
    if (isOldDirective(upper)) return `${word} is an old directive, which needs the option allowOldDirectives`;
    if (word[0] === '%') {
      const known = [...ALL_DIRECTIVES.keys(), '%MACRO', '%DELMACRO'];
      return `unknown directive ${quote(word)}${didYouMean(upper, known)}`;
    }
    const hint = didYouMean(word.split('(')[0], [...FORMS_BY_MNEMONIC.keys(), ...this.macros.names()]);
    return `unknown instruction or macro ${quote(word)}${hint}`;
  }
}
