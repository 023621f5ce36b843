// The C preprocessor, as gcc runs it on a `.S` file before the assembler.
import { FatalSourceError, limitError, SourceError } from '../../../../../asm/diagnostics.js';
import { quote, shorten } from '../../../../../asm/excerpt.js';
import { MAX_NESTING } from '../../../../../asm/limits.js';
import type { Caller, Origin } from '../../../../../asm/origin.js';
import type { SourceFile } from '../../../../../asm/program.js';
import { Conditionals, type ConditionalWording, type ObjectFile } from '../../core/index.js';
import { LineSplitter, replay, type Statement, type StatementSource } from '../statements.js';
import { holds } from './condition.js';
import { Definitions } from './definitions.js';
import { logicalLines } from './lines.js';
import { predefined, systemHeader } from './predefined.js';

const DIRECTIVE = /^\s*#\s*(\w*)\s*/;
const DEFINED = /\bdefined\b\s*(?:\(\s*(\w+)\s*\)|(\w+))/g;

/** Lines that are unlikely to be meant as comments. */
const MEANT_FOR_PREPROCESSOR = /^#(?:include[ \t]*["<]|define[ \t]+[A-Z_][A-Z\d_]*(?:\(|[ \t]+\S))/m;

/** By its name, as with gcc. A source without a file's name is judged by its lines. */
export function wantsPreprocessor(file: SourceFile, object: ObjectFile): boolean {
  if (/\.(?:S|sx)$/.test(file.name)) return true;
  const start = file.text.search(MEANT_FOR_PREPROCESSOR);
  if (start < 0) return false;
  if (!/\.\w+$/.test(file.name)) return true;
  const origin = { file, line: file.text.slice(0, start).split('\n').length, start, caller: undefined };
  object.warn("this line is a comment, since only a file whose name ends in '.S' is preprocessed", {
    origin,
    index: 0,
  });
  return false;
}

export function preprocess(file: SourceFile, object: ObjectFile): StatementSource {
  const preprocessor = new Preprocessor(object);
  preprocessor.read(file, undefined, 0);
  object.diagnostics.throwIfFailed();
  return replay(preprocessor.statements);
}

const WORDING: ConditionalWording = {
  withoutIf: (directive) => `#${directive} has no #if before it`,
  afterElse: (directive) => `#${directive} cannot follow #else`,
};

class Preprocessor {
  readonly statements: Statement[] = [];
  private readonly definitions: Definitions;
  private readonly builtInHeaders = new Set<string>();
  private readonly onlyOnce = new Set<string>();

  constructor(private readonly object: ObjectFile) {
    this.definitions = new Definitions(object.budget);
    for (const text of predefined(object.context.bits)) this.definitions.define(text);
  }

  read(file: SourceFile, caller: Caller | undefined, depth: number): void {
    const { object } = this;
    const conditionals = new Conditionals(object, WORDING);
    for (const [line, origin] of logicalLines(file, caller)) {
      object.at(origin);
      try {
        object.budget.work(line.length);
        const [heading, directive] = DIRECTIVE.exec(line) ?? [];
        const rest = line.slice(heading?.length).trim();
        if (directive !== undefined && this.branch(directive, rest, conditionals)) continue;
        if (!conditionals.isActive) continue;
        if (directive === undefined) this.pass(line, origin);
        else this.perform(directive, rest, depth);
      } catch (error) {
        object.report(error);
      }
    }
    for (const place of conditionals.closeTo(0)) object.report(new SourceError('this #if has no #endif'), place);
  }

  private pass(line: string, origin: Origin): void {
    const text = this.definitions.expandText(line, origin);
    const indent = line.search(/\S/);
    for (const statement of new LineSplitter().split(text, origin)) {
      this.statements.push(text === line ? statement : { ...statement, index: indent, rewritten: true });
    }
  }

  /** Returns false if the directive is not a conditional's. */
  private branch(directive: string, rest: string, conditionals: Conditionals): boolean {
    const test = (): boolean => this.test(directive, rest);
    if (/^if(?:n?def)?$/.test(directive)) conditionals.begin(test);
    else if (/^elif(?:n?def)?$/.test(directive)) conditionals.branch(directive, test);
    else if (directive === 'else') conditionals.branch(directive);
    else if (directive === 'endif') conditionals.end(directive);
    else return false;
    return true;
  }

  private test(directive: string, rest: string): boolean {
    const { definitions } = this;

    if (directive.endsWith('def')) return definitions.byName.has(rest.split(/\s/)[0]) !== directive.endsWith('ndef');
    const known = rest.replace(DEFINED, (_, inner?: string, bare?: string) =>
      definitions.byName.has(inner ?? bare!) ? '1' : '0',
    );
    return holds(definitions.expandText(known, this.object.place.origin));
  }

  /** What is no directive is the assembler's comment. */
  private perform(directive: string, rest: string, depth: number): void {
    const { object, definitions } = this;
    if (directive === 'define') definitions.define(rest);
    else if (directive === 'undef') definitions.byName.delete(rest);
    else if (directive === 'include')
      this.include(/^["<]/.test(rest) ? rest : definitions.expandText(rest, object.place.origin), depth);
    else if (directive === 'error') throw new SourceError(`#error ${shorten(rest, 500)}`);
    else if (directive === 'warning') object.warn(`#warning ${shorten(rest, 500)}`);
    else if (directive === 'pragma' && rest === 'once') this.onlyOnce.add(object.place.origin.file.name);
  }

  private include(operand: string, depth: number): void {
    const { object } = this;
    const name = /^["<]([^">]+)[">]/.exec(operand)?.[1];
    if (name === undefined) throw new SourceError('expected "FILE" or <FILE> after #include');
    const builtIn = systemHeader(name, object.context.bits);
    if (builtIn) {
      if (!this.builtInHeaders.has(name)) for (const text of builtIn) this.definitions.define(text);
      return void this.builtInHeaders.add(name);
    }
    if (depth === MAX_NESTING) throw limitError(`includes may be nested at most ${MAX_NESTING} deep`);
    const file = operand[0] === '<' ? this.readHeader(name) : object.readInclude(name);
    if (this.onlyOnce.has(file.name)) return;
    object.budget.readFile(file);
    this.read(file, { origin: object.place.origin }, depth + 1);
  }

  private readHeader(name: string): SourceFile {
    try {
      return this.object.readInclude(name);
    } catch (error) {
      if (!(error instanceof SourceError) || error.kind !== 'unreadable-file') throw error;
      const message = `cannot include ${quote(name)}: of the system's headers, only <sys/syscall.h> and <asm/unistd.h> are built in`;
      throw new FatalSourceError(message, undefined, error.kind);
    }
  }
}
