import type { Clock, ClockState } from './clock.js';
import type { Console, OutputState } from './console.js';
import type { FileSystem, SavedFile } from './files/file-system.js';
import type { Tracer } from './linux/tracer.js';
import type { RandomSource } from './random.js';

export { type Clock, createClock } from './clock.js';
export { type RandomSource, createRandom } from './random.js';

/** All that a guest can learn of the world outside it, or do to it. */
export interface Environment {
  console: Console;
  files: FileSystem;
  /** The program's name comes first. */
  args: string[];
  variables: Record<string, string>;
  clock: Clock;
  random: RandomSource;
  /** For a machine that defines a generator of its own. */
  seed?: number;
  /** The name of the folder that `files` shows at its root, if any; for messages. */
  sysroot?: string;
  /** The path of the program's file, if it has one. */
  executable?(): string;
  tracer?: Tracer;
}

/** For snapshots. What belongs to the host is not here: its files, and input that arrives later. */
export interface EnvironmentState {
  unreadInput?: Uint8Array;
  stdout: OutputState;
  stderr: OutputState;
  clock: ClockState;
  random?: number[];
  files?: SavedFile[];
  workingDirectory: string;
}

export function saveEnvironment({ console, clock, random, files }: Environment): EnvironmentState {
  return {
    unreadInput: console.stdin.unread,
    stdout: console.stdout.save?.() ?? {},
    stderr: console.stderr.save?.() ?? {},
    clock: clock.save(),
    random: random.state && [...random.state],
    files: files.save?.(),
    workingDirectory: files.workingDirectory,
  };
}

export function restoreEnvironment({ console, clock, random, files }: Environment, state: EnvironmentState): void {
  if (state.unreadInput && 'unread' in console.stdin) console.stdin.unread = state.unreadInput;
  console.stdout.restore?.(state.stdout);
  console.stderr.restore?.(state.stderr);
  clock.restore(state.clock);
  random.state?.set(state.random!);
  if (state.files) files.restore?.(state.files);
  if (files.workingDirectory !== state.workingDirectory) files.changeDirectory(state.workingDirectory);
}
