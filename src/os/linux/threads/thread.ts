import type { SignalInfo } from '../signals/signals.js';
import { NO_STACK } from '../signals/structures.js';
import type { TracedCall } from '../tracer.js';

/**
 * What a call returns when it may have to wait. Its methods give the call's result or throw SystemError.
 * They run while any thread has the processor, so they must not use its registers.
 */
export interface Wait {
  /** To follow "waits for". */
  readonly reason: string;
  /** Undefined if the call must wait on. Throws Blocked if input from the host could end the wait. */
  attempt?(): number | undefined;
  /** An `elapsed` time. */
  readonly deadline?: bigint;
  /** By default the result is 0. */
  timedOut?(): number;
  /** A handler is about to run. Without a result from this, the call fails with EINTR or restarts. */
  interrupted?(): number | undefined;
  /** Whether SA_RESTART applies. */
  readonly restarts?: boolean;
  /** Called last, however the wait ended. */
  ended?(): void;
  /** For a snapshot, which only some waits can be part of. */
  save?(): SavedWait | undefined;
}

export type SavedWait =
  /** `turn` is its place among all that wait for a futex. */
  | { kind: 'futex'; address: number; bits: number; isWoken: boolean; turn: number; deadline?: bigint }
  | { kind: 'sleep'; deadline: bigint; leftAddress: number; fieldSize: number }
  | { kind: 'read'; fd: number; spans: readonly { address: number; length: number }[] };

/** A call that has been counted, and whose thread has yet to get its result. */
export interface UnfinishedCall {
  readonly wait: Wait;
  /** Of its instruction. */
  readonly address: number;
  readonly traced?: TracedCall;
  outcome?: number | 'restart';
}

export class Thread {
  /** Kept while another thread has the processor. */
  registers?: unknown;
  call?: UnfinishedCall;
  hasExited = false;

  pending: SignalInfo[] = [];
  /** The thread's own mask, while a call such as `sigsuspend` has replaced it. */
  maskAfterCall?: bigint;
  alternateStack = NO_STACK;

  /** The word to clear, and the list of locks to release, at its exit. */
  idAddress = 0;
  robustList = 0;

  constructor(
    readonly id: number,
    public name: Uint8Array,
    /** The blocked signals. */
    public mask = 0n,
  ) {}
}
