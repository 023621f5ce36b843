// `.if`, `.while` and `.repeat`, which stand for comparisons and jumps.
import { SourceError } from '../../../../asm/diagnostics.js';
import { MAX_NESTING } from '../../../../asm/limits.js';
import { statementLimit, type Place } from '../core/index.js';
import { Reader, type Tokens } from '../core/word-reader.js';
import { readTerm } from './expressions.js';
import { emit, generate } from './instructions.js';
import type { Reading } from './reading.js';
import { NEAR } from './types.js';

export interface Block {
  readonly kind: 'if' | 'while' | 'repeat';
  /** Labels: of the next branch or round, of a loop's body, and of what follows the block. */
  next: string | undefined;
  readonly body: string;
  readonly end: string;
  readonly condition: Tokens;
  readonly place: Place;
}

/** The condition codes for unsigned and for signed operands. */
const RELATIONS = new Map(
  Object.entries({ '==': 'e e', '!=': 'ne ne', '<': 'b l', '>': 'a g', '<=': 'be le', '>=': 'ae ge' }),
);
const FLAGS = new Map(Object.entries({ 'carry?': 'c', 'zero?': 'z', 'sign?': 's', 'overflow?': 'o', 'parity?': 'p' }));

function place(label: string, reading: Reading, ...before: string[]): void {
  const { names, object, segments } = reading;
  generate(reading, ...before);
  names.define(label, 'label', { value: object.here(), type: NEAR, home: segments.current });
}

function splitOutside(tokens: Tokens, operator: string): Tokens[] {
  const parts: string[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth += token === '(' ? 1 : token === ')' ? -1 : 0;
    if (depth === 0 && token === operator) parts.push([]);
    else parts.at(-1)!.push(token);
  }
  return parts;
}

/** Jumps to `label` if the condition's truth is `wanted`. */
function jumpIf(tokens: Tokens, wanted: boolean, label: string, reading: Reading, depth = 0): void {
  if (depth > MAX_NESTING) throw statementLimit(`a condition may be nested at most ${MAX_NESTING} deep`);
  for (const operator of ['||', '&&']) {
    const parts = splitOutside(tokens, operator);
    if (parts.length === 1) continue;
    const [decisive, skip] = [operator === '||', reading.newName()];
    for (const part of parts.slice(0, -1))
      jumpIf(part, decisive, decisive === wanted ? label : skip, reading, depth + 1);
    jumpIf(parts.at(-1)!, wanted, label, reading, depth + 1);
    return place(skip, reading);
  }
  if (tokens[0] === '!') return jumpIf(tokens.slice(1), !wanted, label, reading, depth + 1);
  const isEnclosed = tokens[0] === '(' && tokens.at(-1) === ')' && splitOutside(tokens, ')').length === 2;
  if (isEnclosed) return jumpIf(tokens.slice(1, -1), wanted, label, reading, depth + 1);
  const code = compare(new Reader(tokens), reading);
  if (typeof code === 'string')
    generate(reading, `j${wanted ? code : code[0] === 'n' ? code.slice(1) : `n${code}`} ${label}`);
  else if (code === wanted) generate(reading, `jmp ${label}`);
}

/** Writes the test, and returns the condition code that means true; or the truth itself, of a constant. */
function compare(reader: Reader, reading: Reading): string | boolean {
  const flag = FLAGS.get(reader.peekWord());
  if (flag !== undefined && reader.tokens.length === 1) return flag;
  const left = readTerm(reader, reading);
  if (reader.atEnd && left.register === undefined && left.isMemory !== true) return left.value !== 0n;
  const operator = reader.atEnd ? '!=' : reader.peekWord();
  if (operator !== '&' && !RELATIONS.has(operator)) throw reader.unexpected("a comparison such as '=='");
  const right = reader.take(operator) ? readTerm(reader, reading) : { value: 0n };
  reader.expectEnd();
  emit(operator === '&' ? 'test' : 'cmp', [left, right], reading);
  return RELATIONS.get(operator)?.split(' ')[left.type?.signed === true || right.type?.signed === true ? 1 : 0] ?? 'nz';
}

function open(kind: Block['kind'], condition: Tokens, reading: Reading): Block & { next: string } {
  const block = {
    kind,
    next: reading.newName(),
    body: reading.newName(),
    end: reading.newName(),
    condition,
    place: reading.object.place,
  };
  reading.blocks.push(block);
  return block;
}

function innermost(kind: Block['kind'], word: string, { blocks }: Reading): Block & { next: string } {
  const block = blocks.at(-1);
  if (block?.kind !== kind || (block.next === undefined && word !== '.endif'))
    throw new SourceError(`this '${word}' has no '.${kind}'`);
  return block as Block & { next: string };
}

function branch(word: string, condition: Tokens, reading: Reading): void {
  const block: Block = innermost('if', word, reading);
  const previous = block.next!;
  block.next = word === '.else' ? undefined : reading.newName();
  place(previous, reading, `jmp ${block.end}`);
  if (block.next !== undefined) jumpIf(condition, false, block.next, reading);
}

function close(kind: Block['kind'], word: string, reading: Reading, test?: (block: Block) => void): void {
  const block: Block = innermost(kind, word, reading);
  reading.blocks.pop();
  if (block.next !== undefined) place(block.next, reading);
  try {
    test?.(block);
  } finally {
    place(block.end, reading);
  }
}

function leave(word: string, reader: Reader, reading: Reading): void {
  const loop = reading.blocks.findLast(({ kind }) => kind !== 'if');
  if (loop === undefined) throw new SourceError(`'${word}' must be inside '.while' or '.repeat'`);
  const label = word === '.break' ? loop.end : loop.next!;
  if (!reader.take('.')) return generate(reading, `jmp ${label}`);
  reader.expect('if');
  jumpIf(reader.rest(), true, label, reading);
}

/** Returns false if the word is none of these directives. */
export function controlFlow(word: string, reader: Reader, reading: Reading): boolean {
  if (word === '.if') {
    const { next, condition } = open('if', reader.rest(), reading);
    jumpIf(condition, false, next, reading);
  } else if (word === '.elseif' || word === '.else') branch(word, word === '.else' ? [] : reader.rest(), reading);
  else if (word === '.endif') close('if', word, reading);
  else if (word === '.while') {
    const { next, body } = open('while', reader.rest(), reading);
    place(body, reading, `jmp ${next}`);
  } else if (word === '.endw')
    close('while', word, reading, ({ condition, body }) => jumpIf(condition, true, body, reading));
  else if (word === '.repeat') place(open('repeat', [], reading).body, reading);
  else if (word === '.until') close('repeat', word, reading, ({ body }) => jumpIf(reader.rest(), false, body, reading));
  else if (word === '.untilcxz')
    close('repeat', word, reading, ({ body }) => generate(reading, `${loopUntil(reader, reading)} ${body}`));
  else if (word === '.break' || word === '.continue') leave(word, reader, reading);
  else return false;
  return true;
}

function loopUntil(reader: Reader, reading: Reading): string {
  if (reader.atEnd) return 'loop';
  const code = compare(new Reader(reader.rest()), reading);
  if (code !== 'e' && code !== 'ne') throw new SourceError("'.untilcxz' can test only '==' or '!='");
  return code === 'e' ? 'loopne' : 'loope';
}
