// Mapping, rights and dirty pages. The host checks that a mapped range lies within the window.

import { PAGE_MAP, PAGE_SHIFT, PAGE_SIZE, Page, USED_CHUNKS, WINDOW } from '../layout';
import { dropCodeIn } from './code-pages';
import { CHUNK_COUNT, CHUNK_SHIFT, flagsOf, setFlags } from './page-map';

const RIGHTS: u32 = Page.Read | Page.Write | Page.Execute;

let dirtyPages: u32 = 0;
let dirtyLimit: u32 = u32.MAX_VALUE;

export function dirtyPageCount(): u32 {
  return dirtyPages;
}

export function setDirtyLimit(pages: u32): void {
  dirtyLimit = pages;
}

function clearPage(page: u32): void {
  memory.fill(WINDOW + (page << PAGE_SHIFT), 0, PAGE_SIZE);
}

/** Replaces the pages with zeroed ones. Flags of 0 unmap. A page stays dirty, as the host's memory is still in use. */
export function mapPages(first: u32, count: u32, flags: u32): void {
  for (let page = first; page < first + count; page++) {
    if ((flagsOf(page) & Page.Code) != 0) dropCodeIn(page << PAGE_SHIFT, PAGE_SIZE);
    const old = flagsOf(page);
    if ((old & Page.Dirty) != 0 && (old & Page.Mapped) != 0) clearPage(page);
    if ((old | flags) != 0) setFlags(page, flags | (old & Page.Dirty));
  }
}

export function protectPages(first: u32, count: u32, rights: u32): void {
  for (let page = first; page < first + count; page++) {
    if ((flagsOf(page) & Page.Mapped) == 0) continue;
    if ((flagsOf(page) & Page.Code) != 0 && (rights & Page.Execute) == 0) dropCodeIn(page << PAGE_SHIFT, PAGE_SIZE);
    setFlags(page, (flagsOf(page) & ~RIGHTS) | rights);
  }
}

/** Must precede every write to mapped pages that is not a plain one. False if it would pass the limit on dirty pages. */
export function prepareWrite(address: u32, length: u32): bool {
  const last = address + length - 1;
  for (let page = address >> PAGE_SHIFT; page <= last >> PAGE_SHIFT; page++) {
    const flags = flagsOf(page);
    if ((flags & Page.Dirty) == 0) {
      if (dirtyPages == dirtyLimit) return false;
      dirtyPages++;
      setFlags(page, flags | Page.Dirty);
    }
    if ((flags & Page.Code) == 0) continue;
    const from = max(address, page << PAGE_SHIFT);
    dropCodeIn(from, min(last, from | (PAGE_SIZE - 1)) - from + 1);
  }
  return true;
}

export function forgetPages(): void {
  for (let chunk: u32 = 0; chunk < CHUNK_COUNT; chunk++) {
    if (load<u8>(chunk, USED_CHUNKS) == 0) continue;
    const first = chunk << CHUNK_SHIFT;
    for (let page = first; page < first + (1 << CHUNK_SHIFT); page++) {
      if ((flagsOf(page) & Page.Dirty) != 0) clearPage(page);
    }
    memory.fill(PAGE_MAP + first, 0, 1 << CHUNK_SHIFT);
    store<u8>(chunk, 0, USED_CHUNKS);
  }
  dirtyPages = 0;
  dirtyLimit = u32.MAX_VALUE;
}
