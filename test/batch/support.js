import { runBatch } from '../../src/index.js';

export const ECHO = 'main: li $v0, 5\nsyscall\nmove $a0, $v0\nli $v0, 1\nsyscall\njr $ra';

/** A job that prints `n`. */
export const echoJob = (n, more) => ({ id: `job-${n}`, guest: 'mips', source: ECHO, stdin: `${n}\n`, ...more });
export const echoJobs = (count, more) => Array.from({ length: count }, (_, n) => echoJob(n, more));

export const toLines = (jobs) => jobs.map((job) => `${typeof job === 'string' ? job : JSON.stringify(job)}\n`).join('');
export const fromLines = (text) =>
  text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

export const resultsOf = (jobs, options) => collect(runBatch(jobs, { cache: false, ...options }));
