// Running or skipping the instruction after an IF. With a direct jump the two are one branch, and with simple
// arithmetic no branch at all. An IF that stands alone, as it does before a limit, branches to the next instruction.

import { Builder } from '../../ir/builder';
import { Value, isTemporary } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { Opcode, Reg, WORD } from './architecture';
import { isPlainOperation, lowerPlainOperation } from './arithmetic';
import { peekNext } from './fetch';
import { forgetLastOperation } from './flags';
import { equals, isConstant } from './fold';
import { Instruction } from './instruction';
import { isGeneral } from './registers';
import { Context } from './state';

const following = new Instruction();

/** The next instruction runs if `test`, a temporary that is 1 or 0, is as `wanted`. */
export function runNextIf(ir: Builder, test: Value, wanted: bool): void {
  const next = ir.pc;
  following.reset(peekNext(ir), next, 0);
  if (onlySetsRegisters(ir, following)) return lowerPredicated(ir, following, wanted ? equals(ir, test, 0) : test);

  const target = directTarget(following);
  const jumps = target >= 0 && u32(target) != next + WORD;
  if (jumps) ir.beginFused(WORD);
  const runsIfTaken = emitBranch(ir, test) == wanted;
  for (let side = 0; side < 2; side++) {
    if ((side == 0) == runsIfTaken) ir.jump(jumps ? u32(target) : next);
    else ir.jump(next + WORD, u32(jumps));
  }
}

function onlySetsRegisters(ir: Builder, insn: Instruction): bool {
  if (!isPlainOperation(insn.opcode) || (ir.context & Context.ExplicitFlags) != 0) return false;
  return isGeneral(insn.registerCode(1)) && (!insn.isRegister(2) || isGeneral(insn.registerCode(2)));
}

/** Such a test often depends on data, so that the host's processor would mispredict a branch. */
function lowerPredicated(ir: Builder, insn: Instruction, skipped: Value): void {
  ir.beginFused(WORD);
  const first = ir.opCount;
  lowerPlainOperation(ir, insn);
  // Registers are written only by moves, until the block is simplified.
  for (let index = first; index < ir.opCount; index++) {
    const move = ir.op(index);
    if (isTemporary(move.d)) continue;
    move.op = u8(Op.Select32);
    move.c = move.a;
    move.b = move.d;
    move.a = skipped;
  }
  ir.uncount(skipped);
  forgetLastOperation();
}

/** Returns the value of `test` for which the branch is taken. A comparison that gave `test` becomes the branch. */
function emitBranch(ir: Builder, test: Value): bool {
  const last = ir.op(ir.opCount - 1);
  const isComparison = !isConstant(test) && last.d == test && last.op >= u8(Op.Eq32) && last.op <= u8(Op.LtU32);
  if (isComparison) ir.emit(Op.BranchEq32 + last.op - Op.Eq32, 0, 0, last.a, last.b);
  else ir.emit(Op.BranchEq32, 0, 0, test, ir.const32(0));
  return isComparison;
}

/** Where JP or JPR goes if its operand is a literal; -1 for any other instruction. */
function directTarget(insn: Instruction): i64 {
  if (insn.opcode == Opcode.Jpr && !insn.isRegister(1)) return i64(insn.address + u32(i16(insn.literal(1, 2))));
  const isJp = insn.opcode == Opcode.Cpy && insn.registerCode(1) == u32(Reg.Pc);
  return isJp && !insn.isRegister(2) ? i64(insn.literal(2, 2)) : -1;
}
