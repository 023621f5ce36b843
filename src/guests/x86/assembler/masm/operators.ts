// What the operators make of terms, which carry types, registers and segments beside their values.
import { SourceError } from '../../../../asm/diagnostics.js';
import { add, compute, divisor, multiply, negate, subtract, type Arithmetic } from '../core/index.js';
import type { AddressTerm } from '../encoder/index.js';
import type { Reading } from './reading.js';
import type { Term } from './types.js';

export enum Priority {
  Or,
  And,
  Not,
  Comparison,
  Sum,
  Product,
  Unary,
}

const truth =
  (test: (left: bigint, right: bigint) => boolean): Arithmetic =>
  (left, right) =>
    test(left, right) ? -1n : 0n;

export const ARITHMETIC = new Map<string, [Priority, Arithmetic]>([
  ['or', [Priority.Or, (left, right) => left | right]],
  ['xor', [Priority.Or, (left, right) => left ^ right]],
  ['and', [Priority.And, (left, right) => left & right]],
  ['eq', [Priority.Comparison, truth((left, right) => left === right)]],
  ['ne', [Priority.Comparison, truth((left, right) => left !== right)]],
  ['lt', [Priority.Comparison, truth((left, right) => left < right)]],
  ['le', [Priority.Comparison, truth((left, right) => left <= right)]],
  ['gt', [Priority.Comparison, truth((left, right) => left > right)]],
  ['ge', [Priority.Comparison, truth((left, right) => left >= right)]],
  ['/', [Priority.Product, (left, right) => left / divisor(right)]],
  ['mod', [Priority.Product, (left, right) => left % divisor(right)]],
  ['shl', [Priority.Product, (left, right) => left << (right & 63n)]],
  ['shr', [Priority.Product, (left, right) => (left < 0n ? BigInt.asUintN(32, left) : left) >> (right & 63n)]],
]);

export const number = (value: number): Term => ({ value: BigInt(value) });
const sizeOf = ({ type, register }: Term): number => type?.size ?? register?.size ?? 0;
const part = (shift: bigint, mask: bigint) => (term: Term) => ({
  value: compute((value) => (value >> shift) & mask, term.value),
});

/** A source may use these words as names of its own, as old ones do. */
export const PREFIX_OPERATORS = new Map<string, (term: Term, reading: Reading) => Term>([
  ['offset', ({ value, home }) => ({ value, home })],
  ['seg', (term) => ({ value: 0n, paragraphOf: homeOf(term) })],
  ['type', (term) => ({ ...number(sizeOf(term)), type: term.type, isType: true })],
  [
    'this',
    ({ type }, { object, segments }) => ({
      value: object.here(),
      type,
      home: segments.current,
      isMemory: type?.distance === undefined,
    }),
  ],
  ['length', ({ firstCount = 1 }) => number(firstCount)],
  ['lengthof', ({ count = 1 }) => number(count)],
  ['size', (term) => number(sizeOf(term) * (term.firstCount ?? 1))],
  ['sizeof', (term) => number(sizeOf(term) * (term.count ?? 1))],
  ['high', part(8n, 0xffn)],
  ['low', part(0n, 0xffn)],
  ['highword', part(16n, 0xffffn)],
  ['lowword', part(0n, 0xffffn)],
]);

function homeOf({ home, paragraphOf }: Term): string {
  const found = home ?? paragraphOf;
  if (found === undefined) throw new SourceError("'seg' needs a variable or a label");
  return found;
}

function registersOf({ register, registers = [] }: Term): readonly AddressTerm[] {
  return register === undefined ? registers : [{ register, factor: 1 }];
}

export function sum(left: Term, right: Term): Term {
  const registers = [...registersOf(left), ...registersOf(right)];
  const typed = left.type !== undefined && left.isType !== true ? left : right.isType === true ? undefined : right;
  return {
    value: add(plain(left, true), plain(right, true)),
    registers: registers.length > 0 ? registers : undefined,
    isMemory: left.isMemory || right.isMemory,
    isBracketed: left.isBracketed || right.isBracketed,
    type: typed?.type,
    home: left.home ?? right.home,
    override: left.override ?? right.override,
    distance: left.distance,
  };
}

export function difference(left: Term, right: Term): Term {
  const value = plain(right);
  if (left.home === undefined || right.home === undefined)
    return sum(left, { value: negate(value), isBracketed: right.isBracketed });
  return { value: subtract(left.value, value), registers: left.registers, isMemory: left.registers !== undefined };
}

export function product(left: Term, right: Term): Term {
  const [scaled, factor] = left.register === undefined ? [right, left] : [left, right];
  if (scaled.register === undefined) return { value: multiply(plain(left), plain(right)) };
  if (typeof factor.value !== 'bigint') throw new SourceError('a register can be multiplied only by a constant');
  return { value: 0n, registers: [{ register: scaled.register, factor: Number(plain(factor)), scaled: true }] };
}

export function plain(term: Term, allowsRegisters = false): Term['value'] {
  const register = registersOf(term).at(0)?.register;
  if (register !== undefined && !allowsRegisters)
    throw new SourceError(`expected a number, but found ${register.name}`);
  if (term.paragraphOf !== undefined) throw new SourceError("a segment's address cannot be calculated with");
  return term.value;
}
