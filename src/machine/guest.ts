// What the host side of a guest provides. docs/architecture.md tells how to add one.

import type { AssembledProgram, IncludeReader, SourceLine } from '../asm/program.js';
import type { Environment } from '../os/environment.js';
import type { SourcePlace } from './errors.js';
import type { GuestMemory } from './guest-memory.js';
import type { OptionSpecs, OptionValues } from './options.js';
import type { Processor } from './processor.js';

/** Source or an executable, as the user gave it. */
export interface ProgramFile {
  name: string;
  contents: Uint8Array | string;
  /** The bytes are machine code, whatever they look like, unless they are in an executable format. */
  isImage?: boolean;
}

export interface IncludedFile {
  /** For messages. */
  name: string;
  /** Absolute, without `.` or `..`. */
  path: string;
  bytes: Uint8Array;
}

export interface OutputFile {
  path: string;
  contents: Uint8Array | string;
}

export interface BuildContext {
  readInclude: IncludeReader;
  /** As `readInclude`, for a file that need not be text. */
  readIncludedFile(name: string, from: string): IncludedFile;
  /** Of one of the program's files. */
  absolutePath(name: string): string;
  memoryLimit: number;
  /** The `performance.now()` time after which building must throw LimitReached. */
  deadline?: number;
}

/** This much of every guest is loaded at start-up, so it imports the rest in `build`. */
export interface Guest {
  /** Also the name of its core: see asconfig.json. */
  readonly id: string;
  /** Where its core is. Each guest names its own, so that a bundle holds only those that it uses. */
  core(): URL;
  readonly options: OptionSpecs;
  /** How much the file looks like a program for this machine: see recognition.ts. */
  resemblance(file: ProgramFile): number;
  /** If the machine says what a job's `image` with an odd number of digits means. */
  imageOfDigits?(digits: string): Uint8Array;
  /** Assembles or parses. `options` have been checked against the specs. Rejects with a RejectedError. */
  build(files: ProgramFile[], options: OptionValues, context: BuildContext): Promise<Program>;
}

export interface Program {
  /** The guest can map the addresses below this. */
  readonly windowSize: number;
  /** If the machine has a limit of its own, which a job's replaces. */
  readonly instructionLimit?: number;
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
  /** What `asm -o PATH` writes, if the path's ending names one of the guest's own formats. */
  outputFiles?(path: string): Promise<OutputFile[] | undefined>;
  /** Loads the program into a fresh processor. `warn` tells the user of something that does not stop the run. */
  start(processor: Processor, environment: Environment, warn: (message: string) => void): System;
}

export interface Register {
  /** Undefined for a signed register of any size, whose `set` throws a RejectedError for what it cannot hold. */
  bits?: number;
  /** Undefined while the register has no value. */
  get(): bigint | undefined;
  set(value: bigint): void;
}

/** Where the guest is, for a person. */
export interface Whereabouts extends SourcePlace {
  /** In hexadecimal, if it is not the processor's pc. */
  pc?: string;
  /** Lines that follow a message: the source, the registers involved, the calls that led here. */
  details: string[];
}

/** The instruction at the pc, for a profile. */
export interface InstructionPlace {
  /** Disassembled. */
  text: string;
  line?: SourceLine;
  /** In the terms of the program's symbols, if that is not the pc. */
  address?: number;
  /** The function that holds it, if the program says. */
  symbol?: string;
}

/** All that is outside the processor while a program runs. Its methods may throw GuestFault, LimitReached and Blocked. */
export interface System {
  /** Set once the guest has stopped by itself. */
  readonly exitCode: number | undefined;
  /** The instruction count at which `advance` has something to do, or Infinity. Call `stop` when it comes nearer. */
  readonly nextEvent: number;
  /** The machine has no console, so its registers are what a person wants to see. */
  readonly hasNoOutput?: boolean;
  /** What the embedder reads and writes, if the guest's addresses or bytes are not the engine's own. */
  readonly memory?: Pick<GuestMemory, 'peek' | 'poke'>;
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
  /** Undefined if there is none. */
  instructionAtPc(): InstructionPlace | undefined;
  /** Called whenever a run stops: writes out what the guest's open files still hold. */
  flush?(): void;
  dispose(): void;
}
