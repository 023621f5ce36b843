// Ways to run a workload. A contender is a function that does the work once, and returns its output.

import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export const HOTBLOCK = pathOf('../dist/cli/hotblock.cjs');

export function isInstalled(command) {
  return spawnSync(command, ['--version']).error === undefined;
}

export function runProcess(command, args, options = {}) {
  const result = spawnSync(command, args, { encoding: 'utf8', maxBuffer: 1 << 28, ...options });
  if (result.status !== 0) throw new Error(`${command} ${args.join(' ')} failed: ${result.error ?? result.stderr}`);
  return result;
}

export function processContender(command, args, options) {
  return () => runProcess(command, args, options).stdout;
}

/**
 * `hotblock run` as a whole process, in its three states. `warm` has a `prepare`, which fills a cache of its own.
 * Each notes what `--stats` said of its last run.
 */
export function hotblockContenders(folder, args, input) {
  const env = { ...process.env, HOTBLOCK_CACHE_DIR: mkdtempSync(join(folder, 'cache-')) };
  const contender = (...flags) => {
    const run = () => {
      const { stdout, stderr } = runProcess(process.execPath, [HOTBLOCK, 'run', '--stats', ...flags, ...args], {
        input,
        env,
      });
      const stated = (name) => parseFloat(new RegExp(`^${name}: +(\\S+)`, 'm').exec(stderr)[1]);
      run.notes = {
        instructions: stated('instructions'),
        mips: stated('speed'),
        translatedPercent: stated('translated'),
      };
      return stdout;
    };
    return run;
  };
  return {
    interpreter: contender('--engine', 'interpreter'),
    cold: contender('--no-cache'),
    warm: Object.assign(contender(), { prepare: contender() }),
  };
}

/** The cases of a `workloads.jsonl`. */
export function readWorkloads(guest) {
  const lines = readFileSync(pathOf(`workloads/${guest}/workloads.jsonl`), 'utf8')
    .trim()
    .split('\n');
  return lines.map((line) => JSON.parse(line));
}
