import { Lane } from '../../../ir/lanes';
import { Value } from '../../../ir/micro-op';
import { Instruction } from '../decode/instruction';
import { xmm } from '../registers';
import { blended, duplicated, lanes, merged, patternOf, repeated, sized, zeros } from './lanes';
import { Vector } from './mnemonics';
import { readVector, writeVector } from './operands';

export function lowerShuffle(insn: Instruction): void {
  const a = readVector(insn.first);
  if (!insn.second.isImmediate) return writeVector(insn.first, shuffled(insn, a, readVector(insn.second)));
  const count = min<u32>(u32(insn.second.value), 16);
  writeVector(insn.first, insn.mnemonic == Vector.Psrldq ? window(a, zeros(), count) : window(zeros(), a, 16 - count));
}

function shuffled(insn: Instruction, a: Value, b: Value): Value {
  const size = insn.form.detail;
  const bytes = insn.first.size;
  const control = u32(insn.third.value);
  switch (insn.mnemonic) {
    case Vector.Punpckl:
    case Vector.Punpckh:
      return interleaved(size, insn.mnemonic == Vector.Punpckl ? 0 : bytes / size / 2, a, b);
    case Vector.Pshuf:
    case Vector.Pshufhw:
      return permuted(size, insn.mnemonic == Vector.Pshuf ? 0 : 4, control, b);
    case Vector.Shufps:
      return halvesFrom(size, control, a, b);
    case Vector.Movsldup:
    case Vector.Movshdup:
      return duplicated(size, u32(insn.mnemonic == Vector.Movshdup), b);
    case Vector.Pblend:
      return merged(size, control, a, b);
    case Vector.Pblendv:
      return blended(lanes(sized(Lane.GtS8, size), zeros(), xmm(0)), b, a);
    case Vector.Palignr:
      if (bytes == 8) return window(interleaved(8, 0, b, a), zeros(), min<u32>(control, 16));
      return control <= 16 ? window(b, a, control) : window(a, zeros(), min<u32>(control - 16, 16));
    default:
      return lanes(Lane.Swizzle, a, lanes(Lane.And, b, repeated(0x0101_0101_0101_0101 * u64(0x80 | (bytes - 1)))));
  }
}

/** Sixteen bytes of the two vectors, from `start` on. */
function window(low: Value, high: Value, start: u32): Value {
  const pattern = patternOf(1);
  for (let lane: u32 = 0; lane < 16; lane++) pattern.set(lane, start + lane);
  return pattern.apply(low, high);
}

function interleaved(size: u32, first: u32, a: Value, b: Value): Value {
  const pattern = patternOf(size);
  for (let lane: u32 = 0; lane < pattern.count; lane++)
    pattern.set(lane, first + lane / 2 + (lane & 1) * pattern.count);
  return pattern.apply(a, b);
}

/** Four lanes from `first` on, each chosen among those four by two bits. */
function permuted(size: u32, first: u32, control: u32, a: Value): Value {
  const pattern = patternOf(size);
  for (let lane: u32 = 0; lane < 4; lane++) pattern.set(first + lane, first + ((control >> (2 * lane)) & 3));
  return pattern.apply(a, a);
}

/** The low half is chosen from a, and the high half from b. */
function halvesFrom(size: u32, control: u32, a: Value, b: Value): Value {
  const pattern = patternOf(size);
  const count = pattern.count;
  for (let lane: u32 = 0; lane < count; lane++) {
    pattern.set(lane, ((control >> (ctz(count) * lane)) & (count - 1)) + (lane < count / 2 ? 0 : count));
  }
  return pattern.apply(a, b);
}
