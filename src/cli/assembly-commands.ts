// What only the AssEmbly guest has: `lint`, and `run --plugin`.

import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import { AssemblyError } from '../asm/diagnostics.js';
import { printable } from '../asm/excerpt.js';
import { buildProgram } from '../build-program.js';
import type { AssemblyProgram } from '../guests/assembly/program.js';
import { RejectedError } from '../machine/errors.js';
import { collectPairs, programOptions, type ProgramFlags } from './common-options.js';
import { ExitCode } from './exit.js';
import { printLines } from './print-lines.js';

interface LintMessage {
  severity: string;
  code?: string;
  message: string;
  file?: string;
  line?: number;
  column?: number;
}

export function addAssemblyCommands(hotblock: Command): void {
  hotblock.commands
    .find((command) => command.name() === 'run')!
    .option(
      '--plugin <name=file>',
      "let AssEmbly's ASMX_ instructions call a JavaScript module by that name",
      collectPairs,
    )
    .hook('preAction', grantPlugins);

  hotblock
    .command('lint')
    .description('print what the AssEmbly assembler and its analyzer find in a program, as JSON')
    .argument('<file>', 'the base source file')
    .option('--option <name=value>', "set one of the guest's options, as asm lists them; may be repeated", collectPairs)
    .action(lint);
}

function grantPlugins(run: Command): void {
  const { plugin, option = [] } = run.opts<ProgramFlags & { plugin?: [string, string][] }>();
  if (!plugin) return;
  const plugins = Object.fromEntries(plugin.map(([name, file]) => [name, loadModule(file)]));
  run.setOptionValue('option', [...option, ['plugins', plugins]]);
}

function loadModule(file: string): unknown {
  try {
    const path = resolve(file);
    const exports = createRequire(path)(path);
    return typeof exports?.default === 'object' ? { ...exports.default, ...exports } : exports;
  } catch (error) {
    const cause = /\.dll$/i.test(file)
      ? 'Hotblock has no .NET runtime; a plug-in is a JavaScript module'
      : String((error as Error)?.message ?? error).split('\n')[0];
    throw new RejectedError('bad-plugin', printable(`cannot load the plug-in ${file}: ${cause}`));
  }
}

async function lint(file: string, flags: ProgramFlags): Promise<void> {
  let report: { assembled: boolean; size?: number; messages: LintMessage[] };
  try {
    const options = programOptions([file], { ...flags, guest: 'assembly' });
    const { assembled } = (await buildProgram({ ...options, directories: ['.', dirname(file)] }))
      .program as AssemblyProgram;
    if (!assembled) throw new RejectedError('not-source', `${printable(file)} is an executable, not source`);
    const messages = assembled.messages.map(({ severity, code, text, origin, index }) => ({
      ...{ severity, code: String(code).padStart(4, '0'), message: text },
      ...{ file: origin.file.name, line: origin.line, column: index + 1 },
    }));
    report = { assembled: true, size: assembled.executable.bytes.length, messages };
  } catch (error) {
    if (!(error instanceof AssemblyError)) throw error;
    report = { assembled: false, messages: error.errors.map((each) => ({ severity: 'fatal', ...each })) };
    process.exitCode = ExitCode.Usage;
  }
  printLines([JSON.stringify(report, null, 2)]);
}
