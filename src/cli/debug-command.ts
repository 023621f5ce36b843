import type { Command } from 'commander';
import {
  addEngineOptions,
  addProgramOptions,
  addSettingOptions,
  machineOptions,
  registerOption,
  type EngineFlags,
  type ProgramFlags,
  type SettingFlags,
} from './common-options.js';

interface DebugFlags extends ProgramFlags, EngineFlags, SettingFlags {
  input?: string;
  set?: [string, bigint][];
}

export function addDebugCommand(hotblock: Command, guestArguments: string[]): void {
  const command = hotblock
    .command('debug')
    .description('run a program under a prompt, forwards and backwards')
    .usage('[options] FILE... [-- ARG...]')
    .argument('<file...>', 'source files to link, or one executable');
  addEngineOptions(addProgramOptions(command))
    .addOption(registerOption())
    .option('--input <file>', "the program's standard input, which it otherwise shares with the prompt");
  addSettingOptions(command).action(async (files: string[], flags: DebugFlags) => {
    const { promptForCommands } = await import('./prompts.js');
    await promptForCommands(machineOptions(files, guestArguments, flags), flags);
  });
}
