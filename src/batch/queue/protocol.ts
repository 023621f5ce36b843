// What submitters and workers keep in Redis. Chunks go out through BullMQ, and results come back on a list for each batch.

import type { Chunk, ChunkResults } from '../chunk.js';

/** It has the version of all that is in this file, so releases that disagree never take each other's work. */
export const QUEUE_NAME = 'hotblock-v1';

/** A batch is alive while its submitter renews this key. What a dead one left is dropped. */
export const leaseKey = (batch: string): string => `${QUEUE_NAME}:lease:${batch}`;
export const repliesKey = (batch: string): string => `${QUEUE_NAME}:replies:${batch}`;
export const LEASE_MS = 60_000;

export interface Request {
  batch: string;
  chunk: Chunk;
}

export function encodeReply(id: string, { results, failures, elapsedMs }: ChunkResults): string {
  return [JSON.stringify({ id, failures, elapsedMs }), ...results].join('\n');
}

export function decodeReply(reply: string): ChunkResults & { id: string } {
  const [header, ...results] = reply.split('\n');
  return { ...JSON.parse(header), results };
}
