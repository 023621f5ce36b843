// Memory as a snapshot's file has it: by the guest's own addresses, with nothing of the engine's.

import { Page } from '../../../assembly/layout.js';
import { checkPages, formatRights, parseRights, type MemoryRights } from '../addresses.js';
import { rightsOfFlags } from '../core-memory.js';
import { PAGE_SIZE } from '../guest-memory.js';
import type { Contents, System } from '../guest.js';
import type { Processor } from '../processor.js';
import { blankPage, type MemoryHistory } from './memory-history.js';
import { NO_PAGES, forEachDifference, pageIn, withPages, type PageTree } from './page-tree.js';

export interface MemoryImage {
  /** Empty if the machine's memory is fixed. */
  regions: { address: number; length: number; rights: MemoryRights }[];
  /** All else is zero. */
  contents: Contents[];
}

export function imageOf(pages: PageTree, { layout, fixedMemory }: System): MemoryImage {
  const image: MemoryImage = { regions: [], contents: [] };
  forEachDifference(NO_PAGES, pages, (page, state) => {
    const { flags, bytes } = state!;
    const address = page * PAGE_SIZE;
    if (bytes) image.contents.push(...(layout?.contentsOf(address, bytes) ?? [{ address, bytes }]));
    if (fixedMemory || flags & Page.Device) return;
    const rights = formatRights(rightsOfFlags(flags));
    const last = image.regions.at(-1);
    if (last?.rights === rights && last.address + last.length === address) last.length += PAGE_SIZE;
    else image.regions.push({ address, length: PAGE_SIZE, rights });
  });
  return image;
}

/** The devices that are mapped stay. */
export function loadImage(image: MemoryImage, history: MemoryHistory, { memory }: Processor, system: System): void {
  const current = history.take();
  const kept: number[] = [];
  forEachDifference(NO_PAGES, current, (page, state) => {
    if (system.fixedMemory || state!.flags & Page.Device) kept.push(page);
  });
  history.restore(withPages(NO_PAGES, kept, (page) => blankPage(pageIn(current, page)!.flags)));

  let end = 0;
  for (const { address, length, rights } of image.regions) {
    if (address < end || system.fixedMemory) throw new RangeError('its regions of memory are not in order');
    checkPages(address, length, memory.size);
    memory.map(address, length, parseRights(rights));
    end = address + length;
  }
  for (const { address, bytes } of image.contents) (system.memory ?? memory).poke(address, bytes);
}
