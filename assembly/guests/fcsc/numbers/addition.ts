// Sums, differences and comparisons. Here a result may be one of the operands.

import { Integer } from './integer';

/** Negative, zero or positive. */
export function compareMagnitudes(a: Integer, b: Integer): i32 {
  if (a.length != b.length) return a.length - b.length;
  for (let index = a.length - 1; index >= 0; index--) {
    if (a.limb(index) != b.limb(index)) return i32(a.limb(index) > b.limb(index)) * 2 - 1;
  }
  return 0;
}

export function compare(a: Integer, b: Integer): i32 {
  if (a.negative != b.negative) return a.negative ? -1 : 1;
  const order = compareMagnitudes(a, b);
  return a.negative ? -order : order;
}

function addMagnitudes(result: Integer, longer: Integer, shorter: Integer, negative: bool): void {
  const length = longer.length;
  let carry: u64 = 0;
  let index = 0;
  for (const end = shorter.length; index < end; index++) {
    const left = longer.limb(index);
    const sum = left + shorter.limb(index);
    const total = sum + carry;
    result.setLimb(index, total);
    carry = u64(u32(sum < left) | u32(total < sum));
  }
  for (; index < length; index++) {
    const total = longer.limb(index) + carry;
    result.setLimb(index, total);
    carry = u64(total < carry);
  }
  result.setLimb(length, carry);
  result.length = length + i32(carry);
  result.negative = negative && length != 0;
}

export function subtractMagnitudes(result: Integer, larger: Integer, smaller: Integer, negative: bool): void {
  const length = larger.length;
  let borrow: u64 = 0;
  let index = 0;
  for (const end = smaller.length; index < end; index++) {
    const left = larger.limb(index);
    const difference = left - smaller.limb(index);
    result.setLimb(index, difference - borrow);
    borrow = u64(u32(difference > left) | u32(difference < borrow));
  }
  for (; index < length; index++) {
    const left = larger.limb(index);
    result.setLimb(index, left - borrow);
    borrow = u64(left < borrow);
  }
  result.finish(length, negative);
}

/** a + |b|, or a - |b| if `minus`. */
export function addSigned(result: Integer, a: Integer, b: Integer, minus: bool): void {
  if (a.negative != minus) {
    if (compareMagnitudes(a, b) >= 0) subtractMagnitudes(result, a, b, a.negative);
    else subtractMagnitudes(result, b, a, minus);
  } else if (a.length >= b.length) {
    addMagnitudes(result, a, b, minus);
  } else {
    addMagnitudes(result, b, a, minus);
  }
}

/** Takes 1 from a number that is not positive, as rounding down needs. */
export function stepDown(value: Integer): void {
  let index = 0;
  value.setLimb(value.length, 0);
  while (value.limb(index) == u64.MAX_VALUE) value.setLimb(index++, 0);
  value.setLimb(index, value.limb(index) + 1);
  value.finish(value.length + 1, true);
}
