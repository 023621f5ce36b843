import { allocate } from '../engine/arena';
import { CONSTANT_BUCKETS, HASH_MULTIPLIER } from '../layout';
import { Value } from './micro-op';

const BUCKET_BITS: u32 = 10;

/** Recent constants are shared, which keeps the interpreter's in few cache lines. */
export function constant(value: u64): Value {
  const bucket = CONSTANT_BUCKETS + ((u32(value ^ (value >> 32)) * HASH_MULTIPLIER) >> (32 - BUCKET_BITS)) * 4;
  let cell = load<u32>(bucket);
  if (cell == 0 || load<u64>(cell) != value) {
    cell = allocate(8);
    store<u64>(cell, value);
    store<u32>(bucket, cell);
  }
  return cell;
}

export function forgetConstants(): void {
  memory.fill(CONSTANT_BUCKETS, 0, 4 << BUCKET_BITS);
}
