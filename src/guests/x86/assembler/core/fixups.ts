import { SourceError } from '../../../../asm/diagnostics.js';
import type { Bits } from '../encoder/instruction.js';
import type { Expression } from './expression.js';
import type { Fragment } from './fragments.js';
import type { Place } from './symbols.js';

/** A field that is filled once addresses are known. */
export interface Fixup {
  readonly fragment: Fragment;
  /** From the fragment's end; negative inside it. */
  readonly offset: number;
  readonly size: number;
  expression: Expression;
  readonly place: Place;
  /** Undefined for data. */
  readonly use: FieldUse | undefined;
}

export interface FieldUse {
  /** Bytes from the field's start to the instruction's end, if the field is measured from there; otherwise 0. */
  readonly relativeTo: number;
  readonly signed: boolean;
  readonly branch: boolean;
  readonly bits: Bits;
}

/** The distance that a relative field holds. Throws if the target is out of reach. */
export function relativeField(target: bigint, end: number, { size, use }: Pick<Fixup, 'size' | 'use'>): bigint {
  const { bits, branch } = use!;
  const distance = target - BigInt(end);
  // Outside 64-bit mode the instruction pointer wraps, so a full field reaches everything.
  if ((size > 1 && bits !== 64) || BigInt.asIntN(8 * size, distance) === distance) return distance;
  const [what, reach] = size === 1 ? ['short jump', '-128 to 127'] : [branch ? 'jump' : 'address', `${8 * size} bits`];
  throw new SourceError(`this ${what} is out of range: its target is ${distance} bytes away, beyond ${reach}`);
}
