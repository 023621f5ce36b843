// MASM's macros work on text, so a line stays text until it is assembled.
import { SourceError } from '../../../../asm/diagnostics.js';
import { MAX_STATEMENT_TOKENS, MAX_WORD_LENGTH } from '../../../../asm/limits.js';
import { nameTooLong, statementLimit } from '../core/index.js';
import type { Reader } from '../core/word-reader.js';

const STRING = String.raw`'[^']*'|"[^"]*"`;
const NAME = String.raw`[\w$@?]+`;
const BEFORE_COMMENT = new RegExp(`${STRING}|;`, 'g');
const STRING_OR_NAME = new RegExp(`${STRING}|${NAME}`, 'g');
const JOINED_NAMES = /[\w$@?&]+/g;
const STRING_OR_JOINED_NAMES = new RegExp(`${STRING}|${JOINED_NAMES.source}`, 'g');
const TOKEN = new RegExp(String.raw`(?:'[^']*')+|(?:"[^"]*")+|\d+\.\d*(?:e[-+]?\d+)?|${NAME}|[=!<>]=|&&|\|\||\S`, 'gi');

export function withoutComment(text: string): string {
  if (!text.includes(';')) return text;
  for (const { 0: found, index } of text.matchAll(BEFORE_COMMENT)) if (found === ';') return text.slice(0, index);
  return text;
}

export function tokensOf(text: string): string[] {
  const tokens = text.match(TOKEN) ?? [];
  if (tokens.length > MAX_STATEMENT_TOKENS)
    throw statementLimit(`a line may have at most ${MAX_STATEMENT_TOKENS} items`);
  return tokens.map((token) => {
    const [mark] = token;
    if (mark === "'" || mark === '"') {
      if (token.length === 1) throw new SourceError('this string has no closing quote');
      return `"${token.slice(1, -1).replaceAll(mark + mark, mark)}`;
    }
    if (token.length > MAX_WORD_LENGTH) throw nameTooLong();
    return token;
  });
}

export function isIdentifier(token: string | undefined): token is string {
  return token !== undefined && token !== '?' && /^[a-z_$@?]/i.test(token);
}

export function readIdentifier(reader: Reader, expected = 'a name'): string {
  if (!isIdentifier(reader.peek())) throw reader.unexpected(expected);
  return reader.name();
}

/** The first word, and the text after it. */
export function splitWord(text: string): [word: string, rest: string] {
  const [whole, word] = /^\s*([.%]?[\w$@?]*)\s*/.exec(text)!;
  return [word, text.slice(whole.length)];
}

/** Replaces names outside strings. */
export function replaceNames(text: string, replacement: (name: string) => string | undefined): string {
  return text.replace(STRING_OR_NAME, (found) => replacement(found) ?? found);
}

/** Puts in a macro's arguments. `&` joins one to its neighbours, and only with it is one found in a string. */
export function substitute(text: string, valueOf: (name: string) => string | undefined): string {
  const replace = (found: string): string => {
    const parts = found.split('&');
    const values = parts.map((part) => valueOf(part.toLowerCase()));
    const keepsMark = (index: number): boolean => index > 0 && (values[index] ?? values[index - 1]) === undefined;
    return parts.map((part, index) => (keepsMark(index) ? '&' : '') + (values[index] ?? part)).join('');
  };
  return text.replace(STRING_OR_JOINED_NAMES, (found) => {
    if (found[0] !== "'" && found[0] !== '"') return replace(found);
    return found.replace(JOINED_NAMES, (inner) => (inner.includes('&') ? replace(inner) : inner));
  });
}

/** Splits at the commas that no quotes, angle brackets or parentheses enclose. */
export function splitArguments(text: string): string[] {
  const parts: string[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: found, index } of text.matchAll(/'[^']*'|"[^"]*"|!.|[<>(),]/g)) {
    if (found === '<' || found === '(') depth++;
    else if (found === '>' || found === ')') depth = Math.max(depth - 1, 0);
    else if (found === ',' && depth === 0) {
      parts.push(text.slice(start, index).trim());
      start = index + 1;
    }
  }
  return text.trim() === '' ? [] : [...parts, text.slice(start).trim()];
}

export function isLiteral(text: string): boolean {
  return text.startsWith('<') && text.endsWith('>');
}

/** Without its angle brackets, if it has them, and the `!` that makes a character plain. */
export function literalOf(text: string): string {
  return isLiteral(text) ? text.slice(1, -1).replace(/('[^']*'|"[^"]*")|!(.)/g, '$1$2') : text;
}
