// What a run takes and gives.

import type { Address } from './addresses.js';
import type { SourcePlace } from './errors.js';
import type { Sampler, Stride } from './runner.js';

export interface RunOptions {
  /** Stop after exactly this many more instructions. A later `run` goes on from there. */
  instructions?: number;
  /** Stop before the instruction at this address, once at least one has run. */
  until?: Address;
  /** On abort, `run` rejects with the signal's reason, and the machine can run on later. */
  signal?: AbortSignal;
  /** @internal */
  sampler?: Sampler;
  /** @internal */
  stride?: Stride;
}

export type CallOptions = Pick<RunOptions, 'instructions' | 'signal'>;

export interface RunError extends SourcePlace {
  /** In kebab case; for a limit, its name. */
  kind: string;
  message: string;
  /** In hexadecimal, with `0x`. */
  pc?: string;
  /** The signal that would end a Linux program. */
  signal?: number;
  /** Lines for a person: the source, the registers involved, the calls that led here. */
  details?: string[];
}

export type StopReason = 'until' | 'step' | 'stop';

/** Of a run that has neither hooks nor an address to stop at. */
export type RunEnding =
  | { status: 'exited'; exitCode: number; instructions: number; error?: undefined }
  | { status: 'fault' | 'limit'; error: RunError; instructions: number; exitCode?: undefined };

export type RunResult =
  | (RunEnding & { reason?: undefined })
  | { status: 'stopped'; reason: StopReason; instructions: number; exitCode?: undefined; error?: undefined };

export interface Statistics {
  instructions: number;
  /** Those of them that ran in translated code. */
  translatedInstructions: number;
  /** Time inside `run`, waits included. */
  runMs: number;
  /** Forming, emitting and installing regions, mostly on another thread. V8's own compilers are not counted. */
  translationMs: number;
  regionsCompiled: number;
  regionsFromCache: number;
}
