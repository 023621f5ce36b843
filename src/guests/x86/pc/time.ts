import type { Processor } from '../../../machine/processor.js';

/** The 8254's input, which is the unit of all times on the board. */
export const CLOCKS_PER_SECOND = 1_193_182;
export const CLOCKS_PER_MS = Math.round(CLOCKS_PER_SECOND / 1000);

const INSTRUCTIONS_PER_CLOCK = 16;

/** Time that follows from the instruction count alone, so it is the same on every engine. */
export class VirtualTime {
  /** `skipped` is the time spent halted, in instructions. */
  state = { skipped: 0 };

  constructor(private readonly processor: Pick<Processor, 'instructions'>) {}

  get timeStamp(): number {
    return this.processor.instructions + this.state.skipped;
  }

  get now(): number {
    return Math.floor(this.timeStamp / INSTRUCTIONS_PER_CLOCK);
  }

  /** The instruction count at which it will be `time`, unless the processor halts first. */
  countAt(time: number): number {
    return time * INSTRUCTIONS_PER_CLOCK - this.state.skipped;
  }

  skipTo(time: number): void {
    this.state.skipped += Math.max(0, time * INSTRUCTIONS_PER_CLOCK - this.timeStamp);
  }
}
