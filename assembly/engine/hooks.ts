// Hooks run between instructions, where the state is exact. A hooked instruction is a block of its own, which is never
// translated. A hooked access is on a page that hides its rights, and backs out of its instruction as a trap would.

import { Key } from '../ir/micro-op';
import { KNOWN_READABLE, isLoad } from '../ir/ops';
import { EVENT_ADDRESS, EVENT_KIND, Exit, FIRST_HOOK_EVENT, Hooked, PC } from '../layout';
import { reviewPages } from '../memory/page-map';
import { Block, NO_BLOCK } from './block';
import { dropBlock, nextBlock } from './block-cache';
import { isCodeHooked, rangeCount } from './hooked-ranges';
import { serve } from './host';
import { pendingExit, spendEffort } from './slice';

/** Returns the key at which the host has left the guest. */
export function callHooks(kind: Hooked): Key {
  store<u32>(EVENT_KIND, FIRST_HOOK_EVENT + kind);
  serve();
  return load<Key>(PC);
}

/** Whether the block's one instruction is still to run. If not, PC says where to go on. */
export function passesCodeHooks(block: Block): bool {
  store<Key>(PC, block.key);
  store<u32>(EVENT_ADDRESS, block.hookEvent);
  if (callHooks(Hooked.Code) == block.key && !block.dropped && pendingExit == Exit.None) return true;
  // Hooks that send the guest in a circle use none of the budget.
  spendEffort(1);
  return false;
}

/** Call between slices, once the ranges have changed. */
export function applyHooks(): void {
  reviewPages();
  for (let block = nextBlock(NO_BLOCK); block != NO_BLOCK;) {
    const next = nextBlock(block);
    if (block.hooked != hasHookedCode(block) || escapesReadHooks(block)) dropBlock(block);
    block = next;
  }
}

function hasHookedCode(block: Block): bool {
  for (let index: u32 = 0; index < block.instructions; index++) if (isCodeHooked(u32(block.keyAt(index)))) return true;
  return false;
}

function escapesReadHooks(block: Block): bool {
  if (rangeCount(Hooked.Read) == 0) return false;
  for (let index: u32 = 0; index < block.opCount; index++) {
    const op = block.firstOp.plus(index);
    if (isLoad(op.op) && op.b == KNOWN_READABLE) return true;
  }
  return false;
}
