import { Value } from '../../ir/micro-op';
import { Op, accessSize } from '../../ir/ops';
import { inMode, ir, is64BitMode, isPc, paging } from './builder';
import { checkLimit, isFlat, translate, withBase } from './pc/accesses';
import { Feature } from './pc/state';
import { segmentBase } from './registers';
import { Context, Segment, X86Trap } from './state';
import { DWORD, QWORD, Width } from './width';

/**
 * A Value in the low word, which may be a register, and a number to add to it in the high. In user mode the sum is a
 * linear address of 32 bits. On a PC it is a linear address of 64, or an offset in the segment that is noted above the
 * Value: what remains to be done depends on the size and the kind of each access.
 */
export type Address = u64;

const SEGMENT_SHIFT: u32 = 28;
const HAS_LIMIT: u32 = 1 << 31;

function addressOf(base: Value, offset: i32): Address {
  return (u64(offset) << 32) | u64(base);
}

function baseOf(address: Address): Value {
  return u32(address) & ((1 << SEGMENT_SHIFT) - 1);
}

function segmentOf(address: Address): Segment {
  return (u32(address) & ~HAS_LIMIT) >> SEGMENT_SHIFT;
}

function sumOf(width: Width, address: Address): Value {
  return address >> 32 == 0 ? baseOf(address) : width.plus(baseOf(address), i32(address >> 32));
}

export function offsetBy(address: Address, bytes: i32): Address {
  return address + (u64(bytes) << 32);
}

/** The low 32 bits of the linear address. */
export function valueOf(address: Address): Value {
  if (!isPc()) return sumOf(DWORD, address);
  return is64BitMode() ? DWORD.from(QWORD, sumOf(QWORD, address)) : withBase(segmentOf(address), sumOf(DWORD, address));
}

/** In user mode, and in 64-bit mode. */
export function hasBase(segment: Segment): bool {
  return segment >= Segment.Fs || inMode(Context.Segmented);
}

/** The address of `segment:base + displacement`, where the sum wraps at `width`. */
export function locate(segment: Segment, width: Width, base: Value, displacement: i64): Address {
  if (displacement != 0 && (width.size == 2 || (width.size == 4 && is64BitMode()))) {
    base = width.plus(base, displacement);
    displacement = 0;
  }
  if (is64BitMode()) {
    base = QWORD.from(width, base);
    return wide(hasBase(segment) ? QWORD.add(segmentBase(segment), base) : base, displacement);
  }
  if (isPc()) return inSegment(segment, width, base, i32(displacement));
  return addressOf(hasBase(segment) ? DWORD.add(segmentBase(segment), base) : base, i32(displacement));
}

/** As `locate`, with no base register. */
export function locateConstant(segment: Segment, width: Width, displacement: i64): Address {
  const offset = u64(displacement) & width.mask;
  if (!is64BitMode()) {
    if (isPc()) return inSegment(segment, width, ir.const32(u32(offset)), 0);
    return addressOf(hasBase(segment) ? segmentBase(segment) : ir.const32(0), i32(offset));
  }
  if (hasBase(segment)) return wide(segmentBase(segment), offset);
  return offset <= u64(i32.MAX_VALUE) && !isPc() ? addressOf(ir.const32(0), i32(offset)) : wide(ir.const64(offset), 0);
}

function wide(base: Value, displacement: i64): Address {
  if (isPc()) return addressOf(displacement == 0 ? base : QWORD.plus(base, displacement), 0);
  return addressOf(ir.compute(Op.Narrow, base, ir.const64(displacement), 0, X86Trap.FarAccess), 0);
}

/** Without descriptors, a segment holds every offset of 16 bits. */
function inSegment(segment: Segment, width: Width, base: Value, displacement: i32): Address {
  const hasLimit = !isFlat(segment) && (width.size > 2 || inMode(Feature.Protected));
  return addressOf(base | (segment << SEGMENT_SHIFT) | (hasLimit ? HAS_LIMIT : 0), displacement);
}

/** On a PC: makes the checks of an access, and gives its physical address. */
function reach(address: Address, size: u32, writes: bool): Address {
  if (is64BitMode()) return addressOf(translate(sumOf(QWORD, address), size, writes), 0);
  const segment = segmentOf(address);
  if (u32(address) & HAS_LIMIT) checkLimit(segment, sumOf(DWORD, address), size, writes);
  const linear = addressOf(withBase(segment, baseOf(address)), i32(address >> 32));
  return paging == 0 ? linear : addressOf(translate(sumOf(DWORD, linear), size, writes), 0);
}

/** On a PC: faults if a store of one byte would. */
export function probeStore(address: Address): void {
  const firstFree = ir.nextTemporary;
  reach(address, 1, true);
  ir.nextTemporary = firstFree;
}

/** `alignment` is in bytes. */
export function loadWith(op: Op, address: Address, alignment: u32 = 1): Value {
  const firstFree = ir.nextTemporary;
  if (isPc()) address = reach(address, accessSize(op), false);
  ir.nextTemporary = firstFree;
  if (paging != 0 && alignment == 1) return ir.loadReadable(op, u32(address), 0);
  return ir.load(op, u32(address), i32(address >> 32), alignment);
}

export function storeWith(op: Op, address: Address, value: Value, alignment: u32 = 1): void {
  const firstFree = ir.nextTemporary;
  if (isPc()) address = reach(address, accessSize(op), true);
  ir.nextTemporary = firstFree;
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
