import { Option, type Command } from 'commander';
import type { Comparison } from '../batch/text-difference.js';
import type { OutputFlags } from './batch-outputs.js';
import {
  addEngineOptions,
  collectPairs,
  guestOption,
  includeOption,
  parseCount,
  type EngineFlags,
  type LimitFlags,
  type ProgramFlags,
} from './common-options.js';

export interface PoolFlags extends LimitFlags {
  workers?: number;
}

export interface BatchFlags extends PoolFlags, OutputFlags, EngineFlags, ProgramFlags {
  queue?: string;
  seed?: number;
  unordered?: boolean;
  check?: boolean;
  progress: boolean;
}

export interface GradeFlags extends BatchFlags {
  tests: string;
  compare: Comparison;
}

export function addPoolOptions(command: Command, defaultTimeMs?: number): Command {
  return command
    .option('--workers <count>', 'threads to run jobs on (default: one for each core)', parseCount)
    .option('--max-instructions <count>', 'stop each job after at most this many instructions', parseCount)
    .option('--max-time <ms>', 'stop each job after at most this many milliseconds', parseCount, defaultTimeMs)
    .option('--max-memory <bytes>', 'let each job write at most this much memory', parseCount)
    .option('--max-output <bytes>', 'let each job print at most this much', parseCount);
}

export function addBatchOptions(command: Command, defaultTimeMs?: number): Command {
  command
    .option('-o, --out <file>', 'write the results there, one line of JSON each; - is standard output')
    .addOption(new Option('--resume', 'keep the results that --out has, and run the other jobs').conflicts('overwrite'))
    .option('--overwrite', 'discard the results that --out has')
    .option('--summary', 'print a table')
    .option('--csv <file>', 'write a row for each job; - is standard output')
    .option('--junit <file>', 'write JUnit XML; - is standard output')
    .option('--check', 'exit with 1 if any job fails')
    .option('--no-progress', 'show no progress bar, though this is a terminal')
    .addOption(new Option('--queue <url>', 'run the jobs on the workers of a redis:// address').conflicts('workers'));
  addPoolOptions(command, defaultTimeMs)
    .addOption(guestOption())
    .option('--option <name=value>', "set one of the guest's options, as run lists them; may be repeated", collectPairs)
    .option('--seed <number>', 'make clocks and random numbers the same in every run', parseCount)
    .addOption(includeOption());
  return addEngineOptions(command);
}
