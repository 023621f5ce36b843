// Connects the two prompts to the process's streams and files.

import { readdirSync } from 'node:fs';
import { decodeSource } from '../asm/source-text.js';
import { LOCAL_FILES, readHostFile } from '../build-program.js';
import type { MachineOptions } from '../create-machine.js';
import { Debugger } from '../debug/debugger.js';
import { Shell } from '../debug/prompt/shell.js';
import { SpimShell } from '../debug/spim/shell.js';
import { GUESTS } from '../guests/index.js';
import { HotblockError } from '../machine/errors.js';
import { turnEventLoop } from '../machine/event-loop.js';
import { inputFrom } from '../os/console.js';
import { usualDirectories } from './common-options.js';
import { ExitCode } from './exit.js';
import { PromptConsole } from './prompt-console.js';
import { writeOutput } from './write-output.js';

/** The streams have failed, and not the command. */
const FATAL_KINDS = ['output-closed', 'output-failed'];

export async function promptForCommands(
  options: MachineOptions,
  { input: inputFile, set = [] }: { input?: string; set?: [string, bigint][] },
): Promise<void> {
  const input = inputFile === undefined ? undefined : readHostFile(inputFile);
  await withConsole(async (streams) => {
    const open = async (): Promise<Debugger> => {
      const console = { ...streams.forGuest(), ...(input && { stdin: inputFrom(input) }) };
      const session = await Debugger.open({ ...options, console, onWarning: streams.complain }, GUESTS);
      for (const [name, value] of set) await session.setRegister(name, value);
      return session;
    };
    const readSource = (file: string): string => decodeSource(readHostFile(file), file);
    const shell = new Shell(await open(), { open, readSource, print: streams.print });
    streams.onInterrupt = () => shell.session.pause();
    await shell.begin();
    if (streams.isTerminal) streams.print("Type 'help' for the commands.");
    let hasFailed = false;
    for (let number = 1; !shell.hasQuit; number++) {
      const line = await streams.readCommand('(hotblock) ', (text) => shell.complete(text));
      if (line === undefined) break;
      const problem = await problemOf(() => shell.execute(streams.isTerminal ? shell.orRepeated(line) : line));
      if (problem) streams.complain(streams.isTerminal ? problem : `command ${number}: ${problem}`);
      hasFailed ||= problem !== undefined;
    }
    shell.session.dispose();
    return hasFailed && !streams.isTerminal ? ExitCode.Usage : 0;
  });
}

export interface SpimSetup {
  settings: MachineOptions['options'];
  /** Loaded before all other files. */
  handlers: string[];
  greeting: string[];
  quiet: boolean;
}

export function promptAsSpim({ settings, handlers, greeting, quiet }: SpimSetup): Promise<void> {
  return withConsole(async (streams) => {
    const shell = new SpimShell({
      open(files) {
        const names = [...handlers, ...files.keys()];
        const host = {
          ...LOCAL_FILES,
          readProgram: (name: string) => files.get(name) ?? LOCAL_FILES.readProgram(name),
        };
        const program = names.length > 0 ? { file: names, name: [...files.keys()][0], host } : { source: '' };
        const directories = usualDirectories(names);
        const world = { directories, console: streams.forGuest(), onWarning: quiet ? undefined : streams.complain };
        return Debugger.open({ guest: 'mips', options: settings, ...program, ...world }, GUESTS);
      },
      readFile: readHostFile,
      writeFile: writeOutput,
      write: (text) => streams.write(text),
      greeting,
    });
    streams.onInterrupt = () => shell.pause();
    while (!shell.hasQuit) {
      if (!streams.isTerminal) streams.write('(spim) ');
      const line = await streams.readCommand('(spim) ', (text) => completeFileName(text) ?? shell.complete(text));
      if (line === undefined) break;
      const problem = await problemOf(() => shell.execute(line));
      if (problem) streams.complain(problem);
    }
    shell.dispose();
    return 0;
  });
}

async function withConsole(converse: (streams: PromptConsole) => Promise<number>): Promise<void> {
  const streams = new PromptConsole();
  try {
    process.exitCode = await converse(streams);
  } finally {
    streams.close();
    process.stdin.destroy();
  }
}

/** Whatever goes wrong in a command, the program under the prompt is kept. */
async function problemOf(command: () => Promise<void>): Promise<string | undefined> {
  try {
    await command();
    return undefined;
  } catch (error) {
    if (error instanceof HotblockError && FATAL_KINDS.includes(error.kind)) throw error;
    if (error instanceof HotblockError) return error.message;
    return `internal error, which is a bug: ${(error as Error)[process.env.HOTBLOCK_DEBUG ? 'stack' : 'message']}`;
  } finally {
    // A script that never waits must still see Ctrl-C.
    await turnEventLoop();
  }
}

function completeFileName(line: string): [string[], string] | undefined {
  const [, stem, folder = ''] = /"((.*\/)?[^"/]*)$/.exec(line) ?? [];
  if (stem === undefined) return undefined;
  try {
    const entries = readdirSync(folder || '.', { withFileTypes: true });
    const names = entries.map((entry) => folder + entry.name + (entry.isDirectory() ? '/' : '"'));
    return [names.filter((name) => name.startsWith(stem)), stem];
  } catch {
    return [[], stem];
  }
}
