// First fit from low addresses, with no headers: all the bookkeeping is outside the guest's memory.

import { partitionPoint } from '../../../os/partition-point.js';

/** Each costs the host about 50 bytes. Further allocations fail as if memory were full. */
export const MAX_BLOCKS = 2 ** 21;

export const NO_ROOM = -1;

interface Hole {
  start: number;
  end: number;
}

export class Heap {
  private readonly sizes = new Map<number, number>();
  /** The free ranges below `top`, in order. No two touch. */
  private readonly holes: Hole[] = [];
  /** No hole is larger, so a larger request need not look at them. */
  private holeBound = 0;

  /** The end of the highest block, or of the program. */
  top: number;

  constructor(private readonly programEnd: number) {
    this.top = programEnd;
  }

  save(): [address: number, size: number][] {
    return [...this.sizes].sort(([a], [b]) => a - b);
  }

  restore(blocks: readonly [address: number, size: number][]): void {
    this.sizes.clear();
    this.holes.length = this.holeBound = 0;
    this.top = this.programEnd;
    for (const [address, size] of blocks) this.take(address, size);
  }

  sizeOf(address: number): number | undefined {
    return this.sizes.get(address);
  }

  /** Gives the block's address, or NO_ROOM. No block may reach above `ceiling`. */
  allocate(size: number, ceiling: number): number {
    if (size === 0 || this.sizes.size === MAX_BLOCKS) return NO_ROOM;
    const address = this.firstHole(size) ?? this.top;
    if (address === this.top && address + size > ceiling) return NO_ROOM;
    this.take(address, size);
    return address;
  }

  free(start: number): void {
    const { holes } = this;
    const freed = { start, end: start + this.sizes.get(start)! };
    this.sizes.delete(start);
    const after = partitionPoint(holes, (hole) => hole.start < start);
    const first = holes[after - 1]?.end === start ? after - 1 : after;
    const last = holes[after]?.start === freed.end ? after + 1 : after;
    if (first < after) freed.start = holes[first].start;
    if (last > after) freed.end = holes[after].end;
    if (freed.end === this.top) {
      this.top = freed.start;
      holes.length = first;
    } else {
      holes.splice(first, last - first, freed);
      this.holeBound = Math.max(this.holeBound, freed.end - freed.start);
    }
  }

  /** Stays in place if it can. On failure nothing changes. */
  reallocate(address: number, size: number, ceiling: number): number {
    const oldSize = this.sizes.get(address)!;
    this.free(address);
    const end = address >= this.top ? Math.max(ceiling, address + oldSize) : this.holes[this.holeAround(address)].end;
    if (address + size <= end) {
      this.take(address, size);
      return address;
    }
    const moved = this.allocate(size, ceiling);
    if (moved === NO_ROOM) this.take(address, oldSize);
    return moved;
  }

  private firstHole(size: number): number | undefined {
    if (size > this.holeBound) return undefined;
    const found = this.holes.find(({ start, end }) => end - start >= size);
    if (!found) this.holeBound = size - 1;
    return found?.start;
  }

  private holeAround(address: number): number {
    return partitionPoint(this.holes, (hole) => hole.end <= address);
  }

  /** The range must be free. */
  private take(address: number, size: number): void {
    this.sizes.set(address, size);
    const index = this.holeAround(address);
    const { start, end } = this.holes[index] ?? { start: this.top, end: address + size };
    const left = [
      { start, end: address },
      { start: address + size, end },
    ];
    this.holes.splice(index, 1, ...left.filter((hole) => hole.start < hole.end));
    this.holeBound = Math.max(this.holeBound, address - start);
    this.top = Math.max(this.top, address + size);
  }
}
