// Where devices lie on the bus, and where the bus lies in the engine's address space.

import { WORD } from '../../../../assembly/guests/lrvm/architecture.js';
import { PAGE_SIZE } from '../../../machine/guest-memory.js';
import { toHex } from '../../../machine/integer-text.js';
import { isMemory } from './catalogue.js';
import { badBoard, labelOf, type Description } from './description.js';

export const ADDRESS_SPACE = 2 ** 32;
/** The engine's addresses that can be memory. Its own state takes the rest of a Wasm memory. */
export const WINDOW_SIZE = 0xf0000000;

export interface Sized extends Description {
  size: number;
}

export interface Placed extends Sized {
  address: number;
}

export function endOf({ address, size }: Placed): number {
  return address + size;
}

export function extentOf(device: Placed): string {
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

/**
 * What to add to a physical address, modulo 2^32, to get the engine's. It brings every memory inside the window, one
 * at the top of the address space too, and puts as many ends of RAM as it can on page boundaries: stores to a page
 * that RAM shares with anything else go through the host.
 */
export function chooseBias(placed: readonly Placed[]): number {
  const memories = placed.filter(({ type }) => isMemory(type));
  const ends = memories.filter(({ type }) => type !== 'rom').flatMap((ram) => [endOf(ram), ram.address]);
  const aligned = (shift: number): number => ends.filter((end) => (end + shift) % PAGE_SIZE === 0).length;
  const shift = ends
    .map((end) => -end & (PAGE_SIZE - WORD))
    .reduce((best, other) => (aligned(other) > aligned(best) ? other : best), 0);

  for (const first of [0, ...memories.map(({ address }) => address + shift)]) {
    const bias = (shift - (first - (first % PAGE_SIZE))) >>> 0;
    if (memories.every(({ address, size }) => ((address + bias) >>> 0) + size <= WINDOW_SIZE)) return bias;
  }
  const needed = (ADDRESS_SPACE - WINDOW_SIZE) / 2 ** 20;
  throw badBoard(
    `the board is too large: its rom, ram and flash must leave a gap of more than ${needed} MiB of addresses`,
  );
}
