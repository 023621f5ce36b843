// The IR's vector ops, as the lowering uses them. A size is the bytes in a lane.

import { Lane, Shift } from '../../../ir/lanes';
import { Value } from '../../../ir/micro-op';
import { Op } from '../../../ir/ops';
import { ir } from '../builder';

export function lanes(lane: Lane, a: Value, b: Value): Value {
  return ir.compute(Op.Lanes, a, b, 0, lane);
}

/** Of a family whose first member is for bytes. */
export function sized(ofBytes: Lane, size: u32): Lane {
  return ofBytes + ctz(size);
}

export function shifted(shift: Shift, a: Value, count: u32): Value {
  return ir.compute(Op.ShiftLanes, a, ir.const32(count), 0, shift);
}

export function signBits(size: u32, a: Value): Value {
  return ir.compute(Op.SignBits, a, 0, 0, size);
}

/** `size` is 4 or 8. */
export function laneOf(size: u32, a: Value, index: u32): Value {
  return ir.compute(size == 8 ? Op.Lane64 : Op.Lane32, a, 0, 0, index);
}

/** With zeros above the value. */
export function vectorOf(size: u32, value: Value): Value {
  return size == 8 ? joined(value, ir.const64(0)) : ir.compute(Op.VectorOf32, value);
}

export function joined(low: Value, high: Value): Value {
  return ir.compute(Op.VectorOf64, low, high);
}

/** A constant with these bits in each half. */
export function repeated(bits: u64): Value {
  return ir.const128(bits, bits);
}

export function zeros(): Value {
  return repeated(0);
}

export function blended(mask: Value, ifSet: Value, ifClear: Value): Value {
  return lanes(Lane.Or, lanes(Lane.And, ifSet, mask), lanes(Lane.AndNot, ifClear, mask));
}

const BYTES = memory.data(16, 8);

function constantOfBytes(): Value {
  return ir.const128(load<u64>(BYTES), load<u64>(BYTES, 8));
}

/** A constant that is all ones in the lanes whose bit is set. */
export function laneMask(size: u32, bits: u32): Value {
  for (let at: u32 = 0; at < 16; at++) store<u8>(BYTES + at, (bits >> (at / size)) & 1 ? 0xff : 0);
  return constantOfBytes();
}

/** Builds a shuffle of two vectors, lane by lane. A lane that is not set is the first vector's own. */
export class Pattern {
  private size: u32 = 1;

  reset(size: u32): Pattern {
    this.size = size;
    for (let at: u32 = 0; at < 16; at++) store<u8>(BYTES + at, at);
    return this;
  }

  /** Of the lanes in one vector. Those of the second are numbered from here. */
  get count(): u32 {
    return 16 / this.size;
  }

  set(lane: u32, source: u32): Pattern {
    for (let at: u32 = 0; at < this.size; at++) store<u8>(BYTES + lane * this.size + at, source * this.size + at);
    return this;
  }

  apply(a: Value, b: Value): Value {
    return ir.compute(Op.Shuffle, a, b, constantOfBytes());
  }
}

const shared = new Pattern();

/** There is one, which lasts until the next is begun. */
export function patternOf(size: u32): Pattern {
  return shared.reset(size);
}

/** The even lanes of a and then of b, or with `first` 1 the odd ones. */
export function everyOther(size: u32, first: u32, a: Value, b: Value): Value {
  const pattern = patternOf(size);
  for (let lane: u32 = 0; lane < pattern.count; lane++) pattern.set(lane, 2 * lane + first);
  return pattern.apply(a, b);
}

/** Each even lane twice, or with `first` 1 each odd one. */
export function duplicated(size: u32, first: u32, a: Value): Value {
  const pattern = patternOf(size);
  for (let lane: u32 = 0; lane < pattern.count; lane++) pattern.set(lane, (lane & ~1) + first);
  return pattern.apply(a, a);
}

/** Each lane changes places with the one whose index differs in the bits of `distance`. */
export function exchanged(size: u32, distance: u32, a: Value): Value {
  const pattern = patternOf(size);
  for (let lane: u32 = 0; lane < pattern.count; lane++) pattern.set(lane, lane ^ distance);
  return pattern.apply(a, a);
}

/** The lanes of b whose bit is set, and the others of a. */
export function merged(size: u32, bits: u32, a: Value, b: Value): Value {
  const pattern = patternOf(size);
  for (let lane: u32 = 0; lane < pattern.count; lane++) if ((bits >> lane) & 1) pattern.set(lane, pattern.count + lane);
  return pattern.apply(a, b);
}
