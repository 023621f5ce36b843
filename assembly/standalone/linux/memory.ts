// The address space, laid out as in src/os/linux/address-space.ts. The page map is its only record.

import { PAGE_SHIFT, PAGE_SIZE, Page } from '../../layout';
import { prepareWrite, protectPages } from '../core';
import { READ_WRITE, allHave, flagsAt, locate, mapRange, pageCeil } from '../guest-memory';
import { fault, stopForLack } from '../report';
import { EEXIST, EFAULT, EINVAL, ENOMEM, EPERM, MAP_ANONYMOUS } from './abi';
import { GUARD_START, HEAP_START, LOWEST_MAPPING, READ_IMPLIES_EXECUTE, STACK_END } from './abi';

const PROT_WRITE: u32 = 2;
const PROT_EXEC: u32 = 4;
const PROT_ALL: u32 = 7;
const MAP_SHARED_VALIDATE: u32 = 3;
const MAP_TYPE: u32 = 0xf;
const MAP_FIXED: u32 = 0x10;
const MAP_FIXED_NOREPLACE: u32 = 0x10_0000;
const MREMAP_MAYMOVE: u32 = 1;
const MREMAP_FIXED: u32 = 2;
const MADV_DONTNEED: u32 = 4;

const KEPT_FLAGS: u32 = Page.Mapped | READ_WRITE | Page.Execute;

let heapEnd: u64 = HEAP_START;
/** No page from here to the guard is free. */
let freeEnd: u64 = GUARD_START;

function rightsOf(protection: u32): u32 {
  if ((protection & PROT_ALL) == 0) return 0;
  const executes = (protection & PROT_EXEC) != 0 || READ_IMPLIES_EXECUTE;
  return Page.Read | (protection & PROT_WRITE ? Page.Write : 0) | (executes ? Page.Execute : 0);
}

function isAligned(address: u64): bool {
  return address % PAGE_SIZE == 0;
}

function endsBy(address: u64, length: u64, end: u64): bool {
  return address <= end && length <= end - address;
}

function isFree(address: u64, length: u64): bool {
  for (let at = address; at < address + length; at += PAGE_SIZE) if ((flagsAt(at) & Page.Mapped) != 0) return false;
  return true;
}

function isAvailable(address: u64, length: u64): bool {
  return address >= LOWEST_MAPPING && endsBy(address, length, GUARD_START) && isFree(address, length);
}

/** Gives 0 if there is none. */
function highestGap(length: u64): u64 {
  while (freeEnd > LOWEST_MAPPING && !isFree(freeEnd - PAGE_SIZE, PAGE_SIZE)) freeEnd -= PAGE_SIZE;
  for (let end = freeEnd, start = end; start > LOWEST_MAPPING;) {
    start -= PAGE_SIZE;
    if (!isFree(start, PAGE_SIZE)) end = start;
    else if (end - start == length) return start;
  }
  return 0;
}

function release(address: u64, length: u64): void {
  mapRange(address, length, 0);
  freeEnd = max(freeEnd, min<u64>(address + length, GUARD_START));
}

export function brk(address: u64): i64 {
  if (address < HEAP_START || address > GUARD_START) return heapEnd;
  const oldEnd = pageCeil(heapEnd);
  const newEnd = pageCeil(address);
  if (newEnd > oldEnd && !isFree(oldEnd, newEnd - oldEnd)) return heapEnd;
  if (newEnd > oldEnd) mapRange(oldEnd, newEnd - oldEnd, Page.Mapped | rightsOf(PROT_WRITE));
  else release(newEnd, oldEnd - newEnd);
  return (heapEnd = address);
}

export function mmap(hint: u64, size: u64, protection: u32, flags: u32): i64 {
  if ((flags & MAP_ANONYMOUS) == 0) stopForLack(fault().text('mapping a file'));
  if (size == 0 || (flags & MAP_TYPE) == 0 || (flags & MAP_TYPE) > MAP_SHARED_VALIDATE) return -EINVAL;
  if (size > STACK_END) return -ENOMEM;
  const length = pageCeil(size);
  let address = hint & ~u64(PAGE_SIZE - 1);
  if ((flags & (MAP_FIXED | MAP_FIXED_NOREPLACE)) != 0) {
    if (address != hint) return -EINVAL;
    if (address < LOWEST_MAPPING) return -EPERM;
    if (!endsBy(address, length, STACK_END)) return -ENOMEM;
    if ((flags & MAP_FIXED_NOREPLACE) != 0 && !isFree(address, length)) return -EEXIST;
  } else if (!isAvailable(address, length)) {
    address = highestGap(length);
    if (address == 0) return -ENOMEM;
  }
  mapRange(address, length, Page.Mapped | rightsOf(protection));
  return address;
}

export function munmap(address: u64, size: u64): i64 {
  if (!isAligned(address) || size == 0 || !endsBy(address, size, STACK_END)) return -EINVAL;
  release(address, pageCeil(size));
  return 0;
}

export function mprotect(address: u64, size: u64, protection: u32): i64 {
  if (!isAligned(address)) return -EINVAL;
  if (!allHave(address, size, Page.Mapped)) return -ENOMEM;
  protectPages(u32(address >> PAGE_SHIFT), u32(pageCeil(size) >> PAGE_SHIFT), rightsOf(protection));
  return 0;
}

export function madvise(address: u64, size: u64, advice: u32): i64 {
  if (!isAligned(address)) return -EINVAL;
  if (!allHave(address, size, Page.Mapped)) return -ENOMEM;
  if (advice != MADV_DONTNEED) return 0;
  // The program's own pages came from its file, and keep their bytes.
  for (let at = max<u64>(address, HEAP_START); at < address + size; at += PAGE_SIZE)
    mapRange(at, PAGE_SIZE, flagsAt(at) & KEPT_FLAGS);
  return 0;
}

export function mremap(address: u64, oldSize: u64, newSize: u64, flags: u32, wanted: u64): i64 {
  if (!isAligned(address) || flags > (MREMAP_MAYMOVE | MREMAP_FIXED) || oldSize == 0 || newSize == 0) return -EINVAL;
  if (!allHave(address, oldSize, Page.Mapped)) return -EFAULT;
  if (newSize > STACK_END) return -ENOMEM;
  const oldLength = pageCeil(oldSize);
  const newLength = pageCeil(newSize);
  if ((flags & MREMAP_FIXED) != 0) {
    const overlaps = wanted < address + oldLength && address < wanted + newLength;
    if ((flags & MREMAP_MAYMOVE) == 0 || !isAligned(wanted) || overlaps) return -EINVAL;
    if (wanted < LOWEST_MAPPING) return -EPERM;
    return endsBy(wanted, newLength, STACK_END) ? move(address, oldLength, wanted, newLength) : -ENOMEM;
  }
  if (newLength <= oldLength) {
    release(address + newLength, oldLength - newLength);
    return address;
  }
  if (isAvailable(address + oldLength, newLength - oldLength)) {
    mapRange(address + oldLength, newLength - oldLength, flagsAt(address) & KEPT_FLAGS);
    return address;
  }
  if ((flags & MREMAP_MAYMOVE) == 0) return -ENOMEM;
  // With room above, a block that grows a page at a time does not move every time.
  const roomy = highestGap(2 * newLength);
  const target = roomy != 0 ? roomy : highestGap(newLength);
  return target == 0 ? -ENOMEM : move(address, oldLength, target, newLength);
}

function move(from: u64, oldLength: u64, to: u64, newLength: u64): i64 {
  mapRange(to, newLength, flagsAt(from) & KEPT_FLAGS);
  for (let offset: u64 = 0; offset < min(oldLength, newLength); offset += PAGE_SIZE) {
    if ((flagsAt(from + offset) & Page.Dirty) == 0) continue;
    prepareWrite(u32(to + offset), PAGE_SIZE);
    memory.copy(locate(to + offset), locate(from + offset), PAGE_SIZE);
  }
  release(from, oldLength);
  return to;
}
