import type { RunError } from '../machine/machine.js';

export const STATUSES = ['exited', 'fault', 'limit', 'rejected', 'assembled'] as const;

export interface JobResult {
  id?: string;
  status: (typeof STATUSES)[number];
  exitCode?: number;
  stdout: string;
  stderr: string;
  stdoutBase64?: string;
  stderrBase64?: string;
  instructions: number;
  error?: RunError;
  warnings?: readonly string[];
  registers?: Record<string, string>;
  image?: string;
  files?: Record<string, string>;
  /** `bytes` is left out where the range is not all mapped. */
  memory?: { address: string; bytes?: string }[];
  /** For a job with `expect`. */
  passed?: boolean;
  difference?: Difference;
}

/** The first thing in a result that is not as its job expects. */
export interface Difference {
  /** Such as `stdout` or `registers.t0`. */
  field: string;
  message: string;
  /** Where in the result's text, counted from 1. */
  line?: number;
  column?: number;
}

export const NOTHING_RAN = { stdout: '', stderr: '', instructions: 0 };

/** A job that expects nothing fails unless it assembles, or exits with 0. */
export function isFailure({ passed, status, exitCode }: JobResult): boolean {
  return !(passed ?? (status === 'assembled' || exitCode === 0));
}

/** Why a job failed, in one line. */
export function failureReason({ difference, error, exitCode }: JobResult): string {
  return (difference?.message ?? error?.message ?? `the program exited with ${exitCode}`).split('\n', 1)[0];
}

/** The id of a job that may be at fault in any way. */
export function idOf(job: unknown): string | undefined {
  const id = (job as { id?: unknown } | null | undefined)?.id;
  return typeof id === 'string' || typeof id === 'number' ? String(id) : undefined;
}

export function parseOrNothing(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The line for a job that its worker did not live to answer. */
export function resultOfLostJob(text: string, status: JobResult['status'], error: RunError): string {
  const job = parseOrNothing(text);
  const verdict = Object(job).expect && { passed: false, difference: { field: 'status', message: error.message } };
  return JSON.stringify({ id: idOf(job), status, ...NOTHING_RAN, error, ...verdict });
}
