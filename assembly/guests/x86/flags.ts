// Writing the flags, and what is known of their recipe at this point of the block.

import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { ir } from './builder';
import { Base, Part, Rotation, Step, partOf } from './flag-recipe';
import { setZeroExtended } from './registers';
import { FLAG_A, FLAG_B, FLAG_RECIPE, GIVEN_CARRY, ROTATED, STEPPED } from './state';
import { DWORD, Width } from './width';

/** Only the parts that `knows` admits mean anything. */
export let recipe: u32 = 0;
let knownParts: u32 = 0;
let hasSetBase = false;
/** Whether the block has read a carry that an earlier one left. */
export let hasReadEarlierCarry = false;

export function knows(parts: u32): bool {
  return (knownParts & parts) == parts;
}

/** `hint` is the recipe, or 0 if that is not known. */
export function startBlock(hint: u32): void {
  recipe = hint;
  knownParts = hint == 0 ? 0 : Part.All;
  hasSetBase = hasReadEarlierCarry = false;
}

export function noteCarryRead(): void {
  if (!hasSetBase) hasReadEarlierCarry = true;
}

/** After a helper has set the flags, say. */
export function forgetRecipe(): void {
  knownParts = 0;
}

export function keep(register: Value, width: Width, value: Value): void {
  if (width.isWide) ir.set64(register, value);
  else setZeroExtended(register, value);
}

/** Replaces some parts of the recipe. */
function amend(parts: u32, value: u32): void {
  recipe = (recipe & ~parts) | value;
  knownParts |= parts;
  ir.set32(FLAG_RECIPE, knows(Part.All) ? ir.const32(recipe) : amended(parts, value));
}

function amended(parts: u32, value: u32): Value {
  return ir.withImmediate(Op.Or32, ir.withImmediate(Op.And32, FLAG_RECIPE, ~parts), value);
}

/** For a base whose FLAG_B is already set, or is not used. */
export function setResultFlags(base: Base, width: Width, a: Value): void {
  keep(FLAG_A, width, a);
  hasSetBase = true;
  amend(Part.All, partOf(Part.Base, base, width.size));
}

export function setFlags(base: Base, width: Width, a: Value, b: Value): void {
  keep(FLAG_B, width, b);
  setResultFlags(base, width, a);
}

/** `flags` has 32 bits, and none set but Flag.Arithmetic. */
export function setExplicitFlags(flags: Value): void {
  setResultFlags(Base.Explicit, DWORD, flags);
}

/** As `ucomisd` and `fcomi` do. Each value is 0 or 1, and both are 1 for unordered operands. */
export function setOrderingFlags(isLess: Value, isEqual: Value): void {
  setFlags(Base.Ordering, DWORD, isLess, isEqual);
}

export function setStepFlags(step: Step, width: Width, result: Value): void {
  keep(STEPPED, width, result);
  amend(Part.Step | Part.RotationOverflow, partOf(Part.Step, step, width.size));
}

const PARTS_OF_ROTATION: u32 = Part.Rotation | Part.RotationOverflow | Part.GivenCarry;

function rotationParts(rotation: Rotation, width: Width): u32 {
  return partOf(Part.Rotation, rotation, width.size) | Part.RotationOverflow;
}

export function setRotationFlags(rotation: Rotation, width: Width, result: Value): void {
  keep(ROTATED, width, result);
  amend(PARTS_OF_ROTATION, rotationParts(rotation, width));
}

export function setCarry(carry: Value): void {
  ir.set32(GIVEN_CARRY, carry);
  amend(Part.GivenCarry, Part.GivenCarry);
}

// A shift or rotation by a count of zero leaves the flags. `count` has 32 bits; `whole` is the mode's widest width.

export function setFlagsIf(count: Value, whole: Width, base: Base, width: Width, a: Value, b: Value): void {
  keep(FLAG_A, whole, whole.select(count, whole.from(width, a), FLAG_A));
  keep(FLAG_B, whole, whole.select(count, whole.from(width, b), FLAG_B));
  ir.set32(FLAG_RECIPE, DWORD.select(count, ir.const32(partOf(Part.Base, base, width.size)), FLAG_RECIPE));
  forgetRecipe();
}

export function setRotationFlagsIf(count: Value, whole: Width, rotation: Rotation, width: Width, result: Value): void {
  keep(ROTATED, whole, whole.select(count, whole.from(width, result), ROTATED));
  ir.set32(FLAG_RECIPE, DWORD.select(count, amended(PARTS_OF_ROTATION, rotationParts(rotation, width)), FLAG_RECIPE));
  knownParts &= ~PARTS_OF_ROTATION;
}
