// A software TLB for guests with paging. It never shows a stale translation: the guest names the table entries that
// each walk reads, and a write to any of them empties it.

import { guest } from '../engine/guest';
import { MicroOp } from '../ir/micro-op';
import { EVENT_ADDRESS, TLB, TLB_BITS, TLB_ENTRY_SIZE, TLB_FILLED, TLB_KINDS } from '../layout';
import { watchBytes } from './code-pages';

/** Emptying takes time in proportion to this, the length of the list at TLB_FILLED. */
let filled: u32 = 0;
let mayKeepWalk = false;

/** An entry is the page's last virtual address, which is never 0, and what to add to get a physical one. */
export function tlbEntry(address: u32, kind: u32, pageShift: u32): u32 {
  return TLB + ((kind << TLB_BITS) | ((address >> pageShift) & ((1 << TLB_BITS) - 1))) * TLB_ENTRY_SIZE;
}

export function tlbTag(address: u32, pageShift: u32): u32 {
  return address | ((1 << pageShift) - 1);
}

/** Call from `Guest.translate` for each table entry that it reads. If that is not in memory, the result is not kept. */
export function watchTableEntry(address: u32, length: u32): void {
  if (!watchBytes(address, length)) mayKeepWalk = false;
}

/** Call from a helper when anything but a table entry changes what `Guest.translate` would answer. */
export function flushTlb(): void {
  while (filled > 0) store<u32>(load<u32>(--filled * 4, TLB_FILLED), 0);
  mayKeepWalk = false;
}

/** Runs an Op.Translate that missed. Returns the trap that it raises, or 0. */
export function refillTlb(op: MicroOp): u32 {
  assert(op.flags < TLB_KINDS);
  const address = load<u32>(op.a);
  mayKeepWalk = true;
  store<u32>(EVENT_ADDRESS, address);
  const physical = guest.translate(address, op.flags);
  if (physical < 0) return u32(-physical);
  store<u32>(op.d, u32(physical));
  if (!mayKeepWalk) return 0;

  const entry = tlbEntry(address, op.flags, op.c);
  if (load<u32>(entry) == 0) store<u32>(filled++ * 4, entry, TLB_FILLED);
  store<u32>(entry, tlbTag(address, op.c));
  store<u32>(entry, u32(physical) - address, 4);
  return 0;
}
