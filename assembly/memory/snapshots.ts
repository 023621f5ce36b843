// What the host needs to take and restore snapshots. It keeps the copies; the journal tells it which pages to look at.

import { JOURNAL, PAGE_COPY, PAGE_SHIFT, PAGE_SIZE, Page, WINDOW } from '../layout';
import { FLAGS_OF_CODE, dropChangedCode, dropCodeIn } from './code-pages';
import { flagsOf, forgetChange, noteChange, setFlags, takeJournalLength } from './page-map';
import { noteDirtiness } from './pages';
import { flushTlb } from './tlb';

/**
 * Gives a page the flags that it had. If they have Page.Dirty, the host then writes its bytes, which it must first have
 * put in PAGE_COPY if the page holds code.
 */
export function restorePage(page: u32, flags: u32): void {
  const old = flagsOf(page);
  // Memory that is not mapped belongs to the front end, if it is used at all.
  if (((old | flags) & (Page.Mapped | Page.Device)) == 0) return;
  noteChange(page);
  if (old & ~flags & Page.Read) flushTlb();
  if ((old & Page.Code) != 0) {
    const isAlike = ((old ^ flags) & (FLAGS_OF_CODE | Page.Dirty)) == 0;
    if (!isAlike) dropCodeIn(page << PAGE_SHIFT, PAGE_SIZE);
    else if ((flags & Page.Dirty) != 0) dropChangedCode(page, PAGE_COPY);
  }
  if ((old & ~flags & Page.Dirty) != 0) memory.fill(WINDOW + (page << PAGE_SHIFT), 0, PAGE_SIZE);
  if (((old ^ flags) & Page.Dirty) != 0) noteDirtiness(page, (flags & Page.Dirty) != 0);
  setFlags(page, flags | (flagsOf(page) & Page.Code));
}

/** From now on, the journal has the pages that change. */
export function emptyJournal(): void {
  for (let index = takeJournalLength(); index-- > 0;) forgetChange(load<u32>(4 * index, JOURNAL));
}
