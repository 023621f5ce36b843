// What a syntax provides, and what it is given.
import { DEFAULT_MAX_PROGRAM_BYTES } from '../../../../asm/limits.js';
import type { IncludeReader, SourceFile } from '../../../../asm/program.js';
import type { Bits } from '../encoder/instruction.js';
import type { ObjectFile } from './object-file.js';

/** Where the PC loads a boot sector, and where in its segment DOS loads a COM file. */
export const BOOT_ADDRESS = 0x7c00;
export const COM_ADDRESS = 0x100;

export interface AssemblyContext {
  /** The mode at the start of each file. */
  readonly bits: Bits;
  readonly format: 'elf' | 'bin';
  readonly machine: 'linux' | 'pc';
  readonly memoryLimit: number;
  readonly deadline: number | undefined;
  /** Both throw an Error whose message is the cause. `ObjectFile` has forms that throw SourceError. */
  readonly readInclude: IncludeReader;
  readBinary(name: string, from: string): Uint8Array;
}

/** The most that a program may take, with the space that it only reserves. */
export function maxProgramBytes({ memoryLimit }: AssemblyContext): number {
  return memoryLimit < Infinity ? memoryLimit : DEFAULT_MAX_PROGRAM_BYTES;
}

/** The folder of each syntax exports one from its index.ts, as `assemble`. It returns `object.finish()`. */
export type FrontEnd = (file: SourceFile, context: AssemblyContext) => ObjectFile;

/** Where the assemblers differ in what the core does for them. */
export interface Dialect {
  /**
   * `passes` (NASM): a value that is not yet known gets the shortest field that holds it in the end, and sizes may
   * shrink from pass to pass. `jumps` (GAS): it gets a full field; only jumps and padding vary, and jumps only grow.
   */
  readonly relaxation: 'passes' | 'jumps';
  /** A name that the file neither defines nor declares is left to the linker, rather than refused. */
  readonly undefinedIsExternal: boolean;
  /** What becomes of bytes other than 0 in a section such as `.bss`. */
  readonly dataInBss: 'ignored' | 'refused';
}
