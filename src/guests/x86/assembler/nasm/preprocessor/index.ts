// NASM's preprocessor. It hands over one line at a time, so that its conditions can use the labels above them.
import { FatalSourceError, SourceError } from '../../../../../asm/diagnostics.js';
import { quote } from '../../../../../asm/excerpt.js';
import { didYouMean } from '../../../../../asm/nearest-name.js';
import type { SourceFile } from '../../../../../asm/program.js';
import type { Caller } from '../../../../../asm/origin.js';
import { Conditionals, type ConditionalWording } from '../../core/index.js';
import type { ExpressionReader } from '../expressions.js';
import { Lexer } from '../lexer.js';
import type { Scope } from '../scope.js';
import { Cursor, Token } from '../tokens.js';
import { Words, type Word } from '../words.js';
import type { Allowance } from '../allowance.js';
import { Contexts, isContextLocal } from './contexts.js';
import { Defines } from './defines.js';
import { DIRECTIVES } from './directives.js';
import { findFunction } from './functions.js';
import { FileFrame, Input, MacroFrame, type Line } from './input.js';
import { Macros } from './macros.js';
import { Parameters } from './parameters.js';
import { Paster } from './pasting.js';
import { StackFrames } from './stack-frames.js';
import { defineStandardMacros } from './standard.js';
import { findTest } from './tests.js';

const BLOCKS = {
  macro: { opening: /^%i?r?macro$/i, closing: /^%endm(?:acro)?$/i },
  rep: { opening: /^%rep$/i, closing: /^%endrep$/i },
};

const CONDITIONAL = /^%(?:(el)?if(\w*)|(else)|endif)$/i;

const WORDING: ConditionalWording = {
  withoutIf: (directive) => `this ${directive} has no %if`,
  afterElse: () => 'this branch comes after %else, and is ignored',
  isLenient: true,
};

export class Preprocessor {
  readonly lexer = new Lexer(new Words());
  readonly contexts = new Contexts();
  readonly macros = new Macros();
  readonly stackFrames = new StackFrames(this);
  /** Those that `%use` has loaded. */
  readonly packages = new Set<string>();
  readonly allowance: Allowance;
  readonly defines: Defines;
  readonly input: Input;
  private readonly conditionals: Conditionals;
  private readonly parameters: Parameters;
  private readonly included = new Set<string>();

  constructor(
    readonly scope: Scope,
    private readonly expressions: ExpressionReader,
  ) {
    const { object } = scope;
    this.allowance = scope.allowance;
    const paster = new Paster(this.lexer, this.allowance);
    this.defines = new Defines(this.lexer, this.contexts, paster, this.allowance, (name) => {
      const apply = findFunction(name);
      return apply && ((values, call) => apply(values, call, this));
    });
    this.parameters = new Parameters(this.lexer, this.defines, paster, this.allowance);
    this.conditionals = new Conditionals(object, WORDING);
    this.input = new Input(object, this.allowance, this.conditionals);
    defineStandardMacros(this);
    this.open(object.file, undefined);
  }

  /** The next statement, or undefined at the end. After an error it goes on with the following line. */
  nextLine(): readonly Token[] | undefined {
    for (let line = this.input.read(); line !== undefined; line = this.input.read()) {
      if (line[0].kind === 'percent' && this.runConditional(line)) continue;
      if (!this.conditionals.isActive) continue;
      const substituted = this.parameters.substitute(line, this.input.call);
      if (substituted[0]?.kind === 'percent' && this.runDirective(substituted)) continue;
      const tokens = this.callMacro(this.defines.expand(substituted), line);
      if (tokens.length > 0 && !isLineMarker(tokens)) return tokens;
    }
    return undefined;
  }

  /** The lines up to the end of the block that the line at hand opens, as they are written. */
  readBlock(kind: keyof typeof BLOCKS): Line[] {
    const { object } = this.scope;
    const { place } = object;
    const { opening, closing } = BLOCKS[kind];
    const lines: Line[] = [];
    for (let depth = 1, tokens = this.input.read(); tokens !== undefined; tokens = this.input.read()) {
      const [{ kind, text }] = tokens;
      if (kind === 'percent') depth += Number(opening.test(text)) - Number(closing.test(text));
      if (depth === 0) {
        object.place = place;
        return lines;
      }
      lines.push({ tokens, origin: object.place.origin });
    }
    object.place = place;
    throw new FatalSourceError(`this %${kind} has no %end${kind}`);
  }

  /** The name that a directive defines or asks about, which is not itself expanded. */
  readName(cursor: Cursor): Word {
    const first = cursor.peek();
    if (first.word === undefined && !isContextLocal(first)) throw cursor.unexpected("a macro's name");
    cursor.position++;
    return first.word ?? this.lexer.words.get(this.contexts.nameOf(first));
  }

  evaluate(tokens: readonly Token[], what: string): bigint {
    const cursor = new Cursor(this.defines.expand(tokens));
    const value = this.expressions.readCritical(cursor, what);
    if (!cursor.atEnd) this.scope.object.warn(`${quote(cursor.peek().text)} and what follows it are ignored`);
    return value;
  }

  include(name: string, onlyOnce: boolean): void {
    const { object } = this.scope;
    const file = object.readInclude(name);
    if (!onlyOnce || !this.included.has(file.name)) this.open(file, { origin: object.place.origin });
  }

  noteSection(directive: readonly Token[]): void {
    const [opening, closing] = this.lexer.tokenise('[]');
    this.defines.define(this.lexer.words.get('__?SECT?__'), [opening, ...directive, closing]);
  }

  describeMacro(word: Word): string | undefined {
    return this.macros.describe(word);
  }

  private open(file: SourceFile, caller: Caller | undefined): void {
    this.included.add(file.name);
    this.allowance.addFile(file);
    if (caller) this.allowance.spendOnText(file.text);
    this.input.push(new FileFrame(file, caller, this.lexer));
  }

  private runConditional(line: readonly Token[]): boolean {
    const [match, isBranch, condition, isElse] = CONDITIONAL.exec(line[0].text) ?? [];
    if (match === undefined) return false;
    const { conditionals } = this;
    const test = (): boolean => {
      const [{ text, index }, ...tokens] = this.parameters.substitute(line, this.input.call);
      const found = findTest(CONDITIONAL.exec(text)?.[2].toLowerCase() ?? condition);
      if (!found) throw new SourceError(`unknown preprocessor directive ${quote(text)}`, index);
      return found(tokens, this);
    };
    if (isElse) conditionals.branch('%else');
    else if (isBranch) conditionals.branch('%elif', test);
    else if (condition !== undefined) conditionals.begin(test);
    else conditionals.end('%endif');
    return true;
  }

  private runDirective(tokens: readonly Token[]): boolean {
    const [{ text }] = tokens;
    const name = text.toLowerCase();
    const run = DIRECTIVES.get(name);
    if (run) run(new Cursor(tokens, 1), this);
    else if (/^%[a-z_]/.test(name) && !findFunction(name)) {
      const hint = didYouMean(name, [...DIRECTIVES.keys(), '%if', '%ifdef', '%ifndef', '%elif', '%else', '%endif']);
      throw new SourceError(`unknown preprocessor directive ${quote(text)}${hint}`);
    }
    return run !== undefined;
  }

  /** Starts the macro that the line calls, if it calls one, and returns what is left to assemble first. */
  private callMacro(tokens: readonly Token[], written: readonly Token[]): readonly Token[] {
    if (tokens[0]?.word === undefined) return tokens;
    const afterLabel = tokens[1]?.is(':') ? 2 : 1;
    const wasLonger = written.length > tokens.length;
    const direct = afterLabel === 1 ? this.macros.match(tokens, 0, wasLonger) : undefined;
    const found = direct ?? this.macros.match(tokens, afterLabel, wasLonger);
    if (found === undefined) return tokens;
    const { macro, values } = found;
    const [label, name] = direct ? [undefined, tokens[0]] : [tokens[0], tokens[afterLabel]];
    const call = { macro, name, label, values, id: this.contexts.nextId(), rotation: 0 };
    this.allowance.spend(values.length);
    this.input.push(new MacroFrame(call, { origin: this.scope.object.place.origin, macro: name.text }));
    return label && !macro.takesLabel ? [label, new Token('punctuation', ':', label.index, false)] : [];
  }
}

/** `# 12 "file"`, as the C preprocessor leaves. */
function isLineMarker(tokens: readonly Token[]): boolean {
  return tokens[0].is('#') && tokens[1]?.kind === 'number';
}
