// The commands of `hotblock debug`, over any way to print lines.

import { printable, quote } from '../../asm/excerpt.js';
import { nearestName } from '../../asm/nearest-name.js';
import { counted } from '../../asm/wording.js';
import { HotblockError } from '../../machine/errors.js';
import { formatReport } from '../../machine/report.js';
import type { Debugger } from '../debugger.js';
import { mistake, orFailure } from '../mistake.js';
import type { Stop } from '../views.js';
import { BREAKPOINT_COMMANDS } from './breakpoint-commands.js';
import type { Command } from './command.js';
import { DATA_COMMANDS } from './data-commands.js';
import { MOTION_COMMANDS } from './motion-commands.js';
import { PROGRAM_COMMANDS } from './program-commands.js';
import { describePlace, listInstructions, sourceLine } from './text.js';
import { formatExpression } from './values.js';

const MAX_COMPLETIONS = 200;

export interface ShellHost {
  /** Builds the program anew. */
  open(): Promise<Debugger>;
  readSource(file: string): string;
  print(line: string): void;
}

const HELP: Command = {
  names: ['help', 'h', '?'],
  parameters: '[COMMAND]',
  summary: 'list the commands, or explain one',
  run(shell, name) {
    const usageOf = ({ names, parameters = '' }: Command): string => `${names.join(', ')} ${parameters}`;
    if (name) {
      const command = findCommand(name);
      return shell.print(
        usageOf(command).trim(),
        `  ${command.summary}`,
        ...(command.details?.split('\n') ?? []).map((line) => `  ${line}`),
      );
    }
    for (const [title, commands] of Object.entries(GROUPS)) {
      shell.print(title, ...commands.map((command) => `  ${usageOf(command).padEnd(36)} ${command.summary}`));
    }
    shell.print('Any unique prefix names a command. Tab completes, an empty line steps again, and Ctrl-C pauses.');
  },
};

const GROUPS: Record<string, Command[]> = {
  Running: MOTION_COMMANDS,
  Stopping: BREAKPOINT_COMMANDS,
  Data: DATA_COMMANDS,
  'The program': PROGRAM_COMMANDS,
  Other: [HELP, { names: ['quit', 'q', 'exit'], summary: 'leave', run: (shell) => (shell.hasQuit = true) }],
};
const COMMANDS = Object.values(GROUPS).flat();

function findCommand(name: string): Command {
  const exact = COMMANDS.find(({ names }) => names.includes(name));
  const begun = exact ? [exact] : COMMANDS.filter(({ names }) => names[0].startsWith(name));
  if (begun.length === 1) return begun[0];
  if (begun.length > 1) throw mistake(`${quote(name)} could be ${begun.map(({ names }) => names[0]).join(' or ')}`);
  const nearest = nearestName(
    name,
    COMMANDS.flatMap(({ names }) => names),
  );
  throw mistake(
    `there is no command ${quote(printable(name))}; ${nearest ? `did you mean '${nearest}'?` : "'help' lists them"}`,
  );
}

export class Shell {
  hasQuit = false;
  /** Expressions that are shown at every stop. */
  displays: { text: string; format: string }[] = [];
  /** Where `list` goes on. */
  listed?: { file: string; line: number };
  private repeatable = '';

  constructor(
    public session: Debugger,
    readonly host: ShellHost,
  ) {}

  /** Goes to the program's own first instruction. */
  async begin(): Promise<void> {
    const stop = await this.session.runToMain();
    this.report(stop.reason === 'start' ? { ...stop, reason: 'step' } : stop);
  }

  orRepeated(line: string): string {
    return line.trim() || this.repeatable;
  }

  /** Throws HotblockError, and then has changed nothing. */
  async execute(line: string): Promise<void> {
    // GDB's users say `info registers`.
    const [, name, format = '', text] = /^\s*(?:(?:info|i)\s+)?(#|[^\s/]*)(?:\s*\/(\w*))?\s*(.*?)\s*$/s.exec(line)!;
    if (name === '#' || line.trim() === '') return;
    this.repeatable = '';
    const isInfo = /^\s*(info|i)\s+(b|br|break|watch\w*)\s*$/.test(line);
    const command = findCommand(
      isInfo ? 'breakpoints' : /^\s*(info|i)\s+r\b/.test(line) ? 'registers' : name || line.trim(),
    );
    if (format && !command.parameters?.startsWith('[/')) throw mistake(`${command.names[0]} takes no /FORMAT`);
    if (text && !command.parameters) throw mistake(`${command.names[0]} takes nothing after it`);
    await command.run(this, text, format);
    if (command.repeats) this.repeatable = command.names[0] === 'list' ? 'list' : line;
  }

  complete(line: string): [string[], string] {
    const [stem] = /[$%]?[\w.@?-]*$/.exec(line)!;
    const isCommand = /^\s*((help|info)\s+)?$/.test(line.slice(0, line.length - stem.length));
    const word = isCommand ? stem : stem.slice(stem.lastIndexOf('-') + 1);
    const sigil = /^[$%]/.exec(word)?.[0] ?? '';
    const names = isCommand
      ? COMMANDS.map(({ names }) => `${names[0]} `)
      : [
          ...(sigil ? [] : this.session.symbols().map(({ name }) => name)),
          ...this.session.machine.registerNames.map((name) => sigil + name),
        ];
    return [[...new Set(names.filter((name) => name.startsWith(word)))].slice(0, MAX_COMPLETIONS).map(printable), word];
  }

  print(...lines: string[]): void {
    this.printAll(lines);
  }

  printAll(lines: Iterable<string>): void {
    for (const line of lines) this.host.print(printable(line));
  }

  /** With `showsInstruction`, also where there is source. */
  report(stop: Stop, showsInstruction = false): void {
    const { session } = this;
    const { place, instructions } = stop;
    this.listed = undefined;
    if (stop.reason === 'exited') {
      return this.print(
        `The program exited with code ${stop.exitCode}, after ${counted(instructions, 'instruction')}.`,
      );
    }
    if (stop.reason === 'fault' || stop.reason === 'limit') {
      this.print(...formatReport(stop.reason, stop.error).split('\n'));
      return this.print(
        `That was after ${counted(instructions, 'instruction')}. 'back' and 'reverse-continue' go back from here.`,
      );
    }
    if (stop.reason === 'watchpoint') {
      const what = session.breakpoints.find(({ id }) => id === stop.id)?.what;
      const change = stop.before === stop.after ? `is ${stop.after}` : `went from ${stop.before} to ${stop.after}`;
      this.print(`Watchpoint ${stop.id}: ${what} ${change}, by ${describePlace(stop.by)}`);
    }
    if (stop.reason === 'breakpoint' && stop.problem) this.print(`The condition cannot be evaluated: ${stop.problem}`);
    const title = stop.reason === 'breakpoint' ? `Breakpoint ${stop.id}, ` : TITLES[stop.reason];
    this.print(`${title ?? ''}${describePlace(place)}`);
    if (place.source) this.print(sourceLine(place.source));
    if (showsInstruction || !place.source) this.printAll(listInstructions(session.disassemble({ count: 1 }), false));
    this.showDisplays();
  }

  showDisplays(): void {
    this.displays.forEach(({ text, format }, index) => {
      const shown = orFailure(() => formatExpression(this.session, text, format));
      this.print(`${index + 1}: ${shown instanceof HotblockError ? `${text}: ${shown.message}` : shown}`);
    });
  }
}

const TITLES: Partial<Record<Stop['reason'], string>> = { start: 'The history starts here, ', pause: 'Paused, ' };
