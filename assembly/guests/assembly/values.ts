// Small steps on IR values that all the lowering shares.

import { Builder } from '../../ir/builder';
import { Value, isTemporary } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { REGISTERS, VARIABLES_END } from '../../layout';
import { Fault, Register } from './state';

export function cellOf(register: Register): Value {
  return REGISTERS + 8 * register;
}

export function isConstant(value: Value): bool {
  return value >= VARIABLES_END;
}

export function numberIn(constant: Value): u64 {
  return load<u64>(constant);
}

/** A 64-bit op whose second operand is a number. */
export function withNumber(ir: Builder, op: Op, a: Value, number: u64): Value {
  return ir.compute(op, a, ir.const64(number));
}

export function add(ir: Builder, a: Value, number: u64): Value {
  if (isConstant(a)) return ir.const64(numberIn(a) + number);
  return number == 0 ? a : withNumber(ir, Op.Add64, a, number);
}

export function lowWord(ir: Builder, value: Value): Value {
  if (isConstant(value)) return ir.const32(u32(numberIn(value)));
  return isTemporary(value) ? ir.compute(Op.Low32, value) : value;
}

/** Keeps the lowest `size` bytes. */
export function truncate(ir: Builder, value: Value, size: u32): Value {
  if (size == 8) return value;
  const mask = (u64(1) << (8 * size)) - 1;
  return isConstant(value) ? ir.const64(numberIn(value) & mask) : withNumber(ir, Op.And64, value, mask);
}

export function extendSign(ir: Builder, value: Value, size: u32): Value {
  const word = lowWord(ir, value);
  return ir.compute(Op.ExtendS32, size == 4 ? word : ir.compute(size == 2 ? Op.ExtendS16 : Op.ExtendS8, word));
}

/** The value as it is now, whatever is written to its register later. */
export function snapshot(ir: Builder, value: Value): Value {
  return isTemporary(value) || isConstant(value) ? value : ir.compute(Op.Move64, value);
}

export function isAbove(ir: Builder, value: Value, bound: u64): Value {
  return isConstant(value) ? ir.const32(u32(numberIn(value) > bound)) : ir.compute(Op.LtU64, ir.const64(bound), value);
}

/** `culprit`, of 64 bits, goes into the message. */
export function faultIf(ir: Builder, condition: Value, fault: Fault, culprit: Value): void {
  if (!isConstant(condition) || numberIn(condition) != 0) ir.trapByHelperIf(condition, fault, culprit);
}
