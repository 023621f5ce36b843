import type { Clock } from './clock.js';
import type { Console } from './console.js';
import type { FileSystem } from './files/file-system.js';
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
