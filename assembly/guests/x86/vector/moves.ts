// Moves of whole operands, of lanes, and of fields of bits.

import { Lane } from '../../../ir/lanes';
import { Value } from '../../../ir/micro-op';
import { Op } from '../../../ir/ops';
import { loadWith, locate, storeWith } from '../address';
import { ir } from '../builder';
import { Size } from '../decode/forms';
import { Instruction, Operand } from '../decode/instruction';
import { readGpr, xmm } from '../registers';
import { Gpr } from '../state';
import { DWORD, QWORD, widthOf } from '../width';
import { blended, laneMask, laneOf, lanes, patternOf, signBits, vectorOf, zeros } from './lanes';
import { HighHalf, Vector } from './mnemonics';
import { UNALIGNED, isXmm, readScalar, readVector, writeScalar, writeVector } from './operands';

export function lowerMove(insn: Instruction): void {
  const target = insn.first;
  const source = insn.second;
  switch (insn.mnemonic) {
    case Vector.Movaps:
      return writeVector(target, readVector(source));
    case Vector.Movups:
      return writeVector(target, readVector(source, UNALIGNED), UNALIGNED);
    case Vector.Movq:
      return moveAndClear(target, source);
    case Vector.Movss:
      return source.isMemory ? moveAndClear(target, source) : writeScalar(target, readScalar(source));
    case Vector.Movhps: {
      const value = insn.form.detail & HighHalf.Second ? highHalf(source) : readScalar(source);
      return insn.form.detail & HighHalf.First ? ir.set64(highHalf(target), value) : writeScalar(target, value);
    }
    case Vector.Pextr:
      return lowerExtract(target, source, laneSizeOf(insn), u32(insn.third.value));
    case Vector.Pinsr:
      return lowerInsert(target, source, laneSizeOf(insn), u32(insn.third.value));
    case Vector.Pmovmsk:
      return writeScalar(target, signBits(insn.form.detail, readVector(source)));
    case Vector.Insertps:
      return lowerInsertps(target, source, u32(insn.third.value));
    case Vector.Maskmov:
      return lowerMaskedStore(insn);
    default:
      return lowerBitField(insn);
  }
}

function highHalf(register: Operand): Value {
  return xmm(register.index) + 8;
}

function moveAndClear(target: Operand, source: Operand): void {
  const value = readScalar(source);
  if (isXmm(target)) ir.set128(xmm(target.index), vectorOf(source.size, value));
  else writeScalar(target, target.width.from(source.width, value));
}

function laneSizeOf(insn: Instruction): u32 {
  return insn.form.detail != Size.Y ? insn.form.detail : insn.hasRexW ? 8 : 4;
}

function lowerExtract(target: Operand, source: Operand, size: u32, index: u32): void {
  const offset = (index * size) % source.size;
  if (size >= 4) return writeScalar(target, readScalar(source) + offset);
  const holder = readScalar(source) + (offset & ~3);
  writeScalar(target, widthOf(size).truncate(DWORD.shr(holder, ir.const32(8 * (offset & 3)))));
}

function lowerInsert(target: Operand, source: Operand, size: u32, index: u32): void {
  const lane = index % (target.size / size);
  const value = source.read();
  if (size >= 4) return ir.emit(source.width.choose(Op.Move32, Op.Move64), 0, xmm(target.index) + size * lane, value);
  const pattern = patternOf(size);
  writeVector(target, pattern.set(lane, pattern.count).apply(readVector(target), vectorOf(4, value)));
}

function lowerInsertps(target: Operand, source: Operand, control: u32): void {
  const register = xmm(target.index);
  ir.set32(
    register + 4 * ((control >> 4) & 3),
    source.isMemory ? source.read() : xmm(source.index) + 4 * (control >> 6),
  );
  if (control & 15) ir.set128(register, lanes(Lane.AndNot, register, laneMask(4, control)));
}

/** The manuals let a byte that is not chosen fault too, so all are read and written back. */
function lowerMaskedStore(insn: Instruction): void {
  const address = locate(insn.dataSegment, insn.addressWidth, readGpr(insn.addressWidth, Gpr.Di), 0);
  const isWhole = insn.first.size == 16;
  const old = isWhole ? loadWith(Op.Load128, address) : vectorOf(8, loadWith(Op.Load64, address));
  const result = blended(lanes(Lane.GtS8, zeros(), readVector(insn.second)), readVector(insn.first), old);
  storeWith(isWhole ? Op.Store128 : Op.Store64, address, isWhole ? result : laneOf(8, result, 0));
}

/** `extrq` and `insertq`. The high half is undefined, and AMD's processors clear it. */
function lowerBitField(insn: Instruction): void {
  const target = xmm(insn.first.index);
  const extracts = insn.mnemonic == Vector.Extrq;
  const immediate = extracts ? insn.second : insn.third;
  const source = xmm(insn.second.index);
  const control = immediate.isImmediate ? ir.const64(immediate.value) : extracts ? source : highHalf(insn.second);
  const position = QWORD.shr(control, ir.const64(8));
  // Counts are modulo 64, so a length of 0 means all the bits.
  const mask = QWORD.shr(ir.const64(-1), QWORD.sub(ir.const64(0), control));
  const result = extracts
    ? QWORD.and(QWORD.shr(target, position), mask)
    : QWORD.xor(target, QWORD.and(QWORD.xor(target, QWORD.shl(source, position)), QWORD.shl(mask, position)));
  ir.set128(target, vectorOf(8, result));
}
