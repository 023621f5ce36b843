import { PAGE_MAP, PAGE_PAIRS, PAGE_SHIFT, Page, USED_CHUNKS } from '../layout';

/** Pages are grouped in chunks, so that a reset looks only at the parts of the map that were ever set. */
export const CHUNK_SHIFT: u32 = 8;
export const CHUNK_PAGES: u32 = 1 << CHUNK_SHIFT;
export const CHUNK_COUNT: u32 = 1 << (32 - PAGE_SHIFT - CHUNK_SHIFT);
const LAST_PAGE: u32 = u32.MAX_VALUE >> PAGE_SHIFT;

export function flagsOf(page: u32): u32 {
  return load<u8>(page, PAGE_MAP);
}

export function pageFlags(address: u32): u32 {
  return flagsOf(address >> PAGE_SHIFT);
}

/** Derives Page.PlainWrite from the other flags. */
export function setFlags(page: u32, flags: u32): void {
  const needed: u32 = Page.Read | Page.Write | Page.Dirty;
  const plain = (flags & (needed | Page.Code)) == needed;
  store<u8>(page, plain ? flags | Page.PlainWrite : flags & ~Page.PlainWrite, PAGE_MAP);
  store<u8>(page >> CHUNK_SHIFT, 1, USED_CHUNKS);
  store<u8>(page, page == LAST_PAGE ? 0 : flagsOf(page) & flagsOf(page + 1), PAGE_PAIRS);
  if (page > 0) store<u8>(page - 1, flagsOf(page - 1) & flagsOf(page), PAGE_PAIRS);
}

export function isChunkUsed(chunk: u32): bool {
  return load<u8>(chunk, USED_CHUNKS) != 0;
}

/** For pages of one chunk, and flags without Page.Dirty. */
export function fillFlags(first: u32, count: u32, flags: u32): void {
  memory.fill(PAGE_MAP + first, u8(flags), count);
  memory.fill(PAGE_PAIRS + first, u8(flags), count);
  setFlags(first, flags);
  setFlags(first + count - 1, flags);
}
