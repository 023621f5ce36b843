// What the host side of a guest provides. docs/architecture.md tells how to add one.

import type { AssembledProgram, IncludeReader, SourceLine } from '../asm/program.js';
import type { Environment } from '../os/environment.js';
import type { TextScreen } from '../os/text-screen.js';
import type { SourcePlace } from './errors.js';
import type { GuestMemory } from './guest-memory.js';
import type { Span } from './hooked-ranges.js';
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
  /** Source need not be a program that can start, so a job that only assembles is not loaded. */
  readonly assemblesFragments?: boolean;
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
  /** If a later release may make other code of them, snapshots know the program by these files and not by its image. */
  readonly sources?: readonly ProgramFile[];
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

export interface FaultCause {
  kind: string;
  message: string;
  /** Of an access or a fetch that was refused. */
  address?: number;
}

/** The system call that a service stands for. */
export interface RequestedCall {
  number: number;
  name: string | undefined;
  args: bigint[];
  /** In place of serving it. */
  finish(result: bigint | undefined): void;
}

/** A function that the embedder calls. */
export interface PendingCall {
  /** Where no program's code is. */
  returnAddress: number;
  result(): bigint;
  /** Brings back the caller's registers. */
  end(): void;
}

export interface Contents {
  address: number;
  bytes: Uint8Array;
}

/** Between the guest's physical addresses and the engine's. */
export interface MemoryLayout {
  spansOf(physical: Span): Span[];
  addressOf(engineAddress: number): number | undefined;
  /** What the guest would call the bytes of one of the engine's pages. */
  contentsOf(engineAddress: number, page: Uint8Array): Contents[];
}

/** All that is outside the processor while a program runs. Its methods may throw GuestFault, LimitReached and Blocked. */
export interface System {
  /** Set once the guest has stopped by itself. */
  readonly exitCode: number | undefined;
  /** The instruction count at which `advance` has something to do, or Infinity. Call `stop` when it comes nearer. */
  readonly nextEvent: number;
  /** The machine has no console, so its registers are what a person wants to see. */
  readonly hasNoOutput?: boolean;
  readonly screen?: TextScreen;
  /** What the embedder reads and writes, if the guest's addresses or bytes are not the engine's own. */
  readonly memory?: Pick<GuestMemory, 'peek' | 'poke'>;
  /** Present with `memory`. */
  readonly layout?: MemoryLayout;
  /** Why the embedder cannot change the memory map, if it cannot. */
  readonly fixedMemory?: string;
  /** If the front end itself keeps accesses below an address, and takes those to be readable. */
  readonly memoryEnd?: number;
  /** The instruction at the pc belongs to the block of the branch before it. */
  readonly inDelaySlot?: boolean;
  /** The guest's id, and the settings that a machine must share to load this one's snapshots. */
  readonly configuration: Readonly<Record<string, string | number | boolean | undefined>>;
  /** In the order of a report. */
  registers(): Map<string, Register>;
  /** The guest's name for the register at an offset, for printing the IR. */
  nameRegister(offset: number): string;
  /** Serves an Op.Service of the instruction at `address`. It is already counted, and the pc is past it. */
  serve(kind: number, address: number): void;
  /** Handles a trap of the instruction at the pc. `address` is that of a failed access. */
  trap(kind: number, address: number): void;
  /** What `trap` would treat as a fault. Changes nothing. Not needed if `trap` changes nothing before it throws. */
  describeTrap?(kind: number, address: number): FaultCause | undefined;
  /** For the service at hand, unless it is not a system call. */
  systemCall(kind: number): RequestedCall | undefined;
  /** Puts the processor at the start of a function. Changes no register if it throws. */
  beginCall(address: number, args: readonly bigint[]): PendingCall;
  /** Beyond those of an assembled program. */
  findSymbol?(name: string): number | undefined;
  /** The one of those that holds an address. */
  symbolAt?(address: number): { name: string; offset: number } | undefined;
  /** The embedder is about to map, or unmap, some pages. */
  noteMapping?(address: number, length: number, isMapped: boolean): void;
  /**
   * The registers and all of the system's own state, but not the memory or the environment. It is data that a file can
   * hold (see snapshots/file-format.ts), in the machine's own terms, and its names never change. Throws `cannotSnapshot`.
   */
  save(): object;
  /** After the count and the environment, and before the memory. `state` must stay as it is. */
  restore(state: object): void;
  /** Called between slices: runs devices and delivers interrupts. */
  advance(): void;
  whereabouts(): Whereabouts;
  /** Undefined if there is none. */
  instructionAtPc(): InstructionPlace | undefined;
  /** Called whenever a run stops: writes out what the guest's open files still hold. With `isBreak`, a debugger will go on. */
  flush?(isBreak: boolean): void;
  dispose(): void;
}
