// Loads and stores that are unaligned, refused, the first write to a page, near code, hooked, or meant for a device.

import { guest } from '../engine/guest';
import { isHooked } from '../engine/hooked-ranges';
import { readDevice, writeDevice } from '../engine/host';
import { MicroOp } from '../ir/micro-op';
import { accessSize, isBigEndian, isSignedLoad, isStore } from '../ir/ops';
import {
  DEVICE_DATA,
  EVENT_ADDRESS,
  HOOKED_SIZE,
  HOOKED_VALUE,
  Hooked,
  PAGE_SHIFT,
  Page,
  Trap,
  WINDOW,
} from '../layout';
import { bytesLeftInPage, peekBus, readBus, writeBus } from './bus';
import { flagsOf, hasNotes } from './page-map';
import { prepareWrite } from './pages';
import { splitFirst, splitSecond, takeSplit } from './tlb';

const MAX_DEVICE_ACCESS: u32 = 8;

/** In place of a Trap, and above them all. */
export const NEEDS_HOOKS: u32 = 0x100;

/** Of the access that last needed hooks. */
export let hookedKind = Hooked.Read;
export let passedAccesses: u32 = 0;
let accessesToPass: u32 = 0;

/** The next `count` hooked accesses have had their hooks. */
export function letAccessesPass(count: u32): void {
  accessesToPass = count;
  passedAccesses = 0;
}

/** Returns the Trap that the op raises, or 0. */
export function slowAccess(op: MicroOp): u32 {
  const address = load<u32>(op.a) + op.c;
  const size = accessSize(op.op);
  const isSplit = takeSplit();
  store<u32>(EVENT_ADDRESS, address);
  if ((address & op.flags) != 0) return isStore(op.op) ? Trap.UnalignedStore : Trap.UnalignedLoad;
  if (isSplit) return accessByBytes(op, splitFirst, splitSecond, size);
  // The last page is never memory, so an access that wraps around is refused.
  const flags = flagsOf(address >> PAGE_SHIFT) & flagsOf((address + size - 1) >> PAGE_SHIFT);
  const device = (flags & Page.Device) != 0 && size <= MAX_DEVICE_ACCESS;
  const isAllowed = device || (flags & (isStore(op.op) ? Page.Write : Page.Read)) != 0;
  if (!isAllowed && guest.hasOpenBus()) return accessByBytes(op, address, address + bytesLeftInPage(address), size);
  if (hasNotes && isAllowed && needsHooks(op, address, size, flags)) return NEEDS_HOOKS;

  if (isStore(op.op)) {
    if (device) {
      transfer(op, DEVICE_DATA, op.b, size);
      return writeDevice(address, size) ? 0 : Trap.RefusedStore;
    }
    if ((flags & Page.Write) == 0) return Trap.RefusedStore;
    if (!prepareWrite(address, size)) return Trap.MemoryLimit;
    transfer(op, WINDOW + address, op.b, size);
    return 0;
  }

  if (device ? !readDevice(address, size) : (flags & Page.Read) == 0) return Trap.RefusedLoad;
  if (size < 4) store<u32>(op.d, 0);
  transfer(op, op.d, device ? DEVICE_DATA : WINDOW + address, size);
  extendSign(op, size);
  return 0;
}

function extendSign(op: MicroOp, size: u32): void {
  if (isSignedLoad(op.op)) store<i32>(op.d, size == 1 ? i32(load<i8>(op.d)) : i32(load<i16>(op.d)));
}

/** For a little-endian op, whose bytes beyond the page of `first` start at `second`. */
function accessByBytes(op: MicroOp, first: u32, second: u32, size: u32): u32 {
  const inFirst = min(size, bytesLeftInPage(first));
  if (hasNotes && (partNeedsHooks(op, first, 0, inFirst) || partNeedsHooks(op, second, inFirst, size - inFirst)))
    return NEEDS_HOOKS;
  if (isStore(op.op)) return writeBus(op.b, first, second, size);
  if (size < 4) store<u32>(op.d, 0);
  const trap = readBus(op.d, first, second, size);
  extendSign(op, size);
  return trap;
}

/** Hooks hear of each page's part as an access of its own. */
function partNeedsHooks(op: MicroOp, address: u32, offset: u32, size: u32): bool {
  if (size == 0 || !awaitsHooks(op, address, size)) return false;
  if (isStore(op.op)) memory.copy(HOOKED_VALUE, op.b + offset, size);
  else peekBus(HOOKED_VALUE, address, 0, size);
  return true;
}

function needsHooks(op: MicroOp, address: u32, size: u32, flags: u32): bool {
  if (!awaitsHooks(op, address, size)) return false;
  if (isStore(op.op)) memory.copy(HOOKED_VALUE, op.b, size);
  else if ((flags & Page.Mapped) != 0) transfer(op, HOOKED_VALUE, WINDOW + address, size);
  return true;
}

/** If so, it describes the access to the hooks, all but its value. */
function awaitsHooks(op: MicroOp, address: u32, size: u32): bool {
  const kind = isStore(op.op) ? Hooked.Write : Hooked.Read;
  if (!isHooked(kind, address, address + size - 1)) return false;
  if (passedAccesses < accessesToPass) {
    passedAccesses++;
    return false;
  }
  hookedKind = kind;
  store<u32>(EVENT_ADDRESS, address);
  store<u32>(HOOKED_SIZE, size);
  memory.fill(HOOKED_VALUE, 0, 16);
  return true;
}

function transfer(op: MicroOp, to: u32, from: u32, size: u32): void {
  const big = isBigEndian(op.op);
  for (let index: u32 = 0; index < size; index++)
    store<u8>(to + index, load<u8>(from + (big ? size - 1 - index : index)));
}
