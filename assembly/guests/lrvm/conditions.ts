// What IF, IFN and IF2 test.

import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { Condition, Exception, Flag, Opcode } from './architecture';
import { causeValue, raiseIf } from './exceptions';
import { LEFT, RIGHT, flagsCompare, readFlag } from './flags';
import { choose, equals, isAtLeast, isConstant, isNumber, numberIn, withNumber } from './fold';
import { Instruction } from './instruction';
import { readOperand } from './registers';
import { runNextIf } from './skips';

const LOW_BYTE: u32 = 0xff;

/** IF and IFN. */
export function lowerIf(ir: Builder, insn: Instruction): void {
  const flag = readOperand(ir, insn, 1, 1);
  checkFlag(ir, flag);
  runNextIf(ir, readFlag(ir, flag), insn.opcode == Opcode.If);
}

export function lowerIf2(ir: Builder, insn: Instruction): void {
  const first = readOperand(ir, insn, 1, 1);
  const second = readOperand(ir, insn, 2, 1);
  const condition = readOperand(ir, insn, 3, 1);
  checkFlag(ir, first);
  checkFlag(ir, second);
  const isUnknown = isAtLeast(ir, withNumber(ir, Op.Sub32, condition, Condition.Or), Condition.Right);
  raiseIf(ir, isUnknown, causeValue(ir, Exception.UnknownCondition, condition, LOW_BYTE));

  if (flagsCompare && isPair(first, second, Flag.Zero, Flag.Carry)) {
    const isGreater = isNumber(condition, Condition.Nor);
    if (isGreater || isNumber(condition, Condition.Or))
      return runNextIf(ir, ir.compute(Op.LtU32, RIGHT, LEFT), isGreater);
  }
  if (flagsCompare && isPair(first, second, Flag.Sign, Flag.Overflow) && isNumber(condition, Condition.Xor)) {
    return runNextIf(ir, ir.compute(Op.LtS32, LEFT, RIGHT), true);
  }
  const a = readFlag(ir, first);
  const b = readFlag(ir, second);
  let holds = ir.const32(0);
  for (let each = Condition.Or; each <= Condition.Right; each++) {
    if (isConstant(condition) && numberIn(condition) != u32(each)) continue;
    holds = choose(ir, equals(ir, condition, each), combine(ir, each, a, b), holds);
  }
  runNextIf(ir, holds, true);
}

function checkFlag(ir: Builder, flag: Value): void {
  raiseIf(ir, isAtLeast(ir, flag, Flag.Count), causeValue(ir, Exception.UnknownFlag, flag, LOW_BYTE));
}

function isPair(first: Value, second: Value, one: Flag, other: Flag): bool {
  return (isNumber(first, one) && isNumber(second, other)) || (isNumber(first, other) && isNumber(second, one));
}

// prettier-ignore
function combine(ir: Builder, condition: Condition, a: Value, b: Value): Value {
  switch (condition) {
    case Condition.Or: return ir.compute(Op.Or32, a, b);
    case Condition.And: return ir.compute(Op.And32, a, b);
    case Condition.Xor: return ir.compute(Op.Xor32, a, b);
    case Condition.Nor: return equals(ir, ir.compute(Op.Or32, a, b), 0);
    case Condition.Nand: return equals(ir, ir.compute(Op.And32, a, b), 0);
    case Condition.Left: return ir.compute(Op.LtU32, b, a);
    default: return ir.compute(Op.LtU32, a, b);
  }
}
