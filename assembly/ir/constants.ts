import { allocate } from '../engine/arena';
import { CONSTANT_BUCKETS, HASH_MULTIPLIER } from '../layout';
import { Value } from './micro-op';

const BUCKET_BITS: u32 = 10;
const VECTOR_BUCKETS: u32 = CONSTANT_BUCKETS + (4 << BUCKET_BITS);

function bucketOffset(value: u64): u32 {
  return ((u32(value ^ (value >> 32)) * HASH_MULTIPLIER) >> (32 - BUCKET_BITS)) * 4;
}

/** Recent constants are shared, which keeps the interpreter's in few cache lines. */
export function constant(value: u64): Value {
  const bucket = CONSTANT_BUCKETS + bucketOffset(value);
  let cell = load<u32>(bucket);
  if (cell == 0 || load<u64>(cell) != value) {
    cell = allocate(8);
    store<u64>(cell, value);
    store<u32>(bucket, cell);
  }
  return cell;
}

export function vectorConstant(low: u64, high: u64): Value {
  const bucket = VECTOR_BUCKETS + bucketOffset(low + 3 * high);
  let cell = load<u32>(bucket);
  if (cell == 0 || load<u64>(cell) != low || load<u64>(cell, 8) != high) {
    cell = allocate(16);
    store<u64>(cell, low);
    store<u64>(cell, high, 8);
    store<u32>(bucket, cell);
  }
  return cell;
}

export function forgetConstants(): void {
  memory.fill(CONSTANT_BUCKETS, 0, 2 * (4 << BUCKET_BITS));
}
