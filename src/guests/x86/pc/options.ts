import {
  badOption,
  integerOption,
  type OptionSpecs,
  type OptionsOf,
  type ParsedSpec,
} from '../../../machine/options.js';

export type Drive = 'floppy' | 'disk';

const drive: ParsedSpec<Drive | undefined> = {
  form: 'floppy|disk',
  default: undefined,
  description: 'pc: what the boot disk is; by default a floppy, if it fits one',
  parse(value, name) {
    if (value === 'floppy' || value === 'disk') return value;
    throw badOption(name, 'floppy or disk', value);
  },
};

const saveDisk: ParsedSpec<string | undefined> = {
  form: 'PATH',
  default: undefined,
  description: 'pc: where to write the disk, with its changes, when the run stops',
  parse(value, name) {
    if (typeof value === 'string' && value !== '') return value;
    throw badOption(name, "a file's name", value);
  },
};

export const PC_OPTIONS = {
  drive,
  saveDisk,
  screen: {
    values: ['auto', 'off', 'final'],
    description: 'pc: show the text screen if the output is a terminal, never, or as plain text when the run stops',
  },
  ramMiB: integerOption('pc: the size of the memory', { min: 2, max: 256, default: 32 }),
} as const satisfies OptionSpecs;

export type PcOptions = OptionsOf<typeof PC_OPTIONS> & {
  syntax?: 'nasm' | 'gas' | 'fasm' | 'masm';
  bits?: 16 | 32 | 64;
};
