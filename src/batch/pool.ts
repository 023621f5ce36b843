// Runs chunks on this machine's threads. A thread that dies or hangs costs the job that it was running, and no other.

import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { Piscina } from 'piscina';
import { builtFile } from '../jit/assets.js';
import { HotblockError, RejectedError } from '../machine/errors.js';
import { errorCodeOf } from '../os/node/host-errors.js';
import { ChunkCursor } from './chunk-cursor.js';
import { joinResults, type Chunk, type ChunkListener, type ChunkResults, type Executor } from './chunk.js';
import type { EarlyResults, PoolTask } from './pool-worker.js';
import { resultOfLostJob } from './result.js';

const MAX_WORKERS = 1024;

/** JavaScript's heap in one thread. Assembling a million lines takes about a quarter of it. */
const HEAP_MB = 2048;

/** How long past its time limit a job may take to stop by itself. */
const GRACE_MS = 5000;

/** A thread can die of what an earlier job left behind, so a job is blamed only when it has killed a second one. */
const CRASHES_PER_JOB = 2;
const FAILED_STARTS = 3;

const HUNG = Symbol('hung');

/** How a thread was lost, and at which job, if it had started one. */
interface Loss {
  position?: number;
  cause: unknown;
}

interface Attempt {
  cursor: ChunkCursor;
  stop: AbortController;
  listener?: ChunkListener;
}

export class Pool implements Executor {
  readonly chunkMs = 25;
  readonly startsSlowly = true;
  private readonly threads: Piscina<PoolTask, ChunkResults>;
  private readonly attempts = new Map<number, Attempt>();
  private attemptsMade = 0;
  private isClosed = false;

  /** Chunks that take longer than `patienceMs` end with the job that they are running. */
  constructor(
    readonly capacity = availableParallelism(),
    private readonly patienceMs = 100,
  ) {
    if (!Number.isInteger(capacity) || capacity < 1 || capacity > MAX_WORKERS) {
      throw new RejectedError('bad-option', `the number of workers must be from 1 to ${MAX_WORKERS}`);
    }
    this.threads = new Piscina({
      filename: fileURLToPath(builtFile('cli/pool-worker.cjs')),
      name: 'runChunk',
      minThreads: 1,
      maxThreads: capacity,
      idleTimeout: Infinity,
      // Piscina would otherwise block an idle thread's event loop, which its compile worker needs.
      atomics: 'disabled',
      recordTiming: false,
      resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
      // The process's own flags, such as --input-type, may not suit a worker.
      execArgv: [],
    });
    // A thread died with no chunk. One may have been waiting for it.
    this.threads.on('error', (error) => {
      for (const { cursor, stop } of this.attempts.values()) if (cursor.position === undefined) stop.abort(error);
    });
    this.threads.on('message', (early: EarlyResults) => this.attempts.get(early.id)?.listener?.answered(early));
  }

  async run(chunk: Chunk, listener?: ChunkListener): Promise<ChunkResults> {
    let outcome = await this.attempt(chunk, listener);
    for (let starts = 1; 'cause' in outcome && outcome.position === undefined; starts++) {
      if (starts === FAILED_STARTS) {
        throw new HotblockError('no-worker', `cannot start a worker thread: ${describe(outcome.cause)}`);
      }
      outcome = await this.attempt(chunk, listener);
    }
    return 'cause' in outcome ? this.recover(chunk, outcome) : outcome;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.threads.destroy();
  }

  /** The results before the lost job went with the thread. Jobs change nothing outside, so they can run again. */
  private async recover(chunk: Chunk, loss: Loss): Promise<ChunkResults> {
    const position = loss.position!;
    const parts: ChunkResults[] = [];
    for (let done = 0; done < position; done += parts.at(-1)!.results.length) {
      parts.push(await this.run({ ...chunk, jobs: chunk.jobs.slice(done, position) }));
    }
    parts.push(await this.retry({ ...chunk, jobs: [chunk.jobs[position]] }, loss));
    return joinResults(parts);
  }

  private async retry(alone: Chunk, { cause }: Loss): Promise<ChunkResults> {
    for (let crashes = 1; cause !== HUNG && crashes < CRASHES_PER_JOB; crashes++) {
      const outcome = await this.attempt(alone);
      if (!('cause' in outcome)) return outcome;
      ({ cause } = outcome);
    }
    return { results: [blame(alone.jobs[0].text, cause)], failures: 1, elapsedMs: this.patienceMs };
  }

  private async attempt(chunk: Chunk, listener?: ChunkListener): Promise<ChunkResults | Loss> {
    if (this.isClosed) throw new HotblockError('closed', 'the pool is closed');
    const cursor = ChunkCursor.create();
    const stop = new AbortController();
    const id = this.attemptsMade++;
    // Ticks are counted, not time, so that a process that was suspended finds nothing late.
    let ticks = 0;
    const watch = setInterval(() => {
      if (cursor.position === undefined) return;
      if (++ticks === 1) {
        const last = cursor.close();
        listener?.cutShort(last + 1);
      }
      if (ticks * this.patienceMs > cursor.timeLimitMs + GRACE_MS) stop.abort(HUNG);
    }, this.patienceMs);
    this.attempts.set(id, { cursor, stop, listener });
    try {
      return await this.threads.run({ chunk, cursor: cursor.buffer, id }, { signal: stop.signal });
    } catch (error) {
      return { position: cursor.position, cause: stop.signal.reason ?? error };
    } finally {
      clearInterval(watch);
      this.attempts.delete(id);
    }
  }
}

function blame(job: string, cause: unknown): string {
  if (cause === HUNG) {
    const message = 'the job did not stop at its time limit, so its worker was ended';
    return resultOfLostJob(job, 'limit', { kind: 'timeMs', message });
  }
  if (errorCodeOf(cause) === 'ERR_WORKER_OUT_OF_MEMORY') {
    return resultOfLostJob(job, 'limit', { kind: 'memoryBytes', message: "the job used up its worker's memory" });
  }
  return resultOfLostJob(job, 'fault', { kind: 'worker-crashed', message: `the worker crashed: ${describe(cause)}` });
}

function describe(cause: unknown): string {
  return String(Object(cause).message ?? cause).split('\n', 1)[0];
}
