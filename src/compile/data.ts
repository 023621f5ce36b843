// Lays out the constants that a runtime imports. assembly/standalone/data.ts reads them.

import { alignUp } from '../os/alignment.js';
import { encodeText } from '../os/bytes.js';

/** Text and bytes become the address of `Bytes`, and an array that of a `List`, which may be read as a structure. */
export type Constant = number | boolean | string | Uint8Array | readonly Constant[];

export interface Segment {
  address: number;
  bytes: Uint8Array;
}

const WORD = 4;

export class DataArea {
  private buffer = new Uint8Array(1 << 16);
  private view = new DataView(this.buffer.buffer);
  private size = 0;
  private readonly placed = new Map<Constant, number>();

  constructor(private readonly start: number) {}

  get segment(): Segment {
    return { address: this.start, bytes: this.buffer.subarray(0, this.size) };
  }

  /** The word that stands for a constant. One that is given twice is laid out once. */
  add(constant: Constant): number {
    if (typeof constant === 'number' || typeof constant === 'boolean') return Number(constant) | 0;
    if (!this.placed.has(constant)) this.placed.set(constant, (this.start + this.place(constant)) | 0);
    return this.placed.get(constant)!;
  }

  private place(constant: Exclude<Constant, number | boolean>): number {
    const contents = typeof constant === 'string' ? encodeText(constant) : constant;
    if (contents instanceof Uint8Array) {
      const offset = this.allocate(contents.length, contents.length);
      this.buffer.set(contents, offset);
      return offset;
    }
    const words = contents.map((item) => this.add(item));
    const offset = this.allocate(words.length, words.length * WORD);
    words.forEach((word, index) => this.view.setInt32(offset + index * WORD, word, true));
    return offset;
  }

  private allocate(length: number, bytes: number): number {
    const offset = this.size + WORD;
    this.size = offset + alignUp(bytes, WORD);
    if (this.size > this.buffer.length) {
      const larger = new Uint8Array(2 * this.size);
      larger.set(this.buffer);
      this.buffer = larger;
      this.view = new DataView(larger.buffer);
    }
    this.view.setUint32(offset - WORD, length, true);
    return offset;
  }
}

/** A run of zeros this long is left out. It keeps a module within the 100,000 segments that hosts allow. */
const SHORTEST_GAP = 8192;

/** The parts of a segment that a zeroed memory needs. */
export function withoutZeros({ address, bytes }: Segment): Segment[] {
  const parts: Segment[] = [];
  for (let start = 0; start < bytes.length; start++) {
    if (bytes[start] === 0) continue;
    let last = start;
    for (let at = start; at < bytes.length && at - last < SHORTEST_GAP; at++) if (bytes[at] !== 0) last = at;
    parts.push({ address: address + start, bytes: bytes.subarray(start, last + 1) });
    start = last;
  }
  return parts;
}
