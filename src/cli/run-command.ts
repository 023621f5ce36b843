import { Option, type Command } from 'commander';
import type { RunEnding } from '../machine/run.js';
import {
  addEngineOptions,
  addProgramOptions,
  addSettingOptions,
  collectRegisters,
  machineOptions,
  parsePort,
  type EngineFlags,
  type ProgramFlags,
  type SettingFlags,
} from './common-options.js';
import { ExitCode } from './exit.js';
import { runInForeground } from './foreground.js';

const SIGKILL = 9;

interface RunFlags extends ProgramFlags, EngineFlags, SettingFlags {
  stats?: boolean;
  profile?: boolean;
  quiet?: boolean;
  set?: [string, bigint][];
  registers?: boolean;
  trace?: boolean;
  strace?: boolean;
  gdb?: number;
  gdbBits?: string;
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
    .option('--trace', 'print each instruction and what it changed, to standard error')
    .option('--strace', "print a Linux program's system calls and signals to standard error")
    .addOption(
      new Option('--gdb <port>', 'wait for GDB on this port of 127.0.0.1; 0 is any that is free')
        .argParser(parsePort)
        .conflicts(['trace', 'strace', 'profile', 'stats', 'registers']),
    )
    .addOption(
      new Option(
        '--gdb-bits <bits>',
        'the mode that GDB sees the x86 PC in; by default its mode when GDB connects',
      ).choices(['16', '32', '64']),
    );
  addSettingOptions(command).action((files: string[], flags: RunFlags) => run(files, guestArguments, flags));
}

async function run(files: string[], args: string[], flags: RunFlags): Promise<void> {
  const options = machineOptions(files, args, flags);
  const result =
    flags.gdb === undefined
      ? await runInForeground(options, flags)
      : await (await import('./gdb-server.js')).runUnderGdb(options, flags.gdb, flags);
  // All output is written. Otherwise Node would wait for V8 to optimise code that will not run again.
  process.exit(result ? exitCodeOf(result as RunEnding) : ExitCode.Signalled + SIGKILL);
}

function exitCodeOf(result: RunEnding): number {
  if (result.status === 'exited') return result.exitCode;
  if (result.status === 'limit') return ExitCode.Limit;
  return result.error.signal === undefined ? ExitCode.Fault : ExitCode.Signalled + result.error.signal;
}
