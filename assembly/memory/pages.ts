// Mapping, rights and dirty pages. The host checks that a mapped range lies within the window.

import { PAGE_MAP, PAGE_SHIFT, PAGE_SIZE, Page, TOUCHED_COUNT, TOUCHED_PAGES, USED_CHUNKS, WINDOW } from '../layout';
import { dropCodeIn } from './code-pages';
import {
  CHUNK_COUNT,
  CHUNK_PAGES,
  CHUNK_SHIFT,
  fillFlags,
  flagsOf,
  forgetNotes,
  hasNotes,
  isChunkUsed,
  noteChange,
  setFlags,
} from './page-map';
import { flushTlb } from './tlb';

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
  flushTlb();
  for (let page = first; page < first + count;) {
    const inChunk = min(first + count, (page | (CHUNK_PAGES - 1)) + 1) - page;
    if (isChunkUsed(page >> CHUNK_SHIFT) || (hasNotes && flags != 0)) remapPages(page, inChunk, flags);
    else if (flags != 0) fillFlags(page, inChunk, flags);
    page += inChunk;
  }
}

function remapPages(first: u32, count: u32, flags: u32): void {
  for (let page = first; page < first + count; page++) {
    if ((flagsOf(page) & Page.Code) != 0) dropCodeIn(page << PAGE_SHIFT, PAGE_SIZE);
    const old = flagsOf(page);
    if ((old | flags) == 0) continue;
    noteChange(page);
    if ((old & Page.Dirty) != 0 && (old & Page.Mapped) != 0) clearPage(page);
    setFlags(page, flags | (old & Page.Dirty));
  }
}

export function protectPages(first: u32, count: u32, rights: u32): void {
  flushTlb();
  for (let page = first; page < first + count; page++) {
    if ((flagsOf(page) & Page.Mapped) == 0) continue;
    noteChange(page);
    if ((flagsOf(page) & Page.Code) != 0 && (rights & Page.Execute) == 0) dropCodeIn(page << PAGE_SHIFT, PAGE_SIZE);
    setFlags(page, (flagsOf(page) & ~RIGHTS) | rights);
  }
}

export function noteDirtiness(page: u32, isDirty: bool): void {
  dirtyPages += isDirty ? 1 : -1;
  const bits: u32 = load<u8>(page >> 3, TOUCHED_PAGES);
  store<u32>(TOUCHED_COUNT, load<u32>(TOUCHED_COUNT) + (~(bits >> (page & 7)) & 1));
  store<u8>(page >> 3, bits | (1 << (page & 7)), TOUCHED_PAGES);
}

/** Must precede every write to mapped pages that is not a plain one. False if it would pass the limit on dirty pages. */
export function prepareWrite(address: u32, length: u32): bool {
  const last = address + length - 1;
  for (let page = address >> PAGE_SHIFT; page <= last >> PAGE_SHIFT; page++) {
    noteChange(page);
    const flags = flagsOf(page);
    if ((flags & Page.Dirty) == 0) {
      if (dirtyPages >= dirtyLimit) return false;
      noteDirtiness(page, true);
      setFlags(page, flags | Page.Dirty);
    }
    if ((flags & Page.Code) == 0) continue;
    const from = max(address, page << PAGE_SHIFT);
    dropCodeIn(from, min(last, from | (PAGE_SIZE - 1)) - from + 1);
  }
  return true;
}

function forgetChunk(chunk: u32): void {
  const first = chunk << CHUNK_SHIFT;
  for (let group = first; group < first + CHUNK_PAGES; group += 16) {
    const dirty = i8x16.ne(v128.and(load<v128>(group, PAGE_MAP), i8x16.splat(i8(Page.Dirty))), i8x16.splat(0));
    for (let pages = i8x16.bitmask(dirty); pages != 0; pages &= pages - 1) clearPage(group + ctz(pages));
  }
  fillFlags(first, CHUNK_PAGES, 0);
  store<u8>(chunk, 0, USED_CHUNKS);
}

export function forgetPages(): void {
  for (let group: u32 = 0; group < CHUNK_COUNT; group += 16) {
    const used = i8x16.ne(load<v128>(group, USED_CHUNKS), i8x16.splat(0));
    for (let chunks = i8x16.bitmask(used); chunks != 0; chunks &= chunks - 1) forgetChunk(group + ctz(chunks));
  }
  forgetNotes();
  dirtyPages = 0;
  dirtyLimit = u32.MAX_VALUE;
}
