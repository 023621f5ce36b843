// The C preprocessor's macros, and their expansion.
import type { Budget } from '../../../../../asm/budget.js';
import { limitError, SourceError } from '../../../../../asm/diagnostics.js';
import { quote } from '../../../../../asm/excerpt.js';
import { MAX_NESTING, TOKEN_EXPANSION_COST } from '../../../../../asm/limits.js';
import type { Origin } from '../../../../../asm/origin.js';

/** A dollar sign is no part of a name, so that `$SIZE` is expanded. */
const TOKEN = /\s+|[A-Za-z_]\w*|\d[\w.]*|"(?:\\.|[^"\\])*"?|'(?:\\.|[^\\'])'|##|\.\.\.|[^]/g;
const HEADING = /^([A-Za-z_]\w*)(?:\(([^)]*)\))?/;

const MAX_PARAMETERS = 256;

interface Definition {
  parameters: string[] | undefined;
  variadic: boolean;
  body: string[];
}

/** With the macros whose expansion it came from, which are not expanded in it again. */
interface Token {
  text: string;
  hidden?: readonly string[];
}

const isSpace = (text: string | undefined): boolean => text?.trim() === '';
const tokensOf = (text: string): string[] => text.match(TOKEN) ?? [];
const textOf = (tokens: Token[]): string => tokens.map(({ text }) => text).join('');

export class Definitions {
  readonly byName = new Map<string, Definition>();

  constructor(private readonly budget: Budget) {}

  /** Takes what follows `#define`. */
  define(text: string): void {
    const [heading, name, list] = HEADING.exec(text) ?? [];
    if (heading === undefined) throw new SourceError('expected a name after #define');
    const parameters = list?.split(',').map((parameter) => parameter.replace('...', '').trim() || '__VA_ARGS__');
    if (parameters && parameters.length > MAX_PARAMETERS) {
      throw limitError(`a macro may have at most ${MAX_PARAMETERS} parameters`);
    }
    const body = tokensOf(text.slice(heading.length).trim()).filter(
      (token, i, all) => !isSpace(token) || (all[i - 1] !== '##' && all[i + 1] !== '##'),
    );
    this.byName.set(name, { parameters, variadic: list?.includes('...') === true, body });
  }

  expandText(text: string, { file, line }: Origin): string {
    this.byName.set('__LINE__', { parameters: undefined, variadic: false, body: [String(line)] });
    this.byName.set('__FILE__', { parameters: undefined, variadic: false, body: [JSON.stringify(file.name)] });
    const words = tokensOf(text);
    if (!words.some((word) => this.byName.has(word))) return text;
    return textOf(
      this.expand(
        words.map((text) => ({ text })),
        0,
      ),
    );
  }

  private expand(tokens: Token[], depth: number): Token[] {
    const done: Token[] = [];
    const waiting = tokens.toReversed();
    for (let token = waiting.pop(); token; token = waiting.pop()) {
      const { text: name, hidden = [] } = token;
      const definition = hidden.includes(name) ? undefined : this.byName.get(name);
      const values = definition?.parameters ? this.takeArguments(name, definition, waiting) : [];
      if (definition === undefined || values === undefined) {
        done.push(token);
        continue;
      }
      if (depth + hidden.length > MAX_NESTING) throw limitError(`macros may be nested at most ${MAX_NESTING} deep`);
      const nowHidden = [...hidden, name];
      this.budget.expand(TOKEN_EXPANSION_COST + definition.body.length);
      for (const { text, hidden: own } of this.substitute(definition, values, depth).reverse()) {
        waiting.push({ text, hidden: own?.includes(text) ? [...nowHidden, text] : nowHidden });
      }
    }
    return done;
  }

  /** Undefined if no parenthesis follows the name. */
  private takeArguments(name: string, { parameters, variadic }: Definition, waiting: Token[]): Token[][] | undefined {
    const opening = waiting.findLastIndex(({ text }) => !isSpace(text));
    if (waiting[opening]?.text !== '(') return undefined;
    waiting.length = opening;
    const count = parameters!.length;
    const values: Token[][] = [[]];
    for (let depth = 1; ;) {
      const token = waiting.pop();
      if (token === undefined) throw new SourceError(`the arguments of ${quote(name)} must end on this line`);
      this.budget.expand(1);
      if (token.text === '(') depth++;
      if (token.text === ')' && --depth === 0) break;
      const value = values[values.length - 1];
      if (token.text === ',' && depth === 1 && !(variadic && values.length === count)) values.push([]);
      else if (value.length > 0 || !isSpace(token.text)) value.push(token);
    }
    if (variadic && values.length === count - 1) values.push([]);
    if (values.length !== count) throw new SourceError(`${quote(name)} takes ${count} arguments, not ${values.length}`);
    for (const value of values) if (isSpace(value.at(-1)?.text)) value.pop();
    return values;
  }

  private substitute({ parameters = [], body }: Definition, values: Token[][], depth: number): Token[] {
    const result: Token[] = [];
    const valueAt = (i: number): Token[] | undefined => values[parameters.indexOf(body[i])];
    for (let i = 0; i < body.length; i++) {
      const isPasted = body[i] === '##' && i > 0 && ++i < body.length;
      const value = valueAt(i);
      let part: Token[];
      if (body[i] === '#' && valueAt(i + 1)) part = [{ text: JSON.stringify(textOf(valueAt(++i)!)) }];
      else if (value === undefined) part = [{ text: body[i] ?? '' }];
      else part = isPasted || body[i + 1] === '##' ? value : this.expand(value, depth + 1);
      if (isPasted) {
        const left = result.pop()?.text ?? '';
        // `, ## __VA_ARGS__` drops the comma when there are none.
        const pasted = left === ',' && part.length === 0 ? '' : left + (part[0]?.text ?? '');
        part = [...tokensOf(pasted).map((text) => ({ text })), ...part.slice(1)];
      }
      for (const token of part) {
        this.budget.expand(TOKEN_EXPANSION_COST + token.text.length);
        result.push(token);
      }
    }
    return result;
  }
}
