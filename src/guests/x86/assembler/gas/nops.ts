// The instructions that GAS pads code with.
import { fillWithNops, jumpOver, parseNops } from '../core/nops.js';
import type { Bits } from '../encoder/index.js';

/** Of each length from 1 up, and how many of the longest are run before it pays to jump over them. */
const PATTERNS: Record<Bits, { nops: string; most: number }> = {
  16: { nops: '90 6690 8d7400 8db40000', most: 2 },
  32: { nops: '90 6690 8d7600 8d742600 8d74260090 8db600000000 8db42600000000', most: 2 },
  64: {
    nops: `90 6690 0f1f00 0f1f4000 0f1f440000 660f1f440000 0f1f8000000000 0f1f840000000000 660f1f840000000000
      662e0f1f840000000000 66662e0f1f840000000000`,
    most: 7,
  },
};

const parsed: Partial<Record<Bits, Uint8Array[]>> = {};

/** Outside 16-bit code the choice follows the file's width, not the mode. `longest` limits each instruction. */
export function nopsFor(bits: Bits, fileBits: Bits, longest = Infinity): (size: number) => Uint8Array {
  const kind = bits === 16 ? 16 : fileBits === 64 ? 64 : 32;
  const nops = (parsed[kind] ??= parseNops(PATTERNS[kind].nops)).slice(0, longest);
  return (size) => {
    const bytes = new Uint8Array(size);
    const isLong = Math.floor(size / nops.length) > PATTERNS[kind].most;
    const jump = isLong ? jumpOver(size, 4, bits === 16 ? [0x66] : []) : [];
    bytes.set(jump);
    fillWithNops(bytes, jump.length, nops);
    return bytes;
  };
}
