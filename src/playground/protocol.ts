// What passes between the page and its worker. The requests are the methods of worker/service.ts.

import type { Breakpoint, Motion, Place, Stop } from '../debug/views.js';
import type { Engine } from '../jit/engines.js';
import type { Statistics } from '../machine/run.js';

export interface Request {
  id: number;
  method: string;
  args: unknown[];
}

export type Reply = { id: number; result: unknown } | { id: number; failure: string };

/** Source text, or an executable, a disk image or machine code. */
export type Contents = string | Uint8Array;

export interface Settings {
  /** The guest's own, as they would be written on a command line. */
  options?: Record<string, string>;
  args?: string[];
  /** Typed ahead at the start of every run. */
  input?: string;
  /** The names of further source files. */
  linkWith?: string[];
  instructionLimit?: number;
  engine?: Engine;
}

/** One of a guest's options: a choice among `values`, whose first is the default, or text in some `form`. */
export interface OptionView {
  name: string;
  description: string;
  values?: string[];
  form?: string;
  /** Its value is the text of a whole file. */
  takesFile?: boolean;
}

export interface ProgramRequest {
  guest: string;
  name: string;
  /** The program's own, and those that it may include, link with or open. */
  files: Record<string, Contents>;
  settings: Settings;
}

export interface Problem {
  severity: 'error' | 'warning';
  message: string;
  file?: string;
  line?: number;
  column?: number;
  details?: string[];
  /** The source resembles programs for this other machine. */
  likelyGuest?: string;
}

export interface BreakpointRequest {
  /** Tells it from the others, whatever becomes of its line. */
  key: number;
  /** A line of the program, or what the debugger takes as a location or as a thing to watch. */
  where: { line: number } | { location: string } | { watch: string };
  condition?: string;
}

export interface BreakpointOutcome {
  key: number;
  /** Absent if it could not be set. */
  breakpoint?: Breakpoint;
  problem?: string;
}

/** `to` is a count of instructions, or the program's own first instruction. */
export type Move = { forward: Motion } | { backward: Motion } | { to: number | 'main' };

/** If the place is outside the program's own file, `caller` is the nearest call to it that is within. */
export type LocatedStop = Stop & { caller?: Place };

export const SCROLLBACK_LINES = 5000;

export interface ConsoleUpdate {
  /** The bytes replace all that is shown. */
  isFresh: boolean;
  /** More can be shown. It comes with the first update for which there is no new output. */
  isGlimpse: boolean;
  bytes: Uint8Array;
}

/** As os/text-screen.ts has it. */
export interface ScreenView {
  columns: number;
  rows: number;
  cells: Uint8Array;
  cursor?: { column: number; row: number };
}

/** What changes quickly while a program runs. */
export interface Pulse {
  hasConsole: boolean;
  screen?: ScreenView;
  statistics: Statistics;
  /** The worker's `performance.now()`. */
  timeMs: number;
  /** The program has asked for input that has not come. It may be polling, and not waiting. */
  wantsInput: boolean;
  unreadLines: number;
  /** It takes each key as it is pressed. */
  hasRawKeys: boolean;
}

export interface RegionView {
  /** Among the machine's regions. */
  key: number;
  place: Place;
  blocks: number;
  /** For a breakpoint, or because its code has changed. */
  isDropped?: boolean;
  /** Of the program's own file. */
  lines: number[];
}
