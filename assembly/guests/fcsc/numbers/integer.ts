import { NUMBER_LIMBS } from '../state';

/** A number in a slot, as state.ts describes it. A kernel's result is never one of its operands, unless it says so. */
@unmanaged
export class Integer {
  length: i32;
  negative: bool;

  @inline
  get limbs(): u32 {
    return changetype<u32>(this) + NUMBER_LIMBS;
  }

  @inline
  limb(index: i32): u64 {
    return load<u64>(changetype<u32>(this) + index * 8, NUMBER_LIMBS);
  }

  @inline
  setLimb(index: i32, value: u64): void {
    store<u64>(changetype<u32>(this) + index * 8, value, NUMBER_LIMBS);
  }

  @inline
  get isZero(): bool {
    return this.length == 0;
  }

  @inline
  get isPositive(): bool {
    return this.length != 0 && !this.negative;
  }

  @inline
  get bitLength(): i32 {
    return this.length == 0 ? 0 : this.length * 64 - i32(clz(this.limb(this.length - 1)));
  }

  /** The magnitude, or 2^30 if it is more: any count or address that large is refused anyway. */
  @inline
  get clamped(): i32 {
    const most: u64 = 1 << 30;
    return this.length == 0 ? 0 : i32(this.length > 1 ? most : min(this.limb(0), most));
  }

  /** Of the magnitude. The index must be below `bitLength`. */
  @inline
  bit(index: i32): u32 {
    return u32(this.limb(index >> 6) >> u64(index)) & 1;
  }

  @inline
  setWord(value: i64): void {
    this.length = i32(value != 0);
    this.negative = value < 0;
    this.setLimb(0, abs(value));
  }

  /** Makes this the number in its first `length` limbs, of which the top ones may be zero. */
  @inline
  finish(length: i32, negative: bool): void {
    while (length > 0 && this.limb(length - 1) == 0) length--;
    this.length = length;
    this.negative = negative && length != 0;
  }

  @inline
  copy(source: Integer): void {
    copyLimbs(this.limbs, source.limbs, source.length);
    this.length = source.length;
    this.negative = source.negative;
  }
}

// At these sizes a loop beats `memory.copy` and `memory.fill`, which leave Wasm. Both may write one limb too many.

export function copyLimbs(target: u32, source: u32, count: i32): void {
  for (let at = 0; at < count * 8; at += 16) v128.store(target + at, v128.load(source + at));
}

export function clearLimbs(target: u32, count: i32): void {
  for (let at = 0; at < count * 8; at += 16) v128.store(target + at, i64x2.splat(0));
}
