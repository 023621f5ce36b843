// What the host side of a guest provides. docs/architecture.md tells how to add one.

import type { AssembledProgram, IncludeReader } from '../asm/program.js';
import type { Environment } from '../os/environment.js';
import type { SourcePlace } from './errors.js';
import type { OptionSpecs, OptionValues } from './options.js';
import type { Processor } from './processor.js';

/** Source or an executable, as the user gave it. */
export interface ProgramFile {
  name: string;
  contents: Uint8Array | string;
  /** The bytes are machine code, whatever they look like, unless they are in an executable format. */
  isImage?: boolean;
}

export interface BuildContext {
  readInclude: IncludeReader;
  memoryLimit: number;
  /** The `performance.now()` time after which building must throw LimitReached. */
  deadline?: number;
}

export interface Guest {
  readonly id: string;
  readonly options: OptionSpecs;
  /** Whether the file could be a program for this machine. */
  recognises(file: ProgramFile): boolean;
  /** Assembles or parses. `options` have been checked against the specs. Throws RejectedError. */
  build(files: ProgramFile[], options: OptionValues, context: BuildContext): Program;
}

export interface Program {
  /** The guest can map the addresses below this. */
  readonly windowSize: number;
  /** Present if the program came from source. */
  readonly assembled?: AssembledProgram;
  /** The machine code, in the form that a job's `image` takes. */
  image(): Uint8Array;
  /** Bytes that tell this program from others, to name its translations on disk. */
  identity(): Uint8Array[];
  /** Lines of code and data beside their source, or else of the code alone. */
  listing(): Iterable<string>;
  /** Lines of source that assemble to the code. */
  disassembly(): Iterable<string>;
  /** Loads the program into a fresh processor. `warn` tells the user of something that does not stop the run. */
  start(processor: Processor, environment: Environment, warn: (message: string) => void): System;
}

export interface Register {
  bits: number;
  get(): bigint;
  set(value: bigint): void;
}

/** Where the guest is, for a person. */
export interface Whereabouts extends SourcePlace {
  /** Lines that follow a message: the source, the registers involved, the calls that led here. */
  details: string[];
}

/** All that is outside the processor while a program runs. Its methods may throw GuestFault, LimitReached and Blocked. */
export interface System {
  /** Set once the guest has stopped by itself. */
  readonly exitCode: number | undefined;
  /** The instruction count at which `advance` has something to do, or Infinity. Call `stop` when it comes nearer. */
  readonly nextEvent: number;
  /** In the order of a report. */
  registers(): Map<string, Register>;
  /** The guest's name for the register at an offset, for printing the IR. */
  nameRegister(offset: number): string;
  /** Serves an Op.Service of the instruction at `address`. It is already counted, and the pc is past it. */
  serve(kind: number, address: number): void;
  /** Handles a trap of the instruction at the pc. `address` is that of a failed access. */
  trap(kind: number, address: number): void;
  /** Called between slices: runs devices and delivers interrupts. */
  advance(): void;
  whereabouts(): Whereabouts;
  dispose(): void;
}
