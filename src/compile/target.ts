import { RejectedError } from '../machine/errors.js';
import type { Constant } from './data.js';

/** What helps to find a program's code without running it. */
export interface CodeHints {
  /** Whether a number may be the address of an instruction. */
  mayBeCode(address: number): boolean;
  /** Whether a pointer may be stored here. */
  mayHoldPointer(address: number): boolean;
  /** In bytes: 4 or 8. */
  pointerSize: number;
  bigEndian: boolean;
  /** What the loader has yet to add to the pointers in the program's data. */
  bias?: number;
  /** The offset of a register in which a function finds its own address. */
  entryRegister?: number;
  /** Programs keep their variables among their instructions. */
  storesBesideCode?: boolean;
}

/** A kind of program that can be compiled. */
export interface Target {
  /** Its name in dist/runtimes. */
  runtime: string;
  hints: CodeHints;
  /** What the runtime imports. It is asked for once the machine's image has been taken, and may change the machine. */
  constants(): Record<string, Constant>;
}

export function notCompilable(what: string, advice = 'use hotblock run'): RejectedError {
  return new RejectedError('not-compilable', `cannot compile ${what}: ${advice}`);
}
