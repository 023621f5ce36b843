import { HOOKED_RANGES, HOOKED_RANGE_COUNTS, MAX_HOOKED_RANGES, type Hooked } from '../../assembly/layout.js';
import type { Core } from '../jit/core.js';

/** From one address up to, but without, another. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** Tells a core which addresses to report. Returns false if it knew already. */
export function setHookedRanges(core: Core, kind: Hooked, spans: Span[]): boolean {
  const bounds: number[] = [];
  for (const { from, to } of spans.sort((a, b) => a.from - b.from)) {
    // Beyond the number that the core takes, the last range covers all the rest, gaps and all.
    const joins = from <= bounds.at(-1)! + 1 || bounds.length === 2 * MAX_HOOKED_RANGES;
    if (joins) bounds.push(Math.max(bounds.pop()!, to - 1));
    else bounds.push(from, to - 1);
  }
  const count = HOOKED_RANGE_COUNTS + 4 * kind;
  const table = new Uint32Array(core.memory.buffer, HOOKED_RANGES + 8 * MAX_HOOKED_RANGES * kind, bounds.length);
  if (2 * core.word(count) === bounds.length && bounds.every((bound, index) => bound === table[index])) return false;
  table.set(bounds);
  core.setWord(count, bounds.length / 2);
  return true;
}
