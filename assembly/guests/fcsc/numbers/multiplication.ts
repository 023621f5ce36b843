// Schoolbook products, four rows at a time. digits.ts describes the digits and the columns.

import { COLUMNS, COLUMN_GROUP, DIGIT_GROUP, digitsIn, gather, settle, splitAll } from './digits';
import { spend } from './effort';
import { Integer, clearLimbs } from './integer';
import { Scratch } from './slots';

/** A product and the reduction that follows it may each leave 128 terms in a column: four for each group. */
export const GROUPS_BETWEEN_CARRIES: i32 = 32;
/** A square's terms count twice, and its diagonal comes on top. */
const SQUARE_GROUPS_BETWEEN_CARRIES: i32 = 15;

/** Four multipliers, each in every lane. */
class Rows {
  /** Adds to four columns. `wN` holds the digits from N places further down. */
  @inline static add(at: u32, w0: v128, w1: v128, w2: v128, w3: v128, m0: v128, m1: v128, m2: v128, m3: v128): void {
    const low01 = i64x2.add(i64x2.extmul_low_i32x4_u(w0, m0), i64x2.extmul_low_i32x4_u(w1, m1));
    const low23 = i64x2.add(i64x2.extmul_low_i32x4_u(w2, m2), i64x2.extmul_low_i32x4_u(w3, m3));
    v128.store(at, i64x2.add(v128.load(at), i64x2.add(low01, low23)));
    const high01 = i64x2.add(i64x2.extmul_high_i32x4_u(w0, m0), i64x2.extmul_high_i32x4_u(w1, m1));
    const high23 = i64x2.add(i64x2.extmul_high_i32x4_u(w2, m2), i64x2.extmul_high_i32x4_u(w3, m3));
    v128.store(at, i64x2.add(v128.load(at, 16), i64x2.add(high01, high23)), 16);
  }

  /** Adds digit[j - k] * mk to column j, for each k and for the digits from `first` through the group at `last`. */
  @inline static addAll(columns: u32, first: u32, last: u32, m0: v128, m1: v128, m2: v128, m3: v128): void {
    for (let at = first - 12; at < last; at += DIGIT_GROUP, columns += COLUMN_GROUP) {
      Rows.add(columns, v128.load(at, 12), v128.load(at, 8), v128.load(at, 4), v128.load(at), m0, m1, m2, m3);
    }
  }
}

export function addRows(columns: u32, first: u32, last: u32, m0: u32, m1: u32, m2: u32, m3: u32): void {
  Rows.addAll(columns, first, last, i32x4.splat(m0), i32x4.splat(m1), i32x4.splat(m2), i32x4.splat(m3));
}

/** Adds a product to COLUMNS. */
export function multiplyDigits(a: u32, aGroups: i32, b: u32, bGroups: i32): void {
  const last = a + aGroups * DIGIT_GROUP;
  for (let group = 0; group < bGroups; group++, b += DIGIT_GROUP) {
    const columns = COLUMNS + group * COLUMN_GROUP;
    if (group % GROUPS_BETWEEN_CARRIES == 0 && group > 0) {
      settle(columns - GROUPS_BETWEEN_CARRIES * COLUMN_GROUP, columns + aGroups * COLUMN_GROUP);
    }
    addRows(columns, a, last, load<u32>(b), load<u32>(b, 4), load<u32>(b, 8), load<u32>(b, 12));
  }
  spend(4 * (aGroups + 1) * bGroups);
}

/** Sets eight columns to the square of one group. */
function squareGroup(columns: u32, digits: u32): void {
  const a0 = u64(load<u32>(digits));
  const a1 = u64(load<u32>(digits, 4));
  const a2 = u64(load<u32>(digits, 8));
  const a3 = u64(load<u32>(digits, 12));
  store<u64>(columns, a0 * a0);
  store<u64>(columns, 2 * a0 * a1, 8);
  store<u64>(columns, 2 * a0 * a2 + a1 * a1, 16);
  store<u64>(columns, 2 * (a0 * a3 + a1 * a2), 24);
  store<u64>(columns, 2 * a1 * a3 + a2 * a2, 32);
  store<u64>(columns, 2 * a2 * a3, 40);
  store<u64>(columns, a3 * a3, 48);
  store<u64>(columns, 0, 56);
}

/** Sets COLUMNS to a square: that of each group, and twice its product with the groups above it. */
export function squareDigits(a: u32, groups: i32): void {
  for (let group = 0; group < groups; group++) squareGroup(COLUMNS + 2 * group * COLUMN_GROUP, a + group * DIGIT_GROUP);
  const last = a + groups * DIGIT_GROUP;
  const zero = i32x4.splat(0);
  for (let group = 0; group < groups - 1; group++, a += DIGIT_GROUP) {
    if (groups > GROUPS_BETWEEN_CARRIES && group % SQUARE_GROUPS_BETWEEN_CARRIES == 0 && group > 0) {
      settle(COLUMNS, COLUMNS + (group + groups) * COLUMN_GROUP);
    }
    const m0 = i32x4.splat(2 * load<u32>(a));
    const m1 = i32x4.splat(2 * load<u32>(a, 4));
    const m2 = i32x4.splat(2 * load<u32>(a, 8));
    const m3 = i32x4.splat(2 * load<u32>(a, 12));
    // The first columns must not see the group's own digits below the next one's.
    const columns = COLUMNS + (2 * group + 1) * COLUMN_GROUP;
    const next = v128.load(a, DIGIT_GROUP);
    const w1 = i32x4.shuffle(zero, next, 3, 4, 5, 6);
    const w2 = i32x4.shuffle(zero, next, 2, 3, 4, 5);
    const w3 = i32x4.shuffle(zero, next, 1, 2, 3, 4);
    Rows.add(columns, next, w1, w2, w3, m0, m1, m2, m3);
    Rows.addAll(columns + COLUMN_GROUP, a + 2 * DIGIT_GROUP, last, m0, m1, m2, m3);
  }
  spend(2 * groups * groups);
}

export function multiply(result: Integer, a: Integer, b: Integer): void {
  const left = digitsIn(Scratch.LeftDigits);
  const right = digitsIn(Scratch.RightDigits);
  // The inner loop runs over the longer operand.
  const leftGroups = splitAll(left, a.length >= b.length ? a : b);
  const rightGroups = a == b ? leftGroups : splitAll(right, a.length >= b.length ? b : a);
  if (a == b) {
    squareDigits(left, leftGroups);
  } else {
    clearLimbs(COLUMNS, 4 * (leftGroups + rightGroups));
    multiplyDigits(left, leftGroups, right, rightGroups);
  }
  gather(result, COLUMNS, leftGroups + rightGroups, a.negative != b.negative);
}
