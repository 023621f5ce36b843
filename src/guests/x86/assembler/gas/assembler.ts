import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { didYouMean } from '../../../../asm/nearest-name.js';
import { Conditionals, type ObjectFile, type ObjectSymbol } from '../core/index.js';
import { CONDITIONAL_WORDING, CONDITION_NAMES, runConditional } from './conditions.js';
import { CONTROL_DIRECTIVES, isIgnored } from './control.js';
import { Cursor } from './cursor.js';
import { DATA_DIRECTIVES } from './data.js';
import type { ExpressionParser } from './expressions.js';
import { Input } from './input.js';
import { InstructionReader } from './instructions.js';
import { MACRO_DIRECTIVES, Macros } from './macros.js';
import { Names } from './names.js';
import { SECTION_DIRECTIVES, Sections } from './sections.js';
import type { Statement } from './statements.js';
import { assign, SYMBOL_DIRECTIVES } from './symbols.js';

/** By their names in lower case. Each starts after its name, and must read to the end of the statement. */
export type Directives = Record<string, (cursor: Cursor, assembler: Assembler) => void>;

const DIRECTIVES = new Map(
  [CONTROL_DIRECTIVES, DATA_DIRECTIVES, MACRO_DIRECTIVES, SECTION_DIRECTIVES, SYMBOL_DIRECTIVES].flatMap((table) =>
    Object.entries(table),
  ),
);

const PSEUDO_PREFIX = /\{\w+\}/y;
const NUMERIC_LABEL = /\d+\s*:/y;

/** Runs the statements of one file. */
export class Assembler {
  readonly conditionals: Conditionals;
  readonly input: Input;
  readonly macros = new Macros(this);
  readonly declaredLocal = new Set<ObjectSymbol>();
  readonly names: Names;
  readonly sections: Sections;
  readonly instructions: InstructionReader;
  private readonly sharedLabels: ObjectSymbol[] = [];

  constructor(readonly object: ObjectFile) {
    this.conditionals = new Conditionals(object, CONDITIONAL_WORDING);
    this.input = new Input(this.conditionals);
    this.names = new Names(object);
    this.sections = new Sections(object);
    this.instructions = new InstructionReader(this.names);
  }

  get expressions(): ExpressionParser {
    return this.instructions.expressions;
  }

  run(): void {
    const { object, input, conditionals } = this;
    for (let statement = input.next(); statement; statement = input.next()) {
      object.at(statement.origin, statement.index);
      try {
        object.budget.work(4);
        if (!conditionals.isActive || !this.instructions.repeat(statement.text)) this.runStatement(statement);
      } catch (error) {
        object.report(withHint(error, statement, this.instructions.hasNakedRegisters));
      }
    }
    for (const place of conditionals.closeTo(0)) object.report(new SourceError('this .if has no .endif'), place);
    for (const label of this.sharedLabels) if (label.binding === 'global') label.binding = 'weak';
    this.sections.sort();
  }

  private runStatement(statement: Statement): void {
    const { conditionals, object } = this;
    const cursor = new Cursor(statement);
    if (!conditionals.isActive) return void runConditional(cursor.word()?.toLowerCase() ?? '', cursor, this);
    while (!cursor.atEnd) {
      const start = cursor.position;
      if (start > 0) object.at(statement.origin, cursor.column);
      const numeric = cursor.take(NUMERIC_LABEL);
      if (numeric !== undefined) {
        this.names.defineNumbered(parseInt(numeric, 10), this.sections.here());
        continue;
      }
      const word = cursor.next === '"' ? cursor.string() : (cursor.word() ?? cursor.take(PSEUDO_PREFIX));
      if (word === undefined) throw cursor.expected('a label, an instruction or a directive');
      if (cursor.accept(':')) this.defineLabel(word);
      else {
        this.perform(word, cursor, start);
        cursor.expectEnd();
      }
    }
  }

  private defineLabel(name: string): void {
    const { object, sections } = this;
    const label = this.names.symbol(name);
    const here = sections.here();
    // The same label twice at one place is no conflict.
    if (label.value !== undefined && this.isHere(label)) return;
    object.define(label, here);
    if (sections.shared.has(object.section)) this.sharedLabels.push(label);
  }

  private isHere({ value }: ObjectSymbol): boolean {
    const { fragment, offset } = this.object.here();
    return (
      typeof value === 'object' && value.kind === 'location' && value.fragment === fragment && value.offset === offset
    );
  }

  private perform(word: string, cursor: Cursor, start: number): void {
    if (cursor.accept('==') || cursor.accept('=')) return assign(word, cursor, this);
    const name = word.toLowerCase();
    const directive = DIRECTIVES.get(name);
    if (directive) {
      return name in DATA_DIRECTIVES && this.sections.isForTools ? void cursor.rest() : directive(cursor, this);
    }
    const macro = this.macros.defined.get(name);
    if (macro) return this.macros.call(macro, cursor);
    if (name[0] !== '.') return this.instructions.read(word, cursor, start);
    if (isIgnored(name)) return void cursor.rest();
    if (runConditional(name, cursor, this)) return;
    const hint =
      name === '.rodata' ? "; write '.section .rodata'" : didYouMean(name, [...DIRECTIVES.keys(), ...CONDITION_NAMES]);
    throw new SourceError(`unknown directive ${quote(word)}${hint}`);
  }
}

/** For the habits of people who come from other assemblers. */
function withHint(error: unknown, { text, origin, index }: Statement, hasNakedRegisters: boolean): unknown {
  if (!(error instanceof SourceError) || error.kind !== 'syntax-error') return error;
  if (/;\s*$/.test(origin.file.text.slice(origin.start + Math.max(0, index - 80), origin.start + index))) {
    error.message += " (in GAS ';' separates statements, and '#' starts a comment)";
  } else if (!hasNakedRegisters && /[\s,[][re]?(?:[a-d]x|[sd]i|[sb]p)\b/i.test(text)) {
    error.message += " (a register needs '%' before it, except after '.intel_syntax noprefix')";
  }
  return error;
}
