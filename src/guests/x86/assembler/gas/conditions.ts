import type { ConditionalWording } from '../core/index.js';
import type { Assembler } from './assembler.js';
import type { Cursor } from './cursor.js';
import { squeeze } from './macro-arguments.js';

type Test = (cursor: Cursor, assembler: Assembler) => boolean;

const not =
  (test: Test): Test =>
  (cursor, assembler) =>
    !test(cursor, assembler);

const sign =
  (holds: (value: bigint) => boolean): Test =>
  (cursor, { expressions }) =>
    holds(expressions.constant(cursor));

const isTrue = sign((value) => value !== 0n);
const isDefined: Test = (cursor, { names }) => names.isDefined(cursor.name());
const isBlank: Test = (cursor) => cursor.rest() === '';

const isSameText: Test = (cursor) => {
  const first = cursor.take(/[^,]*/y)!;
  cursor.expect(',');
  return squeeze(first) === squeeze(cursor.rest());
};

const isSameString: Test = (cursor) => {
  const first = cursor.string();
  cursor.expect(',');
  return first === cursor.string();
};

const TESTS = new Map(
  Object.entries({
    '.if': isTrue,
    '.ifne': isTrue,
    '.ifeq': not(isTrue),
    '.ifgt': sign((value) => value > 0n),
    '.ifge': sign((value) => value >= 0n),
    '.iflt': sign((value) => value < 0n),
    '.ifle': sign((value) => value <= 0n),
    '.ifdef': isDefined,
    '.ifndef': not(isDefined),
    '.ifnotdef': not(isDefined),
    '.ifb': isBlank,
    '.ifnb': not(isBlank),
    '.ifc': isSameText,
    '.ifnc': not(isSameText),
    '.ifeqs': isSameString,
    '.ifnes': not(isSameString),
  }),
);

export const CONDITION_NAMES = [...TESTS.keys(), '.elseif', '.else', '.elsec', '.endif', '.endc'];
const ALL_NAMES = new Set(CONDITION_NAMES);

export const CONDITIONAL_WORDING: ConditionalWording = {
  withoutIf: (directive) => `${directive} has no .if before it`,
  afterElse: (directive) => `${directive} cannot follow .else`,
};

/** Returns false if the directive is not a conditional's. */
export function runConditional(directive: string, cursor: Cursor, assembler: Assembler): boolean {
  if (!ALL_NAMES.has(directive)) return false;
  const { conditionals } = assembler;
  const test = TESTS.get(directive);
  if (test) conditionals.begin(() => test(cursor, assembler));
  else if (directive.startsWith('.end')) conditionals.end(directive);
  else {
    conditionals.branch(directive, directive === '.elseif' ? () => isTrue(cursor, assembler) : undefined);
    cursor.rest();
  }
  return true;
}
