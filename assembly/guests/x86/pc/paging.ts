// The walk through the page tables, of two, three or four levels. A result is a physical address, or minus a trap.

import { Builder } from '../../../ir/builder';
import { PAGE_SHIFT, PAGE_SIZE, Page, Trap, WINDOW } from '../../../layout';
import { bytesLeftInPage, readBus, writeBus } from '../../../memory/bus';
import { flagsOf } from '../../../memory/page-map';
import { prepareWrite } from '../../../memory/pages';
import { discardWalk, watchTableEntry } from '../../../memory/tlb';
import { Mode, currentMode } from './modes';
import {
  Access,
  FAULT_ADDRESS,
  FAULT_CODE,
  FAULT_ENTRY,
  FAULT_PLACE,
  FAULT_SHIFT,
  LINEAR_DATA,
  Paging,
  PcTrap,
} from './state';

enum Entry {
  Present = 1,
  Writable = 2,
  User = 4,
  Accessed = 0x20,
  Dirty = 0x40,
  Large = 0x80,
}

const NO_EXECUTE: u64 = 1 << 63;
/** Physical addresses have 40 bits, and the 12 above them must be zero. */
const FRAME: u64 = 0xff_ffff_f000;
const BEYOND_FRAME: u64 = 0xf_ff00_0000_0000;
const A20: u32 = 1 << 20;
/** The last page, which is never memory, stands for all those from 4 GiB on. */
const NOWHERE: u32 = ~(PAGE_SIZE - 1);

/** How many of an address's bits lie below those that index each kind of first table. */
const TOP_OF_LEGACY: u32 = 22;
const TOP_OF_EXTENDED: u32 = 30;
const TOP_OF_LONG: u32 = 39;

/** The TLB's four kinds are the two bits of an Access that it tells apart. */
export function tlbKindOf(access: u32): u32 {
  return access >> 1;
}

/** The TLB keeps only pages that can be read, so a load that it has translated needs no other test. */
export function translateForTlb(address: u64, kind: u32): i64 {
  const physical = walk(currentMode, address, (kind << 1) | Access.Kept, null);
  if ((flagsOf(u32(physical) >> PAGE_SHIFT) & Page.Read) == 0) discardWalk();
  return physical;
}

/** For the host. */
export function translateLinear(address: u64, access: u32): f64 {
  return f64(walk(currentMode, address, access, null));
}

/** For the host: moves bytes between LINEAR_DATA and memory. Returns a trap, or 0. */
export function accessLinear(address: u64, size: u32, access: u32): u32 {
  const first = walk(currentMode, address, access, null);
  if (first < 0) return u32(-first);
  const inFirst = bytesLeftInPage(u32(address));
  const second = size > inFirst ? walk(currentMode, address + inFirst, access, null) : 0;
  if (second < 0) return u32(-second);
  if (access & Access.Write) return writeBus(LINEAR_DATA, u32(first), u32(second), size);
  store<u64>(LINEAR_DATA, 0);
  return readBus(LINEAR_DATA, u32(first), u32(second), size);
}

/** `block` comes to depend on the entries. */
export function walk(mode: Mode, address: u64, access: u32, block: Builder | null): i64 {
  const paging = mode.paging;
  if ((paging & Paging.Long) == 0) address = u64(u32(address));
  else if (i64(address << 16) >> 16 != i64(address)) return notCanonical(address);
  if ((paging & Paging.Enabled) == 0) return onBus(paging, address);

  const size: u32 = paging & Paging.Extended ? 8 : 4;
  const indexBits = PAGE_SHIFT - ctz(size);
  const isShort = (paging & (Paging.Extended | Paging.Long)) == Paging.Extended;
  let shift = paging & Paging.Long ? TOP_OF_LONG : isShort ? TOP_OF_EXTENDED : TOP_OF_LEGACY;
  let table = u64(mode.root & (isShort ? ~31 : ~(PAGE_SIZE - 1)));
  let isRefused = false;
  while (true) {
    const place = onBus(paging, table + ((address >> shift) & ((1 << indexBits) - 1)) * size);
    const entry = readEntry(place, size);
    if (block) block.dependOn(place, size);
    // The four entries at the top of PAE have neither rights nor an accessed bit.
    const isPointer = isShort && shift == TOP_OF_EXTENDED;
    const isLarge = (paging & Paging.LargePages) != 0 && !isPointer && (u32(entry) & Entry.Large) != 0;
    const isLast = shift == PAGE_SHIFT || isLarge;
    if ((u32(entry) & Entry.Present) == 0) return fail(address, access, place, entry, shift);
    if (entry & reservedBits(paging, shift, isLast))
      return fail(address, access | Access.Present | Access.Reserved, place, entry, shift);

    // A missing entry further down outranks a missing right, so the walk goes on.
    if (!isRefused && !isPointer && refuses(paging, entry, access)) {
      isRefused = true;
      fail(address, access | Access.Present, place, entry, shift);
    }
    if (isLast && isRefused) return -i64(PcTrap.PageFault);
    const marks = isPointer ? 0 : isLast && access & Access.Write ? Entry.Accessed | Entry.Dirty : Entry.Accessed;
    const trap = (u32(entry) & marks) == marks ? 0 : mark(place, marks, access);
    if (trap != 0) return -i64(trap);
    if (access & Access.Kept) watchTableEntry(place, size);

    table = entry & FRAME;
    const within = (u64(1) << shift) - 1;
    if (isLast) return onBus(paging, (table & ~within) | (address & within));
    shift -= indexBits;
  }
}

function onBus(paging: u32, physical: u64): u32 {
  if (physical >> 32 != 0) return NOWHERE | u32(physical);
  return paging & Paging.A20Off ? u32(physical) & ~A20 : u32(physical);
}

function readEntry(place: u32, size: u32): u64 {
  if ((flagsOf(place >> PAGE_SHIFT) & Page.Read) == 0) return size == 8 ? u64.MAX_VALUE : u64(u32.MAX_VALUE);
  return size == 8 ? load<u64>(place, WINDOW) : u64(load<u32>(place, WINDOW));
}

function reservedBits(paging: u32, shift: u32, isLast: bool): u64 {
  // The frame of a large page is aligned. Its lowest bit says how the page is cached.
  const misaligned = isLast ? ((u64(1) << shift) - 1) & ~u64(2 * PAGE_SIZE - 1) : 0;
  const large: u64 = shift == TOP_OF_LONG ? Entry.Large : 0;
  return BEYOND_FRAME | misaligned | large | (paging & Paging.NoExecute ? 0 : NO_EXECUTE);
}

function refuses(paging: u32, entry: u64, access: u32): bool {
  const isUser = (access & Access.User) != 0;
  if (isUser && (u32(entry) & Entry.User) == 0) return true;
  if (access & Access.Fetch) return (entry & NO_EXECUTE) != 0;
  const mustBeWritable = (access & Access.Write) != 0 && (isUser || (paging & Paging.WriteProtect) != 0);
  return mustBeWritable && (u32(entry) & Entry.Writable) == 0;
}

/** Returns a trap, or 0. */
function mark(place: u32, bits: u32, access: u32): u32 {
  if (access & Access.Peek || (flagsOf(place >> PAGE_SHIFT) & Page.Write) == 0) return 0;
  if (access & Access.Probe) return PcTrap.PageFault;
  if (!prepareWrite(place, 1)) return Trap.MemoryLimit;
  store<u8>(place, u32(load<u8>(place, WINDOW)) | bits, WINDOW);
  return 0;
}

function notCanonical(address: u64): i64 {
  store<u64>(FAULT_ADDRESS, address);
  return -i64(PcTrap.NotCanonical);
}

function fail(address: u64, access: u32, place: u32, entry: u64, shift: u32): i64 {
  store<u64>(FAULT_ADDRESS, address);
  store<u64>(FAULT_ENTRY, entry);
  store<u32>(FAULT_CODE, access & (2 * Access.Fetch - 1));
  store<u32>(FAULT_PLACE, place);
  store<u32>(FAULT_SHIFT, shift);
  return -i64(PcTrap.PageFault);
}
