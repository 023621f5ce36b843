import { Value } from '../../../ir/micro-op';
import { Op } from '../../../ir/ops';
import { ir } from '../builder';
import { Comparison, Condition, evaluate, isSet, isZero } from '../conditions';
import { Instruction } from '../decode/instruction';
import { contextAt } from '../recipe-hints';
import { gpr, readGpr, writeGpr } from '../registers';
import { Gpr, X86Trap } from '../state';
import { DWORD, Width } from '../width';
import { Integer } from './forms';
import { moveStack, push, readStack } from './stack';

export function lowerControlFlow(insn: Instruction): void {
  const target = insn.first;
  const width = insn.width;
  if (insn.mnemonic == Integer.Ret) {
    const pc = toPc(width, readStack(width, 0));
    moveStack(width.size + (target.isImmediate ? i32(target.value) : 0));
    return ir.returnTo(pc);
  }
  if (!target.isImmediate) {
    const pc = toPc(width, target.readCopy());
    if (insn.mnemonic == Integer.Jmp) return ir.jumpIndirect(pc);
    push(width, width.constant(ir.pc));
    return ir.callIndirect(pc, ir.pc);
  }

  // A target that is out of reach has wrapped to one beyond all memory, and faults there.
  const pc = u32(target.value);
  if (insn.mnemonic == Integer.Jcc) return branch(evaluate(insn.form.detail), pc);
  if (insn.mnemonic >= Integer.Loopne) return branch(loopCondition(insn.mnemonic, insn.addressWidth), pc);
  if (insn.mnemonic == Integer.Call) push(width, width.constant(ir.pc));
  // A call of the next instruction only finds the pc, and never returns.
  if (insn.mnemonic == Integer.Call && pc != ir.pc) ir.call(pc, ir.pc);
  else jump(pc);
}

export function toPc(width: Width, target: Value): Value {
  return width.isWide ? ir.compute(Op.Narrow, target, ir.const64(0), 0, X86Trap.FarJump) : target;
}

function jump(target: u32): void {
  ir.context = contextAt(target);
  ir.jump(target);
}

function branch(condition: Comparison, target: u32): void {
  ir.emit(condition.branchOp, 0, 0, condition.a, condition.b);
  jump(condition.isNegated ? ir.pc : target);
  jump(condition.isNegated ? target : ir.pc);
}

function loopCondition(mnemonic: Integer, counter: Width): Comparison {
  if (mnemonic == Integer.Jcxz) return isZero(counter, readGpr(counter, Gpr.Cx));
  const left = writeGpr(counter, Gpr.Cx, counter.plus(gpr(Gpr.Cx), -1));
  if (mnemonic == Integer.Loop) return isZero(counter, left).negate();
  const stops = evaluate(Condition.Equal + u32(mnemonic == Integer.Loope)).value();
  return isSet(DWORD.or(stops, counter.isZero(left))).negate();
}
