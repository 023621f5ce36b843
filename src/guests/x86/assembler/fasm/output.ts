// The bytes that one pass makes.
import type { Budget } from '../../../../asm/budget.js';
import { SourceError } from '../../../../asm/diagnostics.js';
import { MAX_STORED_BYTES } from '../../../../asm/limits.js';
import type { Origin } from '../../../../asm/origin.js';
import type { FieldUse } from '../core/fixups.js';
import { NOP, copyInto } from '../core/index.js';
import type { Bits } from '../encoder/index.js';
import { plus, type Anchor, type Quantity } from './values.js';

export interface Mark {
  readonly offset: number;
  readonly origin: Origin;
  /** Undefined for data. */
  readonly bits: Bits | undefined;
}

export interface Relocation {
  readonly offset: number;
  readonly size: number;
  readonly anchor: Anchor | undefined;
  readonly addend: bigint;
  readonly use: FieldUse | undefined;
  readonly origin: Origin;
}

/** A section, a segment, flat output, or a virtual block. Reserved space takes no memory until data follows it. */
export class Area {
  bytes = new Uint8Array(0);
  length = 0;
  /** Up to the end of the last data. */
  stored = 0;
  readonly marks: Mark[] = [];
  readonly relocations: Relocation[] = [];
  private paddings: [start: number, end: number][] = [];

  constructor(private readonly budget: Budget) {}

  reserve(size: number): void {
    this.budget.reserve(size);
    this.length += size;
  }

  /** Reserved space that holds `nop`s if it is stored after all. */
  pad(size: number): void {
    this.reserve(size);
    this.paddings.push([this.length - size, this.length]);
  }

  /** Returns the offset of `size` new bytes. */
  claim(size: number): number {
    this.reserve(size);
    if (size > 0) this.storeUpTo(this.length);
    return this.length - size;
  }

  append(bytes: ArrayLike<number>): void {
    if (bytes.length === 0) return;
    const at = this.claim(bytes.length);
    copyInto(this.bytes, at, bytes);
  }

  storeUpTo(end: number): void {
    if (end <= this.stored) return;
    this.budget.store(end - this.stored);
    this.stored = end;
    if (end > this.bytes.length) {
      const larger = new Uint8Array(Math.max(end, Math.min(2 * this.bytes.length + 64, MAX_STORED_BYTES)));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    if (this.paddings.length === 0) return;
    for (const [start, stop] of this.paddings) this.bytes.fill(NOP, start, stop);
    this.paddings = this.paddings.filter(([, stop]) => stop > end);
  }

  mark(origin: Origin, bits: Bits | undefined): void {
    const last = this.marks.at(-1);
    if (last?.origin !== origin || last.bits !== bits) this.marks.push({ offset: this.length, origin, bits });
  }
}

/** A run of an area's bytes with addresses of its own: `org` and `virtual` each begin one. */
export class Space {
  readonly start: number;
  /** Set when another space takes over the area. */
  end: number | undefined = undefined;

  /** `id` is the same for this space in every pass. */
  constructor(
    readonly area: Area,
    readonly base: Quantity,
    readonly id: unknown,
  ) {
    this.start = area.length;
  }

  get here(): Quantity {
    return plus(this.base, BigInt(this.area.length - this.start));
  }

  /** Where in the area `size` bytes at this address are. */
  offsetOf(address: Quantity, size: number): number {
    const distance = plus(address, this.base, -1n);
    const offset = typeof distance === 'bigint' ? this.start + Number(distance) : -1;
    if (offset >= this.start && offset + size <= (this.end ?? this.area.length)) return offset;
    throw new SourceError('this address is outside what has been assembled in its addressing space');
  }
}
