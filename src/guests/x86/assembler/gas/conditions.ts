import { SourceError } from '../../../../asm/diagnostics.js';
import type { Place } from '../core/index.js';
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

interface Conditional {
  place: Place;
  /** A branch has been taken, or none may be. */
  decided: boolean;
  active: boolean;
  hasElse: boolean;
}

/** The `.if`s that are open. */
export class Conditions {
  readonly open: Conditional[] = [];

  get active(): boolean {
    return this.open.length === 0 || this.open[this.open.length - 1].active;
  }

  /** Returns false if the directive is not a conditional's. */
  run(directive: string, cursor: Cursor, assembler: Assembler): boolean {
    if (!ALL_NAMES.has(directive)) return false;
    const test = TESTS.get(directive);
    if (test) this.open.push({ place: assembler.object.place, decided: !this.active, active: false, hasElse: false });
    const innermost = this.open.at(-1);
    if (innermost === undefined) throw new SourceError(`${directive} has no .if before it`);
    if (directive.startsWith('.end')) this.open.pop();
    else {
      if (innermost.hasElse) throw new SourceError(`${directive} cannot follow .else`);
      innermost.hasElse = !test && directive !== '.elseif';
      innermost.active = false;
      if (innermost.decided) cursor.rest();
      else innermost.decided = innermost.active = innermost.hasElse || (test ?? isTrue)(cursor, assembler);
    }
    return true;
  }
}
