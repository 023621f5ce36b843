import { alignUp } from '../../../../os/alignment.js';
import { ExpressionParser, type Globals } from './expressions.js';
import { Frame } from './frame.js';
import { FunctionCompiler } from './functions.js';
import { Tokens } from './tokens.js';
import { alignmentOf, basicTypes, type Field, type Type } from './types.js';

/** A definition starts at the margin, and all else is indented. That finds a name without parsing anything. */
const DEFINITION = /^(?:enum \{([^}]*)\}|(struct |static )?(?:[a-zA-Z]\w* \**)?(\w+) ?[(=;[{])/gm;

/** Compiles the dialect of C that docs/guests/x86-c-library.md describes, one definition at a time, as each is asked for. */
export class Compiler implements Globals {
  readonly basicTypes: Map<string, Type>;
  /** Where each function and variable starts in the text. */
  readonly definitions = new Map<string, number>();
  readonly exported = new Set<string>();
  private readonly structStarts = new Map<string, number>();
  private readonly structs = new Map<string, Type>();
  private readonly meanings = new Map<string, number | Type>();

  constructor(
    private readonly text: string,
    private readonly word: number,
  ) {
    this.basicTypes = basicTypes(word);
    this.meanings.set('WORD', word);
    for (const { 1: enumerators, 2: keyword, 3: name, index } of text.matchAll(DEFINITION)) {
      if (enumerators !== undefined) this.defineEnumerators(enumerators);
      else if (keyword === 'struct ') this.structStarts.set(name, index);
      else if (keyword === 'static ') this.definitions.set(name, index + keyword.length);
      else {
        this.definitions.set(name, index);
        this.exported.add(name);
      }
    }
  }

  typeNamed(name: string): Type | undefined {
    return this.basicTypes.get(name) ?? this.structs.get(name) ?? this.parseStruct(name);
  }

  meaningOf(name: string): number | Type | undefined {
    if (!this.meanings.has(name) && this.definitions.has(name)) {
      this.meanings.set(name, this.parserOf(name).declaration().type);
    }
    return this.meanings.get(name);
  }

  /** To GAS's syntax. */
  compile(name: string): string {
    const parser = this.parserOf(name);
    const { type } = parser.declaration();
    const lines =
      type.kind === 'function' ? ['.text', `${name}:`, ...parser.compile(type)] : this.variable(name, type, parser);
    return [...lines, '.section .rodata', ...parser.frame.constants].join('\n');
  }

  private parserOf(name: string): FunctionCompiler {
    return new FunctionCompiler(new Tokens(this.text, this.definitions.get(name)!), new Frame(name, this.word), this);
  }

  /** Each is `NAME = number`, or `NAME = number / number` for 32 and 64 bits. */
  private defineEnumerators(list: string): void {
    for (const [, name, narrow, wide] of list.matchAll(/(\w+) = (-?\w+)(?: \/ (\w+))?/g)) {
      this.meanings.set(name, Number(this.word === 8 ? (wide ?? narrow) : narrow));
    }
  }

  private parseStruct(name: string): Type | undefined {
    const start = this.structStarts.get(name);
    if (start === undefined) return undefined;
    const fields = new Map<string, Field>();
    const struct: Type = { kind: 'struct', size: 0, fields };
    this.structs.set(name, struct);
    const tokens = new Tokens(this.text, this.text.indexOf('{', start) + 1);
    const parser = new ExpressionParser(tokens, new Frame(name, this.word), this);
    while (!tokens.accept('}')) {
      const { name: field, type } = parser.declaration();
      const offset = alignUp(struct.size, alignmentOf(type, this.word));
      fields.set(field, { type, offset });
      struct.size = offset + type.size;
      tokens.expect(';');
    }
    struct.size = alignUp(struct.size, this.word);
    return struct;
  }

  /** An initialiser in braces gives the first words of the variable. */
  private variable(name: string, type: Type, parser: ExpressionParser): string[] {
    const { tokens } = parser;
    const heading = [`.balign ${this.word}`, `${name}:`];
    if (!tokens.accept('=')) return ['.bss', ...heading, `.zero ${type.size}`];
    const item = (): string => parser.expression().immediate!;
    const words = tokens.accept('{') ? tokens.list('}', item) : [item()];
    const rest = type.size - words.length * this.word;
    const data = `${this.word === 8 ? '.quad' : '.long'} ${words.join(',')}`;
    return ['.data', ...heading, data, ...(rest > 0 ? [`.zero ${rest}`] : [])];
  }
}
