// Montgomery's reduction: adds the multiple of the modulus that clears a product's low columns.

import {
  COLUMNS,
  COLUMN_GROUP,
  DIGIT_BITS,
  DIGIT_GROUP,
  DIGIT_MASK,
  GROUP_BITS,
  digitsIn,
  gather,
  groupsFor,
  settle,
  split,
} from './digits';
import { spend } from './effort';
import { Integer, clearLimbs } from './integer';
import { GROUPS_BETWEEN_CARRIES, addRows, multiplyDigits } from './multiplication';
import { Scratch } from './slots';

/** An odd modulus, as digits. */
@unmanaged
export class Modulus {
  digits: u32;
  groups: i32;
  /** Minus the lowest digit's inverse. */
  inverse: u32;

  prepare(value: Integer, digits: u32, groups: i32): void {
    split(digits, groups, value, value.length, 0);
    this.digits = digits;
    this.groups = groups;
    // An odd number is its own inverse to three bits, and each of Newton's steps doubles that.
    const lowest = u32(value.limb(0));
    let inverse = lowest;
    for (let step = 0; step < 4; step++) inverse *= 2 - lowest * inverse;
    this.inverse = 0 - inverse;
  }
}

/** Clears `count` groups of COLUMNS, and returns the address of the quotient's columns, which follow them. */
export function reduceColumns(modulus: Modulus, count: i32): u32 {
  const digits = modulus.digits;
  const last = digits + modulus.groups * DIGIT_GROUP;
  let columns = COLUMNS;
  let carry: u64 = 0;
  for (let group = 0; group < count; group++) {
    if (group % GROUPS_BETWEEN_CARRIES == 0 && group > 0) settle(columns, columns + modulus.groups * COLUMN_GROUP);
    const inverse = u64(modulus.inverse);
    const p0 = u64(load<u32>(digits));
    const p1 = u64(load<u32>(digits, 4));
    const p2 = u64(load<u32>(digits, 8));
    const t0 = load<u64>(columns) + carry;
    const q0 = (t0 * inverse) & DIGIT_MASK;
    const t1 = load<u64>(columns, 8) + q0 * p1 + ((t0 + q0 * p0) >> DIGIT_BITS);
    const q1 = (t1 * inverse) & DIGIT_MASK;
    const t2 = load<u64>(columns, 16) + q0 * p2 + q1 * p1 + ((t1 + q1 * p0) >> DIGIT_BITS);
    const q2 = (t2 * inverse) & DIGIT_MASK;
    const t3 = load<u64>(columns, 24) + q0 * load<u32>(digits, 12) + q1 * p2 + q2 * p1 + ((t2 + q2 * p0) >> DIGIT_BITS);
    const q3 = (t3 * inverse) & DIGIT_MASK;
    carry = (t3 + q3 * p0) >> DIGIT_BITS;
    columns += COLUMN_GROUP;
    addRows(columns, digits + DIGIT_GROUP, last, u32(q0), u32(q1), u32(q2), u32(q3));
  }
  store<u64>(columns, load<u64>(columns) + carry);
  spend(4 * (modulus.groups + 4) * count);
  return columns;
}

/**
 * (t + u·p) / 2^bits, where t is x times the lowest `yLength` limbs of y, and u is the least that makes this exact.
 * Nothing is subtracted, and the operands may be of any size. `bits` is a multiple of 64. The result may be an operand.
 */
export function montgomeryProduct(result: Integer, x: Integer, y: Integer, yLength: i32, p: Modulus, bits: i32): void {
  // Whole groups are cleared, and they have more bits than that. Scaling x by as much leaves the quotient the same.
  const cleared = groupsFor(bits);
  const excess = cleared * GROUP_BITS - bits;
  const left = digitsIn(Scratch.LeftDigits);
  const right = digitsIn(Scratch.RightDigits);
  const leftGroups = groupsFor(x.bitLength + excess);
  const rightGroups = groupsFor(min(y.bitLength, 64 * yLength));
  split(left, leftGroups, x, x.length, excess / 8);
  split(right, rightGroups, y, yLength, 0);

  const groups = max(leftGroups + rightGroups, cleared + p.groups) + 1;
  clearLimbs(COLUMNS, 4 * groups);
  multiplyDigits(left, leftGroups, right, rightGroups);
  gather(result, reduceColumns(p, cleared), groups - cleared, false);
}
