import { PAGE_MAP, PAGE_SIZE, Page, STATE_END, WINDOW } from '../../assembly/layout.js';
import type { Core } from '../jit/core.js';
import type { Segment } from './data.js';

/** A loaded machine, before its first instruction. */
export interface Image {
  /** The registers and settings, and the pages that were written, at their addresses in the core's memory. */
  segments: Segment[];
  pageRuns: [first: number, count: number, flags: number][];
}

const PAGE_COUNT = 2 ** 32 / PAGE_SIZE;
const KEPT_FLAGS = Page.Mapped | Page.Read | Page.Write | Page.Execute | Page.Device | Page.Dirty;

export function captureImage({ bytes }: Core): Image {
  const pageRuns: Image['pageRuns'] = [];
  for (let page = 0; page < PAGE_COUNT; page++) {
    const flags = bytes[PAGE_MAP + page] & KEPT_FLAGS;
    if (flags === 0) continue;
    const last = pageRuns.at(-1);
    if (last && last[0] + last[1] === page && last[2] === flags) last[1]++;
    else pageRuns.push([page, 1, flags]);
  }
  const copy = (address: number, length: number): Segment => ({
    address,
    bytes: bytes.slice(address, address + length),
  });
  const written = pageRuns
    .filter(([, , flags]) => flags & Page.Dirty)
    .map(([first, count]) => copy(WINDOW + first * PAGE_SIZE, count * PAGE_SIZE));
  return { segments: [copy(0, STATE_END), ...written], pageRuns };
}
