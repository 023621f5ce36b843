// Physical memory a byte at a time, for a machine on which no address is refused.

import { readDevice, writeDevice } from '../engine/host';
import { DEVICE_DATA, PAGE_SHIFT, PAGE_SIZE, Page, Trap, WINDOW } from '../layout';
import { flagsOf } from './page-map';
import { prepareWrite } from './pages';

/** What is read where nothing answers. */
const FLOATING: u8 = 0xff;

/** Of an access that starts at `first` and, if it reaches the end of that page, goes on at `second`. */
function placeOfByte(first: u32, second: u32, index: u32): u32 {
  const inFirst = bytesLeftInPage(first);
  return index < inFirst ? first + index : second + index - inFirst;
}

export function bytesLeftInPage(address: u32): u32 {
  return PAGE_SIZE - (address & (PAGE_SIZE - 1));
}

/** Leaves devices alone. */
export function peekBus(to: u32, first: u32, second: u32, size: u32): void {
  for (let index: u32 = 0; index < size; index++) {
    const place = placeOfByte(first, second, index);
    store<u8>(to + index, flagsOf(place >> PAGE_SHIFT) & Page.Read ? load<u8>(place, WINDOW) : FLOATING);
  }
}

/** Returns a trap, or 0. */
export function readBus(to: u32, first: u32, second: u32, size: u32): u32 {
  peekBus(to, first, second, size);
  for (let index: u32 = 0; index < size; index++) {
    const place = placeOfByte(first, second, index);
    if ((flagsOf(place >> PAGE_SHIFT) & Page.Device) == 0) continue;
    if (!readDevice(place, 1)) return Trap.RefusedLoad;
    store<u8>(to + index, load<u8>(DEVICE_DATA));
  }
  return 0;
}

/** Returns a trap, or 0. A byte for a page that cannot be written is lost. */
export function writeBus(from: u32, first: u32, second: u32, size: u32): u32 {
  const inFirst = min(size, bytesLeftInPage(first));
  if (!prepare(first, inFirst) || (inFirst < size && !prepare(second, size - inFirst))) return Trap.MemoryLimit;
  for (let index: u32 = 0; index < size; index++) {
    const place = placeOfByte(first, second, index);
    const flags = flagsOf(place >> PAGE_SHIFT);
    if (flags & Page.Write) {
      store<u8>(place, load<u8>(from + index), WINDOW);
    } else if (flags & Page.Device) {
      store<u64>(DEVICE_DATA, load<u8>(from + index));
      if (!writeDevice(place, 1)) return Trap.RefusedStore;
    }
  }
  return 0;
}

function prepare(address: u32, length: u32): bool {
  return (flagsOf(address >> PAGE_SHIFT) & Page.Write) == 0 || prepareWrite(address, length);
}
