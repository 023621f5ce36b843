import type { Origin } from './origin.js';

/** Which statement made each range of addresses. */
export class LineMap {
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];
  private readonly origins: Origin[] = [];
  /** Indices by ascending address, made at the first look-up: most runs never ask. */
  private order: number[] | undefined;

  add(start: number, end: number, origin: Origin): void {
    const last = this.origins.length - 1;
    if (last >= 0 && this.origins[last] === origin && this.ends[last] === start) {
      this.ends[last] = end;
      return;
    }
    this.starts.push(start);
    this.ends.push(end);
    this.origins.push(origin);
  }

  originAt(address: number): Origin | undefined {
    const { starts } = this;
    const order = (this.order ??= starts.map((_, i) => i).sort((a, b) => starts[a] - starts[b]));
    let low = 0;
    let high = order.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (starts[order[middle]] <= address) low = middle + 1;
      else high = middle;
    }
    return low > 0 && address < this.ends[order[low - 1]] ? this.origins[order[low - 1]] : undefined;
  }
}
