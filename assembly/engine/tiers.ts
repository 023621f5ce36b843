// Which blocks are hot, and which have a translation.

import { Key } from '../ir/micro-op';
import {
  ENTRY_BITS,
  ENTRY_SIZE,
  ENTRY_TABLE,
  ENTRY_TAG_HIGH,
  HASH_MULTIPLIER,
  HOT_QUEUE,
  HOT_QUEUE_LENGTH,
} from '../layout';
import { Block } from './block';

const FIRST_SIDE_EXIT_REPORT: u32 = 64;

/** How often a block runs before it is hot. With 0, the core stops at each new block until the host has seen to it. */
export let initialHeat: u32 = u32.MAX_VALUE;
let hotCount: u32 = 0;
let entriesUsed = false;

export function setInitialHeat(heat: u32): void {
  initialHeat = heat;
}

/** The block then runs on untroubled until the host gives it new heat. If the queue is full, it tries again later. */
export function queueHot(block: Block): void {
  block.setHeat(enqueue(changetype<u32>(block)) ? u32.MAX_VALUE : initialHeat);
}

/** Frequent side exits may mean that a region was made too early. They are reported less and less often. */
export function noteSideExit(block: Block): void {
  if (++block.sideExits >= FIRST_SIDE_EXIT_REPORT && popcnt(block.sideExits) == 1) enqueue(changetype<u32>(block) + 1);
}

function enqueue(entry: u32): bool {
  if (hotCount == HOT_QUEUE_LENGTH) return false;
  store<u32>(HOT_QUEUE + 4 * hotCount++, entry);
  return true;
}

/** Empties HOT_QUEUE, and returns how many blocks it held. */
export function takeHot(): u32 {
  const count = hotCount;
  hotCount = 0;
  return count;
}

function entryOf(key: Key): u32 {
  return ENTRY_TABLE + ((u32(key) * HASH_MULTIPLIER) >> (32 - ENTRY_BITS)) * ENTRY_SIZE;
}

/** Lets translated code call the block's function directly, until another block takes the same entry. */
export function publishEntry(block: Block): void {
  const entry = entryOf(block.key);
  store<u64>(entry, block.key | (u64(ENTRY_TAG_HIGH) << 32));
  store<u32>(entry, block.slot, 8);
}

/** Gives the block a function, or with 0 takes it away. */
export function setSlot(block: Block, slot: u32): void {
  if (block.slot != 0) store<u64>(entryOf(block.key), 0);
  if (slot != 0) entriesUsed = true;
  block.slot = slot;
  block.setHeat(slot != 0 ? 0 : initialHeat);
}

export function forgetTiers(): void {
  if (entriesUsed) memory.fill(ENTRY_TABLE, 0, ENTRY_SIZE << ENTRY_BITS);
  entriesUsed = false;
  hotCount = 0;
}
