// Where devices lie among the physical addresses.

import { toHex } from '../../../machine/integer-text.js';
import { badBoard, labelOf, type Description } from './description.js';

export const ADDRESS_SPACE = 2 ** 32;

export interface Sized extends Description {
  size: number;
}

export interface Placed extends Sized {
  address: number;
}

export function endOf({ address, size }: Placed): number {
  return address + size;
}

function extentOf(device: Placed): string {
  return `${labelOf(device)} at ${toHex(device.address)} to ${toHex(endOf(device) - 1)}`;
}

/** The mapped devices, by ascending address. */
export function placeDevices(devices: readonly Sized[]): Placed[] {
  const placed: Placed[] = [];
  for (const device of devices) {
    if (device.size >= ADDRESS_SPACE)
      throw badBoard(`${labelOf(device)} has ${device.size} bytes, more than 32 bits can address`);
    if (!device.mapped) continue;
    const next = { ...device, address: device.address ?? (placed.length > 0 ? endOf(placed.at(-1)!) : 0) };
    if (endOf(next) > ADDRESS_SPACE) throw badBoard(`${extentOf(next)} goes past the end of the 32-bit address space`);
    const other = placed.find((earlier) => earlier.address < endOf(next) && next.address < endOf(earlier));
    if (other) throw badBoard(`${extentOf(next)} overlaps ${extentOf(other)}`);
    placed.push(next);
  }
  return placed.sort((a, b) => a.address - b.address);
}
