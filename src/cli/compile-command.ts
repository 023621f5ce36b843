import type { Command } from 'commander';
import { buildProgram } from '../build-program.js';
import { GUESTS } from '../guests/index.js';
import { addProgramOptions, programOptions, type ProgramFlags } from './common-options.js';
import { ExitCode, tell } from './exit.js';
import { checkNotSource, writeOutput } from './write-output.js';

interface CompileFlags extends ProgramFlags {
  output: string;
  quiet?: boolean;
  stats?: boolean;
}

export function addCompileCommand(hotblock: Command): void {
  const command = hotblock
    .command('compile')
    .description('write a program as a stand-alone WASI command')
    .argument('<file...>', 'source files to link, or one executable')
    .requiredOption('-o, --output <file>', 'the WebAssembly module to write');
  addProgramOptions(command)
    .option('--stats', 'print how much code was found and translated to standard error')
    .option('--quiet', 'do not print warnings')
    .action(compile);
}

async function compile(files: string[], flags: CompileFlags): Promise<void> {
  checkNotSource(flags.output, files);
  const warn = (message: string): void => (flags.quiet ? undefined : tell(message));
  const built = await buildProgram(programOptions(files, flags), GUESTS);
  built.program.assembled?.warnings.forEach(warn);
  const { compileProgram } = await import('../compile/index.js');
  const exitCodes = { usage: ExitCode.Usage, fault: ExitCode.Fault, signalled: ExitCode.Signalled };
  const { bytes, blocks, regions } = await compileProgram(built, exitCodes, warn);
  writeOutput(flags.output, bytes);
  if (flags.stats) tell(`blocks:  ${blocks}\nregions: ${regions}\nbytes:   ${bytes.length}`);
}
