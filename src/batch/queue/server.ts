// Serves a queue from this machine's threads. A chunk is as untrusted as its jobs, so it is never allowed to name a path.

import { Worker, type Job } from 'bullmq';
import type { Redis } from 'ioredis';
import * as z from 'zod/mini';
import { counted } from '../../asm/wording.js';
import type { Limits } from '../../build-program.js';
import { ENGINES } from '../../jit/engines.js';
import { lowestLimits } from '../chunk.js';
import { JOB } from '../job.js';
import { Pool } from '../pool.js';
import { connect, describeServer } from './connection.js';
import { LEASE_MS, QUEUE_NAME, encodeReply, leaseKey, repliesKey, type Request } from './protocol.js';

/** A worker that has been silent for this long is taken to be dead, and its chunks go to others. */
const LOCK_MS = 6000;
const STALL_CHECK_MS = 1500;
const RETRY_MS = 500;

/** A chunk that takes longer gives back its other jobs. */
const PATIENCE_MS = 600;

export interface ServerOptions {
  workers?: number;
  cache: boolean;
  /** Ceilings, whatever jobs and their batches ask for. */
  limits: Limits;
  /** Ends the service, once the chunks in progress are answered. */
  signal: AbortSignal;
  onNotice(message: string): void;
}

const { guest, options, seed, limits } = JOB.shape;
const readings = z.array(
  z.tuple([z.string(), z.union([z.string(), z.object({ code: z.any(), message: z.string() })])]),
);
const REQUEST = z.object({
  batch: z.uuid(),
  chunk: z.object({
    jobs: z
      .array(
        z.object({
          text: z.string(),
          line: z.optional(z.int()),
          problem: z.optional(z.string()),
          carriedAt: z.optional(z.int()),
        }),
      )
      .check(z.minLength(1)),
    settings: z.object({
      ...{ guest, options, seed, limits },
      engine: z.optional(z.enum(ENGINES)),
      cache: z.optional(z.unknown()),
      directory: z.string(),
      includeDirectories: z.optional(z.array(z.string())),
      jobsFile: z.optional(z.string()),
    }),
    // With this, the paths above are only names for what the chunk carries.
    carried: z.array(z.object({ workingDirectory: z.string(), programs: readings, included: readings })),
  }),
});

export async function serveQueue(address: string, options: ServerOptions): Promise<void> {
  const { signal, onNotice } = options;
  const pool = new Pool(options.workers, PATIENCE_MS);
  let redis: Redis | undefined;
  try {
    const connection = (redis = await connect(address, onNotice));
    const worker = new Worker<Request>(QUEUE_NAME, (job) => answer(job, connection, pool, options), {
      connection,
      concurrency: pool.capacity,
      lockDuration: LOCK_MS,
      lockRenewTime: LOCK_MS / 3,
      stalledInterval: STALL_CHECK_MS,
      runRetryDelay: RETRY_MS,
    });
    // BullMQ recovers from these by itself, and the connection has said if the server is away.
    worker.on('error', () => {});
    worker.on('failed', (_, { message }) => onNotice(`gave up a chunk: ${message.split('\n', 1)[0]}`));
    onNotice(`serving ${describeServer(address)} on ${counted(pool.capacity, 'thread')}`);
    if (!signal.aborted) await new Promise((resolve) => signal.addEventListener('abort', resolve));
    const isAway = connection.status !== 'ready';
    await worker.close(isAway);
  } finally {
    redis?.disconnect();
    await pool.close();
  }
}

async function answer(job: Job<Request>, redis: Redis, pool: Pool, own: ServerOptions): Promise<void> {
  const checked = REQUEST.safeParse(job.data);
  if (!checked.success) throw new Error(`its ${checked.error.issues[0].path.join('.') || 'data'} is malformed`);
  const { batch, chunk } = checked.data;
  if (!(await redis.exists(leaseKey(batch)))) return;
  const settings = {
    ...chunk.settings,
    cache: own.cache && chunk.settings.cache !== false,
    limits: lowestLimits(chunk.settings.limits, own.limits),
  };
  const reply = encodeReply(job.id!, await pool.run({ ...chunk, settings }));
  // If this fails, the submitter finds the chunk gone and unanswered, and sends it again.
  await redis
    .multi()
    .rpush(repliesKey(batch), reply)
    .pexpire(repliesKey(batch), LEASE_MS)
    .exec()
    .catch(() => {});
}
