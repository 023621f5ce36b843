import { JOURNAL, PAGE_COPY, Page, WINDOW } from '../../../assembly/layout.js';
import type { Core } from '../../jit/core.js';
import { flagsOfPage } from '../core-memory.js';
import { PAGE_SIZE } from '../guest-memory.js';
import { NO_PAGES, forEachDifference, pageIn, withPages, type PageState, type PageTree } from './page-tree.js';

const KEPT_FLAGS = Page.Mapped | Page.Device | Page.Read | Page.Write | Page.Execute;

/** By their flags. */
const blankPages: PageState[] = [];

export function blankPage(flags: number): PageState {
  return (blankPages[flags & KEPT_FLAGS] ??= { flags: flags & KEPT_FLAGS });
}

/** Takes and restores a core's pages, looking only at those that its journal names or in which two snapshots differ. */
export class MemoryHistory {
  /** What memory holds, but for the pages in the journal. */
  private base = NO_PAGES;

  constructor(private readonly core: Core) {}

  take(): PageTree {
    const { exports, memory } = this.core;
    const changed = new Uint32Array(memory.buffer, JOURNAL, exports.journalLength());
    this.base = withPages(this.base, changed, (page) => this.stateOf(page));
    exports.emptyJournal();
    return this.base;
  }

  restore(target: PageTree): void {
    const { core } = this;
    for (let index = core.exports.journalLength(); index-- > 0;) {
      const page = core.word(JOURNAL + 4 * index);
      this.put(page, pageIn(target, page));
    }
    forEachDifference(this.base, target, (page, state) => this.put(page, state));
    core.exports.emptyJournal();
    this.base = target;
  }

  private stateOf(page: number): PageState | undefined {
    const flags = flagsOfPage(this.core, page);
    if (!(flags & (Page.Mapped | Page.Device))) return undefined;
    if (!(flags & Page.Mapped && flags & Page.Dirty)) return blankPage(flags);
    const start = WINDOW + page * PAGE_SIZE;
    return { flags: flags & (KEPT_FLAGS | Page.Dirty), bytes: this.core.bytes.slice(start, start + PAGE_SIZE) };
  }

  private put(page: number, state: PageState | undefined): void {
    const { core } = this;
    const bytes = state?.bytes;
    if (bytes && flagsOfPage(core, page) & Page.Code) core.bytes.set(bytes, PAGE_COPY);
    core.exports.restorePage(page, state?.flags ?? 0);
    if (bytes) core.bytes.set(bytes, WINDOW + page * PAGE_SIZE);
  }
}
