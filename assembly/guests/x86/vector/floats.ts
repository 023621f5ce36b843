// Floating-point arithmetic and comparisons.

import { FloatLane, Lane, NEVER_INEXACT, floatLaneFlags } from '../../../ir/lanes';
import { Value } from '../../../ir/micro-op';
import { Op, Relation, Rounding } from '../../../ir/ops';
import { ir } from '../builder';
import { Instruction } from '../decode/instruction';
import { setOrderingFlags } from '../flags';
import { DWORD, QWORD } from '../width';
import { VectorHelper } from './helpers';
import {
  duplicated,
  everyOther,
  exchanged,
  joined,
  laneMask,
  laneOf,
  lanes,
  merged,
  patternOf,
  repeated,
  vectorOf,
} from './lanes';
import { UPPER_DETAIL_SHIFT, Vector } from './mnemonics';
import { roundingOf } from './mxcsr';
import { readScalar, readVector, writeScalar, writeVector } from './operands';

// Bits in the immediates of `cmpps` and `roundps`.
const NEGATED: u32 = 4;
const ROUNDS_BY_MXCSR: u32 = 4;
const HIDES_INEXACT: u32 = 8;

export function lowerFloat(insn: Instruction): void {
  const size = u32(u8(insn.form.detail));
  const lane: FloatLane = insn.form.detail >> UPPER_DETAIL_SHIFT;
  if (insn.second.size < 16) lowerScalar(insn, size, lane);
  else writeVector(insn.first, packed(insn, size, lane, readVector(insn.first), readVector(insn.second)));
}

function lowerScalar(insn: Instruction, size: u32, lane: FloatLane): void {
  const target = insn.first;
  const a = readScalar(target);
  const b = readScalar(insn.second);
  const isDouble = size == 8;
  if (insn.mnemonic == Vector.Comis || insn.mnemonic == Vector.Ucomis) {
    const op = isDouble ? Op.CompareF64 : Op.CompareF32;
    const unordered = Relation.Unordered | (insn.mnemonic == Vector.Comis ? Relation.Signaling : 0);
    const isLess = ir.compute(op, a, b, 0, unordered | Relation.Less);
    setOrderingFlags(isLess, ir.compute(op, a, b, 0, unordered | Relation.Equal));
  } else if (insn.mnemonic != Vector.FloatLanewise) {
    writeScalar(target, DWORD.from(QWORD, estimates(insn.mnemonic, QWORD.from(DWORD, b))));
  } else if (lane <= FloatLane.Div) {
    writeScalar(target, ir.compute((isDouble ? Op.AddF64 : Op.AddF32) + lane, a, b));
  } else if (lane == FloatLane.Sqrt) {
    writeScalar(target, ir.compute(isDouble ? Op.SqrtF64 : Op.SqrtF32, b));
  } else {
    // In the other lanes are zeros, for which these raise nothing.
    writeVector(target, lanewise(size, lane, u32(insn.third.value), vectorOf(size, a), vectorOf(size, b)));
  }
}

function packed(insn: Instruction, size: u32, lane: FloatLane, a: Value, b: Value): Value {
  const control = u32(insn.third.value);
  switch (insn.mnemonic) {
    case Vector.FloatLanewise:
      return lanewise(size, lane, control, a, b);
    case Vector.Hadd:
      return floatLanes(size, lane, everyOther(size, 0, a, b), everyOther(size, 1, a, b));
    case Vector.Addsub: {
      const differences = floatLanes(size, FloatLane.Sub, duplicated(size, 0, a), duplicated(size, 0, b));
      return merged(
        size,
        0b1010,
        differences,
        floatLanes(size, FloatLane.Add, duplicated(size, 1, a), duplicated(size, 1, b)),
      );
    }
    case Vector.Dp:
      return dotProduct(size, control, a, b);
    default:
      return joined(estimates(insn.mnemonic, laneOf(8, b, 0)), estimates(insn.mnemonic, laneOf(8, b, 1)));
  }
}

export function floatLanes(size: u32, lane: FloatLane, a: Value, b: Value, detail: u32 = 0): Value {
  return ir.compute(size == 8 ? Op.LanesF64 : Op.LanesF32, a, b, 0, floatLaneFlags(lane, detail));
}

function lanewise(size: u32, lane: FloatLane, control: u32, a: Value, b: Value): Value {
  if (lane == FloatLane.Compare) {
    const holds = floatLanes(size, lane, a, b, relationsOf(control & 3));
    return control & NEGATED ? lanes(Lane.Xor, holds, repeated(-1)) : holds;
  }
  if (lane != FloatLane.Round) return floatLanes(size, lane, lane == FloatLane.Sqrt ? b : a, b);
  const rounding = control & ROUNDS_BY_MXCSR ? Rounding.Current : roundingOf(control & 3);
  return floatLanes(size, lane, b, b, rounding | (control & HIDES_INEXACT ? NEVER_INEXACT : 0));
}

/** The predicates are eq, lt, le and unord. */
function relationsOf(predicate: u32): u32 {
  if (predicate == 0) return Relation.Equal;
  if (predicate == 3) return Relation.Unordered;
  return Relation.Signaling | Relation.Less | (predicate == 2 ? Relation.Equal : 0);
}

function dotProduct(size: u32, control: u32, a: Value, b: Value): Value {
  const chosen = laneMask(size, control >> 4);
  let sums = floatLanes(size, FloatLane.Mul, lanes(Lane.And, a, chosen), lanes(Lane.And, b, chosen));
  for (let distance: u32 = 1; distance < 16 / size; distance *= 2) {
    sums = floatLanes(size, FloatLane.Add, sums, exchanged(size, distance, sums));
  }
  // The lanes differ only in which NaN they took.
  const pattern = patternOf(size);
  for (let lane: u32 = 1; lane < pattern.count; lane++) pattern.set(lane, 0);
  return lanes(Lane.And, pattern.apply(sums, sums), laneMask(size, control));
}

function estimates(mnemonic: Vector, pair: Value): Value {
  return ir.pureHelper(
    mnemonic == Vector.Rcp ? VectorHelper.Reciprocals : VectorHelper.ReciprocalRoots,
    pair,
    ir.const64(0),
  );
}
