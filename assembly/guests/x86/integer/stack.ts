// An instruction makes all its accesses at offsets from the stack pointer, and only then moves it.

import { Value } from '../../../ir/micro-op';
import { Address, loadInteger, locate, probeStore, storeInteger } from '../address';
import { inMode, ir, is64BitMode, isPc } from '../builder';
import { Instruction, Operand, memoryOperand } from '../decode/instruction';
import { gpr, readGpr, writeGpr } from '../registers';
import { Context, Gpr, Segment } from '../state';
import { DWORD, QWORD, WORD, Width } from '../width';
import { Integer } from './forms';

const MAX_NESTING: i64 = 31;

function pointerWidth(): Width {
  return is64BitMode() ? QWORD : inMode(Context.Stack16) ? WORD : DWORD;
}

function slotAt(register: Gpr, offset: i32): Address {
  return locate(Segment.Ss, pointerWidth(), readGpr(pointerWidth(), register), offset);
}

export function readStack(width: Width, offset: i32): Value {
  return loadInteger(width, slotAt(Gpr.Sp, offset));
}

export function writeStack(width: Width, offset: i32, value: Value): void {
  storeInteger(width, slotAt(Gpr.Sp, offset), value);
}

export function moveStack(bytes: i32): void {
  writeGpr(pointerWidth(), Gpr.Sp, pointerWidth().plus(gpr(Gpr.Sp), bytes));
}

export function push(width: Width, value: Value): void {
  writeStack(width, -width.size, value);
  moveStack(-width.size);
}

export function lowerStackOperation(insn: Instruction): void {
  const width = insn.width;
  switch (insn.mnemonic) {
    case Integer.Push:
      return push(width, insn.first.read());
    case Integer.Pop:
      return lowerPop(insn.first);
    case Integer.Pusha:
      for (let index = Gpr.Ax; index <= Gpr.Di; index++)
        writeStack(width, -(index + 1) * width.size, readGpr(width, index));
      return moveStack(-8 * width.size);
    case Integer.Popa:
      return lowerPopa(width);
    case Integer.Enter:
      return lowerEnter(width, i32(insn.first.value), i32(insn.second.value & MAX_NESTING));
    default: {
      const saved = loadInteger(width, slotAt(Gpr.Bp, 0));
      writeGpr(pointerWidth(), Gpr.Sp, pointerWidth().plus(gpr(Gpr.Bp), width.size));
      writeGpr(width, Gpr.Bp, saved);
    }
  }
}

/** The destination is found, or written, after the stack pointer has moved. */
function lowerPop(target: Operand): void {
  const value = readStack(target.width, 0);
  const isPointer = !target.isMemory && target.index == Gpr.Sp;
  if (isPointer) moveStack(target.size);
  if (target.isMemory && memoryOperand.base == Gpr.Sp) memoryOperand.displacement += target.size;
  target.write(value);
  if (!isPointer) moveStack(target.size);
}

function lowerPopa(width: Width): void {
  // The last slot is read first: once it and the first are known to be there, no register is written before a fault.
  const ax = readStack(width, 7 * width.size);
  for (let index = Gpr.Di; index > Gpr.Ax; index--) {
    if (index != Gpr.Sp) writeGpr(width, index, readStack(width, (Gpr.Di - index) * width.size));
  }
  writeGpr(width, Gpr.Ax, ax);
  moveStack(8 * width.size);
}

function lowerEnter(width: Width, frameBytes: i32, nesting: i32): void {
  const size: i32 = width.size;
  const bytes = (nesting + 1) * size + frameBytes;
  let frame = width.from(pointerWidth(), pointerWidth().plus(gpr(Gpr.Sp), -size));
  if (width.size > pointerWidth().size) frame = width.or(frame, width.and(gpr(Gpr.Sp), width.constant(~WORD.mask)));
  if (isPc()) probeStore(slotAt(Gpr.Sp, -bytes));
  writeStack(width, -size, readGpr(width, Gpr.Bp));
  const firstFree = ir.nextTemporary;
  for (let level = 1; level <= nesting; level++) {
    writeStack(
      width,
      -(level + 1) * size,
      level == nesting ? frame : loadInteger(width, slotAt(Gpr.Bp, -level * size)),
    );
    ir.nextTemporary = firstFree;
  }
  writeGpr(width, Gpr.Bp, frame);
  moveStack(-bytes);
}
