// FASM's first stage, which sees only text: includes, symbolic constants, macros and structures.
import { SourceError, limitError } from '../../../../asm/diagnostics.js';
import { MAX_STATEMENT_TOKENS } from '../../../../asm/limits.js';
import { forEachLine, type Caller, type Origin } from '../../../../asm/origin.js';
import type { SourceFile } from '../../../../asm/program.js';
import { negativeCount, type ObjectFile } from '../core/index.js';
import { Reader, isName, type Tokens } from '../core/word-reader.js';
import { calculate } from './expressions.js';
import { checkFormat } from './formats.js';
import { MAX_MACRO_DEPTH } from './limits.js';
import { Body, expand, readArguments, readParameter, readSignature, tooManyTokens } from './macros.js';
import type { Arguments, Bindings, Signature } from './macros.js';
import { matchPattern, readPattern } from './match.js';
import { scan, type Line } from './scanner.js';

interface Macro {
  readonly signature: Signature;
  readonly body: Body;
  /** Inside a macro, its name has the meaning that it had before. */
  running: boolean;
}

/** A block in braces that is being read. */
interface OpenBlock {
  readonly origin: Origin;
  readonly use: (body: Body) => void;
  /** Undefined before the opening brace. */
  body: Body | undefined;
}

/** What a line and a repetition count for in the budget of expansion, beyond their characters. */
const LINE_COST = 8;
const REPETITION_COST = 16;

/** Each name has a stack of meanings. */
class Definitions<Meaning> extends Map<string, Meaning[]> {
  push(name: string, meaning: Meaning): void {
    const stack = this.get(name);
    if (stack === undefined) this.set(name, [meaning]);
    else stack.push(meaning);
  }

  pop(names: string[]): void {
    for (const name of names) this.get(name)?.pop();
  }
}

export class Preprocessor {
  private readonly fixes = new Definitions<Tokens>();
  private readonly constants = new Definitions<Tokens>();
  private readonly macros = new Definitions<Macro>();
  private readonly structures = new Definitions<Macro>();
  private readonly postponed: (() => void)[] = [];
  private open: OpenBlock | undefined;
  private depth = 0;
  private serial = 0;

  constructor(
    private readonly object: ObjectFile,
    private readonly output: (line: Line) => void,
  ) {}

  /** The first error ends it, since what follows a broken macro means little. */
  run(): void {
    const { object } = this;
    try {
      this.readFile(object.file, undefined);
      while (this.open === undefined && this.postponed.length > 0) this.postponed.pop()!();
      if (this.open !== undefined) {
        object.at(this.open.origin);
        throw new SourceError(`this block has no ${this.open.body === undefined ? "opening '{'" : "closing '}'"}`);
      }
    } catch (error) {
      object.report(error);
      object.diagnostics.throwIfFailed();
    }
  }

  private readFile(file: SourceFile, caller: Caller | undefined): void {
    let tokens: string[] = [];
    let origin: Origin | undefined;
    forEachLine(file, caller, (text, here) => {
      this.object.at(here);
      origin ??= here;
      if (scan(text, tokens)) return;
      this.fixAndProcess(tokens, origin);
      [tokens, origin] = [[], undefined];
    });
    if (origin !== undefined) this.fixAndProcess(tokens, origin);
  }

  private fixAndProcess(tokens: Tokens, origin: Origin): void {
    if (tokens[1]?.toLowerCase() === 'fix' && isName(tokens[0])) this.fixes.push(tokens[0], tokens.slice(2));
    else this.process(this.replace(tokens, this.fixes), origin);
  }

  private process(line: Tokens, origin: Origin): void {
    this.object.budget.work(line.length + 1);
    const reader = new Reader(line);
    while (!reader.atEnd) {
      this.object.at(origin);
      if (this.open !== undefined) this.collect(this.open, reader, origin);
      else this.statement(reader, origin);
    }
  }

  private collect(open: OpenBlock, reader: Reader, origin: Origin): void {
    if (open.body === undefined) reader.expect('{');
    open.body ??= new Body();
    open.body.add({ tokens: reader.until('}'), origin });
    if (!reader.take('}')) return;
    this.open = undefined;
    open.use(open.body);
  }

  /** Reads a label, the head of a block, or else the rest of the line. */
  private statement(reader: Reader, origin: Origin): void {
    const [first, second] = [reader.peek(), reader.peek(1)];
    if (isName(first)) {
      reader.position++;
      if (this.directive(first.toLowerCase(), reader, origin)) return;
      const macro = latest(this.macros, first);
      if (macro !== undefined) return this.call(first, macro, reader, origin);
      if (second === ':') {
        const label = this.replace([first], this.constants);
        if (label.length === 1) {
          const colons = reader.peek(1) === ':' ? [':', ':'] : [':'];
          reader.position += colons.length;
          return this.output({ tokens: [label[0], ...colons], origin });
        }
      } else if (reader.take('equ')) {
        return this.constants.push(first, this.replace(reader.rest(), this.constants));
      } else if (second !== undefined) {
        const structure = latest(this.structures, second);
        if (structure !== undefined) return this.call(reader.name(), structure, reader, origin, first);
      }
      reader.position--;
    }
    const tokens = this.replace(reader.rest(), this.constants);
    // Said at once: the includes that follow `format PE` are not there, and would hide the cause.
    if (tokens[0]?.toLowerCase() === 'format') checkFormat(tokens);
    if (tokens.length > 0) this.output({ tokens, origin });
  }

  private directive(word: string, reader: Reader, origin: Origin): boolean {
    const head = (): Reader => new Reader(reader.until('{'));
    switch (word) {
      case 'include':
        this.include(reader, origin);
        break;
      case 'define':
        this.constants.push(reader.name(), reader.rest());
        break;
      case 'restore':
      case 'purge':
      case 'restruc':
        (word === 'restore' ? this.constants : word === 'purge' ? this.macros : this.structures).pop(reader.names());
        break;
      case 'macro':
      case 'struc': {
        const [name, signature] = [reader.name(`the ${word}'s name`), readSignature(head())];
        const definitions = word === 'macro' ? this.macros : this.structures;
        this.open = {
          origin,
          body: undefined,
          use: (body) => definitions.push(name, { signature, body, running: false }),
        };
        break;
      }
      case 'postpone': {
        const later = (body: Body) => () => this.instantiate(word, body, once(new Map()), origin);
        this.open = { origin, body: undefined, use: (body) => this.postponed.push(later(body)) };
        break;
      }
      case 'rept':
      case 'irp':
      case 'irps':
      case 'irpv':
      case 'match': {
        const values = this.argumentsOfBlock(word, head());
        const use = (body: Body): void => values && this.instantiate(word, body, values, origin);
        this.open = { origin, body: undefined, use };
        break;
      }
      default:
        return false;
    }
    return true;
  }

  private include(reader: Reader, origin: Origin): void {
    const name = reader.string("a file's name");
    reader.expectEnd();
    const file = this.object.readInclude(name.replaceAll('\\', '/'));
    this.object.budget.readFile(file);
    this.nested(() => this.readFile(file, { origin }));
  }

  /** Undefined if the block is to be skipped. */
  private argumentsOfBlock(word: string, reader: Reader): Arguments | undefined {
    if (word === 'match') {
      const bindings = matchPattern(readPattern(reader), this.replace(reader.rest(), this.constants));
      return bindings && once(bindings);
    }
    const groups = word === 'rept' ? this.counters(reader) : this.items(word, reader);
    return groups.length === 0 ? undefined : { common: new Map(), groups };
  }

  private counters(reader: Reader): Bindings[] {
    const number = (): bigint => calculate(reader, (name) => this.constants.get(name)?.at(-1), this.object.budget);
    const count = Number(number());
    if (count < 0) throw new SourceError(negativeCount(count));
    const counters: [string, bigint][] = [];
    while (!reader.atEnd) {
      if (counters.length > 0) reader.expect(',');
      counters.push([reader.name("a counter's name"), reader.take(':') ? number() : 1n]);
    }
    this.object.budget.expand(count * REPETITION_COST * Math.max(counters.length, 1));
    const spelled = (value: bigint): Tokens => (value < 0n ? ['-', String(-value)] : [String(value)]);
    return Array.from(
      { length: count },
      (_, i) => new Map(counters.map(([name, base]) => [name, spelled(base + BigInt(i))])),
    );
  }

  private items(word: string, reader: Reader): Bindings[] {
    const parameter = readParameter(reader);
    reader.expect(',');
    if (word === 'irp') return readArguments(word, { single: [], group: [parameter] }, reader).groups;
    const values = word === 'irps' ? reader.rest().map((token) => [token]) : (this.constants.get(reader.name()) ?? []);
    reader.expectEnd();
    this.object.budget.expand(values.length);
    return values.map((value) => new Map([[parameter.name, value]]));
  }

  private call(name: string, macro: Macro, reader: Reader, origin: Origin, label?: string): void {
    const values = { ...readArguments(name, macro.signature, reader), label };
    if (label !== undefined && !macro.body.hasLoneDot) {
      this.output({ tokens: [...this.replace([label], this.constants), ':'], origin });
    }
    macro.running = true;
    this.instantiate(name, macro.body, values, origin);
    macro.running = false;
  }

  private instantiate(name: string, body: Body, values: Arguments, origin: Origin): void {
    const caller = { origin, macro: name };
    const emit = (tokens: Tokens, line: Line): void => {
      this.object.budget.expand(LINE_COST + lengthOf(tokens));
      this.process(tokens, { ...line.origin, caller });
    };
    this.nested(() => expand(body, values, () => ++this.serial, emit));
  }

  private nested(step: () => void): void {
    if (++this.depth > MAX_MACRO_DEPTH) {
      throw limitError(`macros and includes may be nested at most ${MAX_MACRO_DEPTH} deep`);
    }
    step();
    this.depth--;
  }

  private replace(tokens: Tokens, definitions: Definitions<Tokens>): Tokens {
    if (definitions.size === 0 || !tokens.some((token) => definitions.has(token))) return tokens;
    const result: string[] = [];
    for (const token of tokens) {
      const value = definitions.get(token)?.at(-1);
      if (value !== undefined) this.object.budget.expand(lengthOf(value));
      for (const each of value ?? [token]) result.push(each);
      if (result.length > MAX_STATEMENT_TOKENS) throw tooManyTokens();
    }
    return result;
  }
}

function latest(definitions: Definitions<Macro>, name: string): Macro | undefined {
  return definitions.get(name)?.findLast(({ running }) => !running);
}

function once(common: Bindings): Arguments {
  return { common, groups: [new Map()] };
}

function lengthOf(tokens: Tokens): number {
  return tokens.reduce((length, token) => length + token.length, 0);
}
