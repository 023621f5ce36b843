import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { inContext, ir, is64BitMode } from './builder';
import { segmentBase } from './registers';
import { Context, Segment, X86Trap } from './state';
import { DWORD, QWORD, Width } from './width';

/** A linear address: a 32-bit Value in the low word, which may be a register, and a number to add to it in the high. */
export type Address = u64;

function addressOf(base: Value, offset: i32): Address {
  return (u64(offset) << 32) | u64(base);
}

export function offsetBy(address: Address, bytes: i32): Address {
  return address + (u64(bytes) << 32);
}

/** As one 32-bit value. */
export function valueOf(address: Address): Value {
  return address >> 32 == 0 ? u32(address) : DWORD.plus(u32(address), i32(address >> 32));
}

export function hasBase(segment: Segment): bool {
  return segment >= Segment.Fs || inContext(Context.Segmented);
}

/** The address of `segment:base + displacement`, where the sum wraps at `width`. */
export function locate(segment: Segment, width: Width, base: Value, displacement: i64): Address {
  if (displacement != 0 && (width.size == 2 || (width.size == 4 && is64BitMode()))) {
    base = width.plus(base, displacement);
    displacement = 0;
  }
  if (!is64BitMode())
    return addressOf(hasBase(segment) ? DWORD.add(segmentBase(segment), base) : base, i32(displacement));
  base = QWORD.from(width, base);
  return narrow(hasBase(segment) ? QWORD.add(segmentBase(segment), base) : base, displacement);
}

/** As `locate`, with no base register. */
export function locateConstant(segment: Segment, width: Width, displacement: i64): Address {
  const offset = u64(displacement) & width.mask;
  if (!is64BitMode()) return addressOf(hasBase(segment) ? segmentBase(segment) : ir.const32(0), i32(offset));
  if (hasBase(segment)) return narrow(segmentBase(segment), offset);
  return offset <= u64(i32.MAX_VALUE) ? addressOf(ir.const32(0), i32(offset)) : narrow(ir.const64(offset), 0);
}

function narrow(base: Value, displacement: i64): Address {
  return addressOf(ir.compute(Op.Narrow, base, ir.const64(displacement), 0, X86Trap.FarAccess), 0);
}

/** `alignment` is in bytes. */
export function loadWith(op: Op, address: Address, alignment: u32 = 1): Value {
  return ir.load(op, u32(address), i32(address >> 32), alignment);
}

export function storeWith(op: Op, address: Address, value: Value, alignment: u32 = 1): void {
  ir.store(op, u32(address), i32(address >> 32), alignment, value);
}

export function loadInteger(width: Width, address: Address): Value {
  const size = width.size;
  return loadWith(size == 1 ? Op.LoadU8 : size == 2 ? Op.LoadU16 : width.choose(Op.Load32, Op.Load64), address);
}

export function storeInteger(width: Width, address: Address, value: Value): void {
  const size = width.size;
  storeWith(size == 1 ? Op.Store8 : size == 2 ? Op.Store16 : width.choose(Op.Store32, Op.Store64), address, value);
}
