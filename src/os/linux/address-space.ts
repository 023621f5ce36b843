import { type GuestMemory, PAGE_SIZE, Rights } from '../../machine/guest-memory.js';
import { pageCeil, pageFloor } from '../alignment.js';
import type { FileHandle } from '../files/file-system.js';
import { SystemError } from '../system-error.js';
import { type Range, RangeSet } from './range-set.js';

export const STACK_SIZE = 8 << 20;

/** Kept free below the stack, and wide enough that a frame with a large array does not step over it. */
const STACK_GUARD_SIZE = 64 << 20;

/** Linux's usual mmap_min_addr. */
export const LOWEST_MAPPING = 0x10000;

/** Linux's usual max_map_count, though neighbours count as one here. It bounds the search for a free range. */
const MAX_MAPPINGS = 65_530;

/** Each is the code of a library. The oldest are forgotten. */
const MAX_ORIGINS = 1024;

/** A frame is smaller than this, or else its access is not told from a wild one. */
const FRAME_REACH = 64 << 10;

type Origin = Range & { path: string; offset: number };

export interface AddressSpaceState {
  mapped: Range[];
  fromFiles: Range[];
  origins: Origin[];
  heap: Range;
  readImpliesExecute: boolean;
}

/**
 * Which pages a process has. From the bottom: the program, its heap, free space, mappings (which grow down),
 * the guard and the stack. Addresses and lengths are whole pages, except for the break.
 */
export class AddressSpace {
  readonly stack: Range;
  readonly guard: Range;
  readImpliesExecute = false;
  private mapped = new RangeSet();
  private fromFiles = new RangeSet();
  private origins: Origin[] = [];
  private heapStart = 0;
  private heapEnd = 0;

  constructor(
    private readonly memory: GuestMemory,
    userSpaceEnd: number,
  ) {
    const end = pageFloor(Math.min(userSpaceEnd, memory.size));
    this.stack = { start: end - STACK_SIZE, end };
    this.guard = { start: this.stack.start - STACK_GUARD_SIZE, end: this.stack.start };
  }

  save(): AddressSpaceState {
    const { origins, readImpliesExecute } = this;
    const heap = { start: this.heapStart, end: this.heapEnd };
    return { mapped: this.mapped.list(), fromFiles: this.fromFiles.list(), origins, heap, readImpliesExecute };
  }

  restore({ mapped, fromFiles, origins, heap, readImpliesExecute }: AddressSpaceState): void {
    this.mapped = new RangeSet([...mapped]);
    this.fromFiles = new RangeSet([...fromFiles]);
    this.origins = origins;
    this.heapStart = heap.start;
    this.heapEnd = heap.end;
    this.readImpliesExecute = readImpliesExecute;
  }

  /** For pages that the embedder maps or unmaps. */
  note(address: number, length: number, isMapped: boolean): void {
    const end = Math.min(address + length, this.stack.end);
    if (address >= end) return;
    if (isMapped) this.mapped.add(address, end);
    else this.mapped.remove(address, end);
    this.forgetFiles(address, length);
  }

  startHeap(address: number): void {
    this.heapStart = this.heapEnd = address;
  }

  /** Returns the new break, which is the old one if `address` is out of reach. */
  moveBreak(address: number, beforeRelease: (address: number, length: number) => void): number {
    if (address < this.heapStart || address > this.guard.start) return this.heapEnd;
    const [oldEnd, newEnd] = [pageCeil(this.heapEnd), pageCeil(address)];
    if (newEnd > oldEnd) {
      if (!this.isFree(oldEnd, newEnd - oldEnd) || this.isFull) return this.heapEnd;
      this.map(oldEnd, newEnd - oldEnd, Rights.Read | Rights.Write);
    } else if (newEnd < oldEnd) {
      beforeRelease(newEnd, oldEnd - newEnd);
      this.release(newEnd, oldEnd - newEnd);
    }
    return (this.heapEnd = address);
  }

  isMapped(address: number, length: number): boolean {
    return this.mapped.covers(address, address + length);
  }

  isFree(address: number, length: number): boolean {
    return !this.mapped.intersects(address, address + length);
  }

  /** Where a new mapping can go: at `hint`, or else as high as possible below `end`. */
  findFree(length: number, hint = 0, end = Infinity): number {
    const address = hint + length <= end && this.isAvailable(hint, length) ? hint : this.highestGap(length, end);
    if (address === undefined) throw new SystemError('ENOMEM');
    return address;
  }

  /** Zero-filled pages, in place of what was there. */
  map(address: number, length: number, rights: Rights): void {
    if (address + length > this.stack.end || this.isFull) throw new SystemError('ENOMEM');
    this.memory.map(address, length, this.effective(rights));
    this.mapped.add(address, address + length);
    this.forgetFiles(address, length);
  }

  /** Maps a few instructions of the system's own at the foot of the guard, out of the program's way. */
  addCode(code: Uint8Array): number {
    const address = this.guard.start;
    this.map(address, PAGE_SIZE, Rights.Execute);
    this.fill(address, code);
    return address;
  }

  /** Puts a file's bytes in mapped pages, whatever their rights. */
  fill(address: number, bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.memory.poke(address, bytes);
    this.fromFiles.add(pageFloor(address), pageCeil(address + bytes.length));
  }

  /** As `fill`, with what a file has at `offset`. */
  fillFrom(address: number, length: number, file: FileHandle, offset: number): void {
    const available = Math.min(length, file.stat().size - offset);
    if (available <= 0) return;
    file.readInto(offset, this.memory.claim(address, available));
    this.fromFiles.add(address, pageCeil(address + available));
  }

  /** Remembers which file some code came from, to name it in a fault. */
  noteOrigin(address: number, length: number, path: string, offset: number): void {
    this.origins = [{ start: address, end: address + length, path, offset }, ...this.origins.slice(0, MAX_ORIGINS - 1)];
  }

  originOf(address: number): { path: string; offset: number } | undefined {
    const origin = this.origins.find(({ start, end }) => address >= start && address < end);
    if (!origin || !this.fromFiles.covers(address, address + 1)) return undefined;
    return { path: origin.path, offset: origin.offset + address - origin.start };
  }

  /** Whether the address is near the stack pointer, in the guard that a C library leaves below a thread's stack. */
  guardsStack(address: number, stackPointer: number): boolean {
    return Math.abs(address - stackPointer) < FRAME_REACH && this.memory.rightsAt(address) === Rights.None;
  }

  /** All that is mapped, by address. */
  list(): (Range & { rights: Rights })[] {
    return this.mapped.within(0, this.stack.end).flatMap(({ start, end }) => this.runs(start, end));
  }

  unmap(address: number, length: number): void {
    const makesHole = this.mapped.covers(address - 1, address + length + 1);
    if (makesHole && this.isFull) throw new SystemError('ENOMEM');
    this.release(address, length);
  }

  protect(address: number, length: number, rights: Rights): void {
    if (!this.isMapped(address, length)) throw new SystemError('ENOMEM');
    this.memory.protect(address, length, this.effective(rights));
  }

  /** Zeroes the pages, except those from a file: they keep their bytes, as the file may be closed. */
  discard(address: number, length: number): void {
    const end = address + length;
    let start = address;
    for (const kept of [...this.fromFiles.within(address, end), { start: end, end }]) {
      for (const run of this.runs(start, kept.start)) this.memory.map(run.start, run.end - run.start, run.rights);
      start = kept.end;
    }
  }

  /** Makes a mapping longer, and returns where it is then. */
  grow(address: number, oldLength: number, newLength: number, mayMove: boolean): number {
    if (this.isAvailable(address + oldLength, newLength - oldLength)) {
      this.map(address + oldLength, newLength - oldLength, this.rightsAt(address));
      return address;
    }
    if (!mayMove) throw new SystemError('ENOMEM');
    // A move copies, so leave room above: a block that grows a page at a time would otherwise move every time.
    const target = this.highestGap(2 * newLength) ?? this.findFree(newLength);
    this.move(address, oldLength, target, newLength);
    return target;
  }

  /** The two ranges must not overlap. */
  move(from: number, oldLength: number, to: number, newLength: number): void {
    const kept = Math.min(oldLength, newLength);
    // Pages with different rights are different mappings to Linux, which moves only one.
    if (this.runs(from, from + kept).length > 1) throw new SystemError('EFAULT');
    this.map(to, newLength, this.rightsAt(from));
    for (const { start, end } of this.fromFiles.within(from, from + kept)) {
      this.fromFiles.add(start - from + to, end - from + to);
    }
    // Page by page, and not the empty ones, so that the move uses no more of the memory limit than the block did.
    for (let offset = 0; offset < kept; offset += PAGE_SIZE) {
      const page = this.memory.peek(from + offset, PAGE_SIZE);
      if (isZero(page)) continue;
      const bytes = page.slice();
      this.memory.unmap(from + offset, PAGE_SIZE);
      this.memory.poke(to + offset, bytes);
    }
    this.release(from, oldLength);
  }

  private get isFull(): boolean {
    return this.mapped.count >= MAX_MAPPINGS;
  }

  private isAvailable(address: number, length: number): boolean {
    return address >= LOWEST_MAPPING && address + length <= this.guard.start && this.isFree(address, length);
  }

  private highestGap(length: number, end = Infinity): number | undefined {
    return this.mapped.highestGap(length, { start: LOWEST_MAPPING, end: Math.min(end, this.guard.start) });
  }

  private release(address: number, length: number): void {
    for (const { start, end } of this.mapped.within(address, address + length)) this.memory.unmap(start, end - start);
    this.mapped.remove(address, address + length);
    this.forgetFiles(address, length);
  }

  private forgetFiles(address: number, length: number): void {
    if (!this.fromFiles.intersects(address, address + length)) return;
    this.fromFiles.remove(address, address + length);
    this.origins = this.origins.filter(({ start, end }) => start < address || end > address + length);
  }

  /** As on the hardware, a page that can be used at all can be read. */
  private effective(rights: Rights): Rights {
    return rights === Rights.None ? rights : rights | Rights.Read | (this.readImpliesExecute ? Rights.Execute : 0);
  }

  private rightsAt(address: number): Rights {
    return this.memory.rightsAt(address) ?? Rights.None;
  }

  /** Cuts a mapped range wherever the rights change. */
  private runs(start: number, end: number): (Range & { rights: Rights })[] {
    const runs: { start: number; end: number; rights: Rights }[] = [];
    for (let page = start; page < end; page += PAGE_SIZE) {
      const rights = this.rightsAt(page);
      const last = runs.at(-1);
      if (last?.rights === rights) last.end += PAGE_SIZE;
      else runs.push({ start: page, end: page + PAGE_SIZE, rights });
    }
    return runs;
  }
}

function isZero(page: Uint8Array): boolean {
  const words = new Int32Array(page.buffer, page.byteOffset, PAGE_SIZE / 4);
  for (let i = 0; i < words.length; i++) if (words[i] !== 0) return false;
  return true;
}
