import { Value } from '../../../ir/micro-op';
import { Op } from '../../../ir/ops';
import { codeBase, codeLimit, inMode, ipAt, ir, isPc, pcHigh } from '../builder';
import { Comparison, Condition, evaluate, isSet, isZero } from '../conditions';
import { Instruction } from '../decode/instruction';
import { Feature, PcTrap } from '../pc/state';
import { contextAt } from '../recipe-hints';
import { gpr, readGpr, writeGpr } from '../registers';
import { Gpr, Helper, X86Trap } from '../state';
import { DWORD, Width } from '../width';
import { Integer } from './forms';
import { moveStack, push, readStack } from './stack';

export function lowerControlFlow(insn: Instruction): void {
  const mnemonic = insn.mnemonic;
  const target = insn.first;
  const width = insn.width;
  if (mnemonic == Integer.Ret) {
    const ip = readStack(width, 0);
    const pc = toPc(width, ip);
    moveStack(width.size + (target.isImmediate ? i32(target.value) : 0));
    finishIfFar(width, ip);
    return ir.returnTo(pc);
  }
  const isConditional = mnemonic == Integer.Jcc || mnemonic >= Integer.Loopne;
  if (!isConditional && (!target.isImmediate || !isInReach(target.value))) {
    const ip = target.isImmediate ? width.constant(target.value) : target.readCopy();
    const pc = toPc(width, ip);
    if (mnemonic == Integer.Call) push(width, width.constant(ipAt(ir.pc)));
    finishIfFar(width, ip);
    return mnemonic == Integer.Jmp ? ir.jumpIndirect(pc) : ir.callIndirect(pc, ir.pc);
  }

  // In user mode, a target that is out of reach has wrapped to one beyond all memory, and faults there.
  const pc = u32(target.value) + codeBase;
  if (isConditional) {
    const condition = mnemonic == Integer.Jcc ? evaluate(insn.form.detail) : loopCondition(mnemonic, insn.addressWidth);
    if (!isInReach(target.value)) ir.trapByHelperIf(condition.value(), Helper.Finish, ir.const64(target.value));
    return branch(condition, pc);
  }
  if (mnemonic == Integer.Call) push(width, width.constant(ipAt(ir.pc)));
  // A call of the next instruction only finds the pc, and never returns.
  if (mnemonic == Integer.Call && pc != ir.pc) ir.call(pc, ir.pc);
  else jump(pc);
}

/** Whether a jump to `ip` keeps the mode, and passes the code segment's limit. */
function isInReach(ip: u64): bool {
  return !isPc() || (u32(ip >> 32) == pcHigh && (u32(ip) <= codeLimit || !inMode(Feature.Protected)));
}

export function toPc(width: Width, ip: Value): Value {
  if (width.isWide)
    return isPc() ? DWORD.from(width, ip) : ir.compute(Op.Narrow, ip, ir.const64(0), 0, X86Trap.FarJump);
  if (inMode(Feature.Protected) && u64(codeLimit) < width.mask)
    ir.trapIf(DWORD.below(ir.const32(codeLimit), ip), PcTrap.JumpLimit);
  return codeBase == 0 ? ip : DWORD.plus(ip, codeBase);
}

/** The upper half of the pc is a part of the mode, which only the host changes. */
function finishIfFar(width: Width, ip: Value): void {
  if (!isPc() || !width.isWide) return;
  ir.trapByHelperIf(ir.withImmediate(Op.Xor32, ir.compute(Op.High32, ip), pcHigh), Helper.Finish, ip);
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
