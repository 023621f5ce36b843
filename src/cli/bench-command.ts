import { Option, type Command } from 'commander';
import { printable } from '../asm/excerpt.js';
import { readHostFile } from '../build-program.js';
import { ENGINES, type Engine } from '../jit/engines.js';
import type { Measurement } from '../measure/throughput.js';
import {
  addProgramOptions,
  cacheOption,
  collectPairs,
  parseCount,
  programOptions,
  type ProgramFlags,
} from './common-options.js';
import { printLines } from './print-lines.js';

interface BenchFlags extends ProgramFlags {
  engine: Engine[];
  cache: boolean;
  input?: string;
  sysroot?: string;
  env?: [string, string][];
  time: number;
  maxInstructions?: number;
  json?: boolean;
}

const JSON_VERSION = 1;

export function addBenchCommand(hotblock: Command, guestArguments: string[]): void {
  const command = hotblock
    .command('bench')
    .description('measure how fast a program runs on each engine, or several side by side')
    .usage('[options] FILE... [-- ARG...]')
    .argument('<file...>', 'programs, of one file each');
  addProgramOptions(command)
    .addOption(
      new Option('--engine <name...>', 'the engines to measure')
        .choices(ENGINES)
        .default(['interpreter', 'auto', 'jit']),
    )
    .addOption(cacheOption())
    .option('--input <file>', "every run's standard input, which is otherwise empty")
    .option('--sysroot <dir>', 'where a dynamic Linux program finds its libraries')
    .option('--env <name=value>', "set a variable of a Linux program's environment", collectPairs)
    .option('--time <ms>', 'how long to repeat each program on each engine, in five runs or more', parseCount, 1000)
    .option('--max-instructions <count>', 'end each run after this many instructions', parseCount)
    .option('--json', 'print the results as JSON')
    .action((files: string[], flags: BenchFlags) => bench(files, guestArguments, flags));
}

async function bench(files: string[], args: string[], flags: BenchFlags): Promise<void> {
  const { measure, formatMeasurements } = await import('../measure/throughput.js');
  const shared = {
    args,
    cache: flags.cache,
    sysroot: flags.sysroot,
    env: Object.fromEntries(flags.env ?? []),
    stdin: flags.input === undefined ? undefined : readHostFile(flags.input),
    limits: { instructions: flags.maxInstructions },
    seed: 0,
  };
  const results: Measurement[] = [];
  for (const engine of flags.engine) {
    for (const file of files)
      results.push(await measure(printable(file), { ...programOptions([file], flags), ...shared, engine }, flags.time));
  }
  printLines([flags.json ? JSON.stringify({ version: JSON_VERSION, results }, null, 2) : formatMeasurements(results)]);
}
