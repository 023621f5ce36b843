// With delayed loads, a load parks its value, and the context names the register that is owed it.
// The next instruction reads the old value, and pays the debt as it ends.

import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { REGISTERS } from '../../layout';
import { ZERO, gpr } from './registers';
import { has } from './settings';
import { Context, LOADED_VALUE, Setting } from './state';

const PARKED: Value = REGISTERS + LOADED_VALUE;

/** Call once an instruction has read its operands, and can no longer trap. Before a service or a trap, the host does it. */
export function completeLoad(ir: Builder): void {
  const target = ir.context & Context.LoadTarget;
  if (target == 0) return;
  move(ir, target, PARKED, (ir.context & Context.LoadIsDouble) != 0);
  ir.context &= ~(Context.LoadTarget | Context.LoadIsDouble);
}

/** The load that the instruction being lowered has made, for `finishInstruction`. */
let loadedRegister: Value = 0;
let loadedValue: Value = 0;
let loadedDouble = false;

export function writeLoaded(ir: Builder, register: Value, value: Value, isDouble: bool = false): void {
  if (register == gpr(ZERO)) return;
  if (!has(Setting.DelayedLoads)) return move(ir, register, value, isDouble);
  loadedRegister = register;
  loadedValue = value;
  loadedDouble = isDouble;
}

/** `lwl` and `lwr` merge with a value that is still on its way, so that the pair needs nothing between. */
export function newestValue(ir: Builder, register: Value): Value {
  return register != gpr(ZERO) && register == (ir.context & Context.LoadTarget) ? PARKED : register;
}

export function finishInstruction(ir: Builder): void {
  completeLoad(ir);
  if (loadedRegister == 0) return;
  move(ir, PARKED, loadedValue, loadedDouble);
  ir.context |= loadedRegister | (loadedDouble ? Context.LoadIsDouble : 0);
  loadedRegister = 0;
}

function move(ir: Builder, register: Value, value: Value, isDouble: bool): void {
  if (isDouble) ir.set64(register, value);
  else ir.set32(register, value);
}
