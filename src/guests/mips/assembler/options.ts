import type { AssembledProgram, IncludeReader } from '../../../asm/program.js';

export type MipsDialect = 'spim' | 'mars';

export interface MipsAssemblyOptions {
  /** By default `spim`. */
  dialect?: MipsDialect;
  bigEndian?: boolean;
  /** Implies both delays and no pseudo-instruction names; `.data` starts at 0x10000000, and immediates are cut. */
  bare?: boolean;
  delayedBranches?: boolean;
  delayedLoads?: boolean;
  /** False refuses the names of pseudo-instructions. */
  pseudoInstructions?: boolean;
  /** Without it, `.include` is an error. */
  readInclude?: IncludeReader;
  /** Where a plain `.text`, `.ktext` and `.kdata` begin. */
  origins?: { text?: number; ktext?: number; kdata?: number };
  /** The most bytes that the program may store and reserve. */
  maxBytes?: number;
  /** The `performance.now()` time after which assembly throws `LimitReached`. */
  deadline?: number;
}

/** Its sections are `text`, `data`, `ktext` and `kdata`. Text segments hold nothing but instruction words. */
export interface MipsProgram extends AssembledProgram {
  bigEndian: boolean;
  /** The address after the last static user data, reserved space included. */
  dataEnd: number;
  kernelDataEnd: number;
  /** For each instruction that names an undefined label, its address and the label. Its first word is 0xffffffff. */
  undefinedLabels: Map<number, string>;
}

/** The options that decide what source means, with their defaults and implications applied. */
export interface Settings {
  mars: boolean;
  bigEndian: boolean;
  bare: boolean;
  delayedBranches: boolean;
  delayedLoads: boolean;
  pseudoInstructions: boolean;
}

export function settingsOf(options: MipsAssemblyOptions): Settings {
  const bare = options.bare ?? false;
  return {
    mars: options.dialect === 'mars',
    bigEndian: options.bigEndian ?? false,
    bare,
    delayedBranches: bare || (options.delayedBranches ?? false),
    delayedLoads: bare || (options.delayedLoads ?? false),
    pseudoInstructions: !bare && (options.pseudoInstructions ?? true),
  };
}
