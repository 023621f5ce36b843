// Fetching, delay slots, and all that ends a block.
//
// A branch and its delay slot are normally fused: the slot's ops run first, and the branch ends the block.
// Where they must be apart (a limit between them, a trap or a system call in the slot), the branch leaves its
// outcome in BRANCH_TARGET, and the slot is a block of its own with Context.DelaySlot.

import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op, operandType, signatureOf, sizeOf } from '../../ir/ops';
import { REGISTERS } from '../../layout';
import { lowerOrdinary } from './decode';
import { completeLoad, finishInstruction } from './delayed-load';
import { Cop1, Instruction, Opcode, Special } from './instruction';
import { ZERO, gpr, writeGpr } from './registers';
import { has, isGapInText, isSimulator } from './settings';
import { BRANCH_TARGET, Context, LAST_JUMP, MipsTrap, Service, Setting } from './state';
import { Condition, Transfer, isTransfer } from './transfer';

const WORD: u32 = 4;
const PENDING_TARGET: Value = REGISTERS + BRANCH_TARGET;

const transfer = new Transfer();

function peekInstruction(ir: Builder): Instruction {
  const word = ir.peek<u32>();
  return changetype<Instruction>(has(Setting.BigEndian) ? bswap(word) : word);
}

function isMissing(insn: Instruction, address: u32): bool {
  return insn.word == 0 && isGapInText(address);
}

function needsHost(insn: Instruction): bool {
  return insn.opcode == Opcode.Cop0 || (insn.opcode == Opcode.Special && insn.funct == Special.Syscall);
}

export function lowerInstruction(ir: Builder): void {
  if (ir.pc % WORD != 0) return ir.refuseFetch(MipsTrap.UnalignedFetch);
  if (!ir.fetch(WORD)) return;
  const insn = peekInstruction(ir);
  const missing = isMissing(insn, ir.pc);
  const inSlot = (ir.context & Context.DelaySlot) != 0;
  ir.begin(WORD);
  ir.context &= ~Context.DelaySlot;

  if (missing) return ir.trap(MipsTrap.NoInstruction);
  if (needsHost(insn)) {
    const kind = insn.opcode == Opcode.Cop0 ? Service.Coprocessor0 : Service.SystemCall;
    return ir.service(kind, inSlot ? PENDING_TARGET : ir.const32(ir.pc));
  }
  if (transfer.decode(ir, insn, ir.pc)) return inSlot ? ir.trap(MipsTrap.Reserved) : lowerTransfer(ir);
  lowerOrdinary(ir, insn);
  if (ir.ended) return;
  finishInstruction(ir);
  if (inSlot) ir.jumpIndirect(PENDING_TARGET);
}

function lowerTransfer(ir: Builder): void {
  const delayed = has(Setting.DelayedBranches);
  const following = delayed ? ir.pc + WORD : ir.pc;
  const firstCopy = ir.opCount;
  // The operands are read before the link, a delayed load or the slot can change them. Unneeded copies are undone below.
  const left = transfer.left;
  const right = transfer.right;
  transfer.left = ir.copy32(left);
  transfer.right = ir.copy32(right);
  writeGpr(ir, transfer.link, ir.const32(following));
  if (transfer.isIndirect && isSimulator()) ir.set32(REGISTERS + LAST_JUMP, ir.const32(ir.pc - WORD));
  completeLoad(ir);

  if (delayed) {
    // Running the branch again after a trap in its slot must read the same operands.
    const linksOverOperand = transfer.link != ZERO && gpr(transfer.link) == left;
    if (linksOverOperand || !canFuseSlot(ir)) return enterSlot(ir);
    const slot = peekInstruction(ir);
    ir.beginFused(WORD);
    lowerOrdinary(ir, slot);
    if (ir.ended) return;
  }
  if (!writesSince(ir, firstCopy, left)) transfer.left = left;
  if (!writesSince(ir, firstCopy, right)) transfer.right = right;
  leave(ir, following, transfer.likely ? following + WORD : following);
}

function canFuseSlot(ir: Builder): bool {
  if (transfer.likely || has(Setting.DelayedLoads) || !ir.canFuse(WORD)) return false;
  const slot = peekInstruction(ir);
  // A ctc1 may change the condition flags before it traps.
  const writesFloatControl = slot.opcode == Opcode.Cop1 && slot.rs == Cop1.Ct;
  return !isTransfer(slot) && !needsHost(slot) && !writesFloatControl && !isMissing(slot, ir.pc);
}

function writesSince(ir: Builder, firstOp: u32, register: Value): bool {
  for (let index = firstOp; index < ir.opCount; index++) {
    const op = ir.op(index);
    if (register - op.d < sizeOf(operandType(signatureOf(op.op), 0))) return true;
  }
  return false;
}

function leave(ir: Builder, returnAddress: u32, notTaken: u32): void {
  const links = transfer.link != ZERO;
  if (transfer.isIndirect) {
    if (links) ir.callIndirect(transfer.left, returnAddress);
    else if (transfer.isReturn) ir.returnTo(transfer.left);
    else ir.jumpIndirect(transfer.left);
  } else if (transfer.condition != Condition.Always) {
    if (transfer.negated) ir.branch(transfer.branchOp, transfer.left, transfer.right, notTaken, transfer.target);
    else ir.branch(transfer.branchOp, transfer.left, transfer.right, transfer.target, notTaken);
  } else if (links && transfer.target != returnAddress) {
    ir.call(transfer.target, returnAddress);
  } else {
    // A `bal` to the next instruction only reads the pc, and will not be returned from.
    ir.jump(transfer.target);
  }
}

function enterSlot(ir: Builder): void {
  const slot = ir.pc;
  const afterSlot = ir.const32(slot + WORD);
  const target = transfer.isIndirect ? transfer.left : ir.const32(transfer.target);
  // The host must know whether the branch is taken if its slot holds another, and here the target does not tell.
  const hidesOutcome = isSimulator() && !transfer.isIndirect && transfer.target == slot + WORD;
  const plain = ir.context;
  ir.context |= Context.DelaySlot;
  if (transfer.condition == Condition.Always) {
    ir.set32(PENDING_TARGET, target);
    if (hidesOutcome) ir.set32(REGISTERS + LAST_JUMP, ir.const32(slot - WORD));
    return ir.jump(slot);
  }
  const holds = ir.compute(transfer.compareOp, transfer.left, transfer.right);
  const taken = transfer.negated ? ir.withImmediate(Op.Xor32, holds, 1) : holds;
  ir.set32(PENDING_TARGET, ir.select32(taken, target, afterSlot));
  if (hidesOutcome) ir.set32(REGISTERS + LAST_JUMP, ir.select32(taken, ir.const32(slot - WORD), ir.const32(0)));
  if (!transfer.likely) return ir.jump(slot);
  ir.emit(Op.BranchEq32, 0, 0, taken, ir.const32(1));
  ir.jump(slot);
  ir.context = plain;
  ir.jump(slot + WORD);
}
