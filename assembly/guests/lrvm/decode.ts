import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { REGISTERS } from '../../layout';
import { Exception, Opcode, WORD } from './architecture';
import { isPlainOperation, lowerDivision, lowerPlainOperation } from './arithmetic';
import { lowerIf, lowerIf2 } from './conditions';
import { raise } from './exceptions';
import { fetch } from './fetch';
import { forgetLastOperation } from './flags';
import { isConstant, numberIn, withNumber } from './fold';
import { Flow, Instruction } from './instruction';
import { lowerCall, lowerEffectiveAccess, lowerLsa, lowerPop, lowerSrm, lowerWsa, push } from './load-store';
import { Access } from './mmu';
import { readOperand } from './registers';
import { Context, Helper, LrvmTrap, NEXT_CONTEXT } from './state';
import { lowerEx, lowerHwd, lowerItr, lowerPrivileged } from './system';

const current = new Instruction();

export function lowerInstruction(ir: Builder): void {
  if (ir.instructionCount == 0) forgetLastOperation();
  const word = fetch(ir);
  if (ir.ended) return;
  current.reset(word, ir.pc, ir.const32(ir.pc + WORD));
  ir.begin(WORD);
  ir.context &= ~Context.Fetched;
  lowerOperation(ir, current);
  if (!ir.ended) leave(ir, current);
}

// prettier-ignore
function lowerOperation(ir: Builder, insn: Instruction): void {
  if (isPlainOperation(insn.opcode)) return lowerPlainOperation(ir, insn);
  switch (insn.opcode) {
    case Opcode.Ex: return lowerEx(ir, insn);
    case Opcode.Div: case Opcode.Mod: return lowerDivision(ir, insn);
    case Opcode.Jpr: return insn.leave(Flow.Jump, relativeTarget(ir, insn));
    case Opcode.Itr: return lowerItr(ir, insn);
    case Opcode.If: case Opcode.Ifn: return lowerIf(ir, insn);
    case Opcode.If2: return lowerIf2(ir, insn);
    case Opcode.Lsa: return lowerLsa(ir, insn);
    case Opcode.Lea: return lowerEffectiveAccess(ir, insn, Access.Read);
    case Opcode.Wsa: return lowerWsa(ir, insn);
    case Opcode.Wea: return lowerEffectiveAccess(ir, insn, Access.Write);
    case Opcode.Srm: return lowerSrm(ir, insn);
    case Opcode.Push: return push(ir, readOperand(ir, insn, 1, 2));
    case Opcode.Pop: return lowerPop(ir, insn);
    case Opcode.Call: return lowerCall(ir, insn);
    case Opcode.Hwd: return lowerHwd(ir, insn);
    case Opcode.Lsm: case Opcode.Cycles: case Opcode.Halt: case Opcode.Reset: return lowerPrivileged(ir, insn);
    default: return raise(ir, insn, Exception.UnknownOpcode, 0);
  }
}

function relativeTarget(ir: Builder, insn: Instruction): Value {
  const offset = withNumber(ir, Op.ShrS32, withNumber(ir, Op.Shl32, readOperand(ir, insn, 1, 2), 16), 16);
  return withNumber(ir, Op.Add32, offset, insn.address);
}

function leave(ir: Builder, insn: Instruction): void {
  const target = insn.target;
  if (insn.alwaysRaises) {
    ir.trap(LrvmTrap.Exception);
  } else if (insn.changesContext) {
    // This goes through the interpreter because it may drop blocks, translated ones among them.
    ir.fallbackIf(ir.const32(1), Helper.UpdateContext, ir.const64(0));
    ir.emit(Op.JumpIndirect, 0, 0, target, REGISTERS + NEXT_CONTEXT);
    ir.ended = true;
  } else if (insn.flow == Flow.Call) {
    if (isConstant(target)) ir.call(numberIn(target), ir.pc);
    else ir.callIndirect(target, ir.pc);
  } else if (insn.flow == Flow.Return) {
    ir.returnTo(target);
  } else if (insn.flow == Flow.Jump) {
    if (isConstant(target)) ir.jump(numberIn(target));
    else ir.jumpIndirect(target);
  }
}
