// What `align` fills code with after `%use smartalign`.
import type { Padding } from '../core/fragments.js';
import type { Bits } from '../encoder/index.js';

export const NOP = 0x90;

export class SmartPadding {
  /** Longer padding is jumped over; never, if this is negative. */
  jumpAbove = 8;

  choose(_mode: string): boolean {
    return true;
  }

  forMode(_bits: Bits): Padding {
    return NOP;
  }
}
