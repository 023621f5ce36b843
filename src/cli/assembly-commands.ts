// What only the AssEmbly guest has: `lint`, and `--plugin`.

import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { AssemblyError } from '../asm/diagnostics.js';
import { printable } from '../asm/excerpt.js';
import { buildProgram } from '../build-program.js';
import { GUESTS } from '../guests/index.js';
import { isPlugin } from '../guests/assembly/options.js';
import type { AssemblyProgram } from '../guests/assembly/program.js';
import { RejectedError } from '../machine/errors.js';
import { collectPairs, includeOption, programOptions, usualDirectories, type ProgramFlags } from './common-options.js';
import { ExitCode } from './exit.js';
import { printLines } from './print-lines.js';

const REQUIRE_FAILURES = new Map([
  ['ERR_REQUIRE_ESM', 'an ES module needs Node 20.19, 22.12 or later; CommonJS works on any'],
  ['ERR_REQUIRE_ASYNC_MODULE', 'it has an await outside any function'],
]);

interface LintMessage {
  severity: string;
  code?: string;
  message: string;
  file?: string;
  line?: number;
  column?: number;
}

export function addAssemblyCommands(hotblock: Command): void {
  const description = "let AssEmbly's ASMX_ instructions call a JavaScript module by that name";
  for (const command of hotblock.commands.filter((each) => ['run', 'debug'].includes(each.name()))) {
    command.option('--plugin <name=file>', description, collectPairs).hook('preAction', grantPlugins);
  }

  hotblock
    .command('lint')
    .description('print what the AssEmbly assembler and its analyzer find in a program, as JSON')
    .argument('<file>', 'the base source file')
    .option('--option <name=value>', "set one of the guest's options, as asm lists them; may be repeated", collectPairs)
    .addOption(includeOption())
    .action(lint);
}

function grantPlugins(command: Command): void {
  const { plugin, option = [] } = command.opts<ProgramFlags & { plugin?: [string, string][] }>();
  if (!plugin) return;
  const plugins = Object.fromEntries(plugin.map(([name, file]) => [name, loadModule(file)]));
  command.setOptionValue('option', [...option, ['plugins', plugins]]);
}

function loadModule(file: string): unknown {
  const refusal = (cause: string): RejectedError =>
    new RejectedError('bad-plugin', printable(`cannot load the plug-in ${file}: ${cause}`));
  const path = resolve(file);
  if (/\.dll$/i.test(file)) throw refusal('Hotblock has no .NET runtime; a plug-in is a JavaScript module');
  if (!existsSync(path)) throw refusal('there is no such file');
  let exports: Record<string, unknown> | undefined;
  try {
    // The command is one script with no module loader, so it cannot use import().
    exports = createRequire(path)(path);
  } catch (error) {
    const { code, message = String(error) } = Object(error);
    throw refusal(REQUIRE_FAILURES.get(code) ?? message.split('\n')[0]);
  }
  const plugin = typeof exports?.default === 'object' ? { ...exports.default, ...exports } : exports;
  if (!isPlugin(plugin)) throw refusal('it exports no function by name');
  return plugin;
}

async function lint(file: string, flags: ProgramFlags): Promise<void> {
  let report: { assembled: boolean; size?: number; messages: LintMessage[] };
  try {
    const options = programOptions([file], { ...flags, guest: 'assembly' });
    const { assembled } = (await buildProgram({ ...options, directories: usualDirectories([file]) }, GUESTS))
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
