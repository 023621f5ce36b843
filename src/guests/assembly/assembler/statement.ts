// A line's text: its comment, its mnemonic and its operands.

import { isBlank } from '../../../asm/characters.js';
import { SourceError } from '../../../asm/diagnostics.js';
import { quote } from '../../../asm/excerpt.js';

export interface Word {
  text: string;
  /** Where it starts in the statement. */
  index: number;
}

export function trimBlanks(text: string): string {
  let end = text.length;
  while (end > 0 && isBlank(text.charCodeAt(end - 1))) end--;
  return text.slice(skipBlanks(text, 0), end);
}

export function skipBlanks(text: string, index: number): number {
  while (index < text.length && isBlank(text.charCodeAt(index))) index++;
  return index;
}

export function withoutBlanks(text: string): string {
  return text.replace(/[^!-~]/g, (character) => (isBlank(character.charCodeAt(0)) ? '' : character));
}

/** The index of the quote that closes the one at `start`, or -1. */
export function closingQuote(text: string, start: number): number {
  for (let index = start + 1; index < text.length; index++) {
    if (text[index] === text[start]) return index;
    if (text[index] === '\\') index++;
  }
  return -1;
}

/** A quote that is never closed protects nothing: it may be part of a macro's text. */
export function cutComment(line: string): string {
  if (!line.includes(';')) return line;
  let quotes = '"\'';
  for (let index = 0; index < line.length; index++) {
    if (line[index] === ';') return line.slice(0, index);
    if (!quotes.includes(line[index])) continue;
    const end = closingQuote(line, index);
    if (end < 0) quotes = quotes.replace(line[index], '');
    else index = end;
  }
  return line;
}

export function firstWord(statement: string): string {
  let end = 0;
  while (end < statement.length && !isBlank(statement.charCodeAt(end))) end++;
  return statement.slice(0, end);
}

/** What follows the first word, split at commas. One comma may trail. */
export function splitOperands(statement: string): Word[] {
  const operands: Word[] = [];
  let start = skipBlanks(statement, firstWord(statement).length);
  while (start < statement.length) {
    let end = start;
    for (; end < statement.length && statement[end] !== ','; end++) {
      if (statement[end] !== '"' && statement[end] !== "'") continue;
      const opening = end;
      end = closingQuote(statement, opening);
      if (end < 0) throw new SourceError(`${quote(statement.slice(opening))} has no closing quote`, opening);
    }
    operands.push({ text: trimBlanks(statement.slice(start, end)), index: start });
    start = skipBlanks(statement, end + 1);
  }
  return operands;
}

export function expectOperands(name: string, operands: Word[], least: number, most = least): void {
  if (operands.length >= least && operands.length <= most) return;
  const count = most === 0 ? 'no' : least === most ? most : `${least} or ${most}`;
  const message = `${name} takes ${count} operand${most === 1 ? '' : 's'}, but has ${operands.length}`;
  throw new SourceError(message, operands[most]?.index);
}

/** Looks a word up whatever its case. */
export function keyword<Entry>(table: Record<string, Entry>, { text, index }: Word, what: string): Entry {
  const name = Object.keys(table).find((key) => key.toUpperCase() === text.toUpperCase());
  if (name !== undefined) return table[name];
  throw new SourceError(`${quote(text)} is not ${what}; expected one of ${Object.keys(table).join(', ')}`, index);
}
