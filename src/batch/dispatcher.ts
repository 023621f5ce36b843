// Cuts a stream of jobs into chunks, keeps an executor busy with them, and hands on their results.

import type { BatchSettings, ChunkResults, Executor, JobSource, JobText } from './chunk.js';

const MAX_CHUNK_JOBS = 2048;
/** In characters. A chunk's first job may be longer. */
const MAX_CHUNK_LENGTH = 1 << 20;
/** A chunk starts as one job, since jobs may be slow, and is at most this many times the last one. */
const CHUNK_GROWTH = 8;

/** Characters of results that may wait for an earlier job, while other workers go on past it. */
const MAX_HELD_LENGTH = 32 << 20;

/** A second thread takes longer to start than a batch takes that is within both of these. */
const SMALL_BATCH = { jobs: 256, elapsedMs: 100 };

export interface DispatchOptions {
  /** By default results come in the order of their jobs. */
  ordered?: boolean;
  signal?: AbortSignal;
}

/** Consecutive jobs, with the number of the first. */
interface Span {
  start: number;
  jobs: JobText[];
}

const lengthOfJobs = (jobs: JobText[]): number => jobs.reduce((sum, { text }) => sum + text.length, 0);
const lengthOfResults = ({ results }: ChunkResults): number => results.reduce((sum, line) => sum + line.length, 0);

/** Jobs are read only as fast as results are taken. If `source` throws, the results of its earlier jobs come first. */
export function dispatch(
  source: JobSource,
  executor: Executor,
  settings: BatchSettings,
  { ordered = true, signal }: DispatchOptions = {},
): AsyncGenerator<ChunkResults> {
  return new Dispatcher(executor, settings, ordered).run(source, signal);
}

class Dispatcher {
  /** In order. */
  private readonly waiting: Span[] = [];
  private waitingJobs = 0;
  private waitingLength = 0;
  private running = 0;
  /** By the number of the first job, or if order does not matter, of the first result. */
  private readonly held = new Map<number, ChunkResults>();
  private heldLength = 0;

  private readJobs = 0;
  private finishedJobs = 0;
  private deliveredJobs = 0;
  private chunkJobs = 1;
  private workedMs = 0;

  private ending?: { error: unknown } | 'end';
  private failure?: { error: unknown };
  private isOver = false;
  private willStart = false;
  private wakeReader = (): void => {};
  private wakeConsumer = (): void => {};

  constructor(
    private readonly executor: Executor,
    private readonly settings: BatchSettings,
    private readonly isOrdered: boolean,
  ) {}

  async *run(source: JobSource, signal?: AbortSignal): AsyncGenerator<ChunkResults> {
    const onAbort = (): void => this.wakeConsumer();
    signal?.addEventListener('abort', onAbort);
    // An executor's capacity can grow while nothing else happens.
    const recheck = setInterval(() => this.startChunks(), 250).unref();
    void this.read(source);
    try {
      while (!this.ending || this.deliveredJobs < this.readJobs) {
        signal?.throwIfAborted();
        const next = this.held.get(this.deliveredJobs);
        if (next) yield this.deliver(next);
        else if (this.failure) throw this.failure.error;
        else await new Promise<void>((wake) => (this.wakeConsumer = wake));
      }
      if (this.ending !== 'end') throw this.ending.error;
    } finally {
      signal?.removeEventListener('abort', onAbort);
      clearInterval(recheck);
      this.isOver = true;
      this.wakeReader();
    }
  }

  private async read(source: JobSource): Promise<void> {
    try {
      for await (const jobs of source) {
        if (jobs.length > 0) this.addWaiting({ start: this.readJobs, jobs });
        this.readJobs += jobs.length;
        this.startSoon();
        while (this.hasReadEnough() && !this.isOver) await new Promise<void>((wake) => (this.wakeReader = wake));
        if (this.isOver) return;
      }
      this.ending = 'end';
    } catch (error) {
      this.ending = { error };
    }
    this.wakeConsumer();
  }

  private hasReadEnough(): boolean {
    const chunks = this.executor.capacity + 1;
    const enoughJobs = Math.max(chunks * this.chunkJobs, SMALL_BATCH.jobs + 1);
    return this.waitingJobs >= enoughJobs || this.waitingLength >= chunks * MAX_CHUNK_LENGTH;
  }

  /** Waits a turn, so that a source that gives one job at a time still fills chunks. */
  private startSoon(): void {
    if (this.willStart) return;
    this.willStart = true;
    setImmediate(() => {
      this.willStart = false;
      this.startChunks();
    });
  }

  private startChunks(): void {
    const isSmall = this.readJobs <= SMALL_BATCH.jobs && this.workedMs < SMALL_BATCH.elapsedMs;
    const capacity = isSmall && this.executor.startsSlowly ? 1 : this.executor.capacity;
    while (this.waiting.length > 0 && this.running < capacity && this.hasRoom() && !this.isOver && !this.failure) {
      const share = this.ending ? Math.ceil(this.waitingJobs / capacity) : Infinity;
      this.runChunk(this.takeWaiting(Math.min(this.chunkJobs, share))).catch((error: unknown) => {
        this.failure ??= { error };
        this.wakeConsumer();
      });
    }
    this.wakeReader();
  }

  private hasRoom(): boolean {
    if (this.waiting[0].start === this.deliveredJobs) return true;
    const waitsForConsumer = this.held.has(this.deliveredJobs);
    return this.heldLength < MAX_HELD_LENGTH && (!waitsForConsumer || this.held.size <= this.executor.capacity);
  }

  private async runChunk({ start, jobs }: Span): Promise<void> {
    let owned = jobs.length;
    const keepOnly = (count: number): void => {
      if (count < owned) this.addWaiting({ start: start + count, jobs: jobs.slice(count, owned) });
      owned = Math.min(owned, count);
    };
    let known = { count: 0, failures: 0 };
    const answered = ({ results, failures, elapsedMs }: ChunkResults): void => {
      if (results.length <= known.count) return;
      this.hold(start + known.count, {
        results: results.slice(known.count),
        failures: failures - known.failures,
        elapsedMs,
      });
      known = { count: results.length, failures };
    };
    const cutShort = (kept: number): void => {
      keepOnly(kept);
      this.workedMs = Infinity;
      // The jobs that come back may be as slow as the one that held them up.
      this.chunkJobs = Math.min(this.chunkJobs, kept);
      this.startChunks();
    };

    this.running++;
    const finished = await this.executor.run({ jobs, settings: this.settings }, { answered, cutShort });
    this.running--;
    answered(finished);
    keepOnly(known.count);
    this.workedMs += finished.elapsedMs;
    const fitting = Math.ceil((known.count * this.executor.chunkMs) / (finished.elapsedMs || 1));
    this.chunkJobs = Math.min(fitting, CHUNK_GROWTH * known.count, MAX_CHUNK_JOBS);
    this.startChunks();
  }

  private hold(start: number, finished: ChunkResults): void {
    this.held.set(this.isOrdered ? start : this.finishedJobs, finished);
    this.heldLength += lengthOfResults(finished);
    this.finishedJobs += finished.results.length;
    this.wakeConsumer();
  }

  private deliver(finished: ChunkResults): ChunkResults {
    this.held.delete(this.deliveredJobs);
    this.heldLength -= lengthOfResults(finished);
    this.deliveredJobs += finished.results.length;
    this.startChunks();
    return finished;
  }

  private addWaiting(span: Span): void {
    this.waiting.splice(this.waiting.findLastIndex(({ start }) => start < span.start) + 1, 0, span);
    this.waitingJobs += span.jobs.length;
    this.waitingLength += lengthOfJobs(span.jobs);
  }

  private takeWaiting(count: number): Span {
    const taken: Span = { start: this.waiting[0].start, jobs: [] };
    let length = 0;
    let emptied = 0;
    for (const span of this.waiting) {
      if (span.start !== taken.start + taken.jobs.length) break;
      let used = 0;
      for (; used < span.jobs.length && taken.jobs.length < count && length < MAX_CHUNK_LENGTH; used++) {
        taken.jobs.push(span.jobs[used]);
        length += span.jobs[used].text.length;
      }
      if (used < span.jobs.length) {
        Object.assign(span, { start: span.start + used, jobs: span.jobs.slice(used) });
        break;
      }
      emptied++;
    }
    this.waiting.splice(0, emptied);
    this.waitingJobs -= taken.jobs.length;
    this.waitingLength -= length;
    return taken;
  }
}
