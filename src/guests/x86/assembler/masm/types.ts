// What MASM knows of names, beyond their values.
import type { Origin } from '../../../../asm/origin.js';
import type { Expression } from '../core/index.js';
import type { AddressTerm, Distance, Register } from '../encoder/index.js';
import type { Datum } from './data.js';

export interface Type {
  /** In bytes; 0 for code. */
  readonly size: number;
  readonly signed?: boolean;
  /** Of a label in code. */
  readonly distance?: 'near' | 'far';
  /** Of a structure, by their names in lower case, and in order. */
  readonly fields?: Map<string, Field>;
  readonly isUnion?: boolean;
}

export interface Field {
  readonly offset: number;
  readonly type: Type;
  readonly count: number;
  /** What it holds unless an instance says otherwise. */
  readonly contents: Datum[];
}

export const NEAR: Type = { size: 0, distance: 'near' };
export const FAR: Type = { size: 0, distance: 'far' };

const SIZES = {
  byte: 1,
  word: 2,
  dword: 4,
  fword: 6,
  qword: 8,
  tbyte: 10,
  oword: 16,
  mmword: 8,
  xmmword: 16,
  real4: 4,
  real8: 8,
  real10: 10,
};

export const TYPES = new Map<string, Type>([
  ...Object.entries(SIZES).map(([name, size]): [string, Type] => [name, { size }]),
  ...Object.entries({ sbyte: 1, sword: 2, sdword: 4 }).map(([name, size]): [string, Type] => [
    name,
    { size, signed: true },
  ]),
  ['near', NEAR],
  ['far', FAR],
]);

export const DATA_DIRECTIVES = new Map(
  Object.entries({ db: 'byte', dw: 'word', dd: 'dword', df: 'fword', dq: 'qword', dt: 'tbyte' }).map(([name, type]) => [
    name,
    TYPES.get(type)!,
  ]),
);

/** What an expression comes to. */
export interface Term {
  readonly value: Expression;
  /** A register by itself. */
  readonly register?: Register;
  /** Those of an address. */
  readonly registers?: readonly AddressTerm[];
  /** It means what is at an address, as a variable's name does. */
  readonly isMemory?: boolean;
  readonly isBracketed?: boolean;
  /** A type's name, whose value is its size. */
  readonly isType?: boolean;
  readonly type?: Type;
  /** The name of the segment that an address lies in. */
  readonly home?: string;
  /** The name of the segment whose paragraph it is. */
  readonly paragraphOf?: string;
  readonly override?: Register;
  readonly distance?: Distance;
  /** Elements of a variable: in all, and in its first `dup`. */
  readonly count?: number;
  readonly firstCount?: number;
}

export interface Definition {
  /** As first written. */
  readonly name: string;
  readonly kind: 'label' | 'constant' | 'variable' | 'type' | 'segment' | 'external';
  readonly term: Term;
  readonly origin: Origin;
}
