// Which hot blocks get regions of their own, and which regions share a module.

import { Op } from '../../assembly/ir/ops.js';
import type { InstalledRegions } from './installed.js';
import type { Key } from './ir.js';
import type { Profile, ProfiledBlock } from './profile.js';
import { formRegion, sizeOfRegion, type Region } from './region.js';
import { FUNCTION_PRIORITY, MODULES_PER_ROUND, MODULE_OPS } from './tunables.js';

/**
 * Regions for the entries in `regrown`, and for `hot` blocks, hottest first, until a round is full. It takes what it has
 * seen to out of both sets. A function's entry always gets a region, since translated code calls it.
 */
export function selectRegions(
  profile: Profile,
  installed: InstalledRegions,
  regrown: Set<Key>,
  hot: Set<Key>,
): Region[] {
  const regions = new Map<Key, Region>();
  const covered = new Set<Key>();
  let room = MODULES_PER_ROUND * MODULE_OPS;
  const form = (entry: Key): void => {
    if (regions.has(entry) || room <= 0) return;
    const region = formRegion(profile, entry, {
      isEntry: (key) => key !== entry && (regions.has(key) || installed.has(key)),
      isCovered(key) {
        const holders = installed.containing(key).map(([holder]) => holder.entry);
        return !holders.includes(entry) && (holders.length > 0 || covered.has(key));
      },
    });
    regions.set(entry, region);
    room -= sizeOfRegion(region);
    for (const { block } of region) covered.add(block.key);
  };

  for (const keys of [regrown, hot]) for (const key of keys) if (!profile.get(key)) keys.delete(key);
  const callees = new Set([...hot].flatMap((key) => calleesOf(profile.get(key)!)));
  const needsOwn = (key: Key): boolean => callees.has(key) || regrown.has(key);
  const urgency = (key: Key): number => profile.get(key)!.executions * (needsOwn(key) ? FUNCTION_PRIORITY : 1);
  for (const key of [...regrown, ...hot].sort((a, b) => urgency(b) - urgency(a)))
    if (needsOwn(key) || !covered.has(key)) form(key);

  for (const key of regions.keys()) regrown.delete(key);
  for (const key of covered) if (regions.has(key) || !callees.has(key)) hot.delete(key);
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
