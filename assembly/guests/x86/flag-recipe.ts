// An instruction does not compute its flags. It leaves its operands, and in FLAG_RECIPE what it did with them.
// The recipe has a base, which gives all six flags, and three overlays for the instructions that change only some.

import { FLAG_A, FLAG_B, FLAG_RECIPE, Flag, GIVEN_CARRY, ROTATED, STEPPED } from './state';

/** What FLAG_A and FLAG_B hold. */
export enum Base {
  /** The flags themselves. */
  Explicit,
  /** The result. */
  Logic,
  /** The result, and the second operand. */
  Sum,
  Difference,
  /** Both operands. */
  Comparison,
  SignedProduct,
  /** The result, and for each bit the carry out of it. */
  Carries,
  /** The result, and the operand shifted by one less. */
  LeftShift,
  RightShift,
  /** The low half, and the high. */
  UnsignedProduct,
  /** 0 or 1 each: whether two floats are less or unordered, and whether they are equal or unordered. */
  Ordering,
}

/** STEPPED holds the result, and gives all flags but the carry. */
export enum Step {
  None,
  Up,
  Down,
}

/** ROTATED holds the result, and gives the carry. */
export enum Rotation {
  None,
  Left,
  Right,
}

/** Each of the first three parts is a kind, above two bits for the logarithm of a size. */
export enum Part {
  Base = 0x3f,
  Step = 0x3c0,
  Rotation = 0x3c00,
  /** The rotation came after the step, so it gives the overflow too. */
  RotationOverflow = 0x4000,
  /** GIVEN_CARRY holds the carry. */
  GivenCarry = 0x8000,
  All = 0xffff,
}

export function partOf(part: Part, kind: u32, size: u32): u32 {
  return ((kind << 2) | ctz(size)) << ctz(part);
}

export function kindIn(recipe: u32, part: Part): u32 {
  return (recipe & part) >> (ctz(part) + 2);
}

export function sizeIn(recipe: u32, part: Part): u32 {
  return 1 << ((recipe >> ctz(part)) & 3);
}

export function setArithmeticFlags(flags: u32): void {
  store<u32>(FLAG_RECIPE, Base.Explicit);
  store<u64>(FLAG_A, flags & Flag.Arithmetic);
}

/** conditions.ts must agree with this on every flag, even one that the manuals leave undefined. */
export function arithmeticFlags(): u32 {
  const recipe = load<u32>(FLAG_RECIPE);
  let flags = baseFlags(kindIn(recipe, Part.Base), 8 * sizeIn(recipe, Part.Base));
  const step = kindIn(recipe, Part.Step);
  if (step != Step.None) {
    const bits = 8 * sizeIn(recipe, Part.Step);
    flags = replace(sumFlags(load<u64>(STEPPED), 1, step == Step.Down, bits), Flag.Carry, (flags & Flag.Carry) != 0);
  }
  const rotation = kindIn(recipe, Part.Rotation);
  if (rotation != Rotation.None) {
    const top = 8 * sizeIn(recipe, Part.Rotation) - 1;
    const result = load<u64>(ROTATED);
    flags = replace(flags, Flag.Carry, bit(result, rotation == Rotation.Left ? 0 : top));
    const overflows = bit(result, top) != bit(result, rotation == Rotation.Left ? 0 : top - 1);
    if (recipe & Part.RotationOverflow) flags = replace(flags, Flag.Overflow, overflows);
  }
  return recipe & Part.GivenCarry ? replace(flags, Flag.Carry, load<u32>(GIVEN_CARRY) != 0) : flags;
}

export function replace(flags: u32, flag: Flag, isSet: bool): u32 {
  return isSet ? flags | flag : flags & ~flag;
}

export function bit(value: u64, index: u32): bool {
  return ((value >> index) & 1) != 0;
}

/** Zero, sign and parity. */
export function resultFlags(result: u64, bits: u32): u32 {
  const parity = popcnt(result & 0xff) & 1 ? 0 : Flag.Parity;
  return parity | (result << (64 - bits) == 0 ? Flag.Zero : 0) | (bit(result, bits - 1) ? Flag.Sign : 0);
}

function carryFlags(result: u64, carries: u64, bits: u32): u32 {
  const overflow = bit(carries, bits - 1) != bit(carries, bits - 2) ? Flag.Overflow : 0;
  return resultFlags(result, bits) | u32(bit(carries, bits - 1)) | (bit(carries, 3) ? Flag.Auxiliary : 0) | overflow;
}

function sumFlags(result: u64, right: u64, subtracts: bool, bits: u32): u32 {
  // A subtraction borrows where adding its result back would carry.
  const left = subtracts ? result : result - right;
  return carryFlags(result, (left & right) | ((left | right) & ~(left + right)), bits);
}

function productFlags(low: u64, overflows: bool, bits: u32): u32 {
  return resultFlags(low, bits) | (overflows ? Flag.Carry | Flag.Overflow : 0);
}

function signedProductOverflows(a: u64, b: u64, bits: u32): bool {
  const spare = 64 - bits;
  const left = i64(a << spare) >> spare;
  const right = i64(b << spare) >> spare;
  const product = left * right;
  if (bits < 64) return (product << spare) >> spare != product;
  return left == -1 ? right == i64.MIN_VALUE : left != 0 && product / left != right;
}

function baseFlags(base: Base, bits: u32): u32 {
  const a = load<u64>(FLAG_A);
  const b = load<u64>(FLAG_B);
  switch (base) {
    case Base.Explicit:
      return u32(a);
    case Base.Logic:
      return resultFlags(a, bits);
    case Base.Sum:
    case Base.Difference:
      return sumFlags(a, b, base == Base.Difference, bits);
    case Base.Comparison:
      return sumFlags(a - b, b, true, bits);
    case Base.SignedProduct:
      return productFlags(a * b, signedProductOverflows(a, b, bits), bits);
    case Base.Carries:
      return carryFlags(a, b, bits);
    case Base.LeftShift:
    case Base.RightShift: {
      const carry = u32(bit(b, base == Base.LeftShift ? bits - 1 : 0));
      return resultFlags(a, bits) | carry | (bit(a ^ b, bits - 1) ? Flag.Overflow : 0);
    }
    case Base.UnsignedProduct:
      return productFlags(a, b << (64 - bits) != 0, bits);
    default:
      return u32(a) * Flag.Carry + u32(b) * Flag.Zero + u32(a & b) * Flag.Parity;
  }
}
