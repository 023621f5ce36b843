import type { Limits } from '../build-program.js';
import type { EngineOptions } from '../create-machine.js';
import { checkEngine, checkLimits, checkNames } from '../machine/checks.js';
import type { Executor, JobText } from './chunk.js';
import { dispatch } from './dispatcher.js';
import type { Job } from './job.js';
import { idOf, type JobResult } from './result.js';

export interface BatchOptions extends EngineOptions {
  /** Threads. By default there is one for each core. */
  workers?: number;
  /** A `redis://` address: the jobs run on the machines that serve it, not on threads here. */
  queue?: string;
  /** False gives each result as soon as it is ready. */
  ordered?: boolean;
  /** Each is both the default and the most that a job may ask for. */
  limits?: Limits;
  /** What a job's `file` is relative to. By default it is the current folder. */
  directory?: string;
  /** Host folders that include directives may read, besides that of a job's `file`. */
  includeDirectories?: string[];
  /** On abort the jobs stop, and the iteration throws the signal's reason. */
  signal?: AbortSignal;
}

const OPTION_NAMES = 'workers queue ordered limits directory includeDirectories signal engine cache'.split(' ');

/** Gives one result for each job, whatever is wrong with it. Jobs are taken only as fast as results are. */
export async function* runBatch(
  jobs: AsyncIterable<Job> | Iterable<Job>,
  options: BatchOptions = {},
): AsyncGenerator<JobResult, void, undefined> {
  checkOptions(options);
  const { workers, queue, ordered, signal, directory = '.', ...settings } = options;
  const executor = await openExecutor({ workers, queue });
  try {
    for await (const { results } of dispatch(
      textsOf(jobs),
      executor,
      { ...settings, directory },
      { ordered, signal },
    )) {
      for (const line of results) {
        signal?.throwIfAborted();
        yield JSON.parse(line);
      }
    }
  } finally {
    await executor.close();
  }
}

/** @internal Each library is loaded only by a batch that uses it. */
export async function openExecutor(
  { workers, queue }: BatchOptions,
  onNotice: (message: string) => void = () => {},
): Promise<Executor> {
  if (queue === undefined) return new (await import('./pool.js')).Pool(workers);
  return (await import('./queue/submitter.js')).Submitter.open(queue, onNotice);
}

function checkOptions(options: BatchOptions): void {
  const { limits = {}, engine = 'auto' } = options;
  checkNames('a batch', 'option', options, OPTION_NAMES);
  checkLimits('a batch', limits);
  checkEngine(engine);
}

async function* textsOf(jobs: AsyncIterable<Job> | Iterable<Job>): AsyncIterable<JobText[]> {
  for await (const job of jobs) yield [textOf(job)];
}

function textOf(job: Job): JobText {
  try {
    return { text: JSON.stringify(job) ?? 'null' };
  } catch (error) {
    const problem = `cannot be written as JSON: ${(error as Error).message.split('\n', 1)[0]}`;
    return { text: JSON.stringify({ id: idOf(job) }), problem };
  }
}
