// `equ` and the text macros.
import { SourceError, limitError } from '../../../../asm/diagnostics.js';
import { MAX_NESTING } from '../../../../asm/limits.js';
import { Reader } from '../core/word-reader.js';
import { constantOf, readTerm } from './expressions.js';
import type { Reading } from './reading.js';
import { isLiteral, literalOf, replaceNames, splitArguments, tokensOf } from './text.js';
import type { Term } from './types.js';

export function expandTexts(text: string, reading: Reading, depth = 0): string {
  const { texts } = reading.names;
  if (texts.size === 0) return text;
  return replaceNames(text, (name) => {
    const value = texts.get(name.toLowerCase());
    if (value === undefined) return undefined;
    if (depth === MAX_NESTING)
      throw limitError(`text macros may be nested at most ${MAX_NESTING} deep; does '${name}' contain itself?`);
    reading.object.budget.expand(value.length + 8);
    return expandTexts(value, reading, depth + 1);
  });
}

/** A macro's argument: `%` asks for a value, and angle brackets keep text together. */
export function argumentOf(text: string, reading: Reading): string {
  if (!text.startsWith('%')) return literalOf(text);
  return (
    reading.names.texts.get(text.slice(1).trim().toLowerCase()) ??
    String(constantOf(expandTexts(text.slice(1), reading), reading))
  );
}

/** Returns false if the word is none of these directives. */
export function equate(name: string, word: string, rest: string, reading: Reading): boolean {
  if (!/^(equ|textequ|catstr|substr|sizestr|instr)$/.test(word)) return false;
  const { names, object } = reading;
  const key = name.toLowerCase();
  const textOf = (item = ''): string => names.texts.get(item.toLowerCase()) ?? argumentOf(item, reading);
  const numberOf = (item: string): number => constantOf(expandTexts(item, reading), reading);
  const items = splitArguments(rest);
  let result: string | number;
  if (word === 'equ') {
    const term = isLiteral(rest) || names.texts.has(key) ? undefined : valueOf(expandTexts(rest, reading), reading);
    if (term !== undefined) {
      names.define(name, 'constant', term);
      return true;
    }
    result = literalOf(rest);
  } else if (word === 'sizestr') result = textOf(items[0]).length;
  else if (word === 'instr')
    result = textOf(items.at(-2)).indexOf(textOf(items.at(-1)), items.length > 2 ? numberOf(items[0]) - 1 : 0) + 1;
  else if (word === 'substr')
    result = textOf(items[0])
      .slice(numberOf(items[1] ?? '') - 1)
      .slice(0, items.length > 2 ? numberOf(items[2]) : undefined);
  else {
    const parts = items.map((item) => textOf(item));
    for (const part of parts) object.budget.expand(part.length);
    result = parts.join('');
  }
  if (typeof result === 'number') names.define(name, 'variable', { value: BigInt(result) });
  else names.texts.set(key, result);
  return true;
}

/** Undefined if the text is no number or address, so that `equ` makes it a text macro. */
function valueOf(text: string, reading: Reading): Term | undefined {
  try {
    const reader = new Reader(tokensOf(text));
    const isLongString = reader.tokens.length === 1 && /^"[^]{3}/.test(reader.tokens[0]);
    const term = readTerm(reader, reading);
    const isText = isLongString || !reader.atEnd || term.register !== undefined || term.registers !== undefined;
    return isText || (term.isType === true && reader.tokens.length === 1) ? undefined : term;
  } catch (error) {
    if (error instanceof SourceError) return undefined;
    throw error;
  }
}
