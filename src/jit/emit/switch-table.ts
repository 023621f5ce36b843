import { HASH_MULTIPLIER } from '../../../assembly/layout.js';

/** Sends a pc to bucket (pc × multiplier) >>> shift. */
export interface SwitchTable {
  multiplier: number;
  shift: number;
  /** For each bucket, the indices of the pcs in it. */
  buckets: number[][];
}

const MULTIPLIERS_TRIED = 64;

/**
 * A jump table's targets are scattered, and V8 compiles a branch for each entry of a `br_table`, used or not.
 * So the targets are hashed into a small table, by the multiplier that makes the fewest share a bucket.
 */
export function planSwitchTable(pcs: number[]): SwitchTable {
  const shift = Math.clz32(2 * pcs.length - 1);
  const bucketsFor = (multiplier: number): number[] => pcs.map((pc) => Math.imul(pc, multiplier) >>> shift);
  let best = { multiplier: 0, used: 0 };
  for (let attempt = 0; attempt < MULTIPLIERS_TRIED && best.used < pcs.length; attempt++) {
    const multiplier = Math.imul(HASH_MULTIPLIER, 2 * attempt + 1);
    const used = new Set(bucketsFor(multiplier)).size;
    if (used > best.used) best = { multiplier, used };
  }
  const buckets = Array.from({ length: 2 ** (32 - shift) }, (): number[] => []);
  bucketsFor(best.multiplier).forEach((bucket, index) => buckets[bucket].push(index));
  return { multiplier: best.multiplier, shift, buckets };
}
