// An exception is a trap, after which the host enters the handler. What the instruction did before it stays done.

import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { REGISTERS } from '../../layout';
import { Exception, causeOf } from './architecture';
import { isNumber, withNumber } from './fold';
import { Instruction } from './instruction';
import { CAUSE, LrvmTrap } from './state';

export function causeValue(ir: Builder, exception: Exception, data: Value, dataMask: u32): Value {
  return withNumber(ir, Op.Or32, withNumber(ir, Op.And32, data, dataMask), causeOf(exception, 0));
}

export function raiseIf(ir: Builder, condition: Value, cause: Value): void {
  if (isNumber(condition, 0)) return;
  ir.set32(REGISTERS + CAUSE, cause);
  ir.trapIf(condition, LrvmTrap.Exception);
}

/** The caller may go on to emit the rest of the instruction, which never runs. */
export function raise(ir: Builder, insn: Instruction, exception: Exception, data: u32): void {
  raiseIf(ir, ir.const32(1), ir.const32(causeOf(exception, data)));
  insn.alwaysRaises = true;
}
