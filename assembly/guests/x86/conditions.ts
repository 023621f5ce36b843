// Reading the flags. Where the recipe is known, a condition is one comparison of the operands; otherwise a helper
// works out all the flags.

import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { ir } from './builder';
import { Base, Part, Rotation, Step, kindIn, sizeIn } from './flag-recipe';
import { knows, noteCarryRead, recipe } from './flags';
import { FLAG_A, FLAG_B, Flag, GIVEN_CARRY, Helper, ROTATED, STEPPED } from './state';
import { DWORD, QWORD, Width, widthOf } from './width';

/** As in the opcodes. One more than each is its opposite. */
export enum Condition {
  Overflow = 0,
  Below = 2,
  Equal = 4,
  BelowOrEqual = 6,
  Sign = 8,
  Parity = 10,
  Less = 12,
  LessOrEqual = 14,
}

enum Test {
  Equal,
  Less,
  Below,
}

const UNKNOWN: Base = -1;

/** A condition, in a form that a branch takes as it is. There is one, which lasts until the next is made. */
export class Comparison {
  test: Test = Test.Equal;
  width: Width = DWORD;
  a: Value = 0;
  b: Value = 0;
  isNegated: bool = false;
  /** `a` is 0 or 1, and is compared with 0. */
  isOfBit: bool = false;

  get branchOp(): Op {
    return (this.width.isWide ? Op.BranchEq64 : Op.BranchEq32) + this.test;
  }

  negate(): Comparison {
    this.isNegated = !this.isNegated;
    return this;
  }

  /** 0 or 1. */
  value(): Value {
    if (this.isOfBit && this.isNegated) return this.a;
    return this.isNegated ? ir.withImmediate(Op.Xor32, this.plainValue(), 1) : this.plainValue();
  }

  select(width: Width, ifHolds: Value, otherwise: Value): Value {
    const swaps = this.isNegated != this.isOfBit;
    const condition = this.isOfBit ? this.a : this.plainValue();
    return width.select(condition, swaps ? otherwise : ifHolds, swaps ? ifHolds : otherwise);
  }

  private plainValue(): Value {
    return ir.compute((this.width.isWide ? Op.Eq64 : Op.Eq32) + this.test, this.a, this.b);
  }
}

const comparison = new Comparison();

function compare(test: Test, width: Width, a: Value, b: Value): Comparison {
  comparison.test = test;
  comparison.width = width;
  comparison.a = test == Test.Less ? width.signed(a) : a;
  comparison.b = test == Test.Less ? width.signed(b) : b;
  comparison.isNegated = comparison.isOfBit = false;
  return comparison;
}

export function isZero(width: Width, value: Value): Comparison {
  return compare(Test.Equal, width, value, ir.const64(0));
}

export function isSet(bit: Value): Comparison {
  isZero(DWORD, bit).isOfBit = true;
  return comparison.negate();
}

function isNegative(width: Width, value: Value): Comparison {
  return compare(Test.Less, width, value, ir.const64(0));
}

/** All of rflags, in 32 bits. */
export function readFlags(): Value {
  return DWORD.from(QWORD, ir.helper(Helper.ReadFlags, ir.const64(0), ir.const64(0)));
}

function fromHelper(flag: Flag): Comparison {
  return isSet(DWORD.bit(readFlags(), ctz(flag)));
}

function widthIn(part: Part): Width {
  return widthOf(sizeIn(recipe, part));
}

/** The base, if it is known, and none of the overlays can be hiding it. */
function baseUnder(overlays: u32): Base {
  return knows(Part.Base | overlays) && (recipe & overlays) == 0 ? kindIn(recipe, Part.Base) : UNKNOWN;
}

function isStepped(): bool {
  return knows(Part.Step) && kindIn(recipe, Part.Step) != Step.None;
}

function holdsResult(base: Base): bool {
  return base >= Base.Logic && base <= Base.RightShift && base != Base.Comparison && base != Base.SignedProduct;
}

/** The first operand of a Comparison or a Difference. */
function minuend(base: Base): Value {
  return base == Base.Comparison ? FLAG_A : widthIn(Part.Base).add(FLAG_A, FLAG_B);
}

function productOverflows(base: Base, width: Width): Comparison {
  if (base == Base.UnsignedProduct) return isZero(width, FLAG_B).negate();
  if (width.isWide) {
    return compare(
      Test.Equal,
      width,
      signedHighProduct(FLAG_A, FLAG_B),
      width.signFill(width.mul(FLAG_A, FLAG_B)),
    ).negate();
  }
  const product = ir.compute(Op.MulWideS32, width.signed(FLAG_A), width.signed(FLAG_B));
  return compare(Test.Equal, QWORD, product, QWORD.fromSigned(width, width.from(QWORD, product))).negate();
}

export function signedHighProduct(a: Value, b: Value): Value {
  const excess = QWORD.add(QWORD.and(QWORD.signFill(a), b), QWORD.and(QWORD.signFill(b), a));
  return QWORD.sub(ir.compute(Op.MulHighU64, a, b), excess);
}

function carry(): Comparison {
  if (knows(Part.GivenCarry) && recipe & Part.GivenCarry) return isSet(ir.copy32(GIVEN_CARRY));
  if (knows(Part.GivenCarry | Part.Rotation) && recipe & Part.Rotation) {
    const rotated = widthIn(Part.Rotation);
    return isSet(rotated.bit(ROTATED, kindIn(recipe, Part.Rotation) == Rotation.Left ? 0 : rotated.bits - 1));
  }
  noteCarryRead();
  const base = baseUnder(Part.GivenCarry | Part.Rotation);
  const width = widthIn(Part.Base);
  switch (base) {
    case Base.Logic:
      return isSet(ir.const32(0));
    case Base.Sum:
      return compare(Test.Below, width, FLAG_A, FLAG_B);
    case Base.Difference:
    case Base.Comparison:
      return compare(Test.Below, width, minuend(base), FLAG_B);
    case Base.Carries:
    case Base.LeftShift:
      return isNegative(width, FLAG_B);
    case Base.RightShift:
      return isSet(width.bit(FLAG_B, 0));
    case Base.SignedProduct:
    case Base.UnsignedProduct:
      return productOverflows(base, width);
    case Base.Explicit:
    case Base.Ordering:
      return isSet(DWORD.bit(FLAG_A, 0));
    default:
      return fromHelper(Flag.Carry);
  }
}

function overflow(): Comparison {
  if (isStepped() && knows(Part.RotationOverflow) && (recipe & Part.RotationOverflow) == 0) {
    const stepped = widthIn(Part.Step);
    const limit = kindIn(recipe, Part.Step) == Step.Up ? stepped.signBit : stepped.signBit - 1;
    return compare(Test.Equal, stepped, STEPPED, stepped.constant(limit));
  }
  const base = baseUnder(Part.Step | Part.RotationOverflow);
  const width = widthIn(Part.Base);
  switch (base) {
    case Base.Logic:
    case Base.Ordering:
      return isSet(ir.const32(0));
    case Base.Sum:
      return isNegative(width, width.and(width.xor(width.sub(FLAG_A, FLAG_B), FLAG_A), width.xor(FLAG_B, FLAG_A)));
    case Base.Difference:
    case Base.Comparison: {
      const left = minuend(base);
      return isNegative(width, width.and(width.xor(left, FLAG_B), width.xor(left, width.sub(left, FLAG_B))));
    }
    case Base.Carries:
      return isNegative(width, width.xor(FLAG_B, width.add(FLAG_B, FLAG_B)));
    case Base.LeftShift:
    case Base.RightShift:
      return isNegative(width, width.xor(FLAG_A, FLAG_B));
    case Base.SignedProduct:
    case Base.UnsignedProduct:
      return productOverflows(base, width);
    case Base.Explicit:
      return isSet(DWORD.bit(FLAG_A, ctz(Flag.Overflow)));
    default:
      return fromHelper(Flag.Overflow);
  }
}

function ofResult(flag: Flag, width: Width, result: Value): Comparison {
  if (flag != Flag.Parity) return flag == Flag.Zero ? isZero(width, result) : isNegative(width, result);
  const lowByte = QWORD.and(QWORD.from(width, result), ir.const64(0xff));
  return isSet(QWORD.bit(ir.compute(Op.Popcnt64, lowByte), 0)).negate();
}

/** Zero, sign or parity. */
function resultFlag(flag: Flag): Comparison {
  if (isStepped()) return ofResult(flag, widthIn(Part.Step), STEPPED);
  const base = baseUnder(Part.Step);
  const width = widthIn(Part.Base);
  if (holdsResult(base)) return ofResult(flag, width, FLAG_A);
  if (base == Base.Explicit) return isSet(DWORD.bit(FLAG_A, ctz(flag)));
  if (base == Base.Comparison) {
    return flag == Flag.Zero
      ? compare(Test.Equal, width, FLAG_A, FLAG_B)
      : ofResult(flag, width, width.sub(FLAG_A, FLAG_B));
  }
  if (base != Base.Ordering || flag == Flag.Sign) return fromHelper(flag);
  return isSet(flag == Flag.Zero ? ir.copy32(FLAG_B) : DWORD.and(FLAG_A, FLAG_B));
}

/** A condition on more than one flag. */
function relation(condition: Condition): Comparison {
  const base = baseUnder(Part.All & ~Part.Base);
  const width = widthIn(Part.Base);
  const test = condition == Condition.BelowOrEqual ? Test.Below : Test.Less;
  if (base == Base.Comparison || base == Base.Difference) {
    if (condition == Condition.Less) return compare(test, width, minuend(base), FLAG_B);
    return compare(test, width, FLAG_B, minuend(base)).negate();
  }
  if (base == Base.Logic) {
    return condition == Condition.Less
      ? isNegative(width, FLAG_A)
      : compare(test, width, ir.const64(0), FLAG_A).negate();
  }
  const strictly = test == Test.Below ? carry().value() : DWORD.xor(resultFlag(Flag.Sign).value(), overflow().value());
  return isSet(condition == Condition.Less ? strictly : DWORD.or(strictly, resultFlag(Flag.Zero).value()));
}

export function evaluate(condition: Condition): Comparison {
  if (condition & 1) return evaluate(condition - 1).negate();
  if (condition == Condition.Overflow) return overflow();
  if (condition == Condition.Below) return carry();
  if (condition == Condition.Equal) return resultFlag(Flag.Zero);
  if (condition == Condition.Sign) return resultFlag(Flag.Sign);
  return condition == Condition.Parity ? resultFlag(Flag.Parity) : relation(condition);
}
