import { Value } from '../../../ir/micro-op';
import { Op } from '../../../ir/ops';
import { loadInteger, loadWith, offsetBy, storeInteger } from '../address';
import { ir } from '../builder';
import { Condition, evaluate, readFlags } from '../conditions';
import { Instruction, Operand } from '../decode/instruction';
import { Base, Step } from '../flag-recipe';
import { keep, setExplicitFlags, setFlags, setResultFlags, setStepFlags } from '../flags';
import { gpr, readGpr } from '../registers';
import { FLAG_B, Flag, Gpr } from '../state';
import { DWORD, QWORD, Width, widthOf } from '../width';
import { Integer } from './forms';
import { writeGprIf } from './transfers';

export function lowerArithmetic(insn: Instruction): void {
  const target = insn.first;
  const width = target.width;
  switch (insn.mnemonic) {
    case Integer.Add:
      return lowerSum(target, Base.Sum, insn.second);
    case Integer.Sub:
      return lowerSum(target, Base.Difference, insn.second);
    case Integer.Adc:
    case Integer.Sbb:
      return lowerSumWithCarry(target, insn.mnemonic == Integer.Sbb, insn.second);
    case Integer.Cmp:
      if (insn.second.isImmediate && insn.second.value == 0) return setResultFlags(Base.Logic, width, target.read());
      return setFlags(Base.Comparison, width, target.read(), insn.second.read());
    case Integer.Test: {
      const result = target.isSameRegister(insn.second) ? target.read() : width.and(target.read(), insn.second.read());
      return setResultFlags(Base.Logic, width, result);
    }
    case Integer.Not:
      target.write(width.not(target.read()));
      return;
    case Integer.Neg: {
      const old = target.readCopy();
      return setFlags(Base.Difference, width, target.write(width.sub(ir.const64(0), old)), old);
    }
    case Integer.Inc:
      return setStepFlags(Step.Up, width, target.write(width.plus(target.read(), 1)));
    case Integer.Dec:
      return setStepFlags(Step.Down, width, target.write(width.plus(target.read(), -1)));
    case Integer.Xadd:
      return lowerXadd(target, insn.second);
    case Integer.Cmpxchg:
      return lowerCmpxchg(target, insn.second);
    case Integer.Cmpxchg8b:
      return lowerCmpxchgPair(target, widthOf(insn.hasRexW ? 8 : 4));
    default:
      return setResultFlags(Base.Logic, width, target.write(logicResult(insn.mnemonic, target, insn.second)));
  }
}

function logicResult(mnemonic: Integer, target: Operand, source: Operand): Value {
  const width = target.width;
  if (mnemonic == Integer.And) return width.and(target.read(), source.read());
  if (mnemonic == Integer.Or) return width.or(target.read(), source.read());
  return target.isSameRegister(source) ? ir.const64(0) : width.xor(target.read(), source.read());
}

function lowerSum(target: Operand, base: Base, source: Operand): void {
  const width = target.width;
  const right = source.read();
  const left = target.read();
  // A store may fault, so it comes before the flags. A register may be the source too, so it comes after.
  if (!target.isMemory) keep(FLAG_B, width, right);
  // The translator follows a pointer through the addition of a constant.
  const sum =
    base == Base.Sum
      ? width.add(left, right)
      : source.isImmediate
        ? width.plus(left, -source.value)
        : width.sub(left, right);
  const result = target.write(sum);
  if (target.isMemory) keep(FLAG_B, width, right);
  setResultFlags(base, width, result);
}

/** For each bit of `sum`, which is a + b and perhaps 1, whether it carried. */
function carriesOf(width: Width, a: Value, b: Value, sum: Value): Value {
  return width.or(width.and(a, b), width.and(width.or(a, b), width.not(sum)));
}

function lowerSumWithCarry(target: Operand, subtracts: bool, source: Operand): void {
  const width = target.width;
  const left = target.read();
  const right = source.read();
  const carry = width.from(DWORD, evaluate(Condition.Below).value());
  const result = subtracts ? width.sub(width.sub(left, right), carry) : width.add(width.add(left, right), carry);
  const carries = subtracts ? carriesOf(width, result, right, left) : carriesOf(width, left, right, result);
  setFlags(Base.Carries, width, target.write(result), carries);
}

function lowerXadd(target: Operand, source: Operand): void {
  const old = target.readCopy();
  const sum = target.width.add(old, source.read());
  target.write(sum);
  if (target.place != source.place || target.index != source.index) source.write(old);
  setFlags(Base.Sum, target.width, sum, old);
}

function lowerCmpxchg(target: Operand, source: Operand): void {
  const width = target.width;
  const old = target.readCopy();
  const expected = width.copy(readGpr(width, Gpr.Ax));
  const isEqual = width.equal(expected, old);
  // Memory is written either way, but a register that is not written keeps its upper half.
  if (target.isMemory || width.size != 4) target.write(width.select(isEqual, source.read(), old));
  else writeGprIf(isEqual, width, target.index, source.read());
  writeGprIf(DWORD.isZero(isEqual), width, Gpr.Ax, old);
  setFlags(Base.Comparison, width, expected, old);
}

/** `cmpxchg8b` and `cmpxchg16b`, whose halves have the given width. */
function lowerCmpxchgPair(target: Operand, half: Width): void {
  const upperAddress = offsetBy(target.address, half.size);
  // Only a load of sixteen bytes can ask for their alignment.
  if (half.isWide) loadWith(Op.Load128, target.address, 16);
  const low = loadInteger(half, target.address);
  const high = loadInteger(half, upperAddress);
  const isEqual = DWORD.and(half.equal(low, gpr(Gpr.Ax)), half.equal(high, gpr(Gpr.Dx)));
  const newLow = half.select(isEqual, gpr(Gpr.Bx), low);
  const newHigh = half.select(isEqual, gpr(Gpr.Cx), high);
  if (half.isWide) {
    storeInteger(half, target.address, newLow);
    storeInteger(half, upperAddress, newHigh);
  } else {
    const pair = QWORD.or(QWORD.from(half, newLow), QWORD.shl(QWORD.from(half, newHigh), ir.const64(32)));
    storeInteger(QWORD, target.address, pair);
  }
  const differs = DWORD.isZero(isEqual);
  writeGprIf(differs, half, Gpr.Ax, low);
  writeGprIf(differs, half, Gpr.Dx, high);
  const others = DWORD.and(readFlags(), ir.const32(Flag.Arithmetic & ~Flag.Zero));
  setExplicitFlags(DWORD.or(others, DWORD.mul(isEqual, ir.const32(Flag.Zero))));
}
