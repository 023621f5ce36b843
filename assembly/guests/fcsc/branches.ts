import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { REGISTERS } from '../../layout';
import { Helper, fallBackIf, isAbove } from './fallback';
import { Flag, OFFSET_RANGE, Opcode, Reg, codeOf, flagTestedBy, isCall, isRelative, rightOf } from './instruction-set';
import { cell } from './registers';
import { codeLength } from './settings';
import { AFTER_WILD_JUMP, C_TEST, Context, TARGET, WILD_PC, Z_TEST } from './state';

/** The tests are "Z is set" and "C is clear". The other two conditions are their opposites. */
function isTakenIfTestHolds(code: Opcode): bool {
  return code == Opcode.JZR || code == Opcode.JZA || code == Opcode.JNCR || code == Opcode.JNCA;
}

/** To a target that is in the instruction. */
export function lowerDirectBranch(ir: Builder, code: Opcode, operand: u32): void {
  const next = ir.pc;
  const address = !isRelative(code) ? operand : next + operand - (operand >= OFFSET_RANGE / 2 ? OFFSET_RANGE : 0);
  const target = address < codeLength() ? address : WILD_PC;
  if (target == WILD_PC) {
    ir.set64(cell(Reg.RF), ir.const64(i64(i32(address))));
    ir.set32(REGISTERS + AFTER_WILD_JUMP, ir.const32(next));
  }

  const flag = flagTestedBy(code);
  if (isCall(code)) {
    ir.set64(cell(Reg.RE), ir.const64(next));
    ir.call(target, next);
  } else if (flag == 0) {
    ir.jump(target);
  } else {
    const test = flag == Flag.Z ? Op.BranchEq64 : Op.BranchLtS64;
    const asTested = isTakenIfTestHolds(code);
    ir.branch(test, testedValue(ir, flag), ir.const64(0), asTested ? target : next, asTested ? next : target);
  }
}

function testedValue(ir: Builder, flag: u32): Value {
  return REGISTERS + (flag == Flag.Z && (ir.context & Context.SharedTest) == 0 ? Z_TEST : C_TEST);
}

/** To a target that is in a register. One outside the code is left to `branch`, so that RF gets its exact value. */
export function lowerComputedBranch(ir: Builder, instruction: u32): void {
  const code = codeOf(instruction);
  const next = ir.const64(ir.pc);
  let target = cell(rightOf(instruction));
  if (isRelative(code)) {
    const goesOn = ir.compute(Op.LtS64, target, ir.const64(OFFSET_RANGE / 2));
    const base = ir.compute(Op.Select64, goesOn, next, ir.const64(i64(ir.pc) - i64(OFFSET_RANGE)));
    target = ir.compute(Op.Add64, base, target);
  }
  const flag = flagTestedBy(code);
  if (flag != 0) {
    const holds = ir.compute(flag == Flag.Z ? Op.Eq64 : Op.LtS64, testedValue(ir, flag), ir.const64(0));
    const asTested = isTakenIfTestHolds(code);
    target = ir.compute(Op.Select64, holds, asTested ? target : next, asTested ? next : target);
  }
  fallBackIf(ir, isAbove(ir, target, codeLength()), Helper.Branch, instruction);
  ir.set32(REGISTERS + TARGET, ir.compute(Op.Low32, target));

  if (isCall(code)) {
    ir.set64(cell(Reg.RE), next);
    ir.callIndirect(REGISTERS + TARGET, ir.pc);
  } else if (code == Opcode.RET) {
    ir.returnTo(REGISTERS + TARGET);
  } else {
    ir.jumpIndirect(REGISTERS + TARGET);
  }
}
