// The addresses of which the host wants to hear. It writes each kind's ranges in order, with no two overlapping.

import { HOOKED_RANGES, HOOKED_RANGE_COUNTS, Hooked, MAX_HOOKED_RANGES } from '../layout';

export function rangeCount(kind: Hooked): u32 {
  return load<u32>(4 * kind, HOOKED_RANGE_COUNTS);
}

/** Whether any address from `first` to `last` is. */
export function isHooked(kind: Hooked, first: u32, last: u32): bool {
  const ranges = HOOKED_RANGES + 8 * MAX_HOOKED_RANGES * kind;
  let low: u32 = 0;
  let high = rangeCount(kind);
  while (low < high) {
    const middle = (low + high) >> 1;
    if (load<u32>(ranges + 8 * middle, 4) < first) low = middle + 1;
    else if (load<u32>(ranges + 8 * middle) > last) high = middle;
    else return true;
  }
  return false;
}

export function isCodeHooked(pc: u32): bool {
  return rangeCount(Hooked.Code) != 0 && isHooked(Hooked.Code, pc, pc);
}
