// Lines as FASM and MASM read them. A token is its text; a quoted string is a double quote and then its contents.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import type { SourceFile } from '../../../../asm/program.js';
import { bytesOfText } from '../../../../asm/source-text.js';

export type Tokens = readonly string[];

export const SYMBOL_CHARACTERS = '+-*/=<>()[]{}:,|&~#`';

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

/** A name as it was written, without what FASM's `local` adds. */
export function withoutSerial(name: string): string {
  return name.replace(/(?<=.)\?\d+/g, '');
}

/** As `file` has them. */
export function bytesOfString(token: string, file: SourceFile | undefined): Uint8Array {
  return bytesOfText(token.slice(1), file);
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
