// What an expression comes to: a number, or a number plus registers and addresses that only the linker knows.
import { SourceError } from '../../../../asm/diagnostics.js';
import { notRelocatable } from '../core/index.js';
import type { Register } from '../encoder/index.js';

/** The start of a section, the paragraph at which DOS loads the program, or an external name. */
export interface Anchor {
  readonly kind: 'section' | 'paragraph' | 'external';
  /** Of the external, or the index of the area as text. */
  readonly name: string;
}

export interface Term {
  readonly base: Register | Anchor;
  readonly factor: bigint;
}

export interface Sum {
  readonly number: bigint;
  readonly terms: readonly Term[];
}

export type Quantity = bigint | Sum;

export function sumOf(base: Register | Anchor): Sum {
  return { number: 0n, terms: [{ base, factor: 1n }] };
}

export function numberIn(value: Quantity): bigint {
  return typeof value === 'bigint' ? value : value.number;
}

export function termsIn(value: Quantity): readonly Term[] {
  return typeof value === 'bigint' ? [] : value.terms;
}

/** `left + factor * right`. */
export function plus(left: Quantity, right: Quantity, factor = 1n): Quantity {
  if (typeof left === 'bigint' && typeof right === 'bigint') return left + (factor === 1n ? right : factor * right);
  const terms = [...termsIn(left)];
  for (const term of termsIn(right)) {
    const index = terms.findIndex(({ base }) => base.kind === term.base.kind && base.name === term.base.name);
    const total = { base: term.base, factor: (terms[index]?.factor ?? 0n) + factor * term.factor };
    terms[index < 0 ? terms.length : index] = total;
  }
  const number = numberIn(left) + factor * numberIn(right);
  const kept = terms.filter((term) => term.factor !== 0n);
  return kept.length === 0 ? number : { number, terms: kept };
}

export function areEqual(left: Quantity, right: Quantity): boolean {
  return left === right || plus(left, right, -1n) === 0n;
}

export function plain(value: Quantity): bigint {
  if (typeof value === 'bigint') return value;
  const { base } = value.terms[0];
  if (base.kind === 'register') throw new SourceError(`expected a number, but this value depends on ${base.name}`);
  throw new SourceError('expected a number, but found an address that only the linker knows');
}

/** The address that a field must have added by the linker, if any. */
export function anchorIn(value: Quantity): Anchor | undefined {
  if (typeof value === 'bigint') return undefined;
  const [{ base, factor }, ...others] = value.terms;
  if (base.kind !== 'register' && factor === 1n && others.length === 0) return base;
  if (base.kind === 'register') plain(value);
  throw notRelocatable();
}
