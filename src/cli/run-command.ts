import { dirname } from 'node:path';
import { Option, type Command } from 'commander';
import type { RunEnding } from '../machine/run.js';
import {
  addEngineOptions,
  addProgramOptions,
  collect,
  collectPairs,
  collectRegisters,
  parseCount,
  programOptions,
  type EngineFlags,
  type ProgramFlags,
} from './common-options.js';
import { ExitCode } from './exit.js';
import { runInForeground } from './foreground.js';

interface RunFlags extends ProgramFlags, EngineFlags {
  stats?: boolean;
  profile?: boolean;
  quiet?: boolean;
  set?: [string, bigint][];
  registers?: boolean;
  trace?: boolean;
  strace?: boolean;
  sysroot?: string;
  dir?: string[];
  sandbox?: boolean;
  env?: [string, string][];
  seed?: number;
  maxInstructions?: number;
  maxTime?: number;
  maxMemory?: number;
  maxOutput?: number;
}

export function addRunCommand(hotblock: Command, guestArguments: string[]): void {
  const command = hotblock
    .command('run')
    .description('assemble or load a program, and run it')
    .usage('[options] FILE... [-- ARG...]')
    .argument('<file...>', 'source files to link, or one executable');
  addEngineOptions(addProgramOptions(command))
    .option('--stats', 'print the instruction count, the speed and the share of translated code to standard error')
    .addOption(
      new Option(
        '--profile',
        'print the hottest functions, lines and kinds of instruction to standard error',
      ).conflicts('trace'),
    )
    .option('--quiet', 'do not print warnings')
    .option('--set <register=value>', 'set a register first, in decimal or with 0x; may be repeated', collectRegisters)
    .option('--registers', 'print the registers at the end, to standard error')
    .option('--no-registers', 'do not, though the machine has no console and this is a terminal')
    .option('--trace', 'fcsc: print each instruction and what it changed, to standard error')
    .option('--strace', "print a Linux program's system calls and signals to standard error")
    .option(
      '--sysroot <dir>',
      "where a dynamic Linux program finds its loader and libraries, read-only; / for the host's",
    )
    .option('--dir <path>', "let the program use a folder, besides the current one and the program's own", collect)
    .option('--sandbox', 'let the program use no folder but those of --dir')
    .option(
      '--env <name=value>',
      "set a variable of a Linux program's environment, which is otherwise empty",
      collectPairs,
    )
    .option('--seed <number>', 'make clocks and random numbers the same in every run', parseCount)
    .option('--max-instructions <count>', 'stop after exactly this many instructions', parseCount)
    .option('--max-time <ms>', 'stop after this many milliseconds', parseCount)
    .option('--max-memory <bytes>', 'stop when the program has written this much memory', parseCount)
    .option('--max-output <bytes>', 'stop when the program has printed this much', parseCount)
    .action((files: string[], flags: RunFlags) => run(files, guestArguments, flags));
}

async function run(files: string[], args: string[], flags: RunFlags): Promise<void> {
  const { engine, cache, seed, dir = [], sandbox, sysroot, env = [] } = flags;
  const directories = sandbox ? dir : ['.', ...files.map((file) => dirname(file)), ...dir];
  const limits = {
    instructions: flags.maxInstructions,
    timeMs: flags.maxTime,
    memoryBytes: flags.maxMemory,
    outputBytes: flags.maxOutput,
  };
  const options = { ...programOptions(files, flags), engine, cache, seed, args, limits, directories, sysroot };
  const result = await runInForeground({ ...options, env: Object.fromEntries(env) }, flags);
  // All output is written. Otherwise Node would wait for V8 to optimise code that will not run again.
  process.exit(exitCodeOf(result as RunEnding));
}

function exitCodeOf(result: RunEnding): number {
  if (result.status === 'exited') return result.exitCode;
  if (result.status === 'limit') return ExitCode.Limit;
  return result.error.signal === undefined ? ExitCode.Fault : ExitCode.Signalled + result.error.signal;
}
