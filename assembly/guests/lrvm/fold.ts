// Ops that are worked out at once where their operands are literals. An instruction is written once for registers,
// and its usual forms, with a literal mode, flag or count, come out short.

import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { VARIABLES_END } from '../../layout';

export function isConstant(value: Value): bool {
  return value >= VARIABLES_END;
}

export function numberIn(constant: Value): u32 {
  return load<u32>(constant);
}

export function isNumber(value: Value, number: u32): bool {
  return isConstant(value) && numberIn(value) == number;
}

/** The result may be one of the operands, and so a register. */
export function compute(ir: Builder, op: Op, a: Value, b: Value): Value {
  if (isConstant(a) && isConstant(b)) {
    const result = evaluate(op, numberIn(a), numberIn(b));
    if (result >= 0) return ir.const32(u32(result));
  }
  if ((op == Op.And32 || op == Op.Mul32) && (isNumber(a, 0) || isNumber(b, 0))) return ir.const32(0);
  if (op == Op.Xor32 && a == b) return ir.const32(0);
  if ((op == Op.Add32 || op == Op.Sub32 || op == Op.Or32) && isNumber(b, 0)) return a;
  if (op == Op.Mul32 && isNumber(b, 1)) return a;
  // The translator follows addresses through additions, and shares their page checks.
  if (op == Op.Sub32 && isConstant(b)) return ir.withImmediate(Op.Add32, a, -numberIn(b));
  return ir.compute(op, a, b);
}

export function withNumber(ir: Builder, op: Op, a: Value, number: u32): Value {
  return compute(ir, op, a, ir.const32(number));
}

export function equals(ir: Builder, value: Value, number: u32): Value {
  return withNumber(ir, Op.Eq32, value, number);
}

export function isAtLeast(ir: Builder, value: Value, number: u32): Value {
  return compute(ir, Op.LtU32, ir.const32(number - 1), value);
}

export function choose(ir: Builder, condition: Value, ifSet: Value, ifClear: Value): Value {
  if (isConstant(condition)) return numberIn(condition) != 0 ? ifSet : ifClear;
  if (isConstant(ifClear) && isNumber(ifSet, numberIn(ifClear))) return ifSet;
  return ir.select32(condition, ifSet, ifClear);
}

/** A value that later writes to registers leave alone. */
export function snapshot(ir: Builder, value: Value): Value {
  return isConstant(value) ? value : ir.copy32(value);
}

export function trapIf(ir: Builder, condition: Value, kind: u32): void {
  if (!isNumber(condition, 0)) ir.trapIf(condition, kind);
}

/** Gives -1 for an op that is left to run time. */
// prettier-ignore
function evaluate(op: Op, a: u32, b: u32): i64 {
  switch (op) {
    case Op.Add32: return i64(a + b);
    case Op.Sub32: return i64(a - b);
    case Op.Mul32: return i64(a * b);
    case Op.And32: return i64(a & b);
    case Op.Or32: return i64(a | b);
    case Op.Shl32: return i64(a << b);
    case Op.ShrU32: return i64(a >> b);
    case Op.ShrS32: return i64(u32(i32(a) >> b));
    case Op.Eq32: return i64(a == b);
    case Op.LtU32: return i64(a < b);
    default: return -1;
  }
}
