// Which bytes have been decoded, so that a write to one drops its blocks, and a write beside one does not.

import { allocateZeroed } from '../engine/arena';
import { Block, NO_BLOCK } from '../engine/block';
import { dropBlock } from '../engine/block-cache';
import { CODE_PAGES, PAGE_SHIFT, PAGE_SIZE, Page } from '../layout';
import { flagsOf, setFlags } from './page-map';

/** Followed by a bit for each byte of the page, set if a block may cover it. */
@unmanaged
class CodePage {
  page: u32;
  blocks: Block;
  next: CodePage;

  mark(offset: u32): void {
    const cell = changetype<u32>(this) + offsetof<CodePage>() + (offset >> 3);
    store<u8>(cell, u32(load<u8>(cell)) | (1 << (offset & 7)));
  }

  isMarked(offset: u32): bool {
    return (u32(load<u8>(changetype<u32>(this) + offsetof<CodePage>() + (offset >> 3))) & (1 << (offset & 7))) != 0;
  }

  clearMarks(): void {
    memory.fill(changetype<u32>(this) + offsetof<CodePage>(), 0, PAGE_SIZE / 8);
  }

  /** The address of the field that chains `block` on this page. */
  linkOf(block: Block): u32 {
    const first = block.firstPage == this.page;
    return changetype<u32>(block) + (first ? offsetof<Block>('nextOnFirstPage') : offsetof<Block>('nextOnLastPage'));
  }

  add(block: Block): void {
    store<Block>(this.linkOf(block), this.blocks);
    this.blocks = block;
    setFlags(this.page, flagsOf(this.page) | Page.Code);
    for (let address = block.pc; address != block.pc + block.byteLength; address++) {
      if (address >> PAGE_SHIFT == this.page) this.mark(address & (PAGE_SIZE - 1));
    }
  }
}

const NO_CODE_PAGE = changetype<CodePage>(0);

let allCodePages = NO_CODE_PAGE;

function codePage(page: u32): CodePage {
  let record = load<CodePage>(page * 4, CODE_PAGES);
  if (record != NO_CODE_PAGE) return record;
  record = changetype<CodePage>(allocateZeroed(offsetof<CodePage>() + PAGE_SIZE / 8));
  record.page = page;
  record.next = allCodePages;
  allCodePages = record;
  store<CodePage>(page * 4, record, CODE_PAGES);
  return record;
}

export function noteCode(block: Block): void {
  codePage(block.firstPage).add(block);
  if (block.lastPage != block.firstPage) codePage(block.lastPage).add(block);
}

/** Drops the blocks that overlap a range within one page, which has Page.Code. */
export function dropCodeIn(address: u32, length: u32): void {
  const record = codePage(address >> PAGE_SHIFT);
  const offset = address & (PAGE_SIZE - 1);
  let touchesCode = false;
  for (let byte = offset; byte < offset + length && !touchesCode; byte++) touchesCode = record.isMarked(byte);
  if (!touchesCode) return;

  let block = record.blocks;
  record.blocks = NO_BLOCK;
  record.clearMarks();
  setFlags(record.page, flagsOf(record.page) & ~Page.Code);
  while (block != NO_BLOCK) {
    const next = load<Block>(record.linkOf(block));
    const overlaps = address - block.pc < block.byteLength || block.pc - address < length;
    if (overlaps && !block.dropped) dropBlock(block);
    if (!block.dropped) record.add(block);
    block = next;
  }
}

export function forgetCodePages(): void {
  for (let record = allCodePages; record != NO_CODE_PAGE; record = record.next) {
    store<CodePage>(record.page * 4, NO_CODE_PAGE, CODE_PAGES);
    setFlags(record.page, flagsOf(record.page) & ~Page.Code);
  }
  allCodePages = NO_CODE_PAGE;
}
