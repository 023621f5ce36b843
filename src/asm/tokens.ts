import { SourceError } from './diagnostics.js';
import { quote } from './excerpt.js';

export type TokenKind =
  | 'name'
  | 'register'
  | 'integer'
  | 'real'
  | 'string'
  | 'parameter'
  | 'punctuation'
  /** Text that is no token. It is an error only if its statement is carried out. */
  | 'invalid'
  | 'end';

/** What separates a token from the one before it. */
export type Gap = 'none' | 'space' | 'comma';

export class Token {
  constructor(
    readonly kind: TokenKind,
    /** As written; for an invalid token, what is wrong with it. */
    readonly text: string,
    /** Of a number or a register; for a name, the macro expansion that it is private to, or 0. */
    readonly value: number,
    /** Where it begins in its line, counted from 0. */
    readonly index: number,
    readonly gap: Gap,
  ) {}

  is(punctuation: string): boolean {
    return this.kind === 'punctuation' && this.text === punctuation;
  }

  /** This token as a substitution puts it in the place of `other`, so that a caret points into the right line. */
  at(other: Token, gap: Gap): Token {
    return new Token(this.kind, this.text, this.value, other.index, gap);
  }
}

/** A cursor over the tokens of one statement, of whatever kind its language has. */
export abstract class TokenCursor<Lexeme extends { readonly kind: string; is(punctuation: string): boolean }> {
  constructor(
    readonly tokens: readonly Lexeme[],
    public position = 0,
  ) {}

  get atEnd(): boolean {
    return this.position >= this.tokens.length;
  }

  peek(ahead = 0): Lexeme {
    const at = this.position + ahead;
    return at < this.tokens.length ? this.tokens[at] : this.endToken();
  }

  next(): Lexeme {
    const token = this.peek();
    this.position++;
    return token;
  }

  sees(punctuation: string): boolean {
    return !this.atEnd && this.tokens[this.position].is(punctuation);
  }

  /** Passes over the punctuation if it comes next. */
  take(punctuation: string): boolean {
    if (!this.sees(punctuation)) return false;
    this.position++;
    return true;
  }

  expect(kind: Lexeme['kind'], expected: string): Lexeme {
    if (this.peek().kind !== kind) throw this.unexpected(expected);
    return this.next();
  }

  expectPunctuation(punctuation: string): void {
    if (!this.take(punctuation)) throw this.unexpected(`'${punctuation}'`);
  }

  abstract unexpected(expected: string, hint?: string): SourceError;

  /** Stands for whatever is past the last token. */
  protected abstract endToken(): Lexeme;
}

export class TokenReader extends TokenCursor<Token> {
  expectEnd(): void {
    if (!this.atEnd) throw this.unexpected('the end of the statement');
  }

  /** Throws for the first invalid token that is left. */
  expectValid(): void {
    for (let i = this.position; i < this.tokens.length; i++) {
      const token = this.tokens[i];
      if (token.kind === 'invalid') throw new SourceError(token.text, token.index);
    }
  }

  unexpected(expected: string, hint = ''): SourceError {
    const { kind, text, index } = this.peek();
    if (kind === 'invalid') return new SourceError(text, index);
    const found = kind === 'end' ? 'the end of the statement' : quote(text);
    return new SourceError(`expected ${expected}, but found ${found}${hint}`, index);
  }

  protected endToken(): Token {
    const last = this.tokens[this.tokens.length - 1];
    return new Token('end', '', 0, last.index + last.text.length, 'space');
  }
}
