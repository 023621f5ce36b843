import { describeStray, isBlank, isForeignLetter } from '../../../asm/characters.js';
import { quote } from '../../../asm/excerpt.js';
import { MAX_STATEMENT_TOKENS, MAX_WORD_LENGTH } from '../../../asm/limits.js';
import type { Caller, Origin } from '../../../asm/origin.js';
import type { SourceFile } from '../../../asm/program.js';
import { Token, type Gap, type TokenKind } from '../../../asm/tokens.js';
import { characterValue, describeUnclosed, integerValue, realValue } from './literals.js';
import { REGISTERS } from './registers.js';

const NEWLINE = 0x0a;
const DOUBLE_QUOTE = 0x22;
const HASH = 0x23;
const DOLLAR = 0x24;
const PERCENT = 0x25;
const SINGLE_QUOTE = 0x27;
const COMMA = 0x2c;
const DOT = 0x2e;
const DIGIT_ZERO = 0x30;
const COLON = 0x3a;
const SEMICOLON = 0x3b;
const BACKSLASH = 0x5c;
const UNDERSCORE = 0x5f;

const PUNCTUATION = '():=+-*/%&|^~';
/** The longest character literal is `'\ooo'`. */
const MAX_CHARACTER_LITERAL = 6;

function isDigit(code: number): boolean {
  return code >= DIGIT_ZERO && code <= DIGIT_ZERO + 9;
}

function isNameCharacter(code: number): boolean {
  const lower = code | 0x20;
  if (lower >= 0x61 && lower <= 0x7a) return true;
  return isDigit(code) || code === UNDERSCORE || code === DOT || code === DOLLAR || isForeignLetter(code);
}

/** MARS lets a colon follow these, and students write one. */
function isSectionDirective(text: string): boolean {
  return text[0] === '.' && /^\.k?(text|data)$/i.test(text);
}

/** Splits a file into statements, and those into tokens. Commas are white space, which tokens remember. */
export class Lexer {
  /** The line of the statement returned last. */
  origin: Origin;
  private readonly text: string;
  private position = 0;
  private line = 1;
  private lineStart = 0;
  private gap: Gap = 'space';

  constructor(
    private readonly file: SourceFile,
    private readonly caller: Caller | undefined,
    private readonly mars: boolean,
  ) {
    this.text = file.text;
    this.origin = { file, line: 1, start: 0, caller };
  }

  /** The tokens of the next statement that has any. */
  nextStatement(): Token[] | undefined {
    const { text } = this;
    const tokens: Token[] = [];
    this.gap = 'space';
    while (this.position < text.length) {
      const code = text.charCodeAt(this.position);
      if (code === NEWLINE || code === SEMICOLON) {
        if (tokens.length > 0) break;
        this.position++;
        if (code === SEMICOLON) continue;
        this.line++;
        this.lineStart = this.position;
      } else if (code === HASH) {
        this.position = this.lineEnd();
      } else if (code === COLON && tokens.length === 1 && isSectionDirective(tokens[0].text)) {
        this.position++;
      } else if (code === COMMA) {
        this.gap = 'comma';
        this.position++;
      } else if (isBlank(code)) {
        if (this.gap === 'none') this.gap = 'space';
        this.position++;
      } else {
        const full = tokens.length === MAX_STATEMENT_TOKENS;
        tokens.push(
          full ? this.invalid(`a statement may have at most ${MAX_STATEMENT_TOKENS} tokens`) : this.scan(code),
        );
        this.gap = 'none';
      }
    }
    if (tokens.length === 0) return undefined;
    if (this.origin.line !== this.line) {
      this.origin = { file: this.file, line: this.line, start: this.lineStart, caller: this.caller };
    }
    return tokens;
  }

  private scan(code: number): Token {
    const { text, position } = this;
    if (isNameCharacter(code)) return this.scanWord(code);
    if (code === DOUBLE_QUOTE) return this.scanString();
    if (code === SINGLE_QUOTE) return this.scanCharacter();
    if (code === PERCENT && isNameCharacter(text.charCodeAt(position + 1))) return this.scanWord(code);
    const character = text[position];
    const following = text[position + 1];
    if (character === '/' && (following === '/' || following === '*')) return this.invalid("comments begin with '#'");
    if (PUNCTUATION.includes(character)) return this.token('punctuation', character, 0);
    if ((character === '<' || character === '>') && following === character) {
      return this.token('punctuation', character + following, 0);
    }
    return this.invalid(describeStray(text.codePointAt(position)!));
  }

  private scanWord(first: number): Token {
    const { text, position } = this;
    const end = this.wordEnd(position + 1);
    if (end - position > MAX_WORD_LENGTH) {
      return this.invalid(`a name or a number may have at most ${MAX_WORD_LENGTH} characters`);
    }
    const word = text.slice(position, end);
    if (isDigit(first) || (first === DOT && isDigit(text.charCodeAt(position + 1)))) return this.scanNumber(word);
    if (first === PERCENT) return this.token('parameter', word, 0);
    const register = first === DOLLAR ? REGISTERS.get(word) : undefined;
    return register === undefined ? this.token('name', word, 0) : this.token('register', word, register);
  }

  private scanNumber(word: string): Token {
    const integer = integerValue(word, this.mars);
    if (!Number.isNaN(integer)) return this.token('integer', word, integer);
    const end = this.position + word.length;
    const signedExponent = /e$/i.test(word) && /^[+-]\d/.test(this.text.slice(end, end + 2));
    const literal = signedExponent ? this.text.slice(this.position, this.wordEnd(end + 1)) : word;
    const real = realValue(literal);
    if (!Number.isNaN(real)) return this.token('real', literal, real);
    return this.invalid(`${quote(word)} is not a number, and a name cannot begin with a digit`);
  }

  private scanString(): Token {
    const { text, position } = this;
    for (let i = position + 1; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code === DOUBLE_QUOTE) return this.token('string', text.slice(position, i + 1), 0);
      if (code === NEWLINE) break;
      if (code === BACKSLASH && text.charCodeAt(i + 1) !== NEWLINE) i++;
    }
    return this.invalid(describeUnclosed('string', text.slice(position, this.lineEnd())));
  }

  private scanCharacter(): Token {
    const ahead = this.text.slice(this.position, this.position + MAX_CHARACTER_LITERAL);
    const close = ahead.indexOf("'", ahead[1] === '\\' ? 3 : 2);
    const value = close < 0 || ahead[1] === '\n' ? NaN : characterValue(ahead.slice(1, close));
    if (!Number.isNaN(value)) return this.token('integer', ahead.slice(0, close + 1), value);
    const rest = this.text.slice(this.position + 1, this.lineEnd());
    if (!rest.includes("'")) return this.invalid(describeUnclosed('character', rest));
    return this.invalid(
      "expected one character or an escape such as '\\n' in single quotes; strings take double quotes",
    );
  }

  private wordEnd(from: number): number {
    const { text } = this;
    let end = from;
    while (end < text.length && isNameCharacter(text.charCodeAt(end))) end++;
    return end;
  }

  private lineEnd(): number {
    const end = this.text.indexOf('\n', this.position);
    return end < 0 ? this.text.length : end;
  }

  private token(kind: TokenKind, text: string, value: number): Token {
    const token = new Token(kind, text, value, this.position - this.lineStart, this.gap);
    this.position += text.length;
    return token;
  }

  /** Takes up the rest of the line, where nothing can be trusted. */
  private invalid(problem: string): Token {
    const token = new Token('invalid', problem, 0, this.position - this.lineStart, this.gap);
    this.position = this.lineEnd();
    return token;
  }
}

/** How many of a statement's tokens, from the first, are labels and their colons. */
export function labelPrefixLength(tokens: readonly Token[]): number {
  let length = 0;
  while (length + 1 < tokens.length && tokens[length + 1].is(':') && tokens[length].kind === 'name') length += 2;
  return length;
}
