// Arithmetic on lanes of integers.

import { Lane, Shift } from '../../../ir/lanes';
import { Value } from '../../../ir/micro-op';
import { Op } from '../../../ir/ops';
import { ir } from '../builder';
import { Instruction, Operand } from '../decode/instruction';
import { setExplicitFlags } from '../flags';
import { Flag } from '../state';
import { DWORD, QWORD, WORD } from '../width';
import {
  everyOther,
  exchanged,
  joined,
  laneOf,
  lanes,
  patternOf,
  repeated,
  shifted,
  signBits,
  sized,
  vectorOf,
  zeros,
} from './lanes';
import { Vector } from './mnemonics';
import { isMmx, readScalar, readVector, writeVector } from './operands';

export function lowerIntegerLanes(insn: Instruction): void {
  const target = insn.first;
  const a = readVector(target);
  if (insn.mnemonic == Vector.Pshift) return writeVector(target, shiftedBy(insn.form.detail, a, insn.second));
  const b = readVector(insn.second);
  if (insn.mnemonic == Vector.Ptest) {
    const carry = isAllZeros(lanes(Lane.AndNot, b, a));
    setExplicitFlags(DWORD.or(carry, DWORD.mul(isAllZeros(lanes(Lane.And, a, b)), ir.const32(Flag.Zero))));
  } else if (isMmx(target) && (insn.mnemonic == Vector.Pack || insn.mnemonic == Vector.Phadd)) {
    // The low half of these results comes from the whole of the first vector.
    const both = patternOf(8).set(1, 2).apply(a, b);
    writeVector(target, combined(insn, both, both));
  } else {
    writeVector(target, combined(insn, a, b));
  }
}

function combined(insn: Instruction, a: Value, b: Value): Value {
  const lane: Lane = insn.form.detail;
  switch (insn.mnemonic) {
    case Vector.Lanewise:
    case Vector.Pack:
      // The usual way to clear a register must not depend on what it held.
      return lane == Lane.Xor && a == b ? zeros() : lanes(lane, a, b);
    case Vector.Pandn:
      return lanes(Lane.AndNot, b, a);
    case Vector.Phadd: {
      const size: u32 = lane == Lane.Add32 || lane == Lane.Sub32 ? 4 : 2;
      return lanes(lane, everyOther(size, 0, a, b), everyOther(size, 1, a, b));
    }
    case Vector.Pmulh:
      return everyOther(2, 1, lanes(lane, a, b), lanes(lane + Lane.MulHighS16 - Lane.MulLowS16, a, b));
    case Vector.Pmuldq:
      return lanes(lane, everyOther(4, 0, a, a), everyOther(4, 0, b, b));
    case Vector.Pabs:
      return lanes(lane, b, b);
    case Vector.Pmovx:
      return extended(lane, b, insn.second.size);
    case Vector.Psign:
      return withSignOf(insn.form.detail, a, b);
    case Vector.Pmulhrsw:
      return roundedFractionProducts(a, b);
    case Vector.Pmaddubsw:
      return sumsOfByteProducts(a, b);
    case Vector.Psadbw:
      return sumsOfDistances(a, b);
    case Vector.Mpsadbw:
      return slidingSumsOfDistances(a, b, u32(insn.third.value));
    default:
      return leastWordAndItsIndex(b);
  }
}

function isAllZeros(a: Value): Value {
  return DWORD.equal(signBits(1, lanes(Lane.Eq8, a, zeros())), ir.const32(0xffff));
}

/** A count is not taken modulo anything: one that is too great shifts all the bits out. */
function shiftedBy(shift: Shift, a: Value, count: Operand): Value {
  const last = (16 << (shift % (Shift.ShrU16 - Shift.Shl16))) - 1;
  const isSigned = shift >= Shift.ShrS16;
  if (count.isImmediate)
    return count.value <= last || isSigned ? shifted(shift, a, min(i32(count.value), last)) : zeros();
  const amount = count.isMemory && count.size == 16 ? laneOf(8, readVector(count), 0) : readScalar(count);
  const isTooGreat = QWORD.below(ir.const64(last), amount);
  const result = ir.compute(
    Op.ShiftLanes,
    a,
    DWORD.select(isTooGreat, ir.const32(last), DWORD.from(QWORD, amount)),
    0,
    shift,
  );
  if (isSigned) return result;
  const kept = QWORD.plus(QWORD.from(DWORD, isTooGreat), -1);
  return lanes(Lane.And, result, joined(kept, kept));
}

/** Doubles the lanes' size until the low `bytes` fill the vector. */
function extended(lane: Lane, a: Value, bytes: u32): Value {
  return bytes == 16 ? a : extended(lane + 1, lanes(lane, a, a), 2 * bytes);
}

function withSignOf(size: u32, a: Value, b: Value): Value {
  const isNegative = lanes(sized(Lane.GtS8, size), zeros(), b);
  const signed = lanes(sized(Lane.Sub8, size), lanes(Lane.Xor, a, isNegative), isNegative);
  return lanes(Lane.AndNot, signed, lanes(sized(Lane.Eq8, size), b, zeros()));
}

/** The square of -1 wraps, where the IR's saturates. */
function roundedFractionProducts(a: Value, b: Value): Value {
  const overflows = lanes(Lane.Eq16, lanes(Lane.MaxS16, a, b), repeated(0x8000_8000_8000_8000));
  return lanes(Lane.Xor, lanes(Lane.MulFractionS16, a, b), overflows);
}

/** The bytes of a are unsigned, and those of b signed. */
function sumsOfByteProducts(a: Value, b: Value): Value {
  const evenOfA = lanes(Lane.And, a, repeated(0x00ff_00ff_00ff_00ff));
  const even = lanes(Lane.Mul16, evenOfA, shifted(Shift.ShrS16, shifted(Shift.Shl16, b, 8), 8));
  const odd = lanes(Lane.Mul16, shifted(Shift.ShrU16, a, 8), shifted(Shift.ShrS16, b, 8));
  return lanes(Lane.AddSaturateS16, even, odd);
}

function byteDistances(a: Value, b: Value): Value {
  return lanes(Lane.Or, lanes(Lane.SubSaturateU8, a, b), lanes(Lane.SubSaturateU8, b, a));
}

function sumsOfDistances(a: Value, b: Value): Value {
  const distances = byteDistances(a, b);
  const ofTwo = lanes(Lane.PairSumU8, distances, distances);
  const ofFour = lanes(Lane.PairSumU16, ofTwo, ofTwo);
  return shifted(Shift.ShrU64, lanes(Lane.Add32, ofFour, shifted(Shift.Shl64, ofFour, 32)), 32);
}

function slidingSumsOfDistances(a: Value, b: Value, control: u32): Value {
  let sums = zeros();
  for (let step: u32 = 0; step < 4; step++) {
    const distances = byteDistances(eightBytes(a, (control & 4) + step, 1), eightBytes(b, 4 * (control & 3) + step, 0));
    sums = lanes(Lane.Add16, sums, lanes(Lane.ExtendU8, distances, distances));
  }
  return sums;
}

function eightBytes(a: Value, first: u32, stride: u32): Value {
  const pattern = patternOf(1);
  for (let lane: u32 = 0; lane < 8; lane++) pattern.set(lane, first + stride * lane);
  return pattern.apply(a, a);
}

function leastWordAndItsIndex(a: Value): Value {
  let least = a;
  for (let distance: u32 = 1; distance < 8; distance *= 2)
    least = lanes(Lane.MinU16, least, exchanged(2, distance, least));
  const index = ir.compute(Op.Ctz64, QWORD.from(DWORD, signBits(2, lanes(Lane.Eq16, a, least))));
  return vectorOf(4, DWORD.or(WORD.truncate(laneOf(4, least, 0)), DWORD.shl(DWORD.from(QWORD, index), ir.const32(16))));
}
