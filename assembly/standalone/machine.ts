// Runs a guest in slices, as src/machine/runner.ts does in a JavaScript host.

import { Exit, PAGE_SHIFT, Page } from '../layout';
import { stdout } from './console';
import { dropAllBlocks, instructionsInSlice, mapPages, prepareWrite, run, setInitialHeat } from './core';
import { itemOf, lengthOf } from './data';
import { PAGE_RUNS } from './program';
import { forgetRegions, installHotRegions } from './regions';

/** Entries after which a block's region is installed. */
const HOT_ENTRIES: u32 = 200;

/** In instructions. V8 swaps a function for its optimised form only when it is next called, so new code gets short ones. */
const SHORTEST_SLICE: i32 = 1 << 18;
const LONGEST_SLICE: i32 = 1 << 23;

@unmanaged
class PageRun {
  first: u32;
  count: u32;
  flags: u32;
}

let slice = SHORTEST_SLICE;
let completed: u64 = 0;
let isInSlice = false;

export function startMachine(): void {
  for (let index: u32 = 0; index < lengthOf(PAGE_RUNS); index++) {
    const pages = itemOf<PageRun>(PAGE_RUNS, index);
    mapPages(pages.first, pages.count, pages.flags & ~Page.Dirty);
    if ((pages.flags & Page.Dirty) != 0) prepareWrite(pages.first << PAGE_SHIFT, pages.count << PAGE_SHIFT);
  }
  setInitialHeat(HOT_ENTRIES);
}

export function instructionCount(): u64 {
  return completed + (isInSlice ? instructionsInSlice() : 0);
}

/** Counts an instruction that trapped, and that the runtime has completed in its place. */
export function countInstruction(): void {
  completed++;
}

/** Returns whether the slice ended in a trap. */
export function runSlice(): bool {
  isInSlice = true;
  const exit = run(slice, false);
  isInSlice = false;
  completed += instructionsInSlice();
  if (exit == Exit.ArenaFull) {
    forgetRegions();
    dropAllBlocks();
  }
  if (exit == Exit.Budget) stdout.flush();
  slice = installHotRegions() ? SHORTEST_SLICE : min(slice + (slice >> 4), LONGEST_SLICE);
  return exit == Exit.Trap;
}
