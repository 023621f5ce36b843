import { describeLookAlike, isBlank } from '../../../../asm/characters.js';
import { limitError } from '../../../../asm/diagnostics.js';
import { MAX_STATEMENT_TOKENS } from '../../../../asm/limits.js';
import { MAX_TOKEN_LENGTH } from './limits.js';
import { Token, type TokenKind } from './tokens.js';
import type { Words } from './words.js';

const STARTS_NAME = 1;
const IN_NAME = 2;
const DIGIT = 4;
const IN_NUMBER = 8;

const CLASSES = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  const classOf = (pattern: RegExp, bit: number): number => (pattern.test(character) ? bit : 0);
  return (
    classOf(/[A-Za-z_.?@]/, STARTS_NAME) |
    classOf(/[\w.?@$#~]/, IN_NAME) |
    classOf(/\d/, DIGIT) |
    classOf(/\w/, IN_NUMBER)
  );
});

/** Beyond the end of the text the code is NaN, which is in no class. */
function classAt(text: string, at: number): number {
  const code = text.charCodeAt(at);
  if (code < 128) return CLASSES[code];
  return code >= 128 && !isBlank(code) && !describeLookAlike(text[at]) ? STARTS_NAME | IN_NAME : 0;
}

const OPERATORS = /<<<|>>>|<=>|<<|>>|<=|>=|<>|==|!=|&&|\|\||\^\^|\/\/|\$\$/y;
const REAL =
  /(?:0[xh]|\$)[\da-f_]*(?:\.[\da-f_]*(?:p[-+]?\d+)?|p[-+]?\d+)(?!\w)|0[bqoy][\d_]*(?:\.[\d_]*(?:p[-+]?\d+)?|p[-+]?\d+)(?!\w)|\d[\d_]*(?:\.[\d_]*(?:e[-+]?\d[\d_]*)?|e[-+]?\d[\d_]*|p)(?!\w)/iy;
/** After the `%`. A name may follow the last three. */
const PERCENT = /[-+]\d+|\d+|\+|,|\*?\?\??(?![\w.])|%(?=[\w.?@$#~])|\$+|!/y;

const SEMICOLON = 0x3b;

/** Splits lines into tokens. It refuses nothing: a line may be skipped, or become the text of a message. */
export class Lexer {
  constructor(readonly words: Words) {}

  tokenise(text: string, start = 0, end = text.length): Token[] {
    const tokens: Token[] = [];
    let spaced = true;
    for (let at = start; at < end;) {
      const code = text.charCodeAt(at);
      if (code === 0x20 || ((code < 0x20 || code > 0x7e) && isBlank(code))) {
        spaced = true;
        at++;
        continue;
      }
      if (code === SEMICOLON) break;
      const token = this.scan(text, at, end, at - start, spaced);
      if (tokens.push(token) > MAX_STATEMENT_TOKENS) throw tooManyTokens();
      at += token.text.length;
      spaced = false;
    }
    return tokens;
  }

  name(text: string, { index, spaced }: Token): Token {
    return new Token('name', text, index, spaced, this.words.get(text));
  }

  private scan(text: string, at: number, end: number, index: number, spaced: boolean): Token {
    const first = classAt(text, at);
    const character = text[at];
    const second = character === '$' || character === '?' ? classAt(text, at + 1) : 0;
    if (character === '?' ? second & IN_NAME : (first | second) & STARTS_NAME) {
      const word = this.words.get(text.slice(at, skip(text, at + 1, IN_NAME)));
      return new Token('name', word.text, index, spaced, word);
    }
    let kind: TokenKind = 'punctuation';
    let next = at + 1;
    if (first & DIGIT || second & DIGIT) {
      next = skip(text, at + 1, IN_NUMBER);
      const real = mayBeReal(text, at, next) ? endOf(REAL, text, at) : undefined;
      kind = real === undefined ? 'number' : 'real';
      next = real ?? next;
    } else if (character === '"' || character === "'" || character === '`') {
      next = endOfString(text, at, end);
      kind = next > end ? 'invalid' : 'string';
    } else if (character === '%') {
      next = endOfPercent(text, at + 1, end);
      if (next > at + 1) kind = 'percent';
      else if (text[next] === '%') next++;
    } else if (character > '~' || character < ' ') kind = 'invalid';
    else if ('<>=!&|^/$'.includes(character)) next = endOf(OPERATORS, text, at) ?? next;
    return new Token(kind, next === at + 1 ? character : text.slice(at, Math.min(next, end)), index, spaced);
  }
}

export function tooManyTokens(): Error {
  return limitError(`a line may have at most ${MAX_STATEMENT_TOKENS} tokens`);
}

export function checkLength(text: string): string {
  if (text.length > MAX_TOKEN_LENGTH) throw limitError(`a token may have at most ${MAX_TOKEN_LENGTH} characters`);
  return text;
}

function skip(text: string, at: number, wanted: number): number {
  while (classAt(text, at) & wanted) at++;
  return at;
}

function endOf(pattern: RegExp, text: string, at: number): number | undefined {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

/** Whether a point follows the digits, or an `e` or a `p` is among them. */
function mayBeReal(text: string, start: number, end: number): boolean {
  for (let at = start + 1; at < end; at++) {
    const lower = text.charCodeAt(at) | 0x20;
    if (lower === 0x65 || lower === 0x70) return true;
  }
  return text[end] === '.';
}

/** Past `end` if the string is not closed. */
function endOfString(text: string, start: number, end: number): number {
  const mark = text[start];
  let at = start + 1;
  while (at < end && text[at] !== mark) at += mark === '`' && text[at] === '\\' ? 2 : 1;
  return at + 1;
}

function endOfPercent(text: string, start: number, end: number): number {
  const opening = text[start];
  if (opening === '{' || opening === '[') {
    const closing = opening === '{' ? '}' : ']';
    let at = start + 1;
    for (let depth = 1; at < end && depth > 0; at++)
      depth += Number(text[at] === opening) - Number(text[at] === closing);
    return at;
  }
  const next = endOf(PERCENT, text, start);
  if (next === undefined) return classAt(text, start) & STARTS_NAME ? skip(text, start, IN_NAME) : start;
  return '%$!'.includes(opening) ? skip(text, next, IN_NAME) : next;
}
