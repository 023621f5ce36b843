// Declares `batch`, `grade` and `worker`. What carries them out is loaded only when one runs.

import { Option, type Command } from 'commander';
import { COMPARISONS } from '../batch/text-difference.js';
import { addBatchOptions, addPoolOptions, type BatchFlags, type GradeFlags, type PoolFlags } from './batch-flags.js';
import { cacheOption, limitsOf } from './common-options.js';
import { interruption, tell } from './exit.js';

/** A class's endless loops should not each cost the minute that a job has by default. */
const GRADING_TIME_MS = 10_000;

export function addBatchCommands(hotblock: Command): void {
  const batch = hotblock
    .command('batch')
    .description('run jobs on every core, and print one result a line, in the same order')
    .argument('<jobs>', 'a file of JSON Lines or one JSON array, or - for standard input')
    .addHelpText('after', '\nA job is a line such as {"id": "a", "file": "a.s", "stdin": "12\\n"}.')
    .addHelpText('after', 'To run programs on NAME.in and NAME.out files, with no JSON, see: hotblock grade --help');
  addBatchOptions(batch)
    .addOption(new Option('--unordered', 'give each result as soon as it is ready').conflicts('resume'))
    .action(async (path: string, flags: BatchFlags) => (await import('./batch-run.js')).runJobsFile(path, flags));

  const compare = new Option('--compare <how>', 'lines ignores white space at line ends, and words all its kinds');
  const grade = hotblock
    .command('grade')
    .description('run each program on each NAME.in of a folder, and compare what it prints with NAME.out')
    .argument('<program...>', "files, or patterns such as 'submissions/**/*.s'")
    .requiredOption('--tests <folder>', 'where the NAME.in and NAME.out files are')
    .addOption(compare.choices(COMPARISONS).default('lines'));
  addBatchOptions(grade, GRADING_TIME_MS).action(async (patterns: string[], flags: GradeFlags) =>
    (await import('./batch-run.js')).runGrading(patterns, flags),
  );

  const worker = hotblock
    .command('worker')
    .description('run the jobs that batch and grade send to a queue, until stopped')
    .requiredOption('--queue <url>', 'a Redis server, as redis://HOST:PORT');
  addPoolOptions(worker).addOption(cacheOption()).action(serve);
}

async function serve(flags: PoolFlags & { queue: string; cache: boolean }): Promise<void> {
  const { queue, workers, cache } = flags;
  const { serveQueue } = await import('../batch/queue/server.js');
  const onNotice = (message: string): void => tell(`hotblock: ${message}`);
  await serveQueue(queue, { workers, cache, limits: limitsOf(flags) ?? {}, signal: interruption(), onNotice });
}
