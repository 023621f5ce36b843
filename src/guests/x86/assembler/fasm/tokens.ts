// A token is its text. A quoted string is a double quote and then its contents.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { MAX_WORD_LENGTH } from '../../../../asm/limits.js';
import type { Origin } from '../../../../asm/origin.js';

export type Tokens = readonly string[];

export interface Line {
  readonly tokens: Tokens;
  readonly origin: Origin;
}

const SYMBOL_CHARACTERS = '+-*/=<>()[]{}:,|&~#`';
const ENDS_NAME = new Uint8Array(128).fill(1, 0, 33);
for (const character of `${SYMBOL_CHARACTERS};\\`) ENDS_NAME[character.charCodeAt(0)] = 1;

export function isString(token: string): boolean {
  return token[0] === '"';
}

/** Numbers are names too, until the assembler reads them. */
export function isName(token: string | undefined): token is string {
  return token !== undefined && token[0] !== '"' && !(token.length === 1 && SYMBOL_CHARACTERS.includes(token));
}

export function describe(token: string | undefined): string {
  if (token === undefined) return 'the end of the line';
  return quote(isString(token) ? `${token}"` : withoutSerial(token));
}

/** A name as it was written, without what `local` adds. */
export function withoutSerial(name: string): string {
  return name.replace(/(?<=.)\?\d+/g, '');
}

/** Adds the tokens of text[start, end) to `tokens`. Returns whether a backslash joins the next line to it. */
export function scan(text: string, start: number, end: number, tokens: string[]): boolean {
  for (let at = start; at < end;) {
    const character = text[at];
    if (character <= ' ') at++;
    else if (character === ';') break;
    else if (character === '"' || character === "'") at = scanString(text, at, start, end, tokens);
    else {
      const first = at;
      while (text[at] === '\\') at++;
      if (at > first && (at >= end || text[at] <= ' ' || text[at] === ';')) return continues(text, at, start, end);
      if (ENDS_NAME[text.charCodeAt(at)] === 1) at++;
      else while (at < end && ENDS_NAME[text.charCodeAt(at)] !== 1) at++;
      if (at - first > MAX_WORD_LENGTH) {
        throw new SourceError(`a name may have at most ${MAX_WORD_LENGTH} characters`, first - start);
      }
      tokens.push(text.slice(first, at));
    }
  }
  return false;
}

function continues(text: string, at: number, start: number, end: number): true {
  if (/^\s*(;|$)/.test(text.slice(at, end))) return true;
  throw new SourceError("only a comment may follow the '\\' that continues a line", at - start);
}

function scanString(text: string, first: number, start: number, end: number, tokens: string[]): number {
  const mark = text[first];
  let at = first + 1;
  for (; at < end && (text[at] !== mark || text[at + 1] === mark); at++) if (text[at] === mark) at++;
  if (at >= end) throw new SourceError('this string has no closing quote', first - start);
  tokens.push(`"${text.slice(first + 1, at).replaceAll(mark + mark, mark)}`);
  return at + 1;
}

export function bytesOfString(token: string): Uint8Array {
  return new TextEncoder().encode(token.slice(1));
}

/** A cursor over a line. Keywords are given in lower case, and match in any. */
export class Reader {
  constructor(
    readonly tokens: Tokens,
    public position = 0,
  ) {}

  get atEnd(): boolean {
    return this.position >= this.tokens.length;
  }

  peek(ahead = 0): string | undefined {
    return this.tokens[this.position + ahead];
  }

  /** In lower case; empty at the end. */
  peekWord(ahead = 0): string {
    return this.peek(ahead)?.toLowerCase() ?? '';
  }

  take(keyword: string): boolean {
    const token = this.peek();
    if (token !== keyword && (token?.length !== keyword.length || token.toLowerCase() !== keyword)) return false;
    this.position++;
    return true;
  }

  expect(keyword: string): void {
    if (!this.take(keyword)) throw this.unexpected(`'${keyword}'`);
  }

  name(expected = 'a name'): string {
    if (!isName(this.peek())) throw this.unexpected(expected);
    return this.tokens[this.position++];
  }

  /** The contents of a quoted string. */
  string(expected: string): string {
    if (this.atEnd || !isString(this.peek()!)) throw this.unexpected(`${expected} in quotes`);
    return this.tokens[this.position++].slice(1);
  }

  names(): string[] {
    const names = [this.name()];
    while (this.take(',')) names.push(this.name());
    this.expectEnd();
    return names;
  }

  /** Up to, and not including, the next `stop`. */
  until(stop: string): Tokens {
    const found = this.tokens.indexOf(stop, this.position);
    return this.tokens.slice(this.position, (this.position = found < 0 ? this.tokens.length : found));
  }

  rest(): Tokens {
    return this.tokens.slice(this.position, (this.position = this.tokens.length));
  }

  expectEnd(): void {
    if (!this.atEnd) throw this.unexpected('the end of the line');
  }

  unexpected(expected: string): SourceError {
    return new SourceError(`expected ${expected}, but found ${describe(this.peek())}`);
  }
}
