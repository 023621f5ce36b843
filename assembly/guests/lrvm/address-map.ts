// From physical addresses to the engine's, by the map that the host's address-map.ts makes and explains.

import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { WORD } from './architecture';
import { choose, compute, withNumber } from './fold';
import { ADDRESS_BIAS, CUTS, CUT_COUNT, CUT_SIZE } from './state';
import { setting } from './storage';

function addressOfCut(index: u32): u32 {
  return setting(CUTS + index * CUT_SIZE);
}

function paddingFromCut(index: u32): u32 {
  return setting(CUTS + index * CUT_SIZE + WORD);
}

export function engineAddress(physical: u32): u32 {
  const biased = physical + setting(ADDRESS_BIAS);
  let padding: u32 = 0;
  for (let cut: u32 = 0; cut < setting(CUT_COUNT) && biased >= addressOfCut(cut); cut++) padding = paddingFromCut(cut);
  return biased + padding;
}

/** Whether `engineAddress` adds the same to every address, as it does on most boards. */
export function isUniform(): bool {
  return setting(CUT_COUNT) == 0;
}

export function lowerEngineAddress(ir: Builder, physical: Value): Value {
  const biased = withNumber(ir, Op.Add32, physical, setting(ADDRESS_BIAS));
  let padding = ir.const32(0);
  for (let cut: u32 = 0; cut < setting(CUT_COUNT); cut++) {
    padding = choose(ir, withNumber(ir, Op.LtU32, biased, addressOfCut(cut)), padding, ir.const32(paddingFromCut(cut)));
  }
  return compute(ir, Op.Add32, biased, padding);
}
