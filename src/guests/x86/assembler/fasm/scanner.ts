import { SourceError } from '../../../../asm/diagnostics.js';
import { MAX_WORD_LENGTH } from '../../../../asm/limits.js';
import type { Origin } from '../../../../asm/origin.js';
import { nameTooLong } from '../core/index.js';
import { SYMBOL_CHARACTERS, type Tokens } from '../core/word-reader.js';

export interface Line {
  readonly tokens: Tokens;
  readonly origin: Origin;
}

const ENDS_NAME = new Uint8Array(128).fill(1, 0, 33);
for (const character of `${SYMBOL_CHARACTERS};\\`) ENDS_NAME[character.charCodeAt(0)] = 1;

/** Adds the tokens of a line to `tokens`. Returns whether a backslash joins the next line to it. */
export function scan(text: string, tokens: string[]): boolean {
  for (let at = 0; at < text.length;) {
    const character = text[at];
    if (character <= ' ') at++;
    else if (character === ';') break;
    else if (character === '"' || character === "'") at = scanString(text, at, tokens);
    else {
      const first = at;
      while (text[at] === '\\') at++;
      if (at > first && (at >= text.length || text[at] <= ' ' || text[at] === ';')) return continues(text, at);
      if (ENDS_NAME[text.charCodeAt(at)] === 1) at++;
      else while (at < text.length && ENDS_NAME[text.charCodeAt(at)] !== 1) at++;
      if (at - first > MAX_WORD_LENGTH) {
        throw nameTooLong(first);
      }
      tokens.push(text.slice(first, at));
    }
  }
  return false;
}

function continues(text: string, at: number): true {
  if (/^\s*(;|$)/.test(text.slice(at))) return true;
  throw new SourceError("only a comment may follow the '\\' that continues a line", at);
}

function scanString(text: string, first: number, tokens: string[]): number {
  const mark = text[first];
  let at = first + 1;
  for (; at < text.length && (text[at] !== mark || text[at + 1] === mark); at++) if (text[at] === mark) at++;
  if (at >= text.length) throw new SourceError('this string has no closing quote', first);
  tokens.push(`"${text.slice(first + 1, at).replaceAll(mark + mark, mark)}`);
  return at + 1;
}
