// The engines test PAGE_MAP. To send a hooked access, or the first write after a snapshot, down the slow path, a page's
// rights are taken out of it and kept in PAGE_NOTES.

import { isHooked, rangeCount } from '../engine/hooked-ranges';
import {
  HIDDEN_RIGHTS,
  Hooked,
  JOURNAL,
  PAGE_MAP,
  PAGE_NOTES,
  PAGE_SHIFT,
  PAGE_SIZE,
  Page,
  READ_LIMITS,
  USED_CHUNKS,
  WRITE_LIMITS,
} from '../layout';

/** Pages are grouped in chunks, so that a reset looks only at the parts of the map that were ever set. */
export const CHUNK_SHIFT: u32 = 8;
export const CHUNK_PAGES: u32 = 1 << CHUNK_SHIFT;
export const CHUNK_COUNT: u32 = 1 << (32 - PAGE_SHIFT - CHUNK_SHIFT);

/** A note, beside the hidden rights. */
const IN_JOURNAL: u32 = 1;

/** Until this is set, all notes are zero. */
export let hasNotes = false;
let keepsJournal = false;
let journalled: u32 = 0;

function shownFlags(page: u32): u32 {
  return load<u8>(page, PAGE_MAP);
}

function notesOf(page: u32): u32 {
  return hasNotes ? load<u8>(page, PAGE_NOTES) : 0;
}

export function flagsOf(page: u32): u32 {
  return shownFlags(page) | (notesOf(page) & HIDDEN_RIGHTS);
}

/** As a fast path must see them: without the hidden rights. */
export function pageFlags(address: u32): u32 {
  return shownFlags(address >> PAGE_SHIFT);
}

/** Derives Page.PlainWrite from the other flags. */
export function setFlags(page: u32, flags: u32): void {
  if (hasNotes) flags = hideRights(page, flags);
  const needed: u32 = Page.Read | Page.Write | Page.Dirty;
  const plain = (flags & (needed | Page.Code)) == needed;
  store<u8>(page, plain ? flags | Page.PlainWrite : flags & ~Page.PlainWrite, PAGE_MAP);
  store<u8>(page >> CHUNK_SHIFT, 1, USED_CHUNKS);
  setLimits(page);
  if (page > 0) setLimits(page - 1);
}

/** The last page is never memory, so no limit wraps around. */
function limitOf(page: u32, right: Page): u32 {
  if ((shownFlags(page) & right) == 0) return 0;
  return (page + (shownFlags(page + 1) & right ? 2 : 1)) << PAGE_SHIFT;
}

function setLimits(page: u32): void {
  store<u32>(4 * page, limitOf(page, Page.Read), READ_LIMITS);
  store<u32>(4 * page, limitOf(page, Page.PlainWrite), WRITE_LIMITS);
}

function hideRights(page: u32, flags: u32): u32 {
  const first = page << PAGE_SHIFT;
  const last = first + PAGE_SIZE - 1;
  const inJournal = notesOf(page) & IN_JOURNAL;
  let hidden: u32 = 0;
  // Translated code takes a page that it can write to be readable.
  if (isHooked(Hooked.Read, first, last)) hidden = flags & HIDDEN_RIGHTS;
  else if ((keepsJournal && inJournal == 0) || isHooked(Hooked.Write, first, last)) hidden = flags & Page.Write;
  store<u8>(page, hidden | inJournal, PAGE_NOTES);
  return flags & ~hidden;
}

export function isChunkUsed(chunk: u32): bool {
  return load<u8>(chunk, USED_CHUNKS) != 0;
}

/** For pages of one chunk. Flags other than 0 are only for pages that were unused, and lack Page.Dirty and notes. */
export function fillFlags(first: u32, count: u32, flags: u32): void {
  memory.fill(PAGE_MAP + first, u8(flags), count);
  if (flags == 0) {
    memory.fill(READ_LIMITS + 4 * first, 0, 4 * count);
    memory.fill(WRITE_LIMITS + 4 * first, 0, 4 * count);
  } else if ((flags & Page.Read) != 0) {
    for (let page = first; page < first + count; page++) store<u32>(4 * page, (page + 2) << PAGE_SHIFT, READ_LIMITS);
  }
  if (hasNotes) memory.fill(PAGE_NOTES + first, 0, count);
  setFlags(first, flags);
  setFlags(first + count - 1, flags);
}

/** Must precede every change to a page's bytes or rights. */
export function noteChange(page: u32): void {
  if (!keepsJournal || (notesOf(page) & IN_JOURNAL) != 0) return;
  store<u32>(4 * journalled++, page, JOURNAL);
  store<u8>(page, notesOf(page) | IN_JOURNAL, PAGE_NOTES);
  setFlags(page, flagsOf(page));
}

export function forgetChange(page: u32): void {
  store<u8>(page, notesOf(page) & ~IN_JOURNAL, PAGE_NOTES);
  setFlags(page, flagsOf(page));
}

/** How many pages JOURNAL lists. The first call starts it, with all that are in use. */
export function journalLength(): u32 {
  if (!keepsJournal) {
    hasNotes = keepsJournal = true;
    visitUsedPages(true);
  }
  return journalled;
}

export function takeJournalLength(): u32 {
  const length = journalled;
  journalled = 0;
  return length;
}

/** Hides the rights that the hooked ranges call for, and no others. */
export function reviewPages(): void {
  if (rangeCount(Hooked.Read) + rangeCount(Hooked.Write) != 0) hasNotes = true;
  if (hasNotes) visitUsedPages(false);
}

function visitUsedPages(journals: bool): void {
  for (let chunk: u32 = 0; chunk < CHUNK_COUNT; chunk++) {
    if (!isChunkUsed(chunk)) continue;
    for (let page = chunk << CHUNK_SHIFT; page < (chunk + 1) << CHUNK_SHIFT; page++) {
      if (flagsOf(page) == 0) continue;
      if (journals) noteChange(page);
      else setFlags(page, flagsOf(page));
    }
  }
}

/** Once every chunk has been cleared. */
export function forgetNotes(): void {
  hasNotes = keepsJournal = false;
  journalled = 0;
}
