import type { Origin } from '../../../../asm/origin.js';
import type { Bits } from '../encoder/instruction.js';

/** From here on the bytes come from this line. */
export interface LineMark {
  /** The index of a fragment, and the distance from its end. */
  fragment: number;
  offset: number;
  origin: Origin;
  /** The mode of instructions; undefined for data. */
  bits: Bits | undefined;
}

const MARK_LENGTH = 6;
const NO_MARKS = new Uint32Array(0);

/** A section's marks, kept as numbers: an object for each line would keep the garbage collector busy. */
export class LineMarks {
  private numbers = NO_MARKS;
  private length = 0;
  /** An origin for each run of marks that share a file and a caller. */
  private readonly contexts: Origin[] = [];
  private latest: Origin | undefined = undefined;
  private latestBits: Bits | undefined = undefined;

  add(fragment: number, offset: number, origin: Origin, bits: Bits | undefined): void {
    const { latest } = this;
    if (origin === latest && bits === this.latestBits) return;
    if (origin.file !== latest?.file || origin.caller !== latest.caller) this.contexts.push(origin);
    this.latest = origin;
    this.latestBits = bits;
    if (this.length === this.numbers.length) {
      const larger = new Uint32Array(4 * Math.max(this.length, MARK_LENGTH));
      larger.set(this.numbers);
      this.numbers = larger;
    }
    const { numbers } = this;
    numbers[this.length++] = fragment;
    numbers[this.length++] = offset;
    numbers[this.length++] = this.contexts.length - 1;
    numbers[this.length++] = origin.line;
    numbers[this.length++] = origin.start;
    numbers[this.length++] = bits ?? 0;
  }

  all(): LineMark[] {
    const marks: LineMark[] = [];
    for (let at = 0; at < this.length; at += MARK_LENGTH) {
      const [fragment, offset, context, line, start, bits] = this.numbers.subarray(at, at + MARK_LENGTH);
      const { file, caller } = this.contexts[context];
      marks.push({ fragment, offset, origin: { file, line, start, caller }, bits: (bits as Bits) || undefined });
    }
    return marks;
  }
}
