import { describeLookAlike } from '../../../../asm/characters.js';
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { TokenCursor } from '../../../../asm/tokens.js';
import type { Word } from './words.js';

/** `percent` is whatever the preprocessor owns: `%define`, `%1`, `%%label`, `%$label`, `%[...]`, `%+`. */
export type TokenKind = 'name' | 'number' | 'real' | 'string' | 'punctuation' | 'percent' | 'invalid' | 'end';

export class Token {
  constructor(
    readonly kind: TokenKind,
    /** As written. */
    readonly text: string,
    /** In the line, from 0. */
    readonly index: number,
    /** White space comes before it, so it is not pasted to the previous token. */
    readonly spaced: boolean,
    /** Of a name. */
    readonly word: Word | undefined = undefined,
  ) {}

  is(punctuation: string): boolean {
    return this.kind === 'punctuation' && this.text === punctuation;
  }

  /** A copy that stands elsewhere, so that a caret points into the right line. */
  at(index: number, spaced = this.spaced): Token {
    return new Token(this.kind, this.text, index, spaced, this.word);
  }
}

export function textOf(tokens: readonly Token[]): string {
  return tokens.map(({ text, spaced }, i) => (spaced && i > 0 ? ` ${text}` : text)).join('');
}

/** Appends tokens in the place of `replaced`. */
export function appendAt(output: Token[], tokens: readonly Token[], { index, spaced }: Token): void {
  for (let i = 0; i < tokens.length; i++) output.push(tokens[i].at(index, i === 0 ? spaced : tokens[i].spaced));
}

/** Reads the tokens of one line. */
export class Cursor extends TokenCursor<Token> {
  /** Takes all that is left. */
  rest(): Token[] {
    const rest = this.tokens.slice(this.position);
    this.position = this.tokens.length;
    return rest;
  }

  /** The next token in lower case, if it is a name. */
  get keyword(): string | undefined {
    return this.position < this.tokens.length ? this.tokens[this.position].word?.lower : undefined;
  }

  takeKeyword(keyword: string): boolean {
    if (this.keyword !== keyword) return false;
    this.position++;
    return true;
  }

  expectEnd(expected = 'the end of the line'): void {
    if (!this.atEnd) throw this.unexpected(expected);
  }

  unexpected(expected: string, hint = ''): SourceError {
    const { kind, text, index } = this.peek();
    const found = kind === 'end' ? 'the end of the line' : quote(text);
    return new SourceError(`expected ${expected}, but found ${found}${hint || adviceOn(this.peek())}`, index);
  }

  protected endToken(): Token {
    const last = this.tokens.at(-1);
    return new Token('end', '', last ? last.index + last.text.length : 0, true);
  }
}

function adviceOn({ kind, text }: Token): string {
  if (kind === 'invalid' && /^["'`]/.test(text)) return ', a string with no closing quote';
  if (text === '#' || text === '//') return "; in NASM a comment starts with ';'";
  const lookAlike = kind === 'name' || kind === 'invalid' ? describeLookAlike(text[0]) : undefined;
  return lookAlike ? `; ${lookAlike}` : '';
}
