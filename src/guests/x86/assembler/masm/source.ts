// Reads lines, and carries out what works on them as text: includes, comments, macros and repeat blocks.
import { SourceError, limitError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { MAX_NESTING } from '../../../../asm/limits.js';
import { forEachLine, type Caller, type Origin } from '../../../../asm/origin.js';
import type { SourceFile } from '../../../../asm/program.js';
import { MasmConditionals } from './conditionals.js';
import { argumentOf, equate, expandTexts } from './equates.js';
import { constantOf } from './expressions.js';
import { bindArguments, parametersOf } from './macro-arguments.js';
import type { Reading } from './reading.js';
import { assembleLine, defineLabel } from './statements.js';
import { literalOf, splitArguments, splitWord, substitute, withoutComment } from './text.js';

interface Line {
  readonly text: string;
  readonly origin: Origin;
}

interface Macro {
  readonly parameters: string[];
  readonly body: Line[];
}

/** Lines that are being kept, up to their `endm`. */
interface OpenBody {
  readonly origin: Origin;
  readonly lines: Line[];
  readonly use: (body: Line[]) => void;
  depth: number;
}

const REPEATS = /^(rept|repeat|irp|for|irpc|forc|while)$/;
const LABEL = /^\s*([a-z_$@?][\w$@?]*)\s*(::?)(?!=)/i;
const DEFINES = /^(d[bwdfqt]|equ|proc|endp|label|segment|ends)$/;

/** What a line counts for in the budget of expansion, beyond its characters. */
const LINE_COST = 40;

export class Source {
  private readonly macros = new Map<string, Macro>();
  private readonly conditionals: MasmConditionals;
  private open: OpenBody | undefined;
  /** The character that ends a `comment`. */
  private commentEnd: string | undefined;
  private isLeavingMacro = false;
  private depth = 0;

  constructor(
    private readonly reading: Reading,
    private readonly report: (error: unknown) => void,
  ) {
    this.conditionals = new MasmConditionals(reading, (word) => this.macros.has(word));
  }

  read(): void {
    const { object } = this.reading;
    this.readFile(object.file, undefined);
    const unclosed = this.open ?? this.conditionals.closeTo(0).at(-1);
    if (unclosed === undefined) return;
    object.at(unclosed.origin);
    this.report(new SourceError(`this block has no '${this.open === undefined ? 'endif' : 'endm'}'`));
  }

  private readFile(file: SourceFile, caller: Caller | undefined): void {
    let joined = '';
    let origin: Origin | undefined;
    forEachLine(file, caller, (whole, here) => {
      if (this.reading.hasEnded || this.isComment(whole)) return;
      origin ??= here;
      const code = withoutComment(whole).trimEnd();
      joined += code.endsWith('\\') ? code.slice(0, -1) : code;
      if (/[\\,]/.test(code.slice(-1)) && !/^\s*(title|subttl|page|echo|%out)\b/i.test(code)) return;
      this.line(joined, origin);
      [joined, origin] = ['', undefined];
    });
    if (origin !== undefined) this.line(joined, origin);
  }

  private isComment(text: string): boolean {
    const opening =
      this.commentEnd === undefined ? /^\s*comment(?![\w$?])\s*(?!(?:d[bwd]|equ)\b)(\S)/i.exec(text) : null;
    if (opening !== null) this.commentEnd = opening[1];
    if (this.commentEnd === undefined) return false;
    if (text.includes(this.commentEnd, opening?.[0].length)) this.commentEnd = undefined;
    return true;
  }

  private line(text: string, origin: Origin): void {
    const { object } = this.reading;
    if (text === '') return;
    object.at(origin, origin.caller?.macro === undefined ? Math.max(text.search(/\S/), 0) : 0);
    try {
      object.budget.work(text.length);
      if (this.open === undefined) this.statement(text, origin);
      else this.keep(this.open, text, origin);
    } catch (error) {
      this.report(error);
    }
  }

  private keep(open: OpenBody, text: string, origin: Origin): void {
    const [first, rest] = splitWord(text.replace(LABEL, ''));
    const [word, second] = [first.toLowerCase(), splitWord(rest)[0].toLowerCase()];
    if (REPEATS.test(word) || word === 'macro' || second === 'macro') open.depth++;
    if ((word !== 'endm' && second !== 'endm') || --open.depth > 0) return void open.lines.push({ text, origin });
    if (LABEL.test(text)) open.lines.push({ text: LABEL.exec(text)![0], origin });
    this.open = undefined;
    open.use(open.lines);
  }

  private statement(whole: string, origin: Origin): void {
    const { reading, conditionals } = this;
    const label = LABEL.exec(whole);
    const text = whole.slice(label?.[0].length).replace(/^\s*%(?!out)/i, '');
    const [first, rest] = splitWord(text);
    const [second, afterSecond] = splitWord(rest);
    const [word, next] = [first.toLowerCase(), second.toLowerCase()];
    if (label !== null && conditionals.isActive) defineLabel(label[1], label[2] === '::', reading);
    if (conditionals.handle(word, rest) || !conditionals.isActive) return;
    if (next === 'macro') return this.define(first, afterSecond, origin);
    if (first !== '' && equate(first, next, afterSecond, reading)) return;
    const isDefinition = DEFINES.test(next) || rest.startsWith('=');
    const macro = isDefinition ? undefined : this.macros.get(word);
    if (macro !== undefined)
      return void this.expand(first, macro.body, bindArguments(first, macro.parameters, rest, reading), origin);
    if (isDefinition || !this.directive(word, rest, origin)) assembleLine(expandTexts(text, reading), reading);
  }

  private directive(word: string, rest: string, origin: Origin): boolean {
    const failure = /^\.err(e|nz|n?def|n?b|idni?|difi?)?$/.exec(word);
    if (REPEATS.test(word))
      this.open = { origin, lines: [], depth: 1, use: (body) => this.repeat(word, rest, body, origin) };
    else if (word === 'macro') this.define(...splitWord(rest), origin);
    else if (word === 'include') this.include(literalOf(rest).replace(/^(['"])(.*)\1$/, '$2'), origin);
    else if (word === 'exitm' && this.depth > 0) this.isLeavingMacro = true;
    else if (word === 'purge') for (const name of splitArguments(rest)) this.macros.delete(name.toLowerCase());
    else if (word === 'echo' || word === '%out') this.reading.object.warn(rest);
    else if (word === 'endm' || word === 'exitm') throw new SourceError(`this '${word}' has no 'macro'`);
    else if (failure !== null) {
      if (failure[1] === undefined || this.conditionals.holds(failure[1], rest))
        throw new SourceError(`the source stops itself with ${quote(`${word} ${rest}`.trim())}`);
    } else return /^(title|subtitle|subttl|page|name|includelib)$/.test(word);
    return true;
  }

  private include(name: string, origin: Origin): void {
    const { object } = this.reading;
    const file = object.readInclude(name.replaceAll('\\', '/'));
    object.budget.readFile(file);
    this.nested(() => this.readFile(file, { origin }));
  }

  private define(name: string, parameters: string, origin: Origin): void {
    const use = (body: Line[]): unknown =>
      this.macros.set(name.toLowerCase(), { parameters: parametersOf(parameters), body });
    this.open = { origin, lines: [], depth: 1, use };
  }

  private repeat(word: string, rest: string, body: Line[], origin: Origin): void {
    const { reading } = this;
    const value = (): number => constantOf(expandTexts(rest, reading), reading);
    const round = (values: [string, string][]): boolean => this.expand(word, body, new Map(values), origin);
    reading.object.at(origin);
    if (word === 'while') {
      while (value() !== 0 && round([]));
    } else if (word.startsWith('rep')) {
      for (let left = value(); left > 0 && round([]); left--);
    } else {
      const name = splitWord(rest)[0].toLowerCase();
      const list = literalOf(rest.slice(rest.indexOf(',') + 1).trim());
      const items = word.endsWith('c') ? [...list] : splitArguments(list).map((item) => argumentOf(item, reading));
      items.every((item) => round([[name, item]]));
    }
  }

  /** Returns false if it ended with `exitm`. */
  private expand(name: string, body: Line[], values: Map<string, string>, origin: Origin): boolean {
    const { reading, conditionals } = this;
    const { budget } = reading.object;
    const [caller, openBefore] = [{ origin, macro: name }, conditionals.depth];
    const valueOf = (parameter: string): string | undefined => {
      budget.expand(values.get(parameter)?.length ?? 0);
      return values.get(parameter);
    };
    budget.expand(LINE_COST);
    this.nested(() => {
      let isAtStart = true;
      for (const line of body) {
        budget.expand(LINE_COST + line.text.length);
        isAtStart &&= /^\s*local\s/i.test(line.text);
        if (isAtStart)
          for (const local of splitArguments(splitWord(line.text)[1]))
            values.set(local.toLowerCase(), reading.newName());
        else this.line(substitute(line.text, valueOf), { ...line.origin, caller });
        if (this.isLeavingMacro || reading.hasEnded) break;
      }
    });
    const wasLeft = this.isLeavingMacro;
    if (wasLeft) conditionals.closeTo(openBefore);
    this.isLeavingMacro = false;
    return !wasLeft && !reading.hasEnded;
  }

  private nested(step: () => void): void {
    if (++this.depth > MAX_NESTING) throw limitError(`macros and includes may be nested at most ${MAX_NESTING} deep`);
    step();
    this.depth--;
  }
}
