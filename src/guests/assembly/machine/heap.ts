// First fit from low addresses, with no headers: all the bookkeeping is outside the guest's memory.

import { Operation } from '../../../../assembly/guests/assembly/opcodes.js';
import { Register, Setting } from '../../../../assembly/guests/assembly/state.js';
import { GuestFault } from '../../../machine/errors.js';
import { toHex } from '../../../machine/integer-text.js';
import { partitionPoint } from '../../../os/partition-point.js';
import type { Cpu } from './cpu.js';
import type { Services } from './services.js';

/** Each costs the host about 50 bytes. Further allocations fail as if memory were full. */
export const MAX_BLOCKS = 2 ** 21;

const NO_ROOM = -1;
const NOT_A_BLOCK = -2;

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

export function heapServices(cpu: Cpu, heap: Heap): Services {
  const ceiling = (): number =>
    cpu.has(Setting.UnmappedStack) ? cpu.memorySize : Math.min(Number(cpu.get(Register.rso)), cpu.memorySize);
  const isBlock = (address: number): boolean => address !== 0 && heap.sizeOf(address) !== undefined;

  const allocate = (): number => heap.allocate(Number(cpu.argument(1)), ceiling());
  const reallocate = (): number => {
    const [address, size] = [Number(cpu.argument(0)), BigInt.asIntN(64, cpu.argument(1))];
    if (size <= 0n) return NO_ROOM;
    if (!isBlock(address)) return NOT_A_BLOCK;
    const oldSize = heap.sizeOf(address)!;
    const moved = heap.reallocate(address, Number(size), ceiling());
    if (moved !== address && moved !== NO_ROOM) copyWithin(cpu, moved, address, oldSize);
    return moved;
  };
  const notABlock = (): GuestFault =>
    new GuestFault('bad-heap-block', `no heap block starts at ${toHex(cpu.argument(0))}`);

  const service = (place: () => number, mustSucceed: boolean) => () => {
    const result = place();
    if (mustSucceed && result === NOT_A_BLOCK) throw notABlock();
    if (mustSucceed && result === NO_ROOM) {
      const size = cpu.argument(1);
      const cause = size === 0n ? '' : `: no free range is so large in ${cpu.memorySize} bytes (the option memorySize)`;
      throw new GuestFault('out-of-memory', `cannot allocate ${size} bytes${cause}`);
    }
    cpu.stackLimit = heap.top;
    cpu.answer(result);
  };
  return {
    [Operation.HEAP_ALC]: service(allocate, true),
    [Operation.HEAP_TRY]: service(allocate, false),
    [Operation.HEAP_REA]: service(reallocate, true),
    [Operation.HEAP_TRE]: service(reallocate, false),
    [Operation.HEAP_FRE]() {
      if (!isBlock(Number(cpu.argument(0)))) throw notABlock();
      heap.free(Number(cpu.argument(0)));
      cpu.stackLimit = heap.top;
    },
  };
}

function copyWithin({ processor: { memory } }: Cpu, to: number, from: number, length: number): void {
  // Setting a typed array from another in the same buffer allows for their overlap.
  memory.write(to, memory.read(from, length));
}
