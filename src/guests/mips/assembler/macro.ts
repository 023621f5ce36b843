import type { Budget } from '../../../asm/budget.js';
import { SourceError } from '../../../asm/diagnostics.js';
import { quote } from '../../../asm/excerpt.js';
import type { Origin } from '../../../asm/origin.js';
import { Token, type TokenReader } from '../../../asm/tokens.js';
import { appendExpanded } from './equivalents.js';
import { labelPrefixLength } from './lexer.js';

export type MacroArgument = readonly Token[];

export class Macro {
  name = '';
  readonly body: { tokens: readonly Token[]; origin: Origin }[] = [];
  /** True while its body runs. */
  expanding = false;
  /** Each parameter's position. */
  readonly parameters = new Map<string, number>();
  private readonly labels = new Set<string>();

  constructor(
    readonly origin: Origin,
    readonly index: number,
  ) {}

  /** Reads `name (%a, %b)`, where the parentheses are optional. */
  readHeading(reader: TokenReader): void {
    const name = reader.expect('name', 'the name of the macro').text;
    const enclosed = reader.take('(');
    while (!reader.atEnd && !reader.sees(')')) {
      const { kind, text, index } = reader.peek();
      if (kind !== 'parameter' && !(kind === 'name' && text.startsWith('$'))) {
        throw reader.unexpected('a parameter such as %value');
      }
      if (this.parameters.has(text)) throw new SourceError(`there are two parameters named ${quote(text)}`, index);
      this.parameters.set(reader.next().text, this.parameters.size);
    }
    if (enclosed) reader.expectPunctuation(')');
    reader.expectEnd();
    this.name = name;
  }

  addStatement(tokens: readonly Token[], origin: Origin): void {
    for (let i = labelPrefixLength(tokens) - 2; i >= 0; i -= 2) this.labels.add(tokens[i].text);
    if (tokens.length > 0) this.body.push({ tokens, origin });
  }

  /** A statement of the body with the arguments put in, and with the macro's labels made private to `expansion`. */
  instantiate(tokens: readonly Token[], values: readonly MacroArgument[], expansion: number, budget: Budget): Token[] {
    const statement: Token[] = [];
    for (const token of tokens) {
      const { kind, text } = token;
      const position = kind === 'parameter' || kind === 'name' ? this.parameters.get(text) : undefined;
      if (position !== undefined) {
        values[position].forEach((part, i) =>
          appendExpanded(statement, part.at(token, (i ? part : token).gap), budget),
        );
      } else if (kind === 'name' && this.labels.has(text)) {
        appendExpanded(statement, new Token(kind, text, expansion, token.index, token.gap), budget);
      } else {
        appendExpanded(statement, token, budget);
      }
    }
    return statement;
  }
}

/** The symbol that a name token stands for: as in MARS, a macro's label carries the number of its expansion. */
export function symbolName({ text, value }: Token): string {
  return value === 0 ? text : `${text}_M${value - 1}`;
}

/** Splits what follows a macro's name at commas, and if asked at spaces too. Enclosing parentheses are dropped. */
export function splitArguments(tokens: readonly Token[], atSpaces: boolean): MacroArgument[] {
  const enclosed = tokens.length > 1 && tokens[0].is('(') && tokens[tokens.length - 1].is(')');
  const values: Token[][] = [];
  for (const token of enclosed ? tokens.slice(1, -1) : tokens) {
    if (values.length === 0 || token.gap === 'comma' || (atSpaces && token.gap === 'space')) values.push([token]);
    else values[values.length - 1].push(token);
  }
  return values;
}

/** Whether spaces around an operator, as in `table + 4`, would split one argument into several. */
export function hasLoneOperator(values: readonly MacroArgument[]): boolean {
  return values.some((value) => value.length === 1 && value[0].kind === 'punctuation');
}
