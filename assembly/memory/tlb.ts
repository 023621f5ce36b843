// A software TLB for guests with paging. It never shows a stale translation: the guest names the table entries that
// each walk reads, and a write to any of them empties it. So does any change to the memory map.

import { guest } from '../engine/guest';
import { MicroOp } from '../ir/micro-op';
import { isWideTranslation, pageShiftOf, reachOf } from '../ir/ops';
import { EVENT_ADDRESS, TLB, TLB_BITS, TLB_ENTRY_SIZE, TLB_FILLED, TLB_KINDS } from '../layout';
import { watchBytes } from './code-pages';

/** Stands for the place of an access whose two pages are not neighbours in memory. The last page is never memory. */
const SPLIT: u32 = u32.MAX_VALUE;

/** Emptying takes time in proportion to this, the length of the list at TLB_FILLED. */
let filled: u32 = 0;
let mayKeepWalk = false;

/** Where the two parts of the access that follows a translation to SPLIT start. */
export let splitFirst: u32 = 0;
export let splitSecond: u32 = 0;
let isSplit = false;

export class Tlb {
  /**
   * An entry starts with the page's last virtual address, which is never 0, and ends with what to add to get a physical
   * one. A wide entry has the room of two, and the address's upper half as its second word.
   */
  @inline static entry(op: MicroOp): u32 {
    const index = (load<u32>(op.a) >> pageShiftOf(op.c)) << u32(isWideTranslation(op.c));
    return TLB + ((u32(op.flags) << TLB_BITS) | (index & ((1 << TLB_BITS) - 1))) * TLB_ENTRY_SIZE;
  }

  /** That of the access's last byte, so one that straddles pages always misses. */
  @inline static tag(op: MicroOp): u32 {
    return (load<u32>(op.a) + reachOf(op.c)) | ((1 << pageShiftOf(op.c)) - 1);
  }

  @inline static hits(op: MicroOp, entry: u32): bool {
    return load<u32>(entry) == Tlb.tag(op) && (!isWideTranslation(op.c) || load<u32>(entry, 4) == load<u32>(op.b));
  }

  @inline static placeOfOffset(op: MicroOp, entry: u32): u32 {
    return entry + (isWideTranslation(op.c) ? 12 : 4);
  }
}

/** Call from `Guest.translate` for each table entry that it reads. If that is not in memory, the result is not kept. */
export function watchTableEntry(address: u32, length: u32): void {
  if (!watchBytes(address, length)) discardWalk();
}

/** Call from `Guest.translate` for a result that must be worked out anew each time. */
export function discardWalk(): void {
  mayKeepWalk = false;
}

/** Call from a helper when anything but a table entry changes what `Guest.translate` would answer. */
export function flushTlb(): void {
  while (filled > 0) store<u32>(load<u32>(--filled * 4, TLB_FILLED), 0);
  discardWalk();
}

/** Whether the access at hand is in two parts. Only the first call after its translation says so. */
export function takeSplit(): bool {
  const was = isSplit;
  isSplit = false;
  return was;
}

/** Runs an Op.Translate that missed. Returns the trap that it raises, or 0. */
export function refillTlb(op: MicroOp): u32 {
  assert(op.flags < TLB_KINDS);
  const low = load<u32>(op.a);
  const isWide = isWideTranslation(op.c);
  const address = isWide ? (u64(load<u32>(op.b)) << 32) | u64(low) : u64(low);
  mayKeepWalk = true;
  store<u32>(EVENT_ADDRESS, low);
  const physical = guest.translate(address, op.flags);
  if (physical < 0) return u32(-physical);

  const inPage = (~low & ((1 << pageShiftOf(op.c)) - 1)) + 1;
  if (reachOf(op.c) >= inPage) return straddle(op, u32(physical), inPage, isWide ? address + inPage : low + inPage);
  if (mayKeepWalk) {
    const entry = Tlb.entry(op);
    if (load<u32>(entry) == 0) store<u32>(filled++ * 4, entry, TLB_FILLED);
    store<u32>(entry, Tlb.tag(op));
    store<u32>(entry, u32(address >> 32), 4);
    store<u32>(Tlb.placeOfOffset(op, entry), u32(physical) - low);
  }
  store<u32>(op.d, u32(physical));
  return 0;
}

function straddle(op: MicroOp, first: u32, inFirst: u32, nextPage: u64): u32 {
  const second = guest.translate(nextPage, op.flags);
  if (second < 0) return u32(-second);
  splitFirst = first;
  splitSecond = u32(second);
  isSplit = splitSecond != first + inFirst;
  store<u32>(op.d, isSplit ? SPLIT : first);
  return 0;
}
