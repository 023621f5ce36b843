// All that ends a block. What set the flags is passed on in the context only to code that is about to test them,
// so that most code has one context, and so one translation.

import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { REGISTERS } from '../../layout';
import { Condition } from './conditions';
import { UNKNOWN_SOURCE, forgetSource, knownSource } from './flags';
import { Instruction, Operand } from './instruction';
import { Kind, Operation, fixedSizeOf, isConditionalJump, isPlace } from './opcodes';
import { addressOf, read, readPart } from './operands';
import { memorySize } from './settings';
import { popFrame, pushFrame } from './stack';
import { ARGUMENTS, ARGUMENT_COUNT, Context, Fault, SERVICE_REGISTER } from './state';
import { faultIf, isAbove, lowWord, snapshot } from './values';

/** Moves and pushes that may stand between a block's start and the conditional jump that it is searched for. */
const LOOK_AHEAD: u32 = 3;

const condition = new Condition();
const upcoming = new Instruction();

function isDirect(target: Operand): bool {
  return target.kind == Kind.Address && target.number < u64(memorySize());
}

function checkedTarget(ir: Builder, target: Value): Value {
  faultIf(ir, isAbove(ir, target, memorySize() - 1), Fault.WildJump, target);
  forgetSource(ir);
  return lowWord(ir, target);
}

function testsFlagsSoon(ir: Builder, address: u32): bool {
  upcoming.end = address;
  for (let count: u32 = 0; count <= LOOK_AHEAD; count++) {
    upcoming.decode(upcoming.end);
    if (upcoming.fault != 0 || upcoming.operation < Operation.MVB || upcoming.operation > Operation.POP) break;
  }
  if (upcoming.end > address) ir.dependOn(address, upcoming.end - address);
  return upcoming.fault == 0 && isConditionalJump(upcoming.operation);
}

function jumpTo(ir: Builder, target: u32): void {
  const context = ir.context;
  if (knownSource(ir) != UNKNOWN_SOURCE && !testsFlagsSoon(ir, target)) ir.context &= ~Context.KnownSource;
  ir.jump(target);
  ir.context = context;
}

export function lowerJump(ir: Builder, insn: Instruction): void {
  if (isDirect(insn.first)) jumpTo(ir, u32(insn.first.number));
  else ir.jumpIndirect(checkedTarget(ir, addressOf(ir, insn, insn.first)));
}

export function lowerConditionalJump(ir: Builder, insn: Instruction): void {
  condition.lower(ir, insn.operation);
  if (!isDirect(insn.first)) {
    const target = condition.select(ir, addressOf(ir, insn, insn.first), ir.const64(insn.end));
    return ir.jumpIndirect(checkedTarget(ir, target));
  }
  const target = u32(insn.first.number);
  ir.emit(condition.op, 0, 0, condition.a, condition.b);
  jumpTo(ir, condition.negated ? insn.end : target);
  jumpTo(ir, condition.negated ? target : insn.end);
}

export function lowerCall(ir: Builder, insn: Instruction): void {
  const target = snapshot(ir, addressOf(ir, insn, insn.first));
  pushFrame(ir, insn.end, insn.operandCount == 2 ? read(ir, insn, insn.second) : 0);
  forgetSource(ir);
  if (isDirect(insn.first)) ir.call(u32(insn.first.number), insn.end);
  else ir.callIndirect(checkedTarget(ir, target), insn.end);
}

export function lowerReturn(ir: Builder, insn: Instruction): void {
  ir.returnTo(checkedTarget(ir, popFrame(ir, insn.operandCount == 1 ? read(ir, insn, insn.first) : 0)));
}

/** The host does the rest, with the operands already read. */
export function lowerService(ir: Builder, insn: Instruction): void {
  for (let index: u32 = 0; index < insn.operandCount; index++) {
    ir.set64(REGISTERS + ARGUMENTS + 8 * index, argumentOf(ir, insn, index));
  }
  if (insn.first.kind == Kind.Register) ir.set32(REGISTERS + SERVICE_REGISTER, ir.const32(insn.first.register));
  if (insn.operation == Operation.FSYS_BDL || insn.operation == Operation.ASMX_CAL) {
    ir.set32(REGISTERS + ARGUMENT_COUNT, ir.const32(insn.operandCount));
  }
  forgetSource(ir);
  ir.service(insn.operation, ir.const32(insn.end));
}

function argumentOf(ir: Builder, insn: Instruction, index: u32): Value {
  const operand = insn.operand(index);
  if (operand.kind >= Kind.Address && isPlace(insn.operation, index)) return addressOf(ir, insn, operand);
  const size = fixedSizeOf(insn.operation);
  return size == 0 ? read(ir, insn, operand) : readPart(ir, insn, operand, size);
}
