// What `align` fills code with after `%use smartalign`.
import type { Padding } from '../core/fragments.js';
import { NOP, fillWithNops, jumpOver, parseNops } from '../core/nops.js';
import type { Bits } from '../encoder/index.js';

const PREFIXED = '90 6690 666690 66666690 6666669090 666666906690 66666690666690 6666669066666690';
const LONG = '90 6690 0f1f00 0f1f4000 0f1f440000 660f1f440000 0f1f8000000000 0f1f840000000000';
const LONGER_16 = '8db4000090 8db4000089ff 8db400008d7d00 8db400008dbd0000';

/** By mode and bits. */
const FILLERS = new Map<string, Record<Bits, string>>([
  ['nop', { 16: '90', 32: '90', 64: '90' }],
  [
    'generic',
    {
      16: `90 89f6 8d7400 8db40000 ${LONGER_16}`,
      32: '90 89f6 8d7600 8d742600 908d742600 8db600000000 8db42600000000',
      64: PREFIXED,
    },
  ],
  [
    'k7',
    {
      16: `90 6690 666690 66666690 ${LONGER_16}`,
      32: '90 8bc0 8d0420 8d442000 8d44200090 8d8000000000 8d040500000000',
      64: PREFIXED,
    },
  ],
  ['k8', { 16: PREFIXED, 32: PREFIXED, 64: PREFIXED }],
  ['p6', { 16: '90 6690 0f1f00 0f1f4000', 32: LONG, 64: LONG }],
]);

export class SmartPadding {
  /** Longer padding is jumped over; never, if this is negative. */
  jumpAbove = 8;
  private mode = 'generic';

  /** Returns whether there is such a mode. */
  choose(mode: string): boolean {
    if (!FILLERS.has(mode)) return false;
    this.mode = mode;
    this.jumpAbove = mode === 'generic' ? 8 : 16;
    return true;
  }

  forMode(bits: Bits): Padding {
    const { jumpAbove } = this;
    const nops = parseNops(FILLERS.get(this.mode)![bits]);
    return (size) => {
      const bytes = new Uint8Array(size).fill(NOP);
      if (jumpAbove >= 0 && size > Math.max(jumpAbove, 1)) bytes.set(jumpOver(size, bits === 16 ? 2 : 4));
      else fillWithNops(bytes, 0, nops);
      return bytes;
    };
  }
}
