// How the text after a macro's name becomes its arguments.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { Cursor } from './cursor.js';
import type { ExpressionParser } from './expressions.js';
import { endOfQuoted } from './statements.js';

export interface Parameter {
  name: string;
  fallback: string;
  required: boolean;
  /** It takes the rest of the line. */
  variadic: boolean;
}

/** On x86 these count as parts of a word, so `1 + 2` is one argument and `1 - 2` is three. */
const WORD_PART = /[\w.$*%\-([{}@\\"'\u0080-\uffff]/;
const KEYWORD = /[A-Za-z_.$][\w.$]*=(?!=)/y;

/** Drops the spaces that GAS drops: all but one between two words. */
export function squeeze(text: string): string {
  let result = '';
  for (let at = 0; at < text.length;) {
    let end = text[at] === '"' || text[at] === "'" ? endOfQuoted(text, at) : at + 1;
    if (text[at] > ' ') result += text.slice(at, end);
    else {
      while (text[end] <= ' ') end++;
      if (at > 0 && WORD_PART.test(text[at - 1]) && WORD_PART.test(text.charAt(end))) result += ' ';
    }
    at = end;
  }
  return result;
}

/** Reads arguments, which commas or spaces separate. */
export class ArgumentReader {
  private readonly cursor: Cursor;

  constructor(
    line: Cursor,
    /** Given under `.altmacro`, which adds `%expression` and `<text>`. */
    private readonly alternate?: ExpressionParser,
  ) {
    this.cursor = new Cursor({ ...line.statement, index: line.column, text: squeeze(line.rest()), rewritten: true });
  }

  parameters(): Parameter[] {
    const { cursor } = this;
    const parameters = new Map<string, Parameter>();
    cursor.accept(',');
    while (!cursor.atEnd) {
      const name = cursor.name();
      if (parameters.has(name)) throw cursor.error(`there are two parameters named ${quote(name)}`);
      const qualifier = cursor.accept(':') ? cursor.name() : undefined;
      if (qualifier !== undefined && qualifier !== 'req' && qualifier !== 'vararg') {
        throw cursor.error(`expected 'req' or 'vararg' after the colon, but found ${quote(qualifier)}`);
      }
      const fallback = cursor.accept('=') ? this.argument() : (cursor.accept(','), '');
      parameters.set(name, { name, fallback, required: qualifier === 'req', variadic: qualifier === 'vararg' });
    }
    return [...parameters.values()];
  }

  all(): string[] {
    const values: string[] = [];
    while (!this.cursor.atEnd) values.push(this.argument());
    return values;
  }

  bind(macro: string, parameters: readonly Parameter[]): Map<string, string> {
    const { cursor } = this;
    const values = new Map(parameters.map(({ name }) => [name, '']));
    for (let position = 0; !cursor.atEnd;) {
      const keyword = cursor.take(KEYWORD)?.slice(0, -1);
      if (keyword !== undefined) {
        if (!values.has(keyword)) throw new SourceError(`the macro ${quote(macro)} has no parameter ${quote(keyword)}`);
        values.set(keyword, this.argument());
        continue;
      }
      const parameter = parameters[position++];
      if (parameter === undefined) {
        throw new SourceError(
          `the macro ${quote(macro)} takes at most ${parameters.length} arguments; a space also separates them`,
        );
      }
      values.set(parameter.name, parameter.variadic ? cursor.rest() : this.argument());
    }
    for (const { name, fallback, required } of parameters) {
      if (values.get(name) !== '') continue;
      if (required) throw new SourceError(`the macro ${quote(macro)} needs a value for ${quote(name)}`);
      values.set(name, fallback);
    }
    return values;
  }

  /** Also passes the comma after it. */
  private argument(): string {
    const { cursor, alternate } = this;
    const value =
      alternate && cursor.accept('%')
        ? String(alternate.constant(cursor))
        : alternate && cursor.next === '<'
          ? this.bracketed()
          : this.plain();
    cursor.accept(',');
    return value;
  }

  private bracketed(): string {
    const text = this.cursor.take(/<(?:!.|[^!>])*>/y);
    if (text === undefined) throw this.cursor.error("this '<' has no closing '>'");
    return text.slice(1, -1).replace(/!(.)/g, '$1');
  }

  private plain(): string {
    const { cursor } = this;
    const { text, position: start } = cursor;
    if (text[start] === '"') {
      const quoted = text.slice(start, endOfQuoted(text, start));
      cursor.advance(quoted.length);
      return this.alternate ? quoted : quoted.slice(1, -1);
    }
    let end = start;
    for (let depth = 0; end < text.length && text[end] !== ',' && (depth > 0 || text[end] !== ' ');) {
      if ('(['.includes(text[end])) depth++;
      else if (')]'.includes(text[end])) depth--;
      end = text[end] === '"' || text[end] === "'" ? endOfQuoted(text, end) : end + 1;
    }
    cursor.advance(end - start);
    return text.slice(start, end);
  }
}
