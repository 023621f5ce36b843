// Loads of segment registers, and far transfers, where a selector is only a sixteenth of an address.

import { Value } from '../../../ir/micro-op';
import { Op } from '../../../ir/ops';
import { ipAt, ir } from '../builder';
import { Instruction } from '../decode/instruction';
import { restoreFlags } from '../integer/flag-transfers';
import { Integer } from '../integer/forms';
import { moveStack, readStack, writeStack } from '../integer/stack';
import { segmentBase, selector } from '../registers';
import { Helper, Segment } from '../state';
import { DWORD, QWORD, WORD } from '../width';
import { hasUrgentFlag, poppedFlags } from './flags';
import { NO_MODE } from './modes';

export function loadRealSegment(segment: Segment, value: Value): void {
  ir.set32(selector(segment), value);
  ir.set32(segmentBase(segment), ir.withImmediate(Op.Shl32, value, 4));
}

export function lowerRealJump(insn: Instruction, code: Value, ip: Value): void {
  if (insn.mnemonic == Integer.JmpFar) return goTo(Op.JumpIndirect, code, ip, ir.const32(0));
  const width = insn.width;
  writeStack(width, -width.size, selector(Segment.Cs));
  writeStack(width, -2 * width.size, width.constant(ipAt(ir.pc)));
  moveStack(-2 * width.size);
  goTo(Op.CallIndirect, code, ip, ir.const32(0));
  ir.jump(ir.pc);
}

export function lowerRealReturn(insn: Instruction): void {
  const width = insn.width;
  const ip = readStack(width, 0);
  const code = readStack(WORD, width.size);
  if (insn.mnemonic == Integer.RetFar) {
    moveStack(2 * width.size + (insn.first.isImmediate ? i32(insn.first.value) : 0));
    return goTo(Op.Return, code, ip, ir.const32(0));
  }
  restoreFlags(width, readStack(width, 2 * width.size), poppedFlags());
  moveStack(3 * width.size);
  goTo(Op.JumpIndirect, code, ip, hasUrgentFlag());
}

function goTo(op: Op, code: Value, ip: Value, needsHost: Value): void {
  loadRealSegment(Segment.Cs, code);
  const context = DWORD.from(QWORD, ir.helper(Helper.FollowCodeSegment, ir.const64(0), ir.const64(0)));
  const isLeftToHost = DWORD.or(needsHost, DWORD.equal(context, ir.const32(NO_MODE)));
  ir.trapByHelperIf(isLeftToHost, Helper.Finish, QWORD.from(DWORD, ip));
  ir.emit(op, 0, 0, DWORD.add(segmentBase(Segment.Cs), ip), context);
  ir.ended = true;
}
