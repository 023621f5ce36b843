import type { Budget } from '../../../asm/budget.js';
import { FatalSourceError, limitError, SourceError, type Diagnostics } from '../../../asm/diagnostics.js';
import { quote } from '../../../asm/excerpt.js';
import { MAX_INCLUDES, MAX_NESTING, TOKEN_EXPANSION_COST } from '../../../asm/limits.js';
import type { Caller, Origin } from '../../../asm/origin.js';
import type { IncludeReader, SourceFile } from '../../../asm/program.js';
import { TokenReader, type Token } from '../../../asm/tokens.js';
import { counted } from '../../../asm/wording.js';
import { Equivalents } from './equivalents.js';
import { isInstruction } from './forms.js';
import { labelPrefixLength, Lexer } from './lexer.js';
import { hasLoneOperator, Macro, splitArguments, type MacroArgument } from './macro.js';

/** Takes statements in which no macro, `.eqv` name or include is left. */
export type StatementSink = (tokens: Token[], origin: Origin, macroNames: () => Iterable<string>) => void;

export const PREPROCESSOR_DIRECTIVES = ['.macro', '.end_macro', '.eqv', '.include'];

/** Carries out MARS's `.macro`, `.eqv` and `.include`. Definitions last to the end of the outermost file. */
export class Preprocessor {
  private equivalents: Equivalents;
  /** By name, and then by number of parameters. */
  private readonly macros = new Map<string, Map<number, Macro>>();
  private defining: Macro | undefined;
  private readonly openFiles: string[] = [];

  private depth = 0;
  private includes = 0;
  private expansions = 0;
  private readonly macroNames = (): Iterable<string> => this.macros.keys();

  constructor(
    private readonly sink: StatementSink,
    private readonly mars: boolean,
    private readonly readInclude: IncludeReader | undefined,
    private readonly budget: Budget,
    private readonly diagnostics: Diagnostics,
  ) {
    this.equivalents = new Equivalents(budget);
  }

  process(file: SourceFile): void {
    try {
      this.budget.readSource(file.text.length);
    } catch (error) {
      this.diagnostics.report(error, { file, line: 1, start: 0, caller: undefined }, 0);
    }
    this.readFile(file, undefined);
    this.equivalents = new Equivalents(this.budget);
    this.macros.clear();
  }

  private readFile(file: SourceFile, caller: Caller | undefined, repeated = false): void {
    const lexer = new Lexer(file, caller, this.mars);
    this.openFiles.push(file.name);
    for (let tokens = lexer.nextStatement(); tokens !== undefined; tokens = lexer.nextStatement()) {
      this.budget.work(tokens.length);
      try {
        if (repeated) this.budget.expand(TOKEN_EXPANSION_COST * tokens.length);
        if (this.defining === undefined) this.run(tokens, lexer.origin);
        else this.record(this.defining, tokens, lexer.origin);
      } catch (error) {
        this.diagnostics.report(error, lexer.origin, statementIndex(tokens));
      }
    }
    this.openFiles.pop();
    if (this.defining !== undefined) {
      const { origin, index } = this.defining;
      this.diagnostics.report(new FatalSourceError('this macro has no .end_macro'), origin, index);
    }
  }

  private run(written: Token[], origin: Origin): void {
    let start = labelPrefixLength(written);
    let directive = directiveOf(written, start);
    // These two name what they define, which must stay as it is written.
    const tokens = directive === '.eqv' || directive === '.macro' ? written : this.equivalents.substitute(written);
    if (tokens !== written) {
      start = labelPrefixLength(tokens);
      directive = directiveOf(tokens, start);
    }
    const handled = directive !== '' && PREPROCESSOR_DIRECTIVES.includes(directive);
    const call = handled ? undefined : this.findCall(tokens, start);
    if (!handled && call === undefined) return this.sink(tokens, origin, this.macroNames);

    if (start > 0) this.sink(tokens.slice(0, start), origin, this.macroNames);
    const reader = new TokenReader(tokens, start + 1);
    if (call !== undefined) this.expand(call.macro, call.values, origin);
    else if (directive === '.eqv') this.equivalents.define(reader, origin);
    else if (directive === '.include') this.include(reader, origin);
    else if (directive === '.end_macro') throw new SourceError('this .end_macro has no .macro before it');
    else if (origin.caller?.macro !== undefined) throw nestedDefinition();
    else (this.defining = new Macro(origin, tokens[start].index)).readHeading(reader);
  }

  private record(macro: Macro, tokens: Token[], origin: Origin): void {
    const start = labelPrefixLength(tokens);
    const directive = directiveOf(tokens, start);
    if (directive === '.macro') throw nestedDefinition();
    // As in MARS, an .eqv in a body holds from there on, whether or not the macro is called.
    if (directive === '.eqv' && !tokens.some(({ text }) => macro.parameters.has(text))) {
      this.equivalents.define(new TokenReader(tokens, start + 1), origin);
    }
    if (directive !== '.end_macro') return macro.addStatement(tokens, origin);
    macro.addStatement(tokens.slice(0, start), origin);
    this.defining = undefined;
    const overloads = this.macros.get(macro.name) ?? new Map<number, Macro>();
    this.macros.set(macro.name, overloads.set(macro.parameters.size, macro));
  }

  private findCall(tokens: Token[], start: number): { macro: Macro; values: MacroArgument[] } | undefined {
    if (this.macros.size === 0 || start === tokens.length || tokens[start].kind !== 'name') return undefined;
    const name = tokens[start].text;
    const overloads = this.macros.get(name);
    if (overloads === undefined) return undefined;
    new TokenReader(tokens, start).expectValid();
    const rest = tokens.slice(start + 1);
    let values = splitArguments(rest, true);
    if (hasLoneOperator(values)) values = splitArguments(rest, false);
    const macro = overloads.get(values.length);
    if (macro !== undefined) return { macro, values };
    if (isInstruction(name.toLowerCase())) return undefined;
    const counts = [...overloads.keys()].sort((a, b) => a - b).join(' or ');
    throw new SourceError(`macro ${quote(name)} takes ${counted(counts, 'argument')}, but found ${values.length}`);
  }

  private expand(macro: Macro, values: MacroArgument[], callOrigin: Origin): void {
    if (macro.expanding) throw new FatalSourceError(`macro ${quote(macro.name)} calls itself, which would never end`);
    this.enter();
    macro.expanding = true;
    const caller = { origin: callOrigin, macro: macro.name };
    const expansion = ++this.expansions;
    for (const { tokens, origin: written } of macro.body) {
      const origin = { file: written.file, line: written.line, start: written.start, caller };
      try {
        const statement = macro.instantiate(tokens, values, expansion, this.budget);
        this.budget.work(statement.length);
        this.run(statement, origin);
      } catch (error) {
        this.diagnostics.report(error, origin, statementIndex(tokens));
      }
    }
    macro.expanding = false;
    this.depth--;
  }

  private include(reader: TokenReader, origin: Origin): void {
    const { text, index } = reader.expect('string', 'a file name in double quotes');
    reader.expectEnd();
    if (++this.includes > MAX_INCLUDES) throw limitError(`a program may include at most ${MAX_INCLUDES} files`);
    const failure = (cause: string): SourceError =>
      new FatalSourceError(`cannot include ${quote(text)}: ${cause}`, index, 'include-error');

    if (this.readInclude === undefined) throw failure('this program has no access to files');
    let file: SourceFile;
    try {
      file = this.readInclude(text.slice(1, -1), origin.file.name);
    } catch (error) {
      throw failure(error instanceof Error ? error.message : String(error));
    }
    if (this.openFiles.includes(file.name)) throw failure('it includes itself, which would never end');

    const repeated = this.budget.readFile(file);
    this.enter();
    this.readFile(file, { origin }, repeated);
    this.depth--;
  }

  private enter(): void {
    if (++this.depth > MAX_NESTING) throw limitError(`macros and includes are nested more than ${MAX_NESTING} deep`);
  }
}

/** The directive at `position` in lower case, or nothing. */
function directiveOf(tokens: readonly Token[], position: number): string {
  if (position === tokens.length) return '';
  const { kind, text } = tokens[position];
  return kind === 'name' && text[0] === '.' ? text.toLowerCase() : '';
}

/** Where a statement begins in its line, after its labels. */
function statementIndex(tokens: readonly Token[]): number {
  return (tokens[labelPrefixLength(tokens)] ?? tokens[0]).index;
}

function nestedDefinition(): SourceError {
  return new FatalSourceError('a macro cannot be defined inside another; is an .end_macro missing?');
}
