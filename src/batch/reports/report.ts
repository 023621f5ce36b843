import type { JobResult } from '../result.js';

export type Write = (text: string) => void;

/** Is given every result in turn. None keeps them all. */
export interface Report {
  add(entry: Entry): void;
  end(): void;
}

export interface Entry {
  result: JobResult;
  /** The job's id, or else its number; in grading, the test's name. */
  name: string;
  /** In grading, the program. */
  program?: string;
}
