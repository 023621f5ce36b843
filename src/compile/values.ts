// Guesses at what registers hold: enough to read a jump table, or to follow a pointer to a function.
// A wrong guess costs only speed, since translated code checks every target. So a call is taken to change no register.

import { Op, Type, accessSize, isLoad, isMove, isStore, sizeOf } from '../../assembly/ir/ops.js';
import { TEMPORARIES } from '../../assembly/layout.js';
import { resultType, type Block, type MicroOp, type Operand } from '../jit/ir.js';

/** The low 32 bits of a value: `offset`, plus something unknown unless it is exact. */
export interface Value {
  offset: number;
  isExact: boolean;
  /** The unknown part is an entry of this table. */
  table?: { address: number; stride: number };
}

/** By a register's offset; below zero, by a place on the stack. */
export type Values = Map<number, Value>;

/** The low word of what the loaded program has at an address, if anything. */
export type ReadWord = (address: number, size: number) => number | undefined;

export interface Outcome {
  values: Values;
  /** Of an indirect jump. */
  target: Value;
  /** The greatest bound that an index was checked against, or 0. */
  bound: number;
}

const UNKNOWN: Value = { offset: 0, isExact: false };

const COPIES = [Op.ExtendS32, Op.ExtendU32, Op.Low32];
const UNSIGNED_COMPARISONS = [Op.LtU32, Op.LtU64, Op.BranchLtU32, Op.BranchLtU64];

export function exactly(value: number): Value {
  return { offset: value >>> 0, isExact: true };
}

/** Keeps in `values` only what `other` has too, and says whether that changed them. */
export function meet(values: Values, other: Values): boolean {
  const { size } = values;
  for (const [place, { offset, isExact, table }] of values) {
    const given = other.get(place);
    if (given?.offset !== offset || given.isExact !== isExact || given.table?.address !== table?.address)
      values.delete(place);
  }
  return values.size < size;
}

/** `onConstant` hears of each exact value that the block makes or stores. */
export function evaluate(block: Block, before: Values, read: ReadWord, onConstant: (value: number) => void): Outcome {
  const values = new Map(before);
  /** For a temporary that holds a narrowed address: the register and the offset that it was made of. */
  const narrowed = new Map<Operand, [Operand, number]>();
  const valueOf = (operand: Operand): Value =>
    typeof operand === 'bigint' ? exactly(Number(operand & 0xffff_ffffn)) : (values.get(operand) ?? UNKNOWN);
  const set = (place: number | undefined, value: Value): void => {
    if (value.isExact) onConstant(value.offset);
    if (place === undefined) return;
    if (value.isExact || value.table || read(value.offset, 4) !== undefined) values.set(place, value);
    else values.delete(place);
  };
  const placeOf = ({ sources: [address], immediate }: MicroOp): number | undefined => {
    const [base, offset] = narrowed.get(address) ?? [address, 0];
    return typeof base === 'number' && base < TEMPORARIES
      ? -1 - (base * 2 ** 16 + ((offset + immediate) & 0xffff))
      : undefined;
  };
  const loaded = (op: MicroOp, base: Value): Value => {
    const [address, stride] = [(base.offset + op.immediate) >>> 0, accessSize(op.op)];
    if (stride !== 4 && stride !== 8) return UNKNOWN;
    const word = base.table ? undefined : read(address, stride);
    if (word === undefined) return values.get(placeOf(op) ?? NaN) ?? UNKNOWN;
    if (!base.isExact) return { offset: 0, isExact: false, table: { address, stride } };
    return word === 0 ? UNKNOWN : exactly(word);
  };

  let bound = 0;
  for (const op of block.ops.slice(0, block.end + 1)) {
    const [a = UNKNOWN, b = UNKNOWN] = op.sources.map(valueOf);
    bound = Math.max(bound, boundOf(op));
    if (isStore(op.op)) set(placeOf(op), b.isExact ? b : UNKNOWN);
    if (resultType(op) === Type.None) continue;
    if (op.op === Op.Select32) for (const value of op.sources.slice(1).map(valueOf)) set(undefined, value);
    const result = isLoad(op.op) ? loaded(op, a) : computed(op.op, a, b);
    if (op.op === Op.Narrow && b.isExact) narrowed.set(op.d, [op.sources[0], b.offset]);
    else narrowed.delete(op.d);
    set(op.d, sizeOf(resultType(op)) > 8 ? UNKNOWN : result);
  }
  const target = valueOf(block.ops[block.end].sources[0] ?? NaN);
  for (const place of values.keys()) if (place >= TEMPORARIES) values.delete(place);
  return { values, target, bound };
}

/** A shift or a product is never followed: it scales an index, even if that is a constant the first time round. */
function computed(op: Op, a: Value, b: Value): Value {
  if (isMove(op) || COPIES.includes(op)) return a;
  if (op === Op.Add32 || op === Op.Add64 || op === Op.Narrow)
    return { offset: (a.offset + b.offset) >>> 0, isExact: a.isExact && b.isExact, table: a.table ?? b.table };
  if ((op === Op.Sub32 || op === Op.Sub64) && b.isExact) return { ...a, offset: (a.offset - b.offset) >>> 0 };
  if ((op === Op.Or32 || op === Op.Or64) && a.isExact && b.isExact) return exactly(a.offset | b.offset);
  return UNKNOWN;
}

function boundOf({ op, sources: [a, b] }: MicroOp): number {
  if (UNSIGNED_COMPARISONS.includes(op))
    return typeof a === 'bigint' ? Number(a) + 1 : typeof b === 'bigint' ? Number(b) : 0;
  const isMask = (op === Op.And32 || op === Op.And64) && typeof b === 'bigint' && b < 0xffn && (b & (b + 1n)) === 0n;
  return isMask ? Number(b) + 1 : 0;
}
