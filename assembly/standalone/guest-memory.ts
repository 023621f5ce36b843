// Every range that a guest names is checked here, so none reaches the engine or the runtime.

import { PAGE_MAP, PAGE_SHIFT, PAGE_SIZE, Page, WINDOW } from '../layout';
import { mapPages, prepareWrite } from './core';
import { BIG_ENDIAN, WINDOW_SIZE } from './program';

export const READ_WRITE: u32 = Page.Read | Page.Write;

export function flagsAt(address: u64): u32 {
  return address < WINDOW_SIZE ? load<u8>(u32(address) >> PAGE_SHIFT, PAGE_MAP) : 0;
}

export function pageCeil(address: u64): u64 {
  return (address + PAGE_SIZE - 1) & ~u64(PAGE_SIZE - 1);
}

/** Whether each of the range's pages has the flag. */
export function allHave(address: u64, length: u64, flag: Page): bool {
  if (length == 0) return true;
  if (address >= WINDOW_SIZE || length > WINDOW_SIZE) return false;
  for (let at = address; at < address + length; at = pageCeil(at + 1)) if ((flagsAt(at) & flag) == 0) return false;
  return true;
}

export function canRead(address: u64, length: u64): bool {
  return allHave(address, length, Page.Read);
}

/** If the guest may write the range, drops the code in it. Call before every write. */
export function claim(address: u64, length: u64): bool {
  return length == 0 || (allHave(address, length, Page.Write) && prepareWrite(u32(address), u32(length)));
}

/** Where a checked address lies in the module's memory. */
export function locate(address: u64): u32 {
  return WINDOW + u32(address);
}

export function copyToGuest(address: u64, from: u32, length: u32): bool {
  if (!claim(address, length)) return false;
  if (length > 0) memory.copy(locate(address), from, length);
  return true;
}

/** At a checked address. */
export function readInteger(address: u64, size: u32): u64 {
  let value: u64 = 0;
  for (let index: u32 = 0; index < size; index++)
    value = (value << 8) | load<u8>(locate(address) + (BIG_ENDIAN ? index : size - 1 - index));
  return value;
}

export function writeInteger(address: u64, size: u32, value: u64): bool {
  if (!claim(address, size)) return false;
  for (let index: u32 = 0; index < size; index++, value >>= 8)
    store<u8>(locate(address) + (BIG_ENDIAN ? size - 1 - index : index), u8(value));
  return true;
}

/** The bytes before the next zero, or -1 if they run out of readable memory. */
export function stringLength(address: u64): i64 {
  for (let at = address; (flagsAt(at) & Page.Read) != 0; at++) if (load<u8>(locate(at)) == 0) return at - address;
  return -1;
}

/** Whole pages within the window. They are zeroed; flags of 0 unmap them. */
export function mapRange(address: u64, length: u64, flags: u32): void {
  mapPages(u32(address >> PAGE_SHIFT), u32(length >> PAGE_SHIFT), flags);
}
