// All checks come before the first change, so an instruction that faults leaves the stack as it was.

import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { REGISTERS } from '../../layout';
import { checkRange } from './operands';
import { checkStack, isStackLoose, writeRegister } from './registers';
import { frameSize, has, memorySize } from './settings';
import { Fault, Register, STACK_LIMIT, Setting } from './state';
import { add, cellOf, snapshot } from './values';

const RSO: Value = cellOf(Register.rso);
const RSB: Value = cellOf(Register.rsb);

function checkPush(ir: Builder, bytes: u32): void {
  if (isStackLoose(ir)) {
    const top = add(ir, RSO, -i64(bytes));
    checkStack(ir, top);
    return checkRange(ir, top, bytes, Fault.Write);
  }
  const top = ir.withImmediate(Op.Add32, RSO, -bytes);
  ir.trapIf(ir.compute(Op.LtS32, top, REGISTERS + STACK_LIMIT), Fault.StackOverflow);
}

/** Faults unless the stack has the bytes. */
function checkPop(ir: Builder, bytes: u32): void {
  if (isStackLoose(ir)) return checkRange(ir, RSO, bytes, Fault.Read);
  ir.trapIf(ir.compute(Op.LtS32, ir.const32(memorySize() - bytes), RSO), Fault.EmptyStack);
}

/** After the checks of a push or a pop. */
function moveTop(ir: Builder, bytes: i32): void {
  if (!isStackLoose(ir)) return ir.set32(RSO, ir.withImmediate(Op.Add32, RSO, bytes));
  const top = add(ir, RSO, i64(bytes));
  if (bytes > 0) checkStack(ir, top);
  ir.set64(RSO, top);
}

function loadAt(ir: Builder, offset: i32): Value {
  return ir.loadReadable(Op.Load64, RSO, offset);
}

function storeAt(ir: Builder, offset: i32, value: Value): void {
  ir.store(Op.Store64, RSO, offset, 1, value);
}

export function lowerPush(ir: Builder, value: Value): void {
  checkPush(ir, 8);
  storeAt(ir, -8, value);
  moveTop(ir, -8);
}

export function lowerPop(ir: Builder, to: Register): void {
  checkPop(ir, 8);
  const value = loadAt(ir, 0);
  if (to == Register.rso) {
    writeRegister(ir, to, add(ir, value, 8));
  } else if (isStackLoose(ir)) {
    moveTop(ir, 8);
    writeRegister(ir, to, value);
  } else {
    writeRegister(ir, to, value);
    moveTop(ir, 8);
  }
}

/** `parameter` is 0 if there is none. */
export function pushFrame(ir: Builder, returnAddress: u32, parameter: Value): void {
  checkPush(ir, frameSize());
  storeAt(ir, -8, ir.const64(returnAddress));
  storeAt(ir, -16, RSB);
  if (has(Setting.V1CallStack)) storeAt(ir, -24, ir.compute(Op.ExtendU32, RSO));
  if (parameter != 0 && parameter != cellOf(Register.rfp)) ir.set64(cellOf(Register.rfp), parameter);
  moveTop(ir, -frameSize());
  ir.set64(RSB, ir.compute(Op.ExtendU32, RSO));
}

/** Gives the return address. `result` is 0 if there is none. */
export function popFrame(ir: Builder, result: Value): Value {
  checkPop(ir, frameSize());
  const base = loadAt(ir, frameSize() - 16);
  const returnAddress = loadAt(ir, frameSize() - 8);
  if (result == RSO) result = snapshot(ir, result);
  moveTop(ir, frameSize());
  if (result != 0 && result != cellOf(Register.rrv)) ir.set64(cellOf(Register.rrv), result);
  ir.set64(RSB, base);
  return returnAddress;
}
