// Carries out `batch` and `grade`.

import { createReadStream, fstatSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Readable } from 'node:stream';
import { printable } from '../asm/excerpt.js';
import type { BatchSettings, Executor, JobSource, JobText } from '../batch/chunk.js';
import { dispatch } from '../batch/dispatcher.js';
import { readJobs } from '../batch/jobs-file.js';
import { grouped } from '../batch/reports/summary.js';
import { isFailure, type JobResult } from '../batch/result.js';
import { remainingJobs } from '../batch/resume.js';
import { openExecutor } from '../batch/run-batch.js';
import { RejectedError } from '../machine/errors.js';
import { describeHostError } from '../os/node/host-errors.js';
import { streamKind } from '../os/node/terminal.js';
import type { BatchFlags, GradeFlags } from './batch-flags.js';
import { Outputs, type OutputContext } from './batch-outputs.js';
import { ProgressBar, type Standing } from './batch-progress.js';
import { limitsOf, programOptions } from './common-options.js';
import { ExitCode, interruption, tell } from './exit.js';

const [STDIN, STDOUT, STDERR] = [0, 1, 2];

interface Work extends Omit<OutputContext, 'beforePrinting'>, Pick<BatchSettings, 'directory' | 'jobsFile'> {
  jobs: JobSource;
  size(): Pick<Standing, 'total' | 'isEstimate'>;
}

export async function runJobsFile(path: string, flags: BatchFlags): Promise<void> {
  const unreadable = (error: unknown): RejectedError =>
    new RejectedError('unreadable-file', `cannot read ${printable(path)}: ${describeHostError(error)}`);
  let fd: number;
  try {
    fd = path === '-' ? STDIN : openSync(path, 'r');
  } catch (error) {
    throw unreadable(error);
  }
  const status = fstatSync(fd);
  if (status.isDirectory()) throw unreadable({ code: 'EISDIR' });
  const stream: Readable = fd === STDIN ? process.stdin : createReadStream(path, { fd });

  let [bytesRead, jobsRead, hasEnded] = [0, 0, false];
  async function* blocks(): AsyncIterable<Buffer> {
    try {
      for await (const block of stream) {
        bytesRead += block.length;
        yield block;
      }
    } catch (error) {
      throw unreadable(error);
    }
  }
  async function* jobs(): AsyncIterable<JobText[]> {
    for await (const some of readJobs(blocks())) {
      jobsRead += some.length;
      yield some;
    }
    hasEnded = true;
  }
  const size: Work['size'] = () => {
    if (hasEnded || (status.isFile() && bytesRead === status.size)) return { total: jobsRead };
    return status.isFile() && jobsRead > 0
      ? { total: Math.round((jobsRead * status.size) / bytesRead), isEstimate: true }
      : {};
  };
  const place = fd === STDIN ? { directory: '.', inputs: [] } : { directory: dirname(path), inputs: [path] };
  try {
    await run({ ...place, jobs: jobs(), size, jobsFile: path }, flags);
  } finally {
    stream.destroy();
  }
}

export async function runGrading(patterns: string[], flags: GradeFlags): Promise<void> {
  const { planGrading, splitGradingId } = await import('../batch/grading.js');
  const { count, jobs, inputs } = planGrading(patterns, flags.tests, flags.compare);
  await run({ jobs, inputs, directory: '.', size: () => ({ total: count }), splitId: splitGradingId }, flags);
}

async function run(work: Work, flags: BatchFlags): Promise<void> {
  const { guest, options, includeDirectories } = programOptions([], flags);
  const { engine, cache, seed } = flags;
  const settings: BatchSettings = {
    ...{ directory: work.directory, jobsFile: work.jobsFile },
    ...{ guest, engine, cache, seed, includeDirectories, limits: limitsOf(flags), options: flags.option && options },
  };
  let bar: ProgressBar | undefined;
  const say = (message: string): void => {
    bar?.erase();
    tell(`hotblock: ${message}`);
  };
  const executor = await openExecutor(flags, say);
  try {
    const outputs = await Outputs.open(flags, { ...work, beforePrinting: () => bar?.erase() });
    const standing = { done: 0, failed: 0, resumed: 0 };
    if (flags.progress && canShowProgress(outputs)) bar = new ProgressBar(() => ({ ...standing, ...work.size() }));
    const signal = interruption();
    try {
      await pump(work, executor, { settings, outputs, standing, signal, flags });
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      bar?.stop();
    }
    outputs.end();
    if (signal.aborted) {
      const canResume = outputs.journal && !flags.unordered;
      say(`stopped after ${grouped(standing.done)} results${canResume ? '; --resume goes on from there' : ''}`);
      process.exitCode = ExitCode.Signalled + signal.reason;
    } else if (flags.check && standing.failed > 0) process.exitCode = ExitCode.JobFailed;
  } finally {
    await executor.close();
  }
}

interface Run {
  settings: BatchSettings;
  outputs: Outputs;
  standing: Standing;
  signal: AbortSignal;
  flags: BatchFlags;
}

async function pump(
  work: Work,
  executor: Executor,
  { settings, outputs, standing, signal, flags }: Run,
): Promise<void> {
  const addEarlier = (results: JobResult[]): void => {
    if (signal.aborted) return;
    standing.done = standing.resumed += results.length;
    standing.failed += results.filter(isFailure).length;
    outputs.addToReports(results);
  };
  const jobs = flags.resume ? remainingJobs(work.jobs, outputs.journal!, addEarlier) : work.jobs;
  for await (const { results, failures } of dispatch(jobs, executor, settings, { ordered: !flags.unordered, signal })) {
    outputs.addLines(results);
    standing.done += results.length;
    standing.failed += failures;
  }
}

/** The reader of a pipe may be writing to the same terminal. */
function canShowProgress({ printsAsItGoes }: Outputs): boolean {
  if (streamKind(STDERR) !== 'terminal' || process.env.TERM === 'dumb') return false;
  return !printsAsItGoes || streamKind(STDOUT) !== 'pipe';
}
