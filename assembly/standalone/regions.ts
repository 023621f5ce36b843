// Puts translated code to use once its entry is hot. A host compiles a function at its first call, which costs more
// than interpreting code that runs only a few times.

import { Block, NO_BLOCK } from '../engine/block';
import { HOT_QUEUE, WINDOW } from '../layout';
import { blockAt, setSlot, takeHot, watch } from './core';
import { Bytes, List, itemOf, lengthOf } from './data';
import { REGIONS } from './program';

@unmanaged
class BlockRecord {
  pc: u32;
  context: u32;
  /** As `codeOfBlock` in src/jit/ir.ts gives it. */
  code: Bytes;
}

@unmanaged
class Region {
  slot: u32;
  /** Of BlockRecord, with the entry first. */
  blocks: List;
  isInstalled: bool;
  nextInstalled: Region;

  get entry(): BlockRecord {
    return itemOf<BlockRecord>(this.blocks, 0);
  }

  contains(pc: u32, context: u32): bool {
    for (let index: u32 = 0; index < lengthOf(this.blocks); index++) {
      const record = itemOf<BlockRecord>(this.blocks, index);
      if (record.pc == pc && record.context == context) return true;
    }
    return false;
  }
}

const NO_REGION = changetype<Region>(0);

let installed = NO_REGION;

function regionAt(pc: u32, context: u32): Region {
  let low: u32 = 0;
  for (let high = lengthOf(REGIONS); low < high;) {
    const middle = (low + high) >> 1;
    if (itemOf<Region>(REGIONS, middle).entry.pc < pc) low = middle + 1;
    else high = middle;
  }
  for (; low < lengthOf(REGIONS) && itemOf<Region>(REGIONS, low).entry.pc == pc; low++)
    if (itemOf<Region>(REGIONS, low).entry.context == context) return itemOf<Region>(REGIONS, low);
  return NO_REGION;
}

function isMadeOf(block: Block, code: Bytes): bool {
  let offset: u32 = 0;
  for (let index: u32 = 0; index < block.spanCount; index++) {
    const span = block.span(index);
    if (offset + 2 + span.length > lengthOf(code) || load<u16>(code + offset) != span.length) return false;
    if (memory.compare(code + offset + 2, WINDOW + span.address, span.length) != 0) return false;
    offset += 2 + span.length;
  }
  return offset == lengthOf(code);
}

/** Does nothing if the guest's code is no longer what the region was made from. */
function install(region: Region, entry: Block): bool {
  for (let index: u32 = 0; index < lengthOf(region.blocks); index++) {
    const record = itemOf<BlockRecord>(region.blocks, index);
    const block = blockAt(record.pc, record.context, true);
    if (block == NO_BLOCK || !isMadeOf(block, record.code)) return false;
    watch(block);
  }
  setSlot(entry, region.slot);
  region.isInstalled = true;
  region.nextInstalled = installed;
  installed = region;
  return true;
}

/** Between slices. Returns whether it installed any. */
export function installHotRegions(): bool {
  let hasInstalled = false;
  for (let index = takeHot(); index-- > 0;) {
    const queued = load<u32>(HOT_QUEUE + 4 * index);
    const block = changetype<Block>(queued);
    if ((queued & 1) != 0 || block.dropped) continue;
    const region = regionAt(block.pc, u32(block.key >> 32));
    if (region != NO_REGION && !region.isInstalled && install(region, block)) hasInstalled = true;
  }
  return hasInstalled;
}

export function blockDropped(pc: u32, context: u32): void {
  let region = installed;
  installed = NO_REGION;
  while (region != NO_REGION) {
    const next = region.nextInstalled;
    if (region.contains(pc, context)) {
      region.isInstalled = false;
      const entry = blockAt(region.entry.pc, region.entry.context, false);
      if (entry != NO_BLOCK) setSlot(entry, 0);
    } else {
      region.nextInstalled = installed;
      installed = region;
    }
    region = next;
  }
}

/** For when all blocks are dropped. */
export function forgetRegions(): void {
  for (; installed != NO_REGION; installed = installed.nextInstalled) installed.isInstalled = false;
}
