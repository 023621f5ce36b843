import { badOption, type OptionSpecs, type OptionsOf, type ParsedSpec } from '../../machine/options.js';

export type Bits = 32 | 64;

const bits: ParsedSpec<Bits | undefined> = {
  form: '64|32',
  default: undefined,
  description: 'the mode of raw machine code; an ELF file says for itself',
  parse(value, name) {
    const number = typeof value === 'string' ? Number(value) : value;
    if (number === 32 || number === 64) return number;
    throw badOption(name, '32 or 64 for a Linux program', value);
  },
};

export const X86_OPTIONS = {
  machine: { values: ['linux'], description: 'what the program runs on' },
  bits,
  syntax: { values: ['nasm', 'gas', 'fasm', 'masm'], description: 'of disassembly: AT&T for gas, and otherwise Intel' },
} as const satisfies OptionSpecs;

export type X86Options = OptionsOf<typeof X86_OPTIONS>;
