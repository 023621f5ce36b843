import { badOption, type OptionSpecs, type OptionsOf, type ParsedSpec } from '../../machine/options.js';
import { PC_OPTIONS } from './pc/options.js';

/** The modes of a Linux program. */
export type Bits = 32 | 64;

const SYNTAXES = ['nasm', 'gas', 'fasm', 'masm'] as const;
export type Syntax = (typeof SYNTAXES)[number];

/** A choice that is recognised from the program when it is not given. */
function recognised<const Value>(values: readonly Value[], description: string): ParsedSpec<Value | undefined> {
  const parse = (value: unknown, name: string): Value => {
    const chosen = values.find((allowed) => allowed === value || String(allowed) === value);
    if (chosen === undefined) throw badOption(name, values.join(' or '), value);
    return chosen;
  };
  return {
    form: values.join('|'),
    default: undefined,
    parse,
    description: `${description}; by default it is recognised`,
  };
}

export const X86_OPTIONS = {
  machine: recognised(['linux', 'pc'], 'what the program runs on'),
  bits: recognised([16, 32, 64], 'the mode at the start of source or raw code'),
  syntax: recognised(SYNTAXES, 'of source and disassembly'),
  format: recognised(['elf', 'bin'], 'whether source becomes an ELF executable or flat bytes'),
  ...PC_OPTIONS,
} as const satisfies OptionSpecs;

export type X86Options = OptionsOf<typeof X86_OPTIONS>;
