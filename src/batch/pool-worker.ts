// A pool thread's entry point: from the text of jobs to the text of their results.

import { parentPort } from 'node:worker_threads';
import type { HostFiles } from '../build-program.js';
import { RejectedError } from '../machine/errors.js';
import { carriedHost } from './carried-files.js';
import { ChunkCursor } from './chunk-cursor.js';
import { lowestLimits, type BatchSettings, type Chunk, type ChunkResults, type JobText } from './chunk.js';
import { askingForExpected, firstDifference } from './expectation.js';
import { checkJob, type Job } from './job.js';
import { NOT_TEXT } from './jobs-encoding.js';
import { idOf, isFailure, parseOrNothing, type JobResult } from './result.js';
import { DEFAULT_LIMITS, failedJob, runJob } from './run-job.js';

/** Characters of results, after which the rest of a chunk is left for another. */
const MAX_RESULTS_LENGTH = 1 << 20;

const EARLY_RESULTS_MS = 100;

export interface PoolTask {
  chunk: Chunk;
  cursor: SharedArrayBuffer;
  id: number;
}

/** A message, while the chunk runs on. */
export interface EarlyResults extends ChunkResults {
  id: number;
}

export async function runChunk({ chunk, cursor: buffer, id }: PoolTask): Promise<ChunkResults> {
  const start = performance.now();
  const cursor = new ChunkCursor(buffer);
  const hosts = chunk.carried?.map(carriedHost);
  const results: string[] = [];
  let failures = 0;
  let length = 0;
  let told = 0;
  const soFar = (): ChunkResults => ({ results, failures, elapsedMs: performance.now() - start });
  // It gets its turn when a long job lets the event loop turn.
  const teller = setInterval(() => {
    if (results.length > told) parentPort!.postMessage({ id, ...soFar() } satisfies EarlyResults);
    told = results.length;
  }, EARLY_RESULTS_MS);
  for (const job of chunk.jobs) {
    if (length > MAX_RESULTS_LENGTH) break;
    cursor.timeLimitMs = DEFAULT_LIMITS.timeMs;
    if (!cursor.advanceTo(results.length)) break;
    const host = hosts && (hosts[job.carriedAt ?? -1] ?? carriedHost());
    const [line, failed] = serialise(await answer(job, chunk.settings, host, cursor));
    results.push(line);
    length += line.length;
    if (failed) failures++;
  }
  clearInterval(teller);
  return soFar();
}

async function answer(
  text: JobText,
  settings: BatchSettings,
  host: HostFiles | undefined,
  cursor: ChunkCursor,
): Promise<JobResult> {
  let value: unknown;
  let result: JobResult;
  try {
    value = parse(text);
    const job = askingForExpected(withDefaults(checkJob(value), settings));
    cursor.timeLimitMs = job.limits?.timeMs ?? DEFAULT_LIMITS.timeMs;
    const { engine, cache, directory, includeDirectories } = settings;
    result = await runJob(job, { engine, cache, directory, includeDirectories, host });
    if (job.expect) {
      const difference = firstDifference(job, result);
      result.passed = !difference;
      result.difference = difference;
    }
  } catch (error) {
    result = { id: idOf(value ?? parseOrNothing(text.text)), ...failedJob(error) };
    if (Object(value).expect) result.passed = false;
  }
  if (result.error?.kind === 'bad-job') Object.assign(result.error, { file: settings.jobsFile, line: text.line });
  return result;
}

function parse({ text, line, problem }: JobText): unknown {
  let cause = problem;
  try {
    if (cause === undefined) return JSON.parse(text);
  } catch (error) {
    cause = text.includes(NOT_TEXT)
      ? 'is not UTF-8 text; save the file as UTF-8'
      : `is not JSON: ${(error as Error).message}`;
  }
  throw new RejectedError('bad-job', `${line === undefined ? 'the job' : `line ${line}`} ${cause}`);
}

function withDefaults(job: Job, { guest, options, seed, limits }: BatchSettings): Job {
  job.guest ??= guest;
  job.seed ??= seed;
  if (options) job.options = { ...options, ...job.options };
  if (limits) job.limits = lowestLimits(job.limits, limits);
  return job;
}

function serialise(result: JobResult): [line: string, failed: boolean] {
  try {
    return [JSON.stringify(result), isFailure(result)];
  } catch {
    const error = { kind: 'outputBytes', message: 'the result is too long for a line of JSON' };
    const { id, instructions, passed } = result;
    return serialise({ id, status: 'limit', stdout: '', stderr: '', instructions, error, passed: passed && false });
  }
}
