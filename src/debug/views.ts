// What a debugger shows. All of it is plain data, which `postMessage` can carry.

import type { RunError } from '../machine/run.js';

/**
 * `step` and `next` go by source lines, or by instructions where there is no source. `next` runs through calls.
 * `finish` leaves the current function: forwards by its return, backwards by its call.
 */
export type Motion = 'continue' | 'step' | 'next' | 'step-instruction' | 'next-instruction' | 'finish';

export interface SourcePosition {
  file: string;
  /** From 1. */
  line: number;
  text: string;
}

export interface Place {
  address: number;
  /** The nearest label at or before the address, such as `main` or `main+8`. */
  symbol?: string;
  source?: SourcePosition;
}

export type StopCause =
  /** `start` is the beginning of the history. `step` is the end of any motion but `continue`. */
  | { reason: 'start' | 'step' | 'pause' }
  | { reason: 'breakpoint'; id: number; /** Why its condition could not be evaluated. */ problem?: string }
  /** `before` and `after` are formatted, and in the program's own order of time. */
  | { reason: 'watchpoint'; id: number; before: string; after: string; /** The instruction that did it. */ by: Place }
  | { reason: 'exited'; exitCode: number }
  | { reason: 'fault' | 'limit'; error: RunError };

/** Why the program is not running, and where. */
export type Stop = StopCause & { place: Place; instructions: number };

export function isEnding({ reason }: StopCause): boolean {
  return reason === 'exited' || reason === 'fault' || reason === 'limit';
}

export interface Breakpoint {
  id: number;
  /** `change` watches a value; `read` and `access` watch memory. */
  kind: 'code' | 'change' | 'read' | 'access';
  /** As it was asked for. */
  what: string;
  /** Of a breakpoint in code. A line in a macro has several. A line without code gives the next that has some. */
  places: Place[];
  /** Of a watchpoint, if it was given. */
  length?: number;
  condition?: string;
  isEnabled: boolean;
  /** It is deleted when it is first hit. */
  isTemporary: boolean;
  hits: number;
}

export interface RegisterView {
  name: string;
  group: 'general' | 'float' | 'vector' | 'system';
  /** Undefined for a register of any size. */
  bits?: number;
  /** Undefined while it has none. */
  value?: bigint;
  /** With `0x`, in the register's width. */
  hex: string;
  /** What it means: a signed number, a float, the flags that are set, or a label. */
  text: string;
  /** Since the stop before this one. */
  isChanged: boolean;
}

export interface InstructionView {
  address: number;
  /** In units of addresses: bytes, but for FCSC's words. */
  size: number;
  /** The machine code, in the guest's usual notation. */
  code: string;
  text: string;
  labels: string[];
  source?: SourcePosition;
  /** It is the first instruction of its source line. */
  startsLine: boolean;
  isCurrent: boolean;
  hasBreakpoint: boolean;
}

export interface MemoryView {
  address: number;
  /** Undefined where nothing is mapped. */
  bytes: (number | undefined)[];
}

export interface StackSlot {
  address: number;
  hex: string;
  /** The registers that point here. */
  pointers: string[];
  /** The label that the value points at or into, if any. */
  symbol?: string;
}

export interface SymbolView {
  name: string;
  address: number;
  isGlobal: boolean;
}

/** A part of memory that is worth a look, such as `data` or `stack`. */
export interface Landmark {
  name: string;
  address: number;
}

/** In instructions. */
export interface HistoryView {
  earliest: number;
  now: number;
  /** Up to here, going forwards replays what has happened. */
  latest: number;
  /** Of stdout and stderr together, up to `now`. Replayed output is not written again, so a page may cut its copy here. */
  outputBytes: number;
  /** What the snapshots and the recording take. */
  bytes: number;
  /** Why no snapshot can be taken at present, which makes going back slower. */
  obstacle?: string;
}

export interface TargetView {
  /** The guest's id. */
  guest: string;
  wordBytes: number;
  isBigEndian: boolean;
  /** The bytes at one address: 2 on FCSC, and otherwise 1. */
  unitBytes: number;
}
