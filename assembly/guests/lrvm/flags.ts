// The lazy `af` that state.ts describes.

import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { REGISTERS } from '../../layout';
import { Flag, Reg, WORD, ZERO_FLAG_BIT } from './architecture';
import { choose, compute, equals, isConstant, numberIn, withNumber } from './fold';
import { Context, FLAGS_ARE_EXPLICIT, FLAG_LEFT, FLAG_RESULT, FLAG_RIGHT } from './state';

export const LEFT: Value = REGISTERS + FLAG_LEFT;
export const RIGHT: Value = REGISTERS + FLAG_RIGHT;
const RESULT: Value = REGISTERS + FLAG_RESULT;

export const SIGN_BIT: u32 = 0x8000_0000;

/** The last operation in this block was a subtraction, so the result is LEFT - RIGHT too. */
export let flagsCompare = false;

export function forgetLastOperation(): void {
  flagsCompare = false;
}

/** Sets CF and OF both if `condition` holds, and else clears both: 0 - 2^31 borrows and overflows. */
export function setCarryAndOverflow(ir: Builder, condition: Value): void {
  ir.set32(LEFT, ir.const32(0));
  ir.set32(RIGHT, choose(ir, condition, ir.const32(SIGN_BIT), ir.const32(0)));
}

export function setResultFlags(ir: Builder, result: Value, isSubtraction: bool): void {
  ir.set32(RESULT, result);
  flagsCompare = isSubtraction;
  if ((ir.context & Context.ExplicitFlags) == 0) return;
  ir.set32(REGISTERS + FLAGS_ARE_EXPLICIT, ir.const32(0));
  ir.context &= ~Context.ExplicitFlags;
}

export function readAllFlags(ir: Builder): Value {
  if ((ir.context & Context.ExplicitFlags) != 0) return REGISTERS + Reg.Af * WORD;
  let all = ir.const32(0);
  for (let flag = 0; flag < Flag.Count; flag++) {
    all = compute(ir, Op.Or32, withNumber(ir, Op.Mul32, deriveFlag(ir, flag), ZERO_FLAG_BIT >> flag), all);
  }
  return all;
}

/** 1 or 0, for a valid flag number. */
export function readFlag(ir: Builder, flag: Value): Value {
  if (isConstant(flag) && (ir.context & Context.ExplicitFlags) == 0) return deriveFlag(ir, numberIn(flag));
  const bit = compute(ir, Op.ShrU32, ir.const32(ZERO_FLAG_BIT), flag);
  return compute(ir, Op.LtU32, ir.const32(0), compute(ir, Op.And32, readAllFlags(ir), bit));
}

// prettier-ignore
function deriveFlag(ir: Builder, flag: Flag): Value {
  switch (flag) {
    case Flag.Zero: return equals(ir, RESULT, 0);
    case Flag.Carry: return ir.compute(Op.LtU32, LEFT, RIGHT);
    case Flag.Overflow: return ir.compute(Op.Xor32, ir.compute(Op.LtS32, LEFT, RIGHT), isNegative(ir, ir.compute(Op.Sub32, LEFT, RIGHT)));
    case Flag.Sign: return isNegative(ir, RESULT);
    case Flag.Even: return equals(ir, ir.withImmediate(Op.And32, RESULT, 1), 0);
    case Flag.ZeroUpper: return ir.withImmediate(Op.LtU32, RESULT, 0x10000);
    default: return equals(ir, ir.withImmediate(Op.And32, RESULT, 0xffff), 0);
  }
}

function isNegative(ir: Builder, value: Value): Value {
  return ir.withImmediate(Op.LtS32, value, 0);
}
