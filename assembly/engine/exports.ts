// What every core exports. A guest's entry file re-exports this.

import { keyOf } from '../ir/micro-op';
import { Exit, PAGE_SIZE, STATE_END, TOUCHED_COUNT } from '../layout';
import { setCodeAside } from '../memory/code-pages';
import { forgetPages } from '../memory/pages';
import { arenaIsFull, peakOfArena } from './arena';
import { Block, NO_BLOCK } from './block';
import { decodeBlock, dropAllBlocks, findBlock } from './block-cache';
import { guest } from './guest';
import { isCodeHooked } from './hooked-ranges';
import { requestExit } from './slice';

export { dropAllBlocks, nextBlock } from './block-cache';
export { dispatch, run } from './dispatcher';
export { slowFloat } from './float-unit';
export { applyHooks } from './hooks';
export { takeInterpretedCount, undoService } from './interpreter';
export { instructionsInSlice } from './slice';
export { setInitialHeat, setSlot, takeHot } from './tiers';
export { takeCodeBack } from '../memory/code-pages';
export { journalLength } from '../memory/page-map';
export { emptyJournal, restorePage } from '../memory/snapshots';
export { mapPages, prepareWrite, protectPages, setDirtyLimit, dirtyPageCount } from '../memory/pages';
// Exported only so that the optimiser does not inline it into a function that makes calls.
export { runCommonOps } from './inner-loop';

/** From a service or a device: ends the slice once the current instruction is complete. */
export function requestStop(): void {
  requestExit(Exit.Host);
}

export function helper(id: u32, a: u64, b: u64): u64 {
  return guest.helper(id, a, b);
}

/** Gives 0 if the block is not decoded, and either `decode` is false or it cannot be; or if it is hooked. */
export function blockAt(pc: u32, context: u32, decode: bool): Block {
  if (isCodeHooked(pc)) return NO_BLOCK;
  const block = findBlock(keyOf(pc, context));
  return block == NO_BLOCK && decode && !arenaIsFull() ? decodeBlock(keyOf(pc, context)) : block;
}

export function executionsOf(block: Block): f64 {
  return f64(block.executions);
}

export function setHeat(block: Block, heat: u32): void {
  if (block.slot == 0 && !block.dropped) block.setHeat(heat);
}

/** Whether a block from HOT_QUEUE has had no answer since: neither a translation nor new heat. */
export function isWaiting(block: Block): bool {
  return block.heat > u32(i32.MAX_VALUE);
}

/** From now on the host is told when the block is dropped. */
export function watch(block: Block): void {
  block.watched = true;
}

/** About how much of the host's memory all the guests that ran here have taken. */
export function residentBytes(): u32 {
  return peakOfArena() + load<u32>(TOUCHED_COUNT) * PAGE_SIZE;
}

/**
 * Leaves the memory as a new one, in time proportional to what was used. If it can `keepCode`, it returns true, and the
 * same program must be loaded next, followed by `takeCodeBack`.
 */
export function reset(keepCode: bool): bool {
  const keeps = keepCode && guest.codeCanOutlastRun() && setCodeAside();
  if (!keeps) {
    dropAllBlocks();
    guest.forgetContexts();
  }
  forgetPages();
  memory.fill(0, 0, STATE_END);
  return keeps;
}
