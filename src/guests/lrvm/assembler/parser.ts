// Source text to statements. Nothing has an address yet.

import type { Budget } from '../../../asm/budget.js';
import { SourceError, limitError, type Diagnostics } from '../../../asm/diagnostics.js';
import { quote } from '../../../asm/excerpt.js';
import { MAX_INCLUDES, MAX_NESTING } from '../../../asm/limits.js';
import { didYouMean } from '../../../asm/nearest-name.js';
import { type Caller, type Origin, forEachLine } from '../../../asm/origin.js';
import type { IncludeReader, SourceFile } from '../../../asm/program.js';
import { TokenReader, type Token } from '../../../asm/tokens.js';
import { counted } from '../../../asm/wording.js';
import { FORMS, type Field, type Form } from '../encodings.js';
import { REGISTER_NAMES } from '../names.js';
import { parseExpression, type Expression } from './expression.js';
import { Lexer, stringOf } from './lexer.js';
import type { Definition, Symbols } from './symbols.js';

export type WrittenOperand = Expression | { kind: 'register'; code: number; index: number };

type Content =
  | { kind: 'symbol'; definition: Definition }
  | { kind: 'instruction'; form: Form; operands: WrittenOperand[] }
  /** Without `bytes`, each item has its own width. */
  | { kind: 'data'; bytes?: number; items: Expression[] }
  | { kind: '#res' | '#align' | '#addr'; amount: Expression };

export type Statement = Content & { origin: Origin; index: number };

/** Statements are held in memory, at some hundreds of bytes each. This many fill a ROM of 8 MiB. */
const MAX_ITEMS = 2 << 20;

/** By what other machines call them. The nearest spelling would mislead: `mod` for `mov`, `xor` for `or`. */
const OWN_MNEMONICS = new Map(
  Object.entries({ mov: 'cpy', or: 'bor', jmp: 'jp', xchg: 'ex', int: 'itr', hlt: 'halt' }),
);

const DATA_BYTES = new Map([8, 16, 24, 32, 64].map((bits) => [`#d${bits}`, bits / 8]));
const DIRECTIVES = ['#d', ...DATA_BYTES.keys(), '#res', '#align', '#addr', '#const', '#include'];

export class Parser {
  readonly statements: Statement[] = [];
  private items = 0;
  private includes = 0;
  private depth = 0;

  constructor(
    private readonly symbols: Symbols,
    private readonly diagnostics: Diagnostics,
    private readonly budget: Budget,
    private readonly readInclude: IncludeReader,
  ) {}

  parseFile(file: SourceFile, caller?: Caller): void {
    const lexer = new Lexer(this.budget);
    forEachLine(file, caller, (text, origin) => {
      try {
        if (origin.line === 1) this.budget.readFile(file);
        this.budget.work(1);
        const tokens = lexer.tokens(text, origin);
        if (tokens.length > 0) this.parseLine(new TokenReader(tokens), origin);
      } catch (error) {
        this.diagnostics.report(error, origin, 0);
      }
    });
    if (!lexer.openComment) return;
    const { origin, index } = lexer.openComment;
    this.diagnostics.report(new SourceError("this comment has no closing '*;'"), origin, index);
  }

  private parseLine(reader: TokenReader, origin: Origin): void {
    while (reader.peek().kind === 'name' && reader.peek(1).is(':')) {
      const label = reader.next();
      reader.next();
      this.add({ kind: 'symbol', definition: this.symbols.define(label, origin) }, origin, label);
    }
    if (reader.atEnd) return;
    const first = reader.expect('name', 'an instruction, a directive or a label');
    let content: Content | undefined;
    if (first.text[0] === '#') content = this.directive(first, reader, origin);
    else content = reader.sees('=') ? this.constant(first, reader, origin) : this.instruction(first, reader);
    reader.expectEnd();
    if (content) this.add(content, origin, first);
  }

  private add(content: Content, origin: Origin, { index }: Token): void {
    this.items += content.kind === 'data' ? content.items.length : 1;
    if (this.items > MAX_ITEMS)
      throw limitError(`a program may have ${MAX_ITEMS} instructions, symbols and data items`);
    this.statements.push(Object.assign(content, { origin, index }));
  }

  private expression(reader: TokenReader): Expression {
    return parseExpression(reader, (token) => this.symbols.fullName(token));
  }

  private constant(name: Token, reader: TokenReader, origin: Origin): Content {
    const definition = this.symbols.define(name, origin);
    reader.expectPunctuation('=');
    definition.expression = this.expression(reader);
    return { kind: 'symbol', definition };
  }

  private directive({ text, index }: Token, reader: TokenReader, origin: Origin): Content | undefined {
    const name = text.toLowerCase();
    if (name === '#res' || name === '#align' || name === '#addr')
      return { kind: name, amount: this.expression(reader) };
    if (name === '#const') return this.constant(reader.expect('name', "the constant's name"), reader, origin);
    if (name === '#include') return void this.include(reader.expect('string', 'a file name in quotes'), origin);
    if (name !== '#d' && !DATA_BYTES.has(name)) {
      const hint = didYouMean(name, DIRECTIVES) || `; there are ${DIRECTIVES.join(', ')}`;
      throw new SourceError(`there is no directive ${quote(text)}${hint}`, index);
    }
    const items: Expression[] = [];
    do items.push(this.expression(reader));
    while (reader.take(',') && !reader.atEnd);
    return { kind: 'data', bytes: DATA_BYTES.get(name), items };
  }

  private include(name: Token, origin: Origin): void {
    if (++this.includes > MAX_INCLUDES) throw limitError(`a program may include files ${MAX_INCLUDES} times`);
    if (this.depth === MAX_NESTING) throw limitError(`includes nest more than ${MAX_NESTING} deep: is there a cycle?`);
    let file: SourceFile;
    try {
      file = this.readInclude(stringOf(name), origin.file.name);
    } catch (error) {
      const message = `cannot include ${quote(name.text)}: ${(error as Error).message}`;
      throw new SourceError(message, name.index, 'unreadable-file');
    }
    this.depth++;
    this.parseFile(file, { origin });
    this.depth--;
  }

  private instruction({ text, index }: Token, reader: TokenReader): Content {
    const mnemonic = text.toLowerCase();
    const forms = FORMS.filter((form) => form.mnemonic === mnemonic);
    if (forms.length === 0) {
      const own = OWN_MNEMONICS.get(mnemonic);
      const hint = own ? `; LASM calls it '${own}'` : didYouMean(mnemonic, new Set(FORMS.map((form) => form.mnemonic)));
      throw new SourceError(`there is no instruction ${quote(text)}${hint}`, index);
    }
    const operands: WrittenOperand[] = [];
    if (!reader.atEnd) {
      do operands.push(this.operand(reader, forms.at(-1)!.written[operands.length]));
      while (reader.take(','));
      if (!reader.atEnd) throw reader.unexpected("',' or the end of the line");
    }
    const form = forms.find(({ written }) => written.length === operands.length);
    if (!form) {
      const counts = forms.map(({ written }) => written.length).join(' or ');
      throw new SourceError(`${mnemonic} takes ${counted(counts, 'operand')}, not ${operands.length}`, index);
    }
    const misfit = operands.findIndex(({ kind }, place) => form.written[place].bytes === 0 && kind !== 'register');
    if (misfit >= 0)
      throw new SourceError(`operand ${misfit + 1} of ${mnemonic} must be a register`, operands[misfit].index);
    return { kind: 'instruction', form, operands };
  }

  private operand(reader: TokenReader, field: Field | undefined): WrittenOperand {
    const { kind, text, index } = reader.peek();
    const standsAlone = kind === 'name' && (reader.peek(1).is(',') || reader.peek(1).kind === 'end');
    const code = standsAlone ? REGISTER_NAMES.indexOf(text.toLowerCase()) : -1;
    // Where a flag belongs, `cf` is the flag even if the program has a symbol of that name.
    const named = standsAlone ? field?.names?.[text.toUpperCase()] : undefined;
    if (code < 0 && named === undefined) return this.expression(reader);
    reader.next();
    return code < 0 ? { kind: 'number', number: { value: BigInt(named!) }, index } : { kind: 'register', code, index };
  }
}
