import { SourceError } from '../../../asm/diagnostics.js';
import { quote } from '../../../asm/excerpt.js';
import { didYouMean } from '../../../asm/nearest-name.js';
import { sourceLine, type Origin } from '../../../asm/origin.js';
import { TokenReader, type Token } from '../../../asm/tokens.js';
import type { Assembly } from './assembly.js';
import { DATA_DIRECTIVES, type Directive } from './data-directives.js';
import { defineLabel, DIRECTIVES, IGNORED_DIRECTIVES } from './directives.js';
import { FORMS } from './forms.js';
import { assembleInstruction } from './instruction.js';
import { labelPrefixLength } from './lexer.js';
import { symbolName } from './macro.js';
import { PREPROCESSOR_DIRECTIVES } from './preprocessor.js';

/** Tells labels, constants, directives, instructions and continued data apart. */
export class StatementAssembler {
  /** The data directive that a line of bare values would continue. */
  private openList: Directive | undefined;
  private reportedCodeInData = false;

  constructor(private readonly assembly: Assembly) {}

  endFile(): void {
    const { layout, symbols } = this.assembly;
    this.openList = undefined;
    layout.enter(layout.text);
    symbols.endFile();
  }

  assemble(tokens: Token[], origin: Origin, macroNames: () => Iterable<string>): void {
    const { assembly } = this;
    const reader = new TokenReader(tokens, labelPrefixLength(tokens));
    for (let i = 0; i < reader.position; i += 2) defineLabel(assembly, tokens[i], origin);
    if (reader.atEnd) return;

    const head = reader.peek();
    if (head.kind !== 'name') return this.continueList(reader, origin);
    if (reader.position + 1 < tokens.length && reader.peek(1).is('=')) return this.defineConstant(reader, origin);
    if (head.text[0] === '.') return this.runDirective(reader, origin);

    const forms = FORMS.get(head.text) ?? FORMS.get(head.text.toLowerCase());
    if (this.continuesList(reader, forms !== undefined)) return this.continueList(reader, origin);
    if (forms === undefined) throw unknownInstruction(reader, origin, macroNames());
    this.openList = undefined;
    reader.expectValid();
    reader.next();
    if (!assembly.layout.current.kind.code) this.reportCodeInData(head, origin);
    assembleInstruction(assembly, forms, reader, origin);
  }

  private defineConstant(reader: TokenReader, origin: Origin): void {
    const { symbols, parser } = this.assembly;
    const name = reader.next();
    reader.next();
    const value = parser.constant(reader);
    reader.expectEnd();
    symbols.defineConstant(symbols.get(symbolName(name)), value, origin, name.index);
  }

  private runDirective(reader: TokenReader, origin: Origin): void {
    const { text, index } = reader.next();
    const name = text.toLowerCase();
    const directive = DIRECTIVES.get(name);
    this.openList = DATA_DIRECTIVES.get(name);
    if (directive !== undefined) {
      directive(this.assembly, reader, origin);
      reader.expectEnd();
    } else if (!IGNORED_DIRECTIVES.has(name)) {
      const message = (): string =>
        `the unknown directive ${quote(text)} is ignored${didYouMean(name, [...DIRECTIVES.keys(), ...PREPROCESSOR_DIRECTIVES])}`;
      this.assembly.diagnostics.warn(message, origin, index);
    }
  }

  /** Whether a statement that begins with a name is more data, as in a table of labels over several lines. */
  private continuesList(reader: TokenReader, isMnemonic: boolean): boolean {
    if (this.openList === undefined || isMnemonic || this.assembly.layout.current.kind.code) return false;
    const following = reader.peek(1);
    const lacksDot = DIRECTIVES.has(`.${reader.peek().text.toLowerCase()}`) && following.gap !== 'comma';
    const lacksColon = DIRECTIVES.has(following.text.toLowerCase());
    return !lacksDot && !lacksColon;
  }

  private continueList(reader: TokenReader, origin: Origin): void {
    const { kind, text, index } = reader.peek();
    if (kind === 'parameter' && reader.peek(1).text !== '(')
      throw new SourceError(`unknown macro parameter ${quote(text)}`, index);
    if (this.openList === undefined && kind === 'integer' && !this.assembly.layout.current.kind.code) {
      this.assembly.diagnostics.warn(
        'these values have no directive; as in MARS, they are taken as .word',
        origin,
        index,
      );
      this.openList = DATA_DIRECTIVES.get('.word');
    }
    if (this.openList === undefined || kind === 'register')
      throw reader.unexpected('a label, an instruction or a directive');
    this.openList(this.assembly, reader, origin);
  }

  /** SPIM stores the words as data, and MARS refuses. Either way once is enough, since one cause has many effects. */
  private reportCodeInData({ index }: Token, origin: Origin): void {
    if (this.reportedCodeInData) return;
    this.reportedCodeInData = true;
    const message = 'this instruction is in a data section; is a .text missing before it?';
    if (this.assembly.settings.mars) throw new SourceError(message, index);
    this.assembly.diagnostics.warn(message, origin, index);
  }
}

function unknownInstruction(reader: TokenReader, origin: Origin, macroNames: Iterable<string>): SourceError {
  const { text, index } = reader.peek();
  const following = reader.peek(1).text.toLowerCase();
  const asDirective = `.${text.toLowerCase()}`;
  let advice: string;
  if (DIRECTIVES.has(asDirective) || PREPROCESSOR_DIRECTIVES.includes(asDirective))
    advice = `; did you mean '${asDirective}'?`;
  else if (sourceLine(origin).text.slice(0, index).trimEnd().endsWith(';'))
    advice = "; comments begin with '#', not ';'";
  else if (FORMS.has(following) || DIRECTIVES.has(following)) advice = "; a label needs a ':' after it";
  else advice = didYouMean(text, [...macroNames, ...FORMS.keys()]);
  return new SourceError(`unknown instruction ${quote(text)}${advice}`, index);
}
