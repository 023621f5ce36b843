// rso and rsf are more than their cells. While the stack is not loose, rso lies between STACK_LIMIT and the end of
// memory, so it is handled as 32 bits, and a push or a pop need test only one end.

import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { REGISTERS } from '../../layout';
import { readFlags, recordSource } from './flags';
import { has, memorySize } from './settings';
import { Context, Fault, FlagSource, Register, STACK_LIMIT, Setting } from './state';
import { cellOf, faultIf, isAbove, lowWord } from './values';

export function isStackLoose(ir: Builder): bool {
  return (ir.context & Context.LooseStack) != 0;
}

/** Any register but rpo. */
export function readRegister(ir: Builder, register: Register): Value {
  if (register == Register.rsf) return readFlags(ir);
  if (register == Register.rso && !isStackLoose(ir)) return ir.compute(Op.ExtendU32, cellOf(register));
  return cellOf(register);
}

/** Returns where the value can be read afterwards. */
export function writeRegister(ir: Builder, register: Register, value: Value): Value {
  if (register == Register.rso) checkStack(ir, value);
  if (register == Register.rso && !isStackLoose(ir)) {
    ir.set32(cellOf(register), lowWord(ir, value));
    return value;
  }
  ir.set64(cellOf(register), value);
  if (register == Register.rsf) recordSource(ir, FlagSource.Register);
  return cellOf(register);
}

/** Faults unless rso may become `top`. */
export function checkStack(ir: Builder, top: Value): void {
  if (has(Setting.UnmappedStack)) return;
  let isPastEnd = isAbove(ir, top, memorySize());
  let isInHeap = ir.compute(Op.LtU64, top, ir.compute(Op.ExtendU32, REGISTERS + STACK_LIMIT));
  if (isStackLoose(ir)) {
    const moves = ir.withImmediate(Op.Xor32, ir.compute(Op.Eq64, top, cellOf(Register.rso)), 1);
    isPastEnd = ir.compute(Op.And32, isPastEnd, moves);
    isInHeap = ir.compute(Op.And32, isInHeap, moves);
  }
  faultIf(ir, isPastEnd, Fault.StackUnderflow, top);
  faultIf(ir, isInHeap, Fault.StackOverflow, top);
}
