// The engine's fast path takes whole pages within a window, while a board's memories may begin and end at any word.
// So the engine's address is a physical one plus a bias, plus the padding of the last cut at or below that sum.
//
// The bias turns the address space so that every memory lies in the window, and aligns as many ends of RAM as it can.
// That is enough for most boards, and costs nothing. At each other end, a cut moves all that follows to the next page.

import { WORD } from '../../../../assembly/guests/lrvm/architecture.js';
import { ADDRESS_BIAS, CUTS, CUT_COUNT, CUT_SIZE, MAX_CUTS } from '../../../../assembly/guests/lrvm/state.js';
import { PAGE_SIZE } from '../../../machine/guest-memory.js';
import { pageFloor } from '../../../os/alignment.js';
import { isMemory, isWritableMemory } from './catalogue.js';
import { badBoard } from './description.js';
import { ADDRESS_SPACE, endOf, type Placed } from './placement.js';

/** The engine's own state takes the rest of a Wasm memory. */
export const WINDOW_SIZE = 0xf0000000;
const MAX_PADDING = MAX_CUTS * PAGE_SIZE;

interface Cut {
  address: number;
  padding: number;
}

export class AddressMap {
  private readonly bias: number;
  private readonly cuts: Cut[];

  constructor(devices: readonly Placed[]) {
    this.bias = chooseBias(devices);
    const biased = devices.map((device) => ({ ...device, address: (device.address + this.bias) >>> 0 }));
    this.cuts = chooseCuts(biased.sort((a, b) => a.address - b.address));
  }

  toEngine(physical: number): number {
    const biased = (physical + this.bias) >>> 0;
    return biased + (this.cuts.findLast(({ address }) => address <= biased)?.padding ?? 0);
  }

  /** A device's size, with the padding after it, which no address reaches. */
  spanOf(device: Placed): number {
    return (this.toEngine(endOf(device)) - this.toEngine(device.address)) >>> 0;
  }

  writeTo(settings: DataView): void {
    settings.setUint32(ADDRESS_BIAS, this.bias, true);
    settings.setUint32(CUT_COUNT, this.cuts.length, true);
    this.cuts.forEach(({ address, padding }, index) => {
      settings.setUint32(CUTS + index * CUT_SIZE, address, true);
      settings.setUint32(CUTS + index * CUT_SIZE + WORD, padding, true);
    });
  }
}

const toNextPage = (address: number): number => -address & (PAGE_SIZE - 1);

/** Where RAM or flash meets anything else. */
function edgesOfRam(devices: readonly Placed[]): number[] {
  const ends = devices.filter(({ type }) => isWritableMemory(type)).flatMap((ram) => [ram.address, endOf(ram)]);
  return ends.filter((end) => ends.indexOf(end) === ends.lastIndexOf(end));
}

function chooseBias(devices: readonly Placed[]): number {
  const edges = edgesOfRam(devices);
  const aligned = (shift: number): number => edges.filter((edge) => toNextPage(edge + shift) === 0).length;
  const shift = edges.map(toNextPage).reduce((best, other) => (aligned(other) > aligned(best) ? other : best), 0);

  const memories = devices.filter(({ type }) => isMemory(type));
  for (const first of [0, ...memories.map(({ address }) => address + shift)]) {
    const bias = (shift - pageFloor(first)) >>> 0;
    if (memories.every(({ address, size }) => ((address + bias) >>> 0) + size + MAX_PADDING <= WINDOW_SIZE))
      return bias;
  }
  const gap = `a gap of more than ${(ADDRESS_SPACE - WINDOW_SIZE) / 2 ** 20} MiB of addresses`;
  throw badBoard(`the board is too large: its rom, ram and flash must leave ${gap}`);
}

/** Edges that get no cut still work, through the host. */
function chooseCuts(devices: readonly Placed[]): Cut[] {
  const cuts: Cut[] = [];
  let padding = 0;
  for (const address of edgesOfRam(devices)) {
    if (toNextPage(address + padding) === 0 || cuts.length === MAX_CUTS - 1) continue;
    padding += toNextPage(address + padding);
    cuts.push({ address, padding });
  }
  if (cuts.length === 0) return cuts;

  // The padding is taken off again in a gap past the last memory, where it does no harm that two addresses become one.
  const margin = MAX_PADDING + PAGE_SIZE;
  const lastMemory = devices.findLastIndex(({ type }) => isMemory(type));
  const beforeGap = devices.find(
    (device, index) =>
      index >= lastMemory && endOf(device) + 2 * margin <= (devices[index + 1]?.address ?? ADDRESS_SPACE),
  );
  return beforeGap ? [...cuts, { address: endOf(beforeGap) + margin, padding: 0 }] : [];
}
