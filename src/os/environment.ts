import type { Clock } from './clock.js';
import type { Console } from './console.js';
import type { FileSystem } from './files/file-system.js';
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
}
