import type { OptionSpecs, OptionsOf } from '../../machine/options.js';

const OFF = [false, true] as const;
const ON = [true, false] as const;

/** They are for source and raw images. An ELF file says for itself what it needs. */
export const MIPS_OPTIONS = {
  dialect: { values: ['spim', 'mars'], description: 'which simulator to follow where the two differ' },
  endian: { values: ['little', 'big'], description: 'the byte order' },
  bare: { values: OFF, description: 'the real machine: both delays, and no pseudo-instructions' },
  delayedBranches: { values: OFF, description: 'the instruction after a branch runs before the branch is taken' },
  delayedLoads: { values: OFF, description: 'the instruction after a load sees the old value' },
  pseudoInstructions: { values: ON, description: 'accept pseudo-instructions' },
  mappedIo: { values: OFF, description: 'the console registers at 0xffff0000, and interrupts' },
  trapHandler: { values: ON, description: 'spim: the start-up code and the default exception handler' },
  startAtMain: { values: OFF, description: 'mars: start at a global main, not at the first instruction' },
} as const satisfies OptionSpecs;

export type MipsOptions = OptionsOf<typeof MIPS_OPTIONS>;
