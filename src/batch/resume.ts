// A file of results is its own record of progress: results are in order, so N whole lines answer the first N jobs.

import { createReadStream } from 'node:fs';
import { printable, quote } from '../asm/excerpt.js';
import { RejectedError } from '../machine/errors.js';
import type { JobSource, JobText } from './chunk.js';
import type { OutputFile } from './output-file.js';
import { STATUSES, idOf, parseOrNothing, type JobResult } from './result.js';

const NEWLINE = 0x0a;

/** The start of a result, or the zeros that some file systems leave after a power cut. */
// eslint-disable-next-line no-control-regex
const TORN_LINE = /^(\x00|\{("((id|status)"|[a-z]*$)|$))/;

/**
 * Gives the jobs that `file` has no result for. First it passes each result there to `onEarlier`, having checked it
 * against its job, and cuts off a last line that is not whole. It changes nothing in a file that is not this batch's.
 */
export async function* remainingJobs(
  source: JobSource,
  file: OutputFile,
  onEarlier: (results: JobResult[]) => void,
): AsyncIterable<JobText[]> {
  const refusal = (line: number, cause: string): RejectedError =>
    new RejectedError('bad-option', printable(`cannot resume ${file.path}: line ${line} ${cause}`));
  const blocks = wholeLines(file, refusal);
  let lines: string[] = [];
  let used = 0;
  let line = 0;
  const hasEarlier = async (): Promise<boolean> => {
    while (used === lines.length) {
      const next = await blocks.next();
      if (next.done) return false;
      [lines, used] = [next.value, 0];
    }
    return true;
  };
  const takeEarlier = ({ text }: JobText): JobResult => {
    const result = parseOrNothing(lines[used++]) as JobResult | undefined;
    line++;
    if (!result || !STATUSES.includes(result.status)) throw refusal(line, 'is not a result');
    const id = idOf(parseOrNothing(text));
    if (result.id !== id) throw refusal(line, `is for ${describe(result.id)}, but job ${line} is ${describe(id)}`);
    return result;
  };

  for await (const jobs of source) {
    const earlier: JobResult[] = [];
    while (earlier.length < jobs.length && (used < lines.length || (await hasEarlier()))) {
      earlier.push(takeEarlier(jobs[earlier.length]));
    }
    if (earlier.length > 0) onEarlier(earlier);
    yield jobs.slice(earlier.length);
  }
  if (await hasEarlier()) throw refusal(line + 1, `is one too many: the batch has ${line} jobs`);
}

function describe(id: unknown): string {
  return id === undefined ? 'a job with no id' : quote(String(id));
}

async function* wholeLines(
  file: OutputFile,
  refusal: (line: number, cause: string) => RejectedError,
): AsyncGenerator<string[], void> {
  if (file.size === 0) return;
  let unfinished: Buffer[] = [];
  let [wholeBytes, count] = [0, 0];
  for await (const block of createReadStream(file.path, { end: file.size - 1 }) as AsyncIterable<Buffer>) {
    const end = block.lastIndexOf(NEWLINE) + 1;
    if (end > 0) {
      const whole = Buffer.concat([...unfinished, block.subarray(0, end)]);
      const lines = whole.toString().split('\n').slice(0, -1);
      [unfinished, wholeBytes, count] = [[], wholeBytes + whole.length, count + lines.length];
      yield lines;
    }
    unfinished.push(block.subarray(end));
  }
  const torn = Buffer.concat(unfinished).toString('latin1', 0, 16);
  if (torn !== '' && !TORN_LINE.test(torn)) throw refusal(count + 1, 'is not a result');
  file.truncate(wholeBytes);
}
