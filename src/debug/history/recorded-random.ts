import type { RandomSource } from '../../os/random.js';
import { Tape, momentOf, type Entry, type Head } from './tape.js';

export class RecordedRandom extends Tape<Required<Entry>> implements RandomSource {
  constructor(
    private readonly source: RandomSource,
    private readonly head: Head,
  ) {
    super();
  }

  fill(bytes: Uint8Array): void {
    this.draw(bytes, 'fill');
  }

  fillCheaply(bytes: Uint8Array): void {
    this.draw(bytes, 'fillCheaply');
  }

  private draw(bytes: Uint8Array, how: 'fill' | 'fillCheaply'): void {
    const recorded = this.peek();
    if (recorded) {
      this.skip();
      return bytes.set(recorded.bytes.subarray(0, bytes.length));
    }
    this.source[how](bytes);
    this.record({ ...momentOf(this.head), bytes: bytes.slice() });
  }
}
