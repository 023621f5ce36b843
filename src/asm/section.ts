import { hex32 } from '../machine/errors.js';
import type { Budget } from './budget.js';
import { limitError } from './diagnostics.js';
import { LineMap } from './line-map.js';
import type { Origin } from './origin.js';
import type { Segment } from './program.js';

/** A gap in data up to this many bytes is stored as zeros, so that padding does not split a segment. */
const MAX_FILLED_GAP = 64;
const FIRST_CAPACITY = 256;
const NO_BYTES = new Uint8Array(0);

export interface SectionKind {
  name: string;
  /** The addresses that it may use, the second excluded. */
  lowest: number;
  limit: number;
  /** Gaps in code are never filled: a zero could be an instruction. */
  code: boolean;
}

/** Bytes that are contiguous both in the guest and in the section's buffer. */
interface Run {
  address: number;
  offset: number;
  length: number;
  origin: Origin;
}

/** A location counter and the bytes stored through it. Space that is skipped takes no memory. */
export class Section {
  /** Holds the runs in the order written. It is replaced as it grows, so keep offsets rather than views. */
  bytes = NO_BYTES;
  /** The address after the highest byte stored or skipped, and at least the first address. */
  end: number;
  readonly lines = new LineMap();
  private used = 0;
  private readonly runs: Run[] = [];
  private open: Run | undefined;

  constructor(
    readonly kind: SectionKind,
    public address: number,
    private readonly bigEndian: boolean,
    private readonly budget: Budget,
  ) {
    this.end = address;
  }

  moveTo(address: number): void {
    this.address = address;
    this.open = undefined;
  }

  skip(size: number): void {
    this.budget.reserve(size);
    this.address += size;
    if (this.address > this.kind.limit) {
      throw limitError(`the ${this.kind.name} section must end before ${hex32(this.kind.limit)}`);
    }
    if (this.address > this.end) this.end = this.address;
  }

  /** Takes the next `size` bytes, all zero, and returns their offset in `bytes`. */
  claim(size: number, origin: Origin): number {
    if (size === 0) return this.used;
    const { address } = this;
    this.skip(size);
    let run = this.open;
    let gap = run === undefined ? Infinity : address - run.address - run.length;
    if (run === undefined || gap > (this.kind.code ? 0 : MAX_FILLED_GAP)) {
      run = this.open = { address, offset: this.used, length: 0, origin };
      this.runs.push(run);
      gap = 0;
    }
    this.budget.store(gap + size);
    run.length += gap + size;
    this.used += gap + size;
    if (this.used > this.bytes.length) this.grow();
    this.lines.add(address, size, origin);
    return this.used - size;
  }

  /** Sets the bits of `value` in the integer of `size` bytes, at most four, at `offset`. */
  setBits(offset: number, size: number, value: number): void {
    const { bytes, bigEndian } = this;
    for (let i = 0; i < size; i++) bytes[offset + (bigEndian ? size - 1 - i : i)] |= value >> (8 * i);
  }

  /** Makes `count` items of the one at `offset`. */
  repeat(offset: number, size: number, count: number): void {
    const total = size * count;
    for (let done = size; done < total; done *= 2) {
      this.bytes.copyWithin(offset + done, offset, offset + Math.min(done, total - done));
    }
  }

  /** The bytes in ascending order. Where two statements stored at one address, the later one wins. */
  segments(onOverlap: (address: number, later: Origin) => void): Segment[] {
    const sorted = this.runs.toSorted((a, b) => a.address - b.address);
    const segments: Segment[] = [];
    for (let first = 0, next = 1; first < sorted.length; first = next++) {
      let furthest = sorted[first];
      for (; next < sorted.length && sorted[next].address <= endOf(furthest); next++) {
        const run = sorted[next];
        if (run.address < endOf(furthest))
          onOverlap(run.address, (run.offset > furthest.offset ? run : furthest).origin);
        if (endOf(run) > endOf(furthest)) furthest = run;
      }
      const { address } = sorted[first];
      const bytes = this.join(sorted.slice(first, next), endOf(furthest) - address);
      segments.push({ section: this.kind.name, address, bytes });
    }
    return segments;
  }

  private join(runs: Run[], size: number): Uint8Array {
    const view = ({ offset, length }: Run): Uint8Array => this.bytes.subarray(offset, offset + length);
    if (runs.length === 1) return view(runs[0]);
    const start = runs[0].address;
    const joined = new Uint8Array(size);
    for (const run of runs.sort((a, b) => a.offset - b.offset)) joined.set(view(run), run.address - start);
    return joined;
  }

  private grow(): void {
    const larger = new Uint8Array(Math.max(this.used, 2 * this.bytes.length, FIRST_CAPACITY));
    larger.set(this.bytes);
    this.bytes = larger;
  }
}

function endOf(run: Run): number {
  return run.address + run.length;
}
