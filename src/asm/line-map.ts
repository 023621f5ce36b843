import { sourceLine, type Origin } from './origin.js';
import type { SourceLine } from './program.js';

/** The numbers of an entry. They are not objects, a million of which would keep the garbage collector busy. */
const ADDRESS = 0;
const SIZE = 1;
const CONTEXT = 2;
const LINE = 3;
const LINE_START = 4;
const ENTRY_LENGTH = 5;

/** Few enough to be allocated on the JavaScript heap, which is much quicker. */
const FIRST_CAPACITY = 3 * ENTRY_LENGTH;

/** Which source line made each range of addresses. */
export class LineMap {
  private entries = new Uint32Array(FIRST_CAPACITY);
  private length = 0;
  /** An origin for each run of entries that share a file and a caller. */
  private readonly contexts: Origin[] = [];
  private latest: Origin | undefined;
  /** The entries' positions by ascending address, made at the first look-up: most runs never ask. */
  private order: number[] | undefined;

  add(address: number, size: number, origin: Origin): void {
    const last = this.length - ENTRY_LENGTH;
    if (origin === this.latest && this.entries[last + ADDRESS] + this.entries[last + SIZE] === address) {
      this.entries[last + SIZE] += size;
      return;
    }
    if (origin.file !== this.latest?.file || origin.caller !== this.latest.caller) this.contexts.push(origin);
    this.latest = origin;
    if (this.length === this.entries.length) this.grow();
    const { entries, length } = this;
    entries[length + ADDRESS] = address;
    entries[length + SIZE] = size;
    entries[length + CONTEXT] = this.contexts.length - 1;
    entries[length + LINE] = origin.line;
    entries[length + LINE_START] = origin.start;
    this.length += ENTRY_LENGTH;
  }

  lineAt(address: number): SourceLine | undefined {
    const { entries } = this;
    const order = (this.order ??= this.sortedPositions());
    let low = 0;
    let high = order.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (entries[order[middle] + ADDRESS] <= address) low = middle + 1;
      else high = middle;
    }
    if (low === 0) return undefined;
    const at = order[low - 1];
    if (address >= entries[at + ADDRESS] + entries[at + SIZE]) return undefined;
    const { file, caller } = this.contexts[entries[at + CONTEXT]];
    const line = sourceLine({ file, line: entries[at + LINE], start: entries[at + LINE_START] });
    return caller === undefined ? line : { ...line, caller };
  }

  private sortedPositions(): number[] {
    const positions: number[] = [];
    for (let at = 0; at < this.length; at += ENTRY_LENGTH) positions.push(at);
    return positions.sort((a, b) => this.entries[a + ADDRESS] - this.entries[b + ADDRESS]);
  }

  private grow(): void {
    const larger = new Uint32Array(4 * this.length);
    larger.set(this.entries);
    this.entries = larger;
  }
}
