import type { Budget } from '../../../asm/budget.js';
import { describeStray, isBlank } from '../../../asm/characters.js';
import { SourceError } from '../../../asm/diagnostics.js';
import { quote } from '../../../asm/excerpt.js';
import { MAX_STATEMENT_TOKENS, MAX_WORD_LENGTH } from '../../../asm/limits.js';
import type { Origin } from '../../../asm/origin.js';
import { Token, type TokenKind } from '../../../asm/tokens.js';
import { isScalarValue } from '../unicode.js';

const PATTERNS: readonly [TokenKind, RegExp][] = [
  ['name', /(?:#|\.*)[A-Za-z_][\w.]*/y],
  ['integer', /\d\w*/y],
  ['punctuation', /<<|>>|<=|>=|==|!=|&&|\|\||[-+*/%&|^!<>=?:@`$,()[\]]/y],
];

const ESCAPES: Readonly<Record<string, string>> = {
  0: '\0',
  t: '\t',
  r: '\r',
  n: '\n',
  "'": "'",
  '"': '"',
  '\\': '\\',
};
const NUMBER = /^(0x[\da-f]+|0b[01]+|0o[0-7]+|\d+)$/i;

/** Splits the lines of one file into tokens. */
export class Lexer {
  /** Where the block comment that is still open began. */
  openComment?: { origin: Origin; index: number };
  private commentDepth = 0;

  constructor(private readonly budget: Budget) {}

  tokens(line: string, origin: Origin): Token[] {
    const tokens: Token[] = [];
    for (let index = 0; index < line.length;) {
      this.budget.work(1);
      if (line.startsWith(';*', index)) {
        if (this.commentDepth++ === 0) this.openComment = { origin, index };
        index += 2;
      } else if (this.commentDepth > 0 && line.startsWith('*;', index)) {
        if (--this.commentDepth === 0) this.openComment = undefined;
        index += 2;
      } else if (this.commentDepth > 0 || isBlank(line.charCodeAt(index))) {
        index++;
      } else if (line[index] === ';') {
        break;
      } else {
        const token = tokenAt(line, index);
        if (tokens.push(token) > MAX_STATEMENT_TOKENS) {
          throw new SourceError(`a line may have at most ${MAX_STATEMENT_TOKENS} tokens`, index, 'assembly-limit');
        }
        index += token.text.length;
      }
    }
    return tokens;
  }
}

function tokenAt(line: string, index: number): Token {
  if (line[index] === '"') return new Token('string', line.slice(index, stringEnd(line, index)), 0, index, 'none');
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = index;
    if (!pattern.test(line)) continue;
    if (pattern.lastIndex - index > MAX_WORD_LENGTH) {
      throw new SourceError(`a name or number may have at most ${MAX_WORD_LENGTH} characters`, index, 'assembly-limit');
    }
    return new Token(kind, line.slice(index, pattern.lastIndex), 0, index, 'none');
  }
  if (line[index] === "'") throw new SourceError('LASM has no single quotes: write a character as "a"', index);
  if (line[index] === '#') throw new SourceError("expected a directive after '#'; a comment begins with ';'", index);
  throw new SourceError(describeStray(line.codePointAt(index)!), index);
}

function stringEnd(line: string, start: number): number {
  for (let index = start + 1; index < line.length; index += line[index] === '\\' ? 2 : 1) {
    if (line[index] === '"') return index + 1;
  }
  throw new SourceError('this string has no closing quote', start);
}

export function stringOf({ text, index }: Token): string {
  return text.slice(1, -1).replace(/\\(?:x([0-7][\da-fA-F])|u\{([\da-fA-F]{1,6})\}|(.))/gs, (whole, ...groups) => {
    const [ascii, unicode, letter, offset] = groups as [string?, string?, string?, number?];
    if (letter !== undefined && Object.hasOwn(ESCAPES, letter)) return ESCAPES[letter];
    const code = parseInt(ascii ?? unicode ?? '', 16);
    if (isScalarValue(code)) return String.fromCodePoint(code);
    const known = `\\0 \\t \\r \\n \\' \\" \\\\, \\x00 to \\x7F, and \\u{...} for any character`;
    throw new SourceError(`${quote(whole)} is not an escape; there are ${known}`, index + 1 + offset!);
  });
}

/** Hexadecimal and binary numbers have a width in bits, from their digits. */
export function numberOf({ text, index }: Token): { value: bigint; width?: number } {
  const digits = text.replaceAll('_', '');
  if (!NUMBER.test(digits)) throw new SourceError(`${quote(text)} is not a number`, index);
  const bitsPerDigit = { x: 4, b: 1 }[digits.charAt(1).toLowerCase()];
  return { value: BigInt(digits), width: bitsPerDigit && bitsPerDigit * (digits.length - 2) };
}
