// Physical addresses: which of the engine's pages are plain memory, and who answers on the others.

import { AccessError } from '../../../machine/errors.js';
import { PAGE_SIZE, Rights, type Device, type GuestMemory } from '../../../machine/guest-memory.js';
import { toHex } from '../../../machine/integer-text.js';
import { alignDown, pageFloor } from '../../../os/alignment.js';
import { partitionPoint } from '../../../os/partition-point.js';
import { isMemory, isWritableMemory } from './catalogue.js';
import { Refusal, type Component } from './component.js';
import { labelOf } from './description.js';
import { FileStorage } from './file-storage.js';
import { ALL_RIGHTS, MemoryChip } from './memory-chip.js';
import { ADDRESS_SPACE, endOf, type Placed } from './placement.js';

export interface Slot extends Placed {
  component: Component;
  /** Where it lies among the engine's addresses, around whose end it may go, and how many it takes. */
  start: number;
  span: number;
}

/** The part of a range of bytes, `from` one `to` another, that lies at an offset in one device. */
interface Piece {
  storage: MemoryChip | FileStorage;
  offset: number;
  from: number;
  to: number;
}

/** Empty addresses are mapped when the guest first touches them, at most this many at a time. */
const EMPTY_CHUNK = 1 << 24;

export class Bus implements Device {
  /** Why the latest access was refused, until the next slice. */
  refusal?: Refusal;

  /** `slots` are in ascending order. */
  constructor(
    private readonly memory: GuestMemory,
    readonly slots: readonly Slot[],
  ) {
    for (const [start, end] of this.stretches()) this.mapStretch(start, end);
  }

  read(address: number): bigint | undefined {
    return this.access(address, ({ component }, offset) => BigInt(component.read(offset)), 0n);
  }

  write(address: number, _size: number, value: bigint): boolean {
    return (
      this.access(address, ({ component }, offset) => (component.write(offset, Number(value)), true), true) ?? false
    );
  }

  /** For a load or store that the engine refused and no device did. It can then be repeated. */
  mapEmptyPagesAround(address: number): void {
    const [start, end] = this.stretches().find(([, stretchEnd]) => address < stretchEnd)!;
    const chunk = alignDown(address, EMPTY_CHUNK);
    const from = Math.max(start, chunk);
    this.memory.mapDevice(from, Math.min(end, chunk + EMPTY_CHUNK) - from, this);
  }

  /** Bytes of memories and files, by physical address. */
  peek(address: number, length: number): Uint8Array {
    const pieces = this.pieces(address, length, 'read');
    const bytes = new Uint8Array(length);
    for (const { storage, offset, from, to } of pieces) bytes.set(storage.peek(offset, to - from), from);
    return bytes;
  }

  poke(address: number, bytes: Uint8Array): void {
    for (const { storage, offset, from, to } of this.pieces(address, bytes.length, 'write')) {
      storage.poke(offset, bytes.subarray(from, to));
    }
  }

  slotAt(physical: number): Slot | undefined {
    const slot = this.slots[partitionPoint(this.slots, (candidate) => endOf(candidate) <= physical)];
    return slot?.address <= physical ? slot : undefined;
  }

  private access<Result>(
    address: number,
    use: (slot: Slot, offset: number) => Result,
    ifEmpty: Result,
  ): Result | undefined {
    const slot = this.slots.find(({ start, size }) => (address - start) >>> 0 < size);
    if (!slot) return ifEmpty;
    const offset = (address - slot.start) >>> 0;
    try {
      return use(slot, offset);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.refusal = new Refusal(error.data, `${labelOf(slot)} ${error.message} at ${toHex(slot.address + offset)}`);
      return undefined;
    }
  }

  private pieces(address: number, length: number, access: 'read' | 'write'): Piece[] {
    if (!Number.isInteger(address) || !Number.isInteger(length) || length < 0) throw new AccessError(address, access);
    const pieces: Piece[] = [];
    for (let from = 0; from < length; from = pieces.at(-1)!.to) {
      const slot = this.slotAt(address + from);
      const storage = slot?.component;
      const isOpen =
        storage instanceof MemoryChip || (storage instanceof FileStorage && !(slot!.readOnly && access === 'write'));
      if (!isOpen) throw new AccessError(address + from, access);
      pieces.push({
        storage,
        offset: address + from - slot!.address,
        from,
        to: Math.min(length, endOf(slot!) - address),
      });
    }
    return pieces;
  }

  /** How many bytes of a range of the engine's addresses belong to the devices that pass the test. */
  private bytesOf(start: number, end: number, counts: (slot: Slot) => boolean): number {
    let bytes = 0;
    for (const slot of this.slots.filter(counts)) {
      for (const from of [slot.start, slot.start - ADDRESS_SPACE]) {
        bytes += Math.max(0, Math.min(end, from + slot.span) - Math.max(start, from));
      }
    }
    return bytes;
  }

  /** Cuts the engine's addresses into ranges, each a single page or else pages that are all alike. */
  private stretches(): [start: number, end: number][] {
    const pages = this.slots.flatMap(({ start, span }) => [pageFloor(start), pageFloor((start + span - 1) >>> 0)]);
    const cuts = [...new Set([0, ADDRESS_SPACE, ...pages, ...pages.map((page) => page + PAGE_SIZE)])].sort(
      (a, b) => a - b,
    );
    return cuts.slice(1).map((end, index) => [cuts[index], end]);
  }

  private mapStretch(start: number, end: number): void {
    const { memory } = this;
    const length = end - start;
    const inUse = this.bytesOf(start, end, () => true);
    const inMemories = this.bytesOf(start, end, ({ type }) => isMemory(type));
    if (this.bytesOf(start, end, ({ type }) => isWritableMemory(type)) === length) {
      memory.map(start, length, ALL_RIGHTS);
    } else if (inUse > 0) {
      memory.mapDevice(start, length, this, inMemories > 0);
      // The memory behind an empty address stays zero, which is what a load from there gives.
      if (inMemories === inUse) memory.protect(start, length, Rights.Read | Rights.Execute);
    }
  }
}
