// The instructions that a PC runs otherwise than user mode does. Those that only move values are ops. The rest read
// their operands, and then ask the host, which has src/guests/x86/pc/processor.

import { Value } from '../../../ir/micro-op';
import { Op } from '../../../ir/ops';
import { loadInteger, offsetBy, probeStore, storeInteger } from '../address';
import { inMode, ir, is64BitMode } from '../builder';
import { Condition, evaluate } from '../conditions';
import { Unit } from '../decode/forms';
import { Instruction, Operand, Place } from '../decode/instruction';
import { Integer } from '../integer/forms';
import { moveStack, readStack } from '../integer/stack';
import { readGpr, segmentBase, writeGpr } from '../registers';
import { Context, Request, Segment } from '../state';
import { DWORD, QWORD, WORD, Width } from '../width';
import { lowerCli, lowerPopf, lowerPushf, lowerSti } from './flags';
import { loadRealSegment, lowerRealJump, lowerRealReturn } from './real-mode';
import { refusalOf } from './refusals';
import {
  CONTROL_REGISTERS,
  DEBUG_REGISTERS,
  DETAIL,
  Detail,
  FIRST_OPERAND,
  Feature,
  KERNEL_GS_BASE,
  SECOND_OPERAND,
  TABLE_BASES,
  TABLE_LIMITS,
  TABLE_SELECTORS,
  Table,
} from './state';

/** Returns false, and emits nothing, if user mode's ops will do. */
export function lowerOnPc(insn: Instruction): bool {
  const trap = refusalOf(insn);
  if (trap != 0) {
    ir.trap(trap);
    return true;
  }
  if (insn.form.unit != Unit.Integer) return false;
  const mnemonic = insn.mnemonic;
  if (mnemonic == Integer.Pushf) lowerPushf(insn.width);
  else if (mnemonic == Integer.Popf) lowerPopf(insn.width);
  else if (mnemonic < Integer.MovToSegment || isAsInUserMode(mnemonic)) return false;
  else if (mnemonic <= Integer.LoadFarPointer) lowerSegmentLoad(insn);
  else if (mnemonic <= Integer.CallFar) lowerFarJump(insn);
  else if (mnemonic <= Integer.Iret) lowerFarReturn(insn);
  else if (mnemonic <= Integer.Smsw) lowerProtection(insn);
  else lowerSystem(insn);
  return true;
}

function isAsInUserMode(mnemonic: Integer): bool {
  if (mnemonic == Integer.PushSegment || mnemonic == Integer.Arpl) return true;
  return mnemonic == Integer.Bound || mnemonic == Integer.Cpuid || mnemonic == Integer.Clflush;
}

function pass(operand: Value, width: Width, value: Value): void {
  ir.set64(operand, QWORD.from(width, value));
}

function passOperand(operand: Value, source: Operand): void {
  if (source.place != Place.None) pass(operand, source.width, source.read());
}

function ask(request: Request, insn: Instruction, size: u32, segment: Segment = 0, register: u32 = 0): void {
  const sizes = (size << Detail.OperandSize) | (insn.addressWidth.size << Detail.AddressSize);
  const repetition = u32(insn.repeatPrefix != 0) << Detail.IsRepeated;
  ir.set32(DETAIL, ir.const32(sizes | (segment << Detail.Segment) | (register << Detail.Register) | repetition));
  ir.service(request, ir.const32(ir.pc));
}

function lowerFarJump(insn: Instruction): void {
  const width = insn.width;
  const pointer = insn.first;
  const ip = pointer.isMemory ? loadInteger(width, pointer.address) : pointer.read();
  const code = pointer.isMemory ? loadInteger(WORD, offsetBy(pointer.address, width.size)) : insn.second.read();
  if (!inMode(Feature.Protected)) return lowerRealJump(insn, code, ip);
  pass(FIRST_OPERAND, WORD, code);
  pass(SECOND_OPERAND, width, ip);
  ask(insn.mnemonic == Integer.JmpFar ? Request.JmpFar : Request.CallFar, insn, width.size);
}

function lowerFarReturn(insn: Instruction): void {
  if (!inMode(Feature.Protected)) return lowerRealReturn(insn);
  ir.set64(FIRST_OPERAND, ir.const64(insn.first.isImmediate ? insn.first.value : 0));
  ask(insn.mnemonic == Integer.RetFar ? Request.RetFar : Request.Iret, insn, insn.width.size);
}

function lowerSegmentLoad(insn: Instruction): void {
  const width = insn.width;
  const isMove = insn.mnemonic == Integer.MovToSegment;
  const isPop = insn.mnemonic == Integer.PopSegment;
  const segment: Segment = isMove ? insn.first.index : insn.form.detail;
  const offset = isMove || isPop ? ir.const64(0) : loadInteger(width, insn.second.address);
  const value = isMove
    ? insn.second.read()
    : isPop
      ? readStack(WORD, 0)
      : loadInteger(WORD, offsetBy(insn.second.address, width.size));
  if (inMode(Feature.Protected)) {
    pass(FIRST_OPERAND, WORD, value);
    pass(SECOND_OPERAND, width, offset);
    const request = isMove ? Request.MovToSegment : isPop ? Request.PopSegment : Request.LoadFarPointer;
    return ask(request, insn, width.size, segment, isMove || isPop ? 0 : insn.first.index);
  }
  loadRealSegment(segment, value);
  if (isPop) moveStack(width.size);
  if (!isMove && !isPop) insn.first.write(offset);
  else if (segment == Segment.Ss) ir.context |= Context.Shadow;
}

function tableWidth(): Width {
  return is64BitMode() ? QWORD : DWORD;
}

function lowerProtection(insn: Instruction): void {
  const mnemonic = insn.mnemonic;
  const target = insn.first;
  if (mnemonic <= Integer.Verw) {
    const hasResult = mnemonic <= Integer.Lsl;
    passOperand(FIRST_OPERAND, hasResult ? insn.second : target);
    return ask(Request.Lar + mnemonic - Integer.Lar, insn, insn.width.size, 0, hasResult ? target.index : 0);
  }
  const table: Table = mnemonic - Integer.Sgdt;
  if (mnemonic <= Integer.Sidt) {
    probeStore(target.address);
    storeInteger(tableWidth(), offsetBy(target.address, WORD.size), TABLE_BASES + 8 * table);
    return storeInteger(WORD, target.address, TABLE_LIMITS + 4 * table);
  }
  target.write(target.width.from(DWORD, mnemonic == Integer.Smsw ? CONTROL_REGISTERS : TABLE_SELECTORS + 4 * table));
}

function lowerTableLoad(table: Table, insn: Instruction): void {
  const address = insn.first.address;
  const limit = loadInteger(WORD, address);
  let base = loadInteger(tableWidth(), offsetBy(address, WORD.size));
  if (insn.width == WORD && !is64BitMode()) base = ir.withImmediate(Op.And32, base, 0xff_ffff);
  pass(TABLE_BASES + 8 * table, tableWidth(), base);
  ir.set32(TABLE_LIMITS + 4 * table, limit);
}

function lowerSystemMove(insn: Instruction): void {
  const isDebug = (insn.form.opcode & 1) != 0;
  const width = tableWidth();
  // dr4 and dr5 are other names for dr6 and dr7.
  const number = isDebug && insn.first.index >= 4 ? insn.first.index | 2 : insn.first.index;
  if (insn.form.opcode & 2) {
    pass(FIRST_OPERAND, width, readGpr(width, insn.second.index));
    return ask(isDebug ? Request.MovToDebug : Request.MovToControl, insn, width.size, 0, number);
  }
  writeGpr(width, insn.second.index, (isDebug ? DEBUG_REGISTERS : CONTROL_REGISTERS) + 8 * number);
}

function lowerSystem(insn: Instruction): void {
  const size = insn.width.size;
  switch (insn.mnemonic) {
    case Integer.Int1:
    case Integer.Int3:
      return ask(insn.mnemonic == Integer.Int1 ? Request.Int1 : Request.Int3, insn, size);
    case Integer.Into:
      pass(FIRST_OPERAND, DWORD, evaluate(Condition.Overflow).value());
      return ask(Request.Into, insn, size);
    case Integer.MovSystemRegister:
      return lowerSystemMove(insn);
  }
  const request: Request = insn.form.detail;
  switch (request) {
    case Request.Cli:
      return lowerCli();
    case Request.Sti:
      return lowerSti();
    case Request.Lgdt:
    case Request.Lidt:
      return lowerTableLoad(request == Request.Lgdt ? Table.Global : Table.Interrupt, insn);
    case Request.Swapgs: {
      const old = QWORD.copy(segmentBase(Segment.Gs));
      ir.set64(segmentBase(Segment.Gs), KERNEL_GS_BASE);
      return ir.set64(KERNEL_GS_BASE, old);
    }
    // There are no caches, and the TLB is never stale.
    case Request.Invalidate:
      return;
  }
  passOperand(FIRST_OPERAND, insn.first);
  if (request < Request.In || request > Request.Outs) return ask(request, insn, size);
  ask(request, insn, insn.form.opcode & 1 ? min<u32>(size, 4) : 1, insn.dataSegment);
}
