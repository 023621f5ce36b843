import { describeLookAlike } from '../../../../asm/characters.js';
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { MAX_WORD_LENGTH } from '../../../../asm/limits.js';
import type { SourceFile } from '../../../../asm/program.js';
import { bytesOfText } from '../../../../asm/source-text.js';
import { nameTooLong } from '../core/index.js';
import { endOfQuoted, type Statement } from './statements.js';

/** `_WriteFile@20` is one name, and `puts@PLT` is a name with a modifier. */
const NAME = /[A-Za-z_.$\u0080-\u00aa\u00c0-\u1fff\u2070-\uffff][\w.$\u0080-\u1fff\u2070-\uffff]*(?:@\d+)?/y;
const ESCAPE = /\\(?:(\d{1,3})|[xX]([\da-fA-F]*)|(.))/gsu;
const CONTROLS: Record<string, number> = { b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

/** Reads one statement from left to right. It always rests on a character that is not a space. */
export class Cursor {
  readonly text: string;
  position = 0;

  constructor(readonly statement: Statement) {
    this.text = statement.text;
  }

  /** Empty at the end. */
  get next(): string {
    return this.text.charAt(this.position);
  }

  get atEnd(): boolean {
    return this.position >= this.text.length;
  }

  /** In the source line. */
  get column(): number {
    return this.columnOf(this.position);
  }

  advance(count: number): void {
    const { text } = this;
    let position = this.position + count;
    while (position < text.length && text.charCodeAt(position) <= 0x20) position++;
    this.position = position;
  }

  accept(punctuation: string): boolean {
    if (!this.text.startsWith(punctuation, this.position)) return false;
    this.advance(punctuation.length);
    return true;
  }

  expect(punctuation: string): void {
    if (!this.accept(punctuation)) throw this.expected(`'${punctuation}'`);
  }

  expectEnd(): void {
    if (this.atEnd) return;
    const rest = this.text.slice(this.position);
    throw this.error(describeLookAlike(rest[0]) ?? `unexpected ${quote(rest)} at the end of the statement`);
  }

  /** What a sticky pattern matches here. */
  peek(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    return pattern.test(this.text) ? this.text.slice(this.position, pattern.lastIndex) : undefined;
  }

  take(pattern: RegExp): string | undefined {
    const found = this.peek(pattern);
    if (found !== undefined) this.advance(found.length);
    return found;
  }

  peekWord(): string | undefined {
    return this.peek(NAME);
  }

  word(): string | undefined {
    const word = this.take(NAME);
    if (word === undefined || word.length <= MAX_WORD_LENGTH) return word;
    throw nameTooLong();
  }

  /** A symbol's name, which may be in quotes. */
  name(): string {
    const name = this.next === '"' ? this.string() : this.word();
    if (name === undefined) throw this.expected('a name');
    return name;
  }

  rest(): string {
    const rest = this.text.slice(this.position);
    this.position = this.text.length;
    return rest;
  }

  /** Calls `item` for each of any number of items between commas. */
  each(item: () => void): void {
    if (this.atEnd) return;
    do item();
    while (this.accept(','));
  }

  string(): string {
    return new TextDecoder().decode(Uint8Array.from(bytesOf(this.quoted())));
  }

  /** As its file has them. */
  stringBytes(): number[] {
    return bytesOf(this.quoted(), this.statement.origin.file);
  }

  /** `'c`, with or without a closing quote. */
  character(): number {
    const quoted = this.text.slice(this.position, endOfQuoted(this.text, this.position));
    this.advance(quoted.length);
    // The line was trimmed, so a quote at its end was followed by a space.
    if (quoted.length === 1) return 0x20;
    if (quoted[1] === '\\') return CONTROLS[quoted[2]] ?? quoted.charCodeAt(2);
    return bytesOfText(quoted[1], this.statement.origin.file)[0];
  }

  error(message: string, position = this.position): SourceError {
    return new SourceError(message, this.columnOf(position));
  }

  expected(what: string): SourceError {
    const found = this.atEnd ? 'the end of the statement' : quote(this.text.slice(this.position));
    return this.error(
      (this.atEnd ? undefined : describeLookAlike(this.next)) ?? `expected ${what}, but found ${found}`,
    );
  }

  private quoted(): string {
    if (this.next !== '"') throw this.expected('a string in double quotes');
    const quoted = this.text.slice(this.position, endOfQuoted(this.text, this.position));
    if (quoted.length < 2 || !quoted.replaceAll(/\\./gs, '  ').endsWith('"')) {
      throw this.error('this string has no closing quote');
    }
    this.advance(quoted.length);
    return quoted.slice(1, -1);
  }

  private columnOf(position: number): number {
    return this.statement.index + (this.statement.rewritten ? 0 : position);
  }
}

function bytesOf(text: string, file?: SourceFile): number[] {
  const bytes: number[] = [];
  const addPlain = (plain: string): void => {
    for (const byte of bytesOfText(plain, file)) bytes.push(byte);
  };
  let done = 0;
  for (const { 0: escape, 1: octal, 2: hex, 3: other, index } of text.matchAll(ESCAPE)) {
    addPlain(text.slice(done, index));
    done = index + escape.length;
    if (octal !== undefined) bytes.push([...octal].reduce((value, digit) => 8 * value + Number(digit), 0) & 0xff);
    else if (hex !== undefined) bytes.push(parseInt(`0${hex}`.slice(-2), 16));
    else if (other in CONTROLS) bytes.push(CONTROLS[other]);
    else addPlain(other);
  }
  addPlain(text.slice(done));
  return bytes;
}
