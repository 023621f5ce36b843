import { Command, CommanderError } from 'commander';
import { allowMachineCode } from '../jit/node/machine-code.js';
import { addAssemblyCommands } from './assembly-commands.js';
import { addBatchCommands } from './batch-command.js';
import { addBenchCommand } from './bench-command.js';
import { addCompileCommand } from './compile-command.js';
import { addDebugCommand } from './debug-command.js';
import { ExitCode, reportFailure } from './exit.js';
import { addFcscCommands } from './fcsc-commands.js';
import { addInspectCommands } from './inspect-commands.js';
import { addPlaygroundCommand } from './playground-command.js';
import { printLines } from './print-lines.js';
import { addRunCommand } from './run-command.js';
import { runAsSpim } from './spim-command.js';

/** The package's version, which the build fills in. */
declare const VERSION: string;

async function main(argv: string[]): Promise<void> {
  // SPIM's flags follow none of the usual conventions.
  if (argv[0] === 'spim') return runAsSpim(argv.slice(1), VERSION);

  const separator =
    ['run', 'debug', 'bench'].includes(argv[0]) && argv.includes('--') ? argv.indexOf('--') : argv.length;
  const hotblock = new Command('hotblock')
    .description('Runs programs for other machines, compiling them to WebAssembly as they go.')
    .version(VERSION)
    .showHelpAfterError('(add --help to see how it is used)')
    .configureOutput({ writeOut: (text) => printLines([text.trimEnd()]) })
    .exitOverride();
  addRunCommand(hotblock, argv.slice(separator + 1));
  addDebugCommand(hotblock, argv.slice(separator + 1));
  addBatchCommands(hotblock);
  addBenchCommand(hotblock, argv.slice(separator + 1));
  addCompileCommand(hotblock);
  addInspectCommands(hotblock);
  addAssemblyCommands(hotblock);
  addFcscCommands(hotblock);
  addPlaygroundCommand(hotblock);
  hotblock
    .command('spim')
    .description("stand in for spim, with SPIM's own flags")
    .helpCommand(false)
    .configureHelp({ formatHelp: () => 'See: hotblock spim -help\n' });
  await hotblock.parseAsync(argv.slice(0, separator), { from: 'user' });
}

allowMachineCode();
main(process.argv.slice(2)).catch((error: unknown) => {
  if (!(error instanceof CommanderError)) process.exitCode = reportFailure(error);
  else if (error.exitCode !== 0) process.exitCode = ExitCode.Usage;
});
