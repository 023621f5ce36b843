// A block that reads its predecessor's flags would need the slow helper, so a jump to such a block says in the context
// what the recipe is. That is true whatever the target's code, so the guess at that code needs no dependency on it.

import { WINDOW } from '../../layout';
import { ir, is64BitMode, isPc, modeMask } from './builder';
import { MAX_LENGTH, fetchableBytes } from './decode/decoder';
import { Base, Part, Step, partOf } from './flag-recipe';
import { hasReadEarlierCarry, knows, recipe, startBlock } from './flags';
import { Context } from './state';

function hintShift(): u32 {
  return popcnt(modeMask());
}

function maxHint(): u32 {
  return ((isPc() ? Context.Shadow : Context.Repeating) - 1) >> hintShift();
}

/** A PC's contexts have room for a base alone, and from this hint on, for the loops of `adc` with `inc` or `dec`. */
const FIRST_LOOP_HINT: u32 = 48;

function recipeOfHint(hint: u32): u32 {
  if (!isPc() || hint < FIRST_LOOP_HINT) return hint;
  const size = 1 << (hint & 3);
  return partOf(Part.Base, Base.Carries, size) | partOf(Part.Step, hint & 4 ? Step.Down : Step.Up, hint & 8 ? 4 : size);
}

/** 0 if the recipe has none. */
function hintOfRecipe(): u32 {
  if (recipe <= maxHint()) return recipe;
  for (let hint = FIRST_LOOP_HINT; isPc() && hint <= maxHint(); hint++) if (recipeOfHint(hint) == recipe) return hint;
  return 0;
}

/** Call before the first instruction of a block. */
export function takeHint(): void {
  startBlock(recipeOfHint((ir.context >> hintShift()) & maxHint()));
}

export function contextAt(target: u32): u32 {
  const mode = ir.context & modeMask();
  if (!knows(Part.All)) return mode;
  const loopsOnCarry = target == ir.start && hasReadEarlierCarry;
  return loopsOnCarry || startsByReadingFlags(target + ir.codeOffset) ? mode | (hintOfRecipe() << hintShift()) : mode;
}

function startsByReadingFlags(address: u32): bool {
  if (fetchableBytes(address) < MAX_LENGTH) return false;
  if (is64BitMode() && load<u8>(address, WINDOW) >> 4 == 4) address++;
  const first = load<u8>(address, WINDOW);
  const row = load<u8>(address + 1, WINDOW) >> 4;
  // jcc; adc and sbb; cmovcc, the long jcc and setcc.
  return first >> 4 == 7 || (first & 0xf4) == 0x10 || (first == 0x0f && (row == 4 || row == 8 || row == 9));
}
