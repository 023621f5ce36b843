import { partitionPoint } from '../partition-point.js';

/** From `start` up to, but without, `end`. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** A set of addresses, as sorted ranges that neither overlap nor touch. */
export class RangeSet {
  constructor(private readonly ranges: Range[] = []) {}

  get count(): number {
    return this.ranges.length;
  }

  list(): Range[] {
    return [...this.ranges];
  }

  add(start: number, end: number): void {
    const { first, found } = this.overlapping(start - 1, end + 1);
    const merged = { start: Math.min(start, found[0]?.start ?? start), end: Math.max(end, found.at(-1)?.end ?? end) };
    this.ranges.splice(first, found.length, merged);
  }

  remove(start: number, end: number): void {
    const { first, found } = this.overlapping(start, end);
    if (found.length === 0) return;
    const rests = [
      { start: found[0].start, end: start },
      { start: end, end: found[found.length - 1].end },
    ];
    this.ranges.splice(first, found.length, ...rests.filter((rest) => rest.start < rest.end));
  }

  covers(start: number, end: number): boolean {
    const range = this.ranges[this.firstEndingAfter(start)];
    return range !== undefined && range.start <= start && range.end >= end;
  }

  intersects(start: number, end: number): boolean {
    const range = this.ranges[this.firstEndingAfter(start)];
    return range !== undefined && range.start < end;
  }

  /** The parts of the set that lie in the range. */
  within(start: number, end: number): Range[] {
    const { found } = this.overlapping(start, end);
    return found.map((range) => ({ start: Math.max(start, range.start), end: Math.min(end, range.end) }));
  }

  /** The highest start of `length` addresses within `bounds` that are all outside the set. */
  highestGap(length: number, bounds: Range): number | undefined {
    let start = bounds.end - length;
    for (let i = this.ranges.length - 1; i >= 0 && this.ranges[i].end > start; i--) {
      start = Math.min(start, this.ranges[i].start - length);
    }
    return start >= bounds.start ? start : undefined;
  }

  private overlapping(start: number, end: number): { first: number; found: Range[] } {
    const first = this.firstEndingAfter(start);
    let last = first;
    while (last < this.ranges.length && this.ranges[last].start < end) last++;
    return { first, found: this.ranges.slice(first, last) };
  }

  private firstEndingAfter(address: number): number {
    return partitionPoint(this.ranges, ({ end }) => end <= address);
  }
}
