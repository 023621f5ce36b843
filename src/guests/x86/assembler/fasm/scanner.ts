import { SourceError } from '../../../../asm/diagnostics.js';
import { MAX_WORD_LENGTH } from '../../../../asm/limits.js';
import type { Origin } from '../../../../asm/origin.js';
import { SYMBOL_CHARACTERS, type Tokens } from '../core/word-reader.js';

export interface Line {
  readonly tokens: Tokens;
  readonly origin: Origin;
}

const ENDS_NAME = new Uint8Array(128).fill(1, 0, 33);
for (const character of `${SYMBOL_CHARACTERS};\\`) ENDS_NAME[character.charCodeAt(0)] = 1;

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
