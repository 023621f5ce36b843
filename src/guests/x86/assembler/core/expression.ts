// Expressions as front ends build them. Values are signed and have 64 bits; what names no symbol is folded at once.
import { SourceError } from '../../../../asm/diagnostics.js';
import type { Fragment } from './fragments.js';
import type { Section } from './section.js';
import type { ObjectSymbol } from './symbols.js';

export type Expression = bigint | ObjectSymbol | Location | LoadAddress | Sum | Operation;

/** A place in a section: so many bytes after a fragment, whose own place is known only after relaxation. */
export interface Location {
  readonly kind: 'location';
  readonly fragment: Fragment;
  readonly offset: number;
}

/** Where a section's bytes are put, which in flat output may differ from the addresses of its labels. */
export interface LoadAddress {
  readonly kind: 'load-address';
  readonly section: Section;
}

export type Arithmetic = (left: bigint, right: bigint) => bigint;

export interface Operation {
  readonly kind: 'operation';
  /** Only the first three can take an address, unless `atLink` is set. */
  readonly operator: '+' | '-' | '*' | Arithmetic;
  readonly left: Expression;
  readonly right: Expression;
  readonly atLink: boolean;
}

/** What an address can be measured from. */
export type Base = Fragment | ObjectSymbol | LoadAddress | Operation;

export interface Term {
  readonly base: Base;
  readonly factor: bigint;
}

/** The form to which the evaluator reduces an expression. */
export interface Sum {
  readonly kind: 'sum';
  readonly offset: bigint;
  readonly terms: readonly Term[];
  /** The offset was computed from distances that relaxation may still change. */
  readonly provisional: boolean;
}

export const wrap = (value: bigint): bigint => BigInt.asIntN(64, value);

export const unsigned = (value: bigint): bigint => BigInt.asUintN(64, value);

export function divisor(value: bigint): bigint {
  if (value === 0n) throw new SourceError('this expression divides by zero');
  return value;
}

export function add(left: Expression, right: Expression): Expression {
  if (typeof left === 'bigint' && typeof right === 'bigint') return wrap(left + right);
  if (left === 0n) return right;
  return right === 0n ? left : { kind: 'operation', operator: '+', left, right, atLink: false };
}

export function subtract(left: Expression, right: Expression): Expression {
  if (typeof left === 'bigint' && typeof right === 'bigint') return wrap(left - right);
  return { kind: 'operation', operator: '-', left, right, atLink: false };
}

export function multiply(left: Expression, right: Expression): Expression {
  if (typeof left === 'bigint' && typeof right === 'bigint') return wrap(left * right);
  return { kind: 'operation', operator: '*', left, right, atLink: false };
}

export function negate(operand: Expression): Expression {
  return subtract(0n, operand);
}

/** Any other operator. It may throw SourceError. An operand that turns out to be an address is refused. */
export function compute(operator: Arithmetic, left: Expression, right: Expression = 0n): Expression {
  if (typeof left === 'bigint' && typeof right === 'bigint') return wrap(operator(left, right));
  return { kind: 'operation', operator, left, right, atLink: false };
}

/** As `compute`, but on the final addresses. The result is relocatable: a paragraph number, say, or `@GOTOFF`. */
export function computeAtLink(operator: Arithmetic, left: Expression, right: Expression = 0n): Expression {
  return { kind: 'operation', operator, left, right, atLink: true };
}

/** Between the final addresses, which may lie in different sections or files. */
export function distance(to: Expression, from: Expression): Expression {
  return computeAtLink((a, b) => a - b, to, from);
}
