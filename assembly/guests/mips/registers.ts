import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { REGISTERS } from '../../layout';
import { has } from './settings';
import { FLOAT_CONDITIONS, FPR, GPR, Setting } from './state';

export const ZERO: u32 = 0;
export const RA: u32 = 31;

export function gpr(index: u32): Value {
  return REGISTERS + GPR + index * 4;
}

export function readGpr(ir: Builder, index: u32): Value {
  return index == ZERO ? ir.const32(0) : gpr(index);
}

/** Drops writes to $zero. A load that produced the value still runs, and may fault. */
export function writeGpr(ir: Builder, index: u32, value: Value): void {
  if (index != ZERO) ir.set32(gpr(index), value);
}

export function single(index: u32): Value {
  return REGISTERS + FPR + index * (has(Setting.WideFloatRegisters) ? 8 : 4);
}

export function double(index: u32): Value {
  return single(has(Setting.WideFloatRegisters) ? index : index & ~1);
}

/** Whether a register cannot hold a double. Several may be tested at once, ORed together. */
export function isOddHalf(index: u32): bool {
  return (index & 1) != 0 && !has(Setting.WideFloatRegisters);
}

export function floatCondition(index: u32): Value {
  return REGISTERS + FLOAT_CONDITIONS + index * 4;
}
