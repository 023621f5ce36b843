// Jobs travel to workers in chunks, as text, and results come back as text. The thread that feeds them parses neither.

import type { Limits } from '../build-program.js';
import type { EngineOptions } from '../create-machine.js';
import type { CarriedFiles } from './carried-files.js';

/** A job that has not been parsed yet. */
export interface JobText {
  text: string;
  /** Where it starts in the jobs file. */
  line?: number;
  /** Why it cannot be a job, if that is known already. */
  problem?: string;
  /** Its place in the chunk's `carried`. */
  carriedAt?: number;
}

/** Jobs as they are read, some at a time. */
export type JobSource = AsyncIterable<JobText[]> | Iterable<JobText[]>;

/** What holds for all the jobs of a batch. */
export interface BatchSettings extends EngineOptions {
  /** What a job's `file` is relative to. */
  directory: string;
  includeDirectories?: string[];
  /** The jobs file, for messages. */
  jobsFile?: string;
  /** These three are for jobs that give none. */
  guest?: string;
  options?: Record<string, unknown>;
  seed?: number;
  /** Each is both the default and the most that a job may ask for. */
  limits?: Limits;
}

export interface Chunk {
  jobs: JobText[];
  settings: BatchSettings;
  /** If present, these are all the files of the host that the jobs can see. */
  carried?: CarriedFiles[];
}

/** The results of a chunk's first jobs: at least one, and not always all. */
export interface ChunkResults {
  /** One line of JSON for each. */
  results: string[];
  /** How many of them are failures. */
  failures: number;
  elapsedMs: number;
}

/** What an executor may say of a chunk that has met a slow job, so that the jobs around it need not wait. */
export interface ChunkListener {
  /** Only the first `kept` jobs will run. */
  cutShort(kept: number): void;
  /** All the results so far. */
  answered(first: ChunkResults): void;
}

/** Where chunks run: on this machine's threads, or on other machines. */
export interface Executor {
  /** Chunks that it can usefully have at once. */
  readonly capacity: number;
  /** How long a chunk should take, for its journey to cost little. */
  readonly chunkMs: number;
  /** Whether a second chunk at once has to wait for a thread to start. */
  readonly startsSlowly: boolean;
  run(chunk: Chunk, listener?: ChunkListener): Promise<ChunkResults>;
  close(): Promise<void>;
}

export function joinResults(parts: ChunkResults[]): ChunkResults {
  return {
    results: parts.flatMap(({ results }) => results),
    failures: parts.reduce((sum, { failures }) => sum + failures, 0),
    elapsedMs: parts.reduce((sum, { elapsedMs }) => sum + elapsedMs, 0),
  };
}

export function lowestLimits(given: Limits = {}, ceilings: Limits = {}): Limits {
  const lowest = { ...given };
  for (const [name, ceiling] of Object.entries(ceilings) as [keyof Limits, number | undefined][]) {
    if (ceiling !== undefined) lowest[name] = Math.min(given[name] ?? Infinity, ceiling);
  }
  return lowest;
}
