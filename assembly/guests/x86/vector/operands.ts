// Operands in any bank. An MMX operand is worked on as the low half of a vector.

import { Value } from '../../../ir/micro-op';
import { Op } from '../../../ir/ops';
import { loadWith, storeWith } from '../address';
import { ir } from '../builder';
import { Bank } from '../decode/forms';
import { Operand, Place } from '../decode/instruction';
import { mmx, xmm } from '../registers';
import { laneOf, vectorOf } from './lanes';

const ALIGNED: u32 = 16;
export const UNALIGNED: u32 = 1;

const EXPONENT_OFFSET: u32 = 8;

export function isXmm(operand: Operand): bool {
  return operand.place == Place.Register && operand.bank == Bank.Xmm;
}

export function isMmx(operand: Operand): bool {
  return operand.place == Place.Register && operand.bank == Bank.Mmx;
}

/** The operand's own size, of eight bytes at most. A register is not copied. */
export function readScalar(operand: Operand): Value {
  return isXmm(operand) ? xmm(operand.index) : isMmx(operand) ? mmx(operand.index) : operand.read();
}

/** Keeps the rest of an XMM register. */
export function writeScalar(operand: Operand, value: Value): void {
  if (isXmm(operand)) {
    ir.emit(operand.size == 4 ? Op.Move32 : Op.Move64, 0, xmm(operand.index), value);
  } else if (isMmx(operand)) {
    ir.set64(mmx(operand.index), value);
    ir.set32(mmx(operand.index) + EXPONENT_OFFSET, ir.const32(0xffff));
  } else {
    operand.write(value);
  }
}

/** An XMM register is itself, whatever the operand's size. Anything smaller gets zeros above it. */
export function readVector(operand: Operand, alignment: u32 = ALIGNED): Value {
  if (isXmm(operand)) return xmm(operand.index);
  if (operand.size == 16) return loadWith(Op.Load128, operand.address, alignment);
  return vectorOf(operand.size, readScalar(operand));
}

/** An operand of fewer than 16 bytes takes the vector's low ones. */
export function writeVector(operand: Operand, value: Value, alignment: u32 = ALIGNED): void {
  if (operand.size < 16) writeScalar(operand, laneOf(operand.size, value, 0));
  else if (operand.isMemory) storeWith(Op.Store128, operand.address, value, alignment);
  else ir.set128(xmm(operand.index), value);
}
