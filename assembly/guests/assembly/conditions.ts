// What a conditional jump tests. Where it is known what set the flags, the test is made on the recorded operands,
// most often as one comparison. Otherwise it is made on the computed rsf.

import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { FIXED_ENVIRONMENT, Op, Relation } from '../../ir/ops';
import {
  ARITHMETIC_FLAGS,
  LEFT,
  RIGHT,
  TESTED,
  TESTED_OVER_UNKNOWN,
  UNKNOWN_SOURCE,
  knownSource,
  readFlags,
} from './flags';
import { Operation } from './opcodes';
import { Flag, FlagSource, Register } from './state';
import { cellOf, withNumber } from './values';

/** Each has a jump for when it holds, and one for when it does not. */
enum Test {
  Zero,
  Carry,
  CarryOrZero,
  Less,
  LessOrEqual,
  Sign,
  Overflow,
}

function testOf(jump: Operation): Test {
  switch (jump) {
    case Operation.JEQ:
    case Operation.JNE:
      return Test.Zero;
    case Operation.JLT:
    case Operation.JGE:
      return Test.Carry;
    case Operation.JLE:
    case Operation.JGT:
      return Test.CarryOrZero;
    case Operation.SIGN_JLT:
    case Operation.SIGN_JGE:
      return Test.Less;
    case Operation.SIGN_JLE:
    case Operation.SIGN_JGT:
      return Test.LessOrEqual;
    case Operation.SIGN_JSI:
    case Operation.SIGN_JNS:
      return Test.Sign;
    default:
      return Test.Overflow;
  }
}

function jumpsIfFalse(jump: Operation): bool {
  if (jump <= Operation.JGE) return jump == Operation.JNE || jump >= Operation.JGT;
  return jump >= Operation.SIGN_JGT && jump != Operation.SIGN_JSI && jump != Operation.SIGN_JOV;
}

/** One comparison of two values. */
export class Condition {
  op: Op = Op.BranchEq64;
  a: Value = 0;
  b: Value = 0;
  negated: bool = false;

  lower(ir: Builder, jump: Operation): void {
    const test = testOf(jump);
    if (!this.fromOperands(ir, test, knownSource(ir))) this.fromFlags(ir, test, readFlags(ir));
    this.negated = this.negated != jumpsIfFalse(jump);
  }

  /** `ifTaken` and `otherwise` have 64 bits. */
  select(ir: Builder, ifTaken: Value, otherwise: Value): Value {
    const op = this.op == Op.BranchEq32 ? Op.Eq32 : Op.Eq64 + (this.op - Op.BranchEq64);
    const holds = ir.compute(op, this.a, this.b);
    return ir.compute(Op.Select64, holds, this.negated ? otherwise : ifTaken, this.negated ? ifTaken : otherwise);
  }

  private set(op: Op, a: Value, b: Value, negated: bool = false): bool {
    this.op = op;
    this.a = a;
    this.b = b;
    this.negated = negated;
    return true;
  }

  private isSet(ir: Builder, word: Value): bool {
    return this.set(Op.BranchEq32, word, ir.const32(0), true);
  }

  private fromFlags(ir: Builder, test: Test, rsf: Value): void {
    let mask: u32 = test == Test.Zero || test == Test.CarryOrZero || test == Test.LessOrEqual ? Flag.Zero : 0;
    if (test == Test.Carry || test == Test.CarryOrZero) mask |= Flag.Carry;
    else if (test == Test.Overflow) mask |= Flag.Overflow;
    else if (test != Test.Zero) mask |= Flag.Sign;
    if (test == Test.Less || test == Test.LessOrEqual) {
      // Overflow is the bit above sign.
      rsf = ir.compute(Op.Xor64, rsf, withNumber(ir, Op.And64, withNumber(ir, Op.ShrU64, rsf, 1), Flag.Sign));
    }
    this.set(Op.BranchEq64, withNumber(ir, Op.And64, rsf, mask), ir.const64(0), true);
  }

  /** False where there is no short way. */
  private fromOperands(ir: Builder, test: Test, source: i32): bool {
    if (source == UNKNOWN_SOURCE || source == FlagSource.Register) return false;
    if ((source & FlagSource.Tested) != 0) {
      if (test == Test.Zero || test == Test.Sign) return this.ofResult(ir, test, TESTED);
      const keptOnly = (test == Test.Carry || test == Test.Overflow) && source != TESTED_OVER_UNKNOWN;
      return keptOnly && this.fromOperands(ir, test, source & ~FlagSource.Tested);
    }
    if (source >= FlagSource.Float) return this.ofFloat(ir, test, source);
    if (source == FlagSource.Comparison) return this.ofSubtraction(ir, test, LEFT);
    if (test == Test.Zero || test == Test.Sign) return this.ofResult(ir, test, LEFT);
    if (source == FlagSource.Difference) return this.ofSubtraction(ir, test, ir.compute(Op.Add64, LEFT, RIGHT));
    if (source == FlagSource.Sum) {
      return (test == Test.Carry || test == Test.Overflow) && this.ofSubtraction(ir, test, LEFT);
    }
    if (test == Test.Less || test == Test.LessOrEqual) return this.ofResult(ir, test, LEFT);
    if (test != Test.Carry || source == FlagSource.Logic) return false;
    if (source == FlagSource.Product) return this.set(Op.BranchLtU64, LEFT, RIGHT);
    return this.set(Op.BranchEq64, RIGHT, ir.const64(0), true);
  }

  /** Zero or sign; or a signed comparison, if there was no overflow. */
  private ofResult(ir: Builder, test: Test, result: Value): bool {
    if (test == Test.Zero) return this.set(Op.BranchEq64, result, ir.const64(0));
    return this.set(Op.BranchLtS64, result, ir.const64(test == Test.LessOrEqual ? 1 : 0));
  }

  private ofSubtraction(ir: Builder, test: Test, minuend: Value): bool {
    if (test == Test.Zero) return this.set(Op.BranchEq64, minuend, RIGHT);
    if (test == Test.Carry) return this.set(Op.BranchLtU64, minuend, RIGHT);
    if (test == Test.CarryOrZero) return this.set(Op.BranchLtU64, RIGHT, minuend, true);
    if (test == Test.Less) return this.set(Op.BranchLtS64, minuend, RIGHT);
    if (test == Test.LessOrEqual) return this.set(Op.BranchLtS64, RIGHT, minuend, true);
    const difference = ir.compute(Op.Sub64, minuend, RIGHT);
    if (test == Test.Sign) return this.ofResult(ir, test, difference);
    const signsDiffer = ir.compute(Op.Xor64, minuend, RIGHT);
    return this.ofResult(ir, Test.Sign, ir.compute(Op.And64, signsDiffer, ir.compute(Op.Xor64, minuend, difference)));
  }

  private ofFloat(ir: Builder, test: Test, source: FlagSource): bool {
    if (source == FlagSource.FloatComparison) {
      if (test > Test.CarryOrZero) return false;
      const relations = (test != Test.Zero ? Relation.Less : 0) | (test != Test.Carry ? Relation.Equal : 0);
      return this.isSet(ir, ir.compute(Op.CompareF64, LEFT, RIGHT, 0, relations | FIXED_ENVIRONMENT));
    }
    if (test == Test.Zero) return this.ofResult(ir, test, withNumber(ir, Op.Shl64, LEFT, 1));
    return (test == Test.Sign || test == Test.Less) && this.ofResult(ir, Test.Sign, LEFT);
  }
}

const flagIsSet = new Condition();

/** rsf & mask, which is how a program tests a flag. Only the flags in the mask are computed, if it has at most one. */
export function maskedFlags(ir: Builder, mask: u64): Value {
  if ((mask & ARITHMETIC_FLAGS) == 0) return withNumber(ir, Op.And64, cellOf(Register.rsf), mask);
  if (popcnt(mask) != 1) return withNumber(ir, Op.And64, readFlags(ir), mask);
  flagIsSet.lower(ir, jumpIfSet(i32(mask)));
  return flagIsSet.select(ir, ir.const64(mask), ir.const64(0));
}

function jumpIfSet(flag: Flag): Operation {
  if (flag == Flag.Zero) return Operation.JEQ;
  if (flag == Flag.Carry) return Operation.JLT;
  return flag == Flag.Sign ? Operation.SIGN_JSI : Operation.SIGN_JOV;
}
