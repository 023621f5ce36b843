import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { ir } from './builder';

/** Integer ops at one operand size. A value of one or two bytes is held in 32 bits, zero-extended. */
export class Width {
  constructor(readonly size: u32) {}

  get bits(): u32 {
    return this.size * 8;
  }

  get isWide(): bool {
    return this.size == 8;
  }

  get mask(): u64 {
    return u64.MAX_VALUE >> (64 - this.bits);
  }

  get signBit(): u64 {
    return u64(1) << (this.bits - 1);
  }

  /** The width that holds this one's values. */
  get holder(): Width {
    return this.isWide ? this : DWORD;
  }

  choose(narrow: Op, wide: Op): Op {
    return this.isWide ? wide : narrow;
  }

  constant(value: i64): Value {
    return ir.const64(u64(value) & this.mask);
  }

  /** Of a value that has this width's holder. */
  truncate(value: Value): Value {
    return this.size < 4 ? ir.withImmediate(Op.And32, value, u32(this.mask)) : value;
  }

  /** To the holder's width. */
  signed(value: Value): Value {
    return this.size < 4 ? ir.compute(this.size == 1 ? Op.ExtendS8 : Op.ExtendS16, value) : value;
  }

  /** Truncates or zero-extends. */
  from(source: Width, value: Value): Value {
    if (this.isWide) return source.isWide ? value : ir.compute(Op.ExtendU32, value);
    if (source.isWide) value = ir.compute(Op.Low32, value);
    return this.size < source.size ? this.truncate(value) : value;
  }

  fromSigned(source: Width, value: Value): Value {
    if (source.size >= this.size) return this.from(source, value);
    return this.isWide ? ir.compute(Op.ExtendS32, source.signed(value)) : this.truncate(source.signed(value));
  }

  copy(value: Value): Value {
    return ir.compute(this.choose(Op.Move32, Op.Move64), value);
  }

  add(a: Value, b: Value): Value {
    return this.truncate(ir.compute(this.choose(Op.Add32, Op.Add64), a, b));
  }

  plus(a: Value, amount: i64): Value {
    return this.add(a, this.constant(amount));
  }

  sub(a: Value, b: Value): Value {
    return this.truncate(ir.compute(this.choose(Op.Sub32, Op.Sub64), a, b));
  }

  mul(a: Value, b: Value): Value {
    return this.truncate(ir.compute(this.choose(Op.Mul32, Op.Mul64), a, b));
  }

  and(a: Value, b: Value): Value {
    return ir.compute(this.choose(Op.And32, Op.And64), a, b);
  }

  or(a: Value, b: Value): Value {
    return ir.compute(this.choose(Op.Or32, Op.Or64), a, b);
  }

  xor(a: Value, b: Value): Value {
    return ir.compute(this.choose(Op.Xor32, Op.Xor64), a, b);
  }

  not(a: Value): Value {
    return this.xor(a, this.constant(-1));
  }

  // A count is taken modulo the holder's bits.

  shl(a: Value, count: Value): Value {
    return this.truncate(ir.compute(this.choose(Op.Shl32, Op.Shl64), a, count));
  }

  shr(a: Value, count: Value): Value {
    return ir.compute(this.choose(Op.ShrU32, Op.ShrU64), a, count);
  }

  sar(a: Value, count: Value): Value {
    return this.truncate(ir.compute(this.choose(Op.ShrS32, Op.ShrS64), this.signed(a), count));
  }

  /** All ones if a is negative, and otherwise zero. */
  signFill(a: Value): Value {
    return this.sar(a, this.constant(this.bits - 1));
  }

  select(condition: Value, ifSet: Value, ifClear: Value): Value {
    return ir.compute(this.choose(Op.Select32, Op.Select64), condition, ifSet, ifClear);
  }

  // These give 0 or 1, in 32 bits.

  equal(a: Value, b: Value): Value {
    return ir.compute(this.choose(Op.Eq32, Op.Eq64), a, b);
  }

  isZero(a: Value): Value {
    return this.equal(a, ir.const64(0));
  }

  below(a: Value, b: Value): Value {
    return ir.compute(this.choose(Op.LtU32, Op.LtU64), a, b);
  }

  bit(a: Value, index: u32): Value {
    const shifted = DWORD.from(this.holder, index == 0 ? a : this.shr(a, this.constant(index)));
    return index == this.bits - 1 ? shifted : ir.withImmediate(Op.And32, shifted, 1);
  }
}

export const BYTE = new Width(1);
export const WORD = new Width(2);
export const DWORD = new Width(4);
export const QWORD = new Width(8);

export function widthOf(size: u32): Width {
  return size == 8 ? QWORD : size == 4 ? DWORD : size == 2 ? WORD : BYTE;
}
