// Runs chunks on other machines. A chunk stays in memory here until it is answered, and is sent again if Redis forgets it.
// It may thus run twice, but only its first answer counts.

import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { HotblockError } from '../../machine/errors.js';
import { joinResults, type Chunk, type ChunkResults, type Executor } from '../chunk.js';
import { resultOfLostJob } from '../result.js';
import { connect, describeServer } from './connection.js';
import { Packer } from './packer.js';
import { LEASE_MS, QUEUE_NAME, decodeReply, leaseKey, repliesKey, type Request } from './protocol.js';

const UPKEEP_MS = 250;
/** How often a chunk that has no answer is looked for in Redis. */
const RECHECK_MS = 1000;
const NO_WORKER_NOTICE_MS = 3000;
const GIVE_UP_MS = 300_000;
const FAREWELL_MS = 1000;

/** Chunks that wait in Redis beyond one for each that is running. */
const SPARE_CHUNKS = 4;
const MAX_CHUNKS = 1024;

interface Unanswered {
  request: Request;
  checkedAt: number;
  /** BullMQ also forgets a chunk whose answer is on its way, so it takes two looks to call one lost. */
  wasMissing: boolean;
  /** Takes the results, or why BullMQ gave up on the chunk. */
  resolve(outcome: ChunkResults | string): void;
  reject(error: unknown): void;
}

export class Submitter implements Executor {
  capacity = SPARE_CHUNKS;
  readonly chunkMs = 200;
  readonly startsSlowly = false;

  private readonly batch = randomUUID();
  private readonly queue: Queue<Request>;
  private readonly replies: Redis;
  private readonly packer = new Packer();
  private readonly unanswered = new Map<string, Unanswered>();
  private readonly closing = new AbortController();
  private readonly giveUp = setTimeout(() => this.fail(), GIVE_UP_MS);
  private sent = 0;
  private idleMs = 0;
  private lastError?: unknown;
  private suspects: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly redis: Redis,
    private readonly server: string,
    private readonly onNotice: (message: string) => void,
  ) {
    const note = (error: unknown): unknown => (this.lastError = error);
    this.queue = new Queue<Request>(QUEUE_NAME, { connection: redis, streams: { events: { maxLen: 100 } } });
    this.queue.on('error', note);
    this.replies = redis.duplicate().on('error', note);
    void this.repeat(() => this.collect(), 0);
    void this.repeat(() => this.upkeep(), UPKEEP_MS);
  }

  static async open(address: string, onNotice: (message: string) => void): Promise<Submitter> {
    return new Submitter(await connect(address, onNotice), describeServer(address), onNotice);
  }

  async run(whole: Chunk): Promise<ChunkResults> {
    const chunk = await this.packer.pack(whole);
    const outcome = await this.submit(chunk);
    if (typeof outcome !== 'string') return outcome;
    // One at a time, so that a job that kills its worker's process has no other suspect beside it.
    const results = this.suspects.then(() => this.runSingly(chunk));
    this.suspects = results;
    return results;
  }

  async close(): Promise<void> {
    this.closing.abort();
    clearTimeout(this.giveUp);
    const removals = [...this.unanswered.keys()].map((id) => this.queue.remove(id));
    const farewell = Promise.allSettled([this.redis.del(leaseKey(this.batch), repliesKey(this.batch)), ...removals]);
    await Promise.race([farewell, sleep(FAREWELL_MS, undefined, { ref: false })]);
    this.replies.disconnect();
    this.redis.disconnect();
    this.queue.close().catch(() => {});
  }

  private async runSingly({ jobs, settings, carried }: Chunk): Promise<ChunkResults> {
    const parts: ChunkResults[] = [];
    for (const job of jobs) {
      const own = job.carriedAt === undefined ? [] : [carried![job.carriedAt]];
      const outcome = await this.submit({ jobs: [{ ...job, carriedAt: 0 }], settings, carried: own });
      if (typeof outcome !== 'string') parts.push(outcome);
      else {
        const error = { kind: 'worker-crashed', message: `no worker could finish the job: ${outcome}` };
        parts.push({ results: [resultOfLostJob(job.text, 'fault', error)], failures: 1, elapsedMs: 0 });
      }
    }
    return joinResults(parts);
  }

  private submit(chunk: Chunk): Promise<ChunkResults | string> {
    return new Promise((resolve, reject) => {
      const id = `${this.batch}-${this.sent++}`;
      const request = { batch: this.batch, chunk };
      this.unanswered.set(id, { request, checkedAt: performance.now(), wasMissing: false, resolve, reject });
      this.send(id, request).catch((error: unknown) => (this.lastError = error));
    });
  }

  private async send(jobId: string, request: Request): Promise<void> {
    const removeOnFail = { age: LEASE_MS / 1000 };
    await this.queue.add('chunk', request, { jobId, removeOnComplete: true, removeOnFail });
  }

  private settle(id: string, outcome: ChunkResults | string): void {
    this.unanswered.get(id)?.resolve(outcome);
    this.unanswered.delete(id);
  }

  private async repeat(step: () => Promise<void>, pauseMs: number): Promise<void> {
    const { signal } = this.closing;
    while (!signal.aborted) {
      let pause = pauseMs;
      try {
        await step();
      } catch (error) {
        this.lastError = error;
        pause = UPKEEP_MS;
      }
      if (pause > 0) await sleep(pause, undefined, { signal }).catch(() => {});
    }
  }

  private async collect(): Promise<void> {
    const popped = await this.replies.blpop(repliesKey(this.batch), 5);
    if (!popped) return;
    const { id, ...results } = decodeReply(popped[1]);
    this.settle(id, results);
  }

  private async upkeep(): Promise<void> {
    await this.redis.set(leaseKey(this.batch), '', 'PX', LEASE_MS);
    const active = await this.queue.getActiveCount();
    this.capacity = Math.min(2 * active + SPARE_CHUNKS, MAX_CHUNKS);
    this.noticeIdleness(active === 0 && this.unanswered.has(`${this.batch}-0`));
    const due = [...this.unanswered].filter(([, { checkedAt }]) => performance.now() - checkedAt > RECHECK_MS);
    await Promise.all(due.map(([id, chunk]) => this.recheck(id, chunk)));
    this.lastError = undefined;
    if (!this.closing.signal.aborted) this.giveUp.refresh();
  }

  private noticeIdleness(isIdle: boolean): void {
    if (isIdle && (this.idleMs += UPKEEP_MS) === NO_WORKER_NOTICE_MS) {
      this.onNotice(`waiting for a worker; start one with: hotblock worker --queue ${this.server}`);
    }
  }

  private async recheck(id: string, chunk: Unanswered): Promise<void> {
    const state = await this.queue.getJobState(id);
    if (!this.unanswered.has(id)) return;
    if (state === 'failed') {
      this.settle(id, (await this.queue.getJob(id))?.failedReason ?? 'it failed');
      await this.queue.remove(id);
    } else if (state === 'unknown' && chunk.wasMissing) await this.send(id, chunk.request);
    chunk.wasMissing = state === 'unknown' && !chunk.wasMissing;
    chunk.checkedAt = performance.now();
  }

  private fail(): void {
    const cause = this.lastError instanceof Error ? `: ${this.lastError.message}` : '';
    const error = new HotblockError('no-queue', `${this.server} has been of no use for ${GIVE_UP_MS / 1000} s${cause}`);
    for (const { reject } of this.unanswered.values()) reject(error);
    this.giveUp.refresh();
  }
}
