// Loads and stores that are unaligned, refused, the first write to a page, near code, or meant for a device.

import { readDevice, writeDevice } from '../engine/host';
import { MicroOp } from '../ir/micro-op';
import { accessSize, isBigEndian, isSignedLoad, isStore } from '../ir/ops';
import { DEVICE_DATA, EVENT_ADDRESS, Page, Trap, WINDOW } from '../layout';
import { pageFlags } from './page-map';
import { prepareWrite } from './pages';

const MAX_DEVICE_ACCESS: u32 = 8;

/** Returns the Trap that the op raises, or 0. */
export function slowAccess(op: MicroOp): u32 {
  const address = load<u32>(op.a) + op.c;
  const size = accessSize(op.op);
  store<u32>(EVENT_ADDRESS, address);
  if ((address & op.flags) != 0) return isStore(op.op) ? Trap.UnalignedStore : Trap.UnalignedLoad;
  // The last page is never memory, so an access that wraps around is refused.
  const flags = pageFlags(address) & pageFlags(address + size - 1);
  const device = (flags & Page.Device) != 0 && size <= MAX_DEVICE_ACCESS;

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
  if (isSignedLoad(op.op)) store<i32>(op.d, size == 1 ? i32(load<i8>(op.d)) : i32(load<i16>(op.d)));
  return 0;
}

function transfer(op: MicroOp, to: u32, from: u32, size: u32): void {
  const big = isBigEndian(op.op);
  for (let index: u32 = 0; index < size; index++)
    store<u8>(to + index, load<u8>(from + (big ? size - 1 - index : index)));
}
