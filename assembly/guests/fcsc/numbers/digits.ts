// Wasm has no carry flag and no 128-bit product, so multiplication works on digits of 28 bits, each in a u32.
// Their products are summed in 64-bit columns, which take 256 of them before any carry has to move.
// Digits come in groups of four, one vector; a group of zeros lies before and after every array of them.

import { WINDOW } from '../../../layout';
import { COLUMNS_AREA } from '../state';
import { Integer, clearLimbs, copyLimbs } from './integer';
import { Scratch, slot } from './slots';

export const DIGIT_BITS: u64 = 28;
export const DIGIT_MASK: u64 = (1 << DIGIT_BITS) - 1;
export const GROUP_BITS: i32 = 112;
/** The bytes of a group: packed in a number, as digits, and as columns. */
const PACKED_GROUP: i32 = 14;
export const DIGIT_GROUP: i32 = 16;
export const COLUMN_GROUP: i32 = 32;

export const COLUMNS: u32 = WINDOW + COLUMNS_AREA;

export function groupsFor(bits: i32): i32 {
  return (bits + GROUP_BITS - 1) / GROUP_BITS;
}

export function digitsIn(scratch: Scratch): u32 {
  return changetype<u32>(slot(scratch)) + DIGIT_GROUP;
}

/** Writes `groups` groups, which must hold the lowest `length` limbs of the magnitude times 256^`shiftBytes`. */
export function split(digits: u32, groups: i32, value: Integer, length: i32, shiftBytes: i32): void {
  // A copy has zeros on both sides, whatever lies beside the number.
  const staging = slot(Scratch.Staging).limbs;
  clearLimbs(staging - 16, 2);
  copyLimbs(staging, value.limbs, length);
  clearLimbs(staging + length * 8, max((groups * PACKED_GROUP) / 8 - length, 0) + 2);

  let source = staging - shiftBytes;
  const end = digits + groups * DIGIT_GROUP;
  for (let target = digits; target < end; target += 8, source += 7) {
    const pair = load<u64>(source);
    store<u64>(target, (pair & DIGIT_MASK) | ((pair << (32 - DIGIT_BITS)) & (DIGIT_MASK << 32)));
  }
  clearLimbs(digits - DIGIT_GROUP, 2);
  clearLimbs(end, 2);
}

/** Writes the whole magnitude, and returns how many groups that took. */
export function splitAll(digits: u32, value: Integer): i32 {
  const groups = groupsFor(value.bitLength);
  split(digits, groups, value, value.length, 0);
  return groups;
}

/** Makes a number of the columns, which must be enough to hold it. */
export function gather(result: Integer, columns: u32, groups: i32, negative: bool): void {
  let target = result.limbs;
  let carry: u64 = 0;
  for (const end = columns + groups * COLUMN_GROUP; columns < end; columns += 16, target += 7) {
    const low = load<u64>(columns) + carry;
    const high = load<u64>(columns, 8) + (low >> DIGIT_BITS);
    store<u64>(target, (low & DIGIT_MASK) | ((high & DIGIT_MASK) << DIGIT_BITS));
    carry = high >> DIGIT_BITS;
  }
  store<u64>(target, 0);
  result.finish((groups * PACKED_GROUP + 7) >> 3, negative);
}

/** The same, into digits. The zeros around them must be there already. */
export function gatherDigits(digits: u32, columns: u32, groups: i32): void {
  let carry: u64 = 0;
  for (const end = columns + groups * COLUMN_GROUP; columns < end; columns += 16, digits += 8) {
    const low = load<u64>(columns) + carry;
    const high = load<u64>(columns, 8) + (low >> DIGIT_BITS);
    store<u64>(digits, (low & DIGIT_MASK) | ((high & DIGIT_MASK) << 32));
    carry = high >> DIGIT_BITS;
  }
}

/** Moves the carries of the columns before `end` up, into the one at `end`. */
export function settle(columns: u32, end: u32): void {
  let carry: u64 = 0;
  for (; columns < end; columns += 8) {
    carry += load<u64>(columns);
    store<u64>(columns, carry & DIGIT_MASK);
    carry >>= DIGIT_BITS;
  }
  store<u64>(end, load<u64>(end) + carry);
}
