// Shifts and logic, two limbs at a time.

import { stepDown } from './addition';
import { Integer, clearLimbs, copyLimbs } from './integer';

/** The result must fit a slot. The limb above its length is not defined. */
export function shiftLeft(result: Integer, value: Integer, count: i32): void {
  const whole = count >> 6;
  const bits = count & 63;
  const length = value.length;
  clearLimbs(result.limbs, whole);
  const target = result.limbs + whole * 8;
  if (bits == 0) {
    copyLimbs(target, value.limbs, length);
    return result.finish(whole + length, value.negative);
  }
  store<u64>(target, value.limb(0) << bits);
  for (let at = 0; at < (length - 1) * 8; at += 16) {
    const low = i64x2.shr_u(v128.load(value.limbs + at), 64 - bits);
    v128.store(target + at, v128.or(i64x2.shl(v128.load(value.limbs + at, 8), bits), low), 8);
  }
  store<u64>(target + length * 8, length == 0 ? 0 : value.limb(length - 1) >> (64 - bits));
  result.finish(whole + length + 1, value.negative);
}

/** Shifts the magnitude, and so rounds toward zero. The result may be the operand. */
export function truncateRight(result: Integer, value: Integer, count: i32): void {
  const length = value.length - (count >> 6);
  if (length <= 0) return result.setWord(0);
  const bits = count & 63;
  const source = value.limbs + (count >> 6) * 8;
  const top = value.limb(value.length - 1) >> bits;
  if (bits == 0) {
    copyLimbs(result.limbs, source, length);
  } else {
    for (let at = 0; at < (length - 1) * 8; at += 16) {
      const high = i64x2.shl(v128.load(source + at, 8), 64 - bits);
      v128.store(result.limbs + at, v128.or(i64x2.shr_u(v128.load(source + at), bits), high));
    }
  }
  result.setLimb(length - 1, top);
  result.finish(length, value.negative);
}

function trailingZeros(nonZero: Integer): i32 {
  let index = 0;
  while (nonZero.limb(index) == 0) index++;
  return index * 64 + i32(ctz(nonZero.limb(index)));
}

/** Rounds down. */
export function shiftRight(result: Integer, value: Integer, count: i32): void {
  truncateRight(result, value, count);
  if (value.negative && trailingZeros(value) < count) stepDown(result);
}

// Logic is on magnitudes.

export function and(result: Integer, a: Integer, b: Integer): void {
  const length = min(a.length, b.length);
  for (let at = 0; at < length * 8; at += 16) {
    v128.store(result.limbs + at, v128.and(v128.load(a.limbs + at), v128.load(b.limbs + at)));
  }
  result.finish(length, false);
}

export function or(result: Integer, a: Integer, b: Integer, exclusive: bool): void {
  const common = min(a.length, b.length);
  for (let at = 0; at < common * 8; at += 16) {
    const left = v128.load(a.limbs + at);
    const right = v128.load(b.limbs + at);
    v128.store(result.limbs + at, exclusive ? v128.xor(left, right) : v128.or(left, right));
  }
  const longer = a.length > b.length ? a : b;
  copyLimbs(result.limbs + common * 8, longer.limbs + common * 8, longer.length - common);
  result.finish(longer.length, false);
}
