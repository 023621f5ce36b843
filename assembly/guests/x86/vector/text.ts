// The string comparisons of SSE4.2. A set of elements is a bit for each.

import { Lane } from '../../../ir/lanes';
import { Value } from '../../../ir/micro-op';
import { Op } from '../../../ir/ops';
import { ir } from '../builder';
import { Instruction } from '../decode/instruction';
import { setExplicitFlags } from '../flags';
import { gpr, writeGpr, xmm } from '../registers';
import { Flag, Gpr, VECTOR_SCRATCH } from '../state';
import { DWORD, QWORD, Width } from '../width';
import { VectorHelper } from './helpers';
import { lanes, patternOf, repeated, signBits, sized, vectorOf, zeros } from './lanes';
import { Vector } from './mnemonics';
import { UNALIGNED, readVector } from './operands';

/** The immediate. */
enum Control {
  Words = 1,
  Signed = 2,
  Aggregation = 12,
  EqualAny = 0,
  Ranges = 4,
  EqualEach = 8,
  Negated = 16,
  OnlyValid = 32,
  /** The last index rather than the first; or a mask of lanes rather than of bits. */
  OtherOutput = 64,
}

const NEEDLE: u32 = VECTOR_SCRATCH;
const TEXT: u32 = VECTOR_SCRATCH + 16;

export function lowerTextComparison(insn: Instruction): void {
  const control = u32(insn.third.value);
  const size: u32 = control & Control.Words ? 2 : 1;
  const count = 16 / size;
  const all = ir.const32((1 << count) - 1);
  const a = readVector(insn.first);
  const b = readVector(insn.second, UNALIGNED);
  const hasLengths = insn.mnemonic <= Vector.Pcmpestri;
  const width = insn.hasRexW ? QWORD : DWORD;
  const validOfA = hasLengths ? withinLength(width, gpr(Gpr.Ax), count) : DWORD.and(beforeZero(size, a), all);
  const validOfB = hasLengths ? withinLength(width, gpr(Gpr.Dx), count) : DWORD.and(beforeZero(size, b), all);

  let matches: Value;
  if ((control & Control.Aggregation) == Control.EqualEach) {
    // This is `strcmp`, which must not pay for a call.
    const equal = DWORD.and(signBits(size, lanes(sized(Lane.Eq8, size), a, b)), DWORD.and(validOfA, validOfB));
    matches = DWORD.or(equal, DWORD.xor(DWORD.or(validOfA, validOfB), all));
  } else {
    ir.set128(NEEDLE, a);
    ir.set128(TEXT, b);
    const valid = QWORD.from(DWORD, DWORD.or(validOfA, DWORD.shl(validOfB, ir.const32(16))));
    matches = DWORD.from(QWORD, ir.helper(VectorHelper.MatchText, ir.const64(control), valid));
  }
  if (control & Control.Negated) matches = DWORD.xor(matches, control & Control.OnlyValid ? validOfB : all);

  const isOther = (control & Control.OtherOutput) != 0;
  if (insn.mnemonic == Vector.Pcmpestri || insn.mnemonic == Vector.Pcmpistri) {
    writeGpr(DWORD, Gpr.Cx, isOther ? lastIndex(matches, count) : firstIndex(matches, count));
  } else {
    ir.set128(xmm(0), isOther ? asLanes(size, matches) : vectorOf(4, matches));
  }
  const ends = DWORD.or(flagIf(DWORD.below(validOfA, all), Flag.Sign), flagIf(DWORD.below(validOfB, all), Flag.Zero));
  const found = DWORD.or(DWORD.below(ir.const32(0), matches), flagIf(DWORD.bit(matches, 0), Flag.Overflow));
  setExplicitFlags(DWORD.or(ends, found));
}

function flagIf(condition: Value, flag: Flag): Value {
  return DWORD.shl(condition, ir.const32(ctz(flag)));
}

function beforeZero(size: u32, a: Value): Value {
  const areZero = signBits(size, lanes(sized(Lane.Eq8, size), a, zeros()));
  return DWORD.and(DWORD.plus(areZero, -1), DWORD.not(areZero));
}

/** A length counts by its magnitude. */
function withinLength(width: Width, length: Value, count: u32): Value {
  const sign = width.signFill(length);
  const magnitude = width.sub(width.xor(length, sign), sign);
  const limited = DWORD.select(
    width.below(magnitude, ir.const64(count)),
    DWORD.from(width, magnitude),
    ir.const32(count),
  );
  return DWORD.plus(DWORD.shl(ir.const32(1), limited), -1);
}

function firstIndex(matches: Value, count: u32): Value {
  return DWORD.from(QWORD, ir.compute(Op.Ctz64, QWORD.from(DWORD, DWORD.or(matches, ir.const32(1 << count)))));
}

function lastIndex(matches: Value, count: u32): Value {
  return DWORD.select(matches, DWORD.xor(ir.compute(Op.Clz32, matches), ir.const32(31)), ir.const32(count));
}

function asLanes(size: u32, matches: Value): Value {
  const vector = vectorOf(4, matches);
  const pattern = patternOf(size);
  for (let lane: u32 = 0; lane < pattern.count; lane++) pattern.set(lane, lane / 8);
  const own = size == 1 ? repeated(0x8040_2010_0804_0201) : ir.const128(0x0008_0004_0002_0001, 0x0080_0040_0020_0010);
  return lanes(sized(Lane.Eq8, size), lanes(Lane.And, pattern.apply(vector, vector), own), own);
}

/** Any aggregation but EqualEach. `valid` has NEEDLE's elements, and 16 bits above them those of TEXT. */
export function matchText(control: u32, valid: u32): u32 {
  if (control & Control.Words)
    return control & Control.Signed ? match<i16>(control, valid) : match<u16>(control, valid);
  return control & Control.Signed ? match<i8>(control, valid) : match<u8>(control, valid);
}

function match<T>(control: u32, valid: u32): u32 {
  const text = load<v128>(TEXT);
  const validOfText = valid >> 16;
  const length = popcnt(valid & 0xffff);
  let found = i32x4.splat(0);
  if ((control & Control.Aggregation) == Control.EqualAny) {
    for (let index: u32 = 0; index < length; index++) found = v128.or(found, v128.eq<T>(text, needleAt<T>(index)));
  } else if ((control & Control.Aggregation) == Control.Ranges) {
    for (let index: u32 = 1; index < length; index += 2) {
      found = v128.or(found, v128.and(v128.ge<T>(text, needleAt<T>(index - 1)), v128.le<T>(text, needleAt<T>(index))));
    }
  } else {
    // A needle may run off the end of the vector, but not off the end of the text.
    const all: u32 = (1 << (16 / sizeof<T>())) - 1;
    let starts = all;
    for (let index: u32 = 0; index < length; index++) {
      starts &= ((validOfText & v128.bitmask<T>(v128.eq<T>(text, needleAt<T>(index)))) | ~all) >> index;
    }
    return starts;
  }
  return validOfText & v128.bitmask<T>(found);
}

function needleAt<T>(index: u32): v128 {
  return v128.splat<T>(load<T>(NEEDLE + index * sizeof<T>()));
}
