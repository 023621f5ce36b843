import { SourceError, limitError } from '../../../../asm/diagnostics.js';
import { isName, type Reader, type Tokens } from '../core/word-reader.js';
import { MAX_MATCH_STEPS } from './limits.js';
import type { Bindings } from './macros.js';

interface Element {
  readonly text: string;
  readonly isWildcard: boolean;
}

/** Reads up to and including the comma that ends it. */
export function readPattern(reader: Reader): Element[] {
  const pattern: Element[] = [];
  while (!reader.take(',')) {
    const isLiteral = reader.take('=');
    const text = reader.peek();
    if (text === undefined) throw new SourceError("'match' needs a pattern, a comma, and the text to match");
    pattern.push({ text, isWildcard: !isLiteral && isName(text) });
    reader.position++;
  }
  return pattern;
}

/** Each wildcard takes as few tokens as it can, and at least one. Only the latest ever needs to take more. */
export function matchPattern(pattern: Element[], text: Tokens): Bindings | undefined {
  const starts: number[] = [];
  let latest = -1;
  let [element, at] = [0, 0];
  for (let steps = 0; element < pattern.length || at < text.length; steps++) {
    if (steps > MAX_MATCH_STEPS) throw limitError(`a match may take at most ${MAX_MATCH_STEPS} steps`);
    const wanted = pattern[element] as Element | undefined;
    if (at < text.length && (wanted?.isWildcard === true || wanted?.text === text[at])) {
      if (wanted.isWildcard) latest = element;
      starts[element++] = at++;
      starts[element] = at;
    } else if (latest < 0 || starts[latest + 1] === text.length) return undefined;
    else [element, at] = [latest + 1, ++starts[latest + 1]];
  }
  const bindings: Bindings = new Map();
  pattern.forEach(({ text: name, isWildcard }, index) => {
    if (isWildcard) bindings.set(name, text.slice(starts[index], starts[index + 1]));
  });
  return bindings;
}
