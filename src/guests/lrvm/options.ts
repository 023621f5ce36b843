import type { OptionSpecs, OptionsOf } from '../../machine/options.js';

export const LRVM_OPTIONS = {
  board: {
    form: 'FILE',
    default: undefined,
    takesFile: true,
    // board/description.ts checks it, and is loaded only for this guest.
    parse: (value: unknown): unknown => value,
    description: 'the devices, as a JSON list; by default ROM, RAM, displays, keyboards and a clock',
  },
  vectorAtZero: { values: [false, true], description: 'an exception while ev is 0 goes to address 0, and is no fault' },
} as const satisfies OptionSpecs;

export type LrvmOptions = OptionsOf<typeof LRVM_OPTIONS>;
