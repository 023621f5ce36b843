// Which bytes something was derived from: decoded blocks, and the TLB's entries. A write to one of them drops
// what depends on it, and a write beside them does not.

import { allocate, allocateZeroed, arenaIsFull } from '../engine/arena';
import { Block } from '../engine/block';
import { dropBlock } from '../engine/block-cache';
import { spendEffort } from '../engine/slice';
import { NO_SPAN, Span } from '../ir/micro-op';
import { CODE_MARKS, CODE_PAGES, PAGE_SHIFT, PAGE_SIZE, Page, WINDOW } from '../layout';
import { flagsOf, pageFlags, setFlags } from './page-map';
import { flushTlb } from './tlb';

/** At CODE_MARKS it has a bit for each byte of the page, set if something may depend on that byte. */
@unmanaged
class CodePage {
  page: u32;
  spans: Span;
  next: CodePage;
  /** Where `setCodeAside` put the page's bytes, and then its flags; or 0. */
  copy: u32;

  cellOf(address: u32): u32 {
    return changetype<u32>(this) + CODE_MARKS + ((address & (PAGE_SIZE - 1)) >> 3);
  }

  mark(address: u32, length: u32): void {
    setFlags(this.page, flagsOf(this.page) | Page.Code);
    for (let byte = address; byte != address + length; byte++) {
      store<u8>(this.cellOf(byte), u32(load<u8>(this.cellOf(byte))) | (1 << (byte & 7)));
    }
  }

  isAnyMarked(address: u32, length: u32): bool {
    for (let byte = address; byte != address + length; byte++) {
      if ((u32(load<u8>(this.cellOf(byte))) & (1 << (byte & 7))) != 0) return true;
    }
    return false;
  }

  add(span: Span): void {
    span.nextOnPage = this.spans;
    this.spans = span;
    this.mark(span.address, span.length);
  }

  clear(): void {
    this.spans = NO_SPAN;
    memory.fill(changetype<u32>(this) + CODE_MARKS, 0, PAGE_SIZE / 8);
    setFlags(this.page, flagsOf(this.page) & ~Page.Code);
  }
}

export const FLAGS_OF_CODE: u32 = Page.Mapped | Page.Execute | Page.Device;

const NO_CODE_PAGE = changetype<CodePage>(0);

let allCodePages = NO_CODE_PAGE;

function codePageAt(address: u32): CodePage {
  const page = address >> PAGE_SHIFT;
  let record = load<CodePage>(page * 4, CODE_PAGES);
  if (record != NO_CODE_PAGE) return record;
  record = changetype<CodePage>(allocateZeroed(CODE_MARKS + PAGE_SIZE / 8));
  record.page = page;
  record.next = allCodePages;
  allCodePages = record;
  store<CodePage>(page * 4, record, CODE_PAGES);
  return record;
}

export function noteCode(block: Block): void {
  for (let index: u32 = 0; index < block.spanCount; index++) {
    const span = block.span(index);
    span.block = changetype<u32>(block);
    codePageAt(span.address).add(span);
  }
}

/** Has a write to a range within one page empty the TLB. False if that cannot be arranged. */
export function watchBytes(address: u32, length: u32): bool {
  if ((pageFlags(address) & Page.Mapped) == 0 || arenaIsFull()) return false;
  codePageAt(address).mark(address, length);
  return true;
}

/** Drops what depends on a range within one page, which has Page.Code. */
export function dropCodeIn(address: u32, length: u32): void {
  const record = codePageAt(address);
  if (!record.isAnyMarked(address, length)) return;

  flushTlb();
  let span = record.spans;
  record.clear();
  while (span != NO_SPAN) {
    const next = span.nextOnPage;
    const block = changetype<Block>(span.block);
    const overlaps = address - span.address < span.length || span.address - address < length;
    if (overlaps && !block.dropped) dropBlock(block);
    if (!block.dropped) record.add(span);
    spendEffort(1 + span.length / 16);
    span = next;
  }
}

export function forgetCodePages(): void {
  flushTlb();
  for (let record = allCodePages; record != NO_CODE_PAGE; record = record.next) {
    store<CodePage>(record.page * 4, NO_CODE_PAGE, CODE_PAGES);
    setFlags(record.page, flagsOf(record.page) & ~Page.Code);
  }
  allCodePages = NO_CODE_PAGE;
}

/** Notes what the blocks were decoded from, so that they can outlast the pages. False if there is no room for that. */
export function setCodeAside(): bool {
  flushTlb();
  for (let record = allCodePages; record != NO_CODE_PAGE; record = record.next) {
    if (record.spans == NO_SPAN) continue;
    if (arenaIsFull()) return false;
    if (record.copy == 0) record.copy = allocate(PAGE_SIZE + 1);
    memory.copy(record.copy, WINDOW + (record.page << PAGE_SHIFT), PAGE_SIZE);
    store<u8>(record.copy, flagsOf(record.page) & FLAGS_OF_CODE, PAGE_SIZE);
  }
  return true;
}

/** Once memory is loaded again: drops the blocks whose bytes are not as `setCodeAside` found them, and watches the rest. */
export function takeCodeBack(): void {
  for (let record = allCodePages; record != NO_CODE_PAGE; record = record.next) {
    const start = record.page << PAGE_SHIFT;
    if (record.spans == NO_SPAN) {
      record.clear();
    } else if ((flagsOf(record.page) & FLAGS_OF_CODE) != load<u8>(record.copy, PAGE_SIZE)) {
      dropCodeIn(start, PAGE_SIZE);
    } else {
      setFlags(record.page, flagsOf(record.page) | Page.Code);
      dropChangedCode(record.page, record.copy);
    }
  }
}

/** Drops what depends on those bytes of a page, which has Page.Code, that differ from the ones at `copy`. */
export function dropChangedCode(page: u32, copy: u32): void {
  const start = page << PAGE_SHIFT;
  const record = codePageAt(start);
  for (let offset: u32 = 0; offset < PAGE_SIZE; offset += 16) {
    const marks = u32(load<u16>(record.cellOf(offset)));
    if (marks == 0) continue;
    const changes = i8x16.ne(load<v128>(start + offset, WINDOW), load<v128>(copy + offset));
    for (let bytes = marks & i8x16.bitmask(changes); bytes != 0; bytes &= bytes - 1)
      dropCodeIn(start + offset + ctz(bytes), 1);
  }
}
