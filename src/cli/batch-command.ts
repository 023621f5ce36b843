import { createReadStream } from 'node:fs';
import { dirname } from 'node:path';
import type { Command } from 'commander';
import { printable } from '../asm/excerpt.js';
import { RejectedError } from '../machine/errors.js';
import { describeHostError } from '../os/node/host-errors.js';
import { addEngineOptions, guestOption, includeOption, type EngineFlags, type ProgramFlags } from './common-options.js';
import { printLines } from './print-lines.js';

export function addBatchCommand(hotblock: Command): void {
  const command = hotblock
    .command('batch')
    .description('run jobs, and print one result a line, in the same order')
    .argument('<jobs>', 'a JSON Lines file, or - for standard input')
    .addOption(guestOption())
    .addOption(includeOption());
  addEngineOptions(command).action(runBatch);
}

async function runBatch(path: string, { includeDir, ...flags }: EngineFlags & ProgramFlags): Promise<void> {
  const [{ readJobLines }, { failedJob, runJob }] = await Promise.all([
    import('../batch/job-lines.js'),
    import('../batch/run-job.js'),
  ]);
  const settings = { ...flags, includeDirectories: includeDir, directory: path === '-' ? '.' : dirname(path) };
  for await (const line of readJobLines(path, chunksOf(path))) {
    printLines([JSON.stringify('error' in line ? failedJob(line.error) : await runJob(line.value, settings))]);
  }
}

async function* chunksOf(path: string): AsyncIterable<Buffer> {
  try {
    yield* path === '-' ? process.stdin : createReadStream(path);
  } catch (error) {
    throw new RejectedError('unreadable-file', `cannot read ${printable(path)}: ${describeHostError(error)}`);
  }
}
