// Segment registers and far transfers, in user mode. Limits are not checked, and a code segment has no base.

import { Value } from '../../../ir/micro-op';
import { Op } from '../../../ir/ops';
import { loadInteger, offsetBy } from '../address';
import { callOrTrap, ir, is64BitMode } from '../builder';
import { Instruction } from '../decode/instruction';
import { segmentBase, selector, writeGpr } from '../registers';
import { Context, DESCRIPTORS, DESCRIPTOR_COUNT, Gpr, Helper, Segment, X86Trap } from '../state';
import { DWORD, QWORD, WORD, Width } from '../width';
import { toPc } from './control-flow';
import { restoreFlags } from './flag-transfers';
import { Integer } from './forms';
import { moveStack, push, readStack, writeStack } from './stack';

export const USER_RING: u32 = 3;
const IN_LOCAL_TABLE: u32 = 4;
/** Added to a Segment, so that an instruction can fault on a selector before it changes anything. */
const ONLY_CHECK = 8;

/** The bits of a descriptor's high word. */
export enum Descriptor {
  WritableOrReadable = 1 << 9,
  Code = 1 << 11,
  /** Not a system descriptor, of ring 3, and present. */
  Usable = 0xf << 12,
  Long = 1 << 21,
  Big = 1 << 22,
  LimitInPages = 1 << 23,
}

export function lowerSegmentOperation(insn: Instruction): void {
  const width = insn.width;
  const segment: Segment = insn.form.detail;
  switch (insn.mnemonic) {
    case Integer.MovFromSegment:
      if (<Segment>insn.second.index > Segment.Gs) return ir.trap(X86Trap.InvalidOpcode);
      insn.first.write(insn.first.width.from(WORD, selector(insn.second.index)));
      return;
    case Integer.MovToSegment: {
      const target: Segment = insn.first.index;
      if (target == Segment.Cs || target > Segment.Gs) return ir.trap(X86Trap.InvalidOpcode);
      emitLoad(target, insn.second.read());
      break;
    }
    case Integer.PushSegment:
      return push(width, width.from(WORD, selector(segment)));
    case Integer.PopSegment:
      emitLoad(segment, readStack(WORD, 0));
      moveStack(width.size);
      break;
    case Integer.LoadFarPointer: {
      const offset = loadInteger(width, insn.second.address);
      emitLoad(segment, loadInteger(WORD, offsetBy(insn.second.address, width.size)));
      insn.first.write(offset);
      break;
    }
    case Integer.JmpFar:
    case Integer.CallFar:
      return lowerFarJump(insn);
    default:
      return lowerFarReturn(insn);
  }
  goOnAt(ir.const32(ir.pc));
}

function emitLoad(segment: Segment, value: Value): void {
  callOrTrap(Helper.LoadSegment, ir.const64(segment), QWORD.from(WORD, value));
}

/** The segments now decide the context. */
function goOnAt(pc: Value): void {
  ir.emit(Op.JumpIndirect, 0, 0, pc, DWORD.from(QWORD, ir.helper(Helper.ReadMode, ir.const64(0), ir.const64(0))));
  ir.ended = true;
}

function lowerFarJump(insn: Instruction): void {
  const width = insn.width;
  const pointer = insn.first;
  const pc = toPc(width, pointer.isMemory ? loadInteger(width, pointer.address) : pointer.read());
  const code = pointer.isMemory ? loadInteger(WORD, offsetBy(pointer.address, width.size)) : insn.second.read();
  const isCall = insn.mnemonic == Integer.CallFar;
  if (isCall) {
    emitLoad(Segment.Cs | ONLY_CHECK, code);
    writeStack(width, -width.size, width.from(WORD, selector(Segment.Cs)));
    writeStack(width, -2 * width.size, width.constant(ir.pc));
  }
  emitLoad(Segment.Cs, code);
  if (isCall) moveStack(-2 * width.size);
  goOnAt(pc);
}

function lowerFarReturn(insn: Instruction): void {
  const width: Width = insn.width;
  const size: i32 = width.size;
  const pc = toPc(width, readStack(width, 0));
  const code = readStack(WORD, size);
  if (insn.mnemonic == Integer.RetFar) {
    emitLoad(Segment.Cs, code);
    moveStack(2 * size + (insn.first.isImmediate ? i32(insn.first.value) : 0));
    return goOnAt(pc);
  }
  const flags = readStack(width, 2 * size);
  if (is64BitMode()) {
    const pointer = readStack(width, 3 * size);
    emitLoad(Segment.Cs | ONLY_CHECK, code);
    emitLoad(Segment.Ss, readStack(WORD, 4 * size));
    emitLoad(Segment.Cs, code);
    writeGpr(QWORD, Gpr.Sp, QWORD.from(width, pointer));
  } else {
    emitLoad(Segment.Cs, code);
    moveStack(3 * size);
  }
  restoreFlags(width, flags);
  goOnAt(pc);
}

export function descriptorOf(value: u32): u64 {
  return (value & IN_LOCAL_TABLE) == 0 && value >> 3 < DESCRIPTOR_COUNT ? load<u64>(DESCRIPTORS + (value & ~7)) : 0;
}

function suits(segment: Segment, value: u32, bits: u32): bool {
  if ((bits & Descriptor.Usable) != Descriptor.Usable) return false;
  if (segment == Segment.Cs) return (bits & Descriptor.Code) != 0;
  const type = bits & (Descriptor.Code | Descriptor.WritableOrReadable);
  if (segment == Segment.Ss) return type == Descriptor.WritableOrReadable && (value & USER_RING) == USER_RING;
  return type != Descriptor.Code;
}

/** Returns a trap, or 0. */
export function loadSegment(request: Segment, value: u32): u32 {
  const segment = request & ~ONLY_CHECK;
  const isNull = value <= USER_RING && segment != Segment.Cs && segment != Segment.Ss;
  const descriptor = descriptorOf(value);
  if (!isNull && !suits(segment, value, u32(descriptor >> 32))) return X86Trap.GeneralProtection;
  if (request & ONLY_CHECK) return 0;
  store<u32>(selector(segment), segment == Segment.Cs ? value | USER_RING : value);
  store<u64>(segmentBase(segment), ((descriptor >> 16) & 0xff_ffff) | ((descriptor >> 56) << 24));
  return 0;
}

function descriptorBits(segment: Segment): u32 {
  return u32(descriptorOf(load<u32>(selector(segment))) >> 32);
}

/** The part of the context that the segment registers decide. */
export function mode(): u32 {
  const code = descriptorBits(Segment.Cs);
  if (code & Descriptor.Long) return Context.Code64;
  let context: u32 = code & Descriptor.Big ? Context.Code32 : Context.Code16;
  if ((descriptorBits(Segment.Ss) & Descriptor.Big) == 0) context |= Context.Stack16;
  for (let segment = Segment.Es; segment < Segment.Fs; segment++) {
    if (load<u32>(segmentBase(segment)) != 0) context |= Context.Segmented;
  }
  return context;
}
