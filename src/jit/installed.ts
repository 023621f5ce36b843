import { areSameBytes } from './bytes.js';
import type { Core } from './core.js';
import { codeOfBlock, contextOf, pcOf, type Key } from './ir.js';
import type { BlockRecord, LoadedRegion, RegionRecord, Translation } from './translation.js';
import { MAX_TABLE_COPIES } from './tunables.js';

const FIRST_TABLE_SIZE = 32;

interface InstalledRegion extends LoadedRegion {
  slot: number;
}

/** The regions that a core can enter. Install only between slices: a function's slot is reused once it is removed. */
export class InstalledRegions {
  private readonly byEntry = new Map<Key, InstalledRegion>();
  private readonly byBlock = new Map<Key, Map<InstalledRegion, BlockRecord>>();
  private readonly freeSlots: number[] = [];
  private tableCopies = 0;

  constructor(private readonly core: Core) {}

  get isFull(): boolean {
    return this.tableCopies * this.core.exports.table.length >= MAX_TABLE_COPIES;
  }

  get all(): Iterable<LoadedRegion> {
    return this.byEntry.values();
  }

  has(entry: Key): boolean {
    return this.byEntry.has(entry);
  }

  /** The regions that contain the block, each with the block as it knew it. */
  containing(key: Key): [RegionRecord, BlockRecord][] {
    return Array.from(this.byBlock.get(key) ?? [], ([region, block]) => [region.record, block]);
  }

  /** Returns false, and installs nothing, if the guest's code is not what the region was made from. */
  install({ record, translation }: LoadedRegion): boolean {
    const addresses = record.blocks.map((block) => this.addressIfUnchanged(block));
    if (addresses.includes(0)) return false;

    const { exports } = this.core;
    const old = this.byEntry.get(record.entry);
    if (old) this.remove(old);
    const region = { record, translation, slot: this.takeSlot() };
    exports.table.set(region.slot, this.instantiate(translation)[record.name]);
    this.byEntry.set(record.entry, region);
    record.blocks.forEach((block, index) => {
      exports.watch(addresses[index]);
      if (!this.byBlock.has(block.key)) this.byBlock.set(block.key, new Map());
      this.byBlock.get(block.key)!.set(region, block);
    });
    exports.setSlot(this.addressOf(record.entry), region.slot);
    return true;
  }

  removeContaining(key: Key): void {
    for (const region of [...(this.byBlock.get(key)?.keys() ?? [])]) this.remove(region);
  }

  removeAll(): void {
    for (const region of [...this.byEntry.values()]) this.remove(region);
  }

  private remove(region: InstalledRegion): void {
    const { entry, blocks } = region.record;
    const address = this.addressOf(entry);
    if (address !== 0) this.core.exports.setSlot(address, 0);
    this.freeSlots.push(region.slot);
    this.byEntry.delete(entry);
    for (const { key } of blocks) {
      const regions = this.byBlock.get(key)!;
      regions.delete(region);
      if (regions.size === 0) this.byBlock.delete(key);
    }
  }

  private addressOf(key: Key, decode = false): number {
    return this.core.exports.blockAt(pcOf(key), contextOf(key), decode);
  }

  private addressIfUnchanged({ key, code }: BlockRecord): number {
    const address = this.addressOf(key, true);
    return address !== 0 && areSameBytes(codeOfBlock(this.core, address), code) ? address : 0;
  }

  private takeSlot(): number {
    if (this.freeSlots.length === 0) {
      const { table } = this.core.exports;
      const first = table.grow(Math.max(table.length, FIRST_TABLE_SIZE));
      for (let slot = table.length - 1; slot >= first; slot--) this.freeSlots.push(slot);
    }
    return this.freeSlots.pop()!;
  }

  private instantiate(translation: Translation): WebAssembly.Exports {
    if (translation.exports) return translation.exports;
    const { table, dispatch, helper, slowFloat } = this.core.exports;
    const core = { memory: this.core.memory, table, dispatch, helper, slowFloat };
    this.tableCopies++;
    return (translation.exports = new WebAssembly.Instance(translation.module, { core }).exports);
  }
}
