// Which hot blocks get regions of their own, and which regions share a module.

import { Op } from '../../assembly/ir/ops.js';
import type { Key } from './ir.js';
import type { Profile, ProfiledBlock } from './profile.js';
import { formRegion, sizeOfRegion, type Region } from './region.js';
import { MODULE_OPS } from './tunables.js';

/**
 * Regions for the entries in `regrown`, and for enough of the `hot` blocks to cover them all. A function's entry always
 * gets one, since translated code calls it. The regions that account for the most instructions come first.
 */
export function selectRegions(profile: Profile, regrown: Iterable<Key>, hot: Iterable<Key>): Region[] {
  const regions = new Map<Key, Region>();
  const covered = new Set<Key>();
  const form = (entry: Key): void => {
    if (regions.has(entry) || !profile.get(entry)) return;
    const region = formRegion(profile, entry);
    regions.set(entry, region);
    for (const { block } of region) covered.add(block.key);
  };

  const blocks = [...hot].flatMap((key) => profile.get(key) ?? []).sort((a, b) => b.executions - a.executions);
  const callees = new Set(blocks.flatMap(calleesOf));
  for (const entry of regrown) form(entry);
  for (const { block } of blocks) if (callees.has(block.key)) form(block.key);
  for (const { block } of blocks) if (!covered.has(block.key)) form(block.key);

  const work = (region: Region): number => region.reduce((sum, node) => sum + node.weight * node.block.instructions, 0);
  return [...regions.values()].sort((a, b) => work(b) - work(a));
}

function calleesOf({ block, targets }: ProfiledBlock): Key[] {
  const { op, immediate } = block.ops[block.end];
  return op === Op.Call ? [immediate] : op === Op.CallIndirect ? targets : [];
}

export function groupIntoModules(regions: Region[]): Region[][] {
  const modules: Region[][] = [];
  let room = 0;
  for (const region of regions) {
    if (room <= 0) {
      modules.push([]);
      room = MODULE_OPS;
    }
    modules.at(-1)!.push(region);
    room -= sizeOfRegion(region);
  }
  return modules;
}
