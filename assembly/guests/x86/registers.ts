import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { ir, is64BitMode } from './builder';
import { GPR, SEGMENT_BASES, SELECTORS, X87_REGISTERS, XMM } from './state';
import { BYTE, DWORD, Width } from './width';

export function gpr(index: u32): Value {
  return GPR + 8 * index;
}

export function xmm(index: u32): Value {
  return XMM + 16 * index;
}

export function mmx(index: u32): Value {
  return X87_REGISTERS + 16 * index;
}

export function segmentBase(segment: u32): Value {
  return SEGMENT_BASES + 8 * segment;
}

export function selector(segment: u32): Value {
  return SELECTORS + 4 * segment;
}

/** At four or eight bytes this is the register itself, so it changes when the register does. */
export function readGpr(width: Width, index: u32): Value {
  return width.truncate(gpr(index));
}

/** Returns where the value now is. Reading it from there lets the op that made it write the register directly. */
export function writeGpr(width: Width, index: u32, value: Value): Value {
  if (width.size < 4) {
    merge(index, u32(width.mask), value);
    return value;
  }
  if (width.isWide) ir.set64(gpr(index), value);
  else setZeroExtended(gpr(index), value);
  return gpr(index);
}

/** Outside 64-bit mode nothing reads the upper half. */
export function setZeroExtended(register: Value, value: Value): void {
  ir.emit(is64BitMode() ? Op.ExtendU32 : Op.Move32, 0, register, value);
}

export function readHighByte(index: u32): Value {
  return BYTE.truncate(ir.withImmediate(Op.ShrU32, gpr(index), 8));
}

export function writeHighByte(index: u32, value: Value): void {
  merge(index, 0xff00, ir.withImmediate(Op.Shl32, value, 8));
}

function merge(index: u32, mask: u32, value: Value): void {
  const register = gpr(index);
  if (!is64BitMode()) return ir.set32(register, DWORD.or(ir.withImmediate(Op.And32, register, ~mask), value));
  const kept = ir.compute(Op.And64, register, ir.const64(~u64(mask)));
  ir.set64(register, ir.compute(Op.Or64, kept, ir.compute(Op.ExtendU32, value)));
}
