import { counted } from '../../asm/wording.js';
import { mistake } from '../mistake.js';
import type { Motion } from '../views.js';
import { countOf, required, type Command } from './command.js';
import type { Shell } from './shell.js';

function motion(direction: 'forward' | 'backward', kind: Motion, names: string, summary: string): Command {
  const takesCount = kind !== 'continue' && kind !== 'finish';
  return {
    ...{ names: names.split(' '), parameters: takesCount ? '[N]' : undefined, summary, repeats: true },
    async run(shell, count) {
      const { session } = shell;
      if (direction === 'forward' && ['exited', 'limit'].includes(session.stop.reason)) {
        throw mistake("the program has ended: 'run' starts it again, and 'back' steps back");
      }
      shell.report(await session[direction](kind, countOf(count, 1)), kind.endsWith('instruction'));
    },
  };
}

/** The old run is kept if the program no longer builds. */
async function reload(shell: Shell): Promise<void> {
  const [earlier, session] = [shell.session, await shell.host.open()];
  shell.printAll(session.adoptBreakpoints(earlier.breakpoints));
  shell.session = session;
  earlier.dispose();
}

export const MOTION_COMMANDS: Command[] = [
  {
    names: ['run', 'r'],
    summary: 'read the files again, and run from the start',
    async run(shell) {
      await reload(shell);
      shell.report(await shell.session.run());
    },
  },
  {
    names: ['start'],
    summary: 'the same, but stop at the first line',
    run: (shell) => reload(shell).then(() => shell.begin()),
  },
  motion('forward', 'continue', 'continue c', 'run to a breakpoint, or to the end'),
  motion('forward', 'step', 'step s', 'run a line, into calls'),
  motion('forward', 'next', 'next n', 'run a line, through calls'),
  motion('forward', 'step-instruction', 'stepi si', 'run an instruction'),
  motion('forward', 'next-instruction', 'nexti ni', 'run an instruction, through calls'),
  motion('forward', 'finish', 'finish', 'run until this function returns'),
  {
    names: ['until', 'u'],
    parameters: 'PLACE',
    summary: 'run to a label, a line or an address',
    repeats: true,
    run: async (shell, place) =>
      shell.report(await shell.session.runTo(required(place, 'a label, a line or an address'))),
  },
  motion('backward', 'continue', 'reverse-continue rc', 'go back to a breakpoint, or to the start'),
  motion('backward', 'step', 'reverse-step rs back', 'go back a line, into calls'),
  motion('backward', 'next', 'reverse-next rn', 'go back a line, through calls'),
  motion('backward', 'step-instruction', 'reverse-stepi rsi', 'go back an instruction'),
  motion('backward', 'next-instruction', 'reverse-nexti rni', 'go back an instruction, through calls'),
  motion('backward', 'finish', 'reverse-finish rf', 'go back to the call of this function'),
  {
    names: ['goto'],
    parameters: 'COUNT',
    summary: 'go to when COUNT instructions were complete',
    run: async (shell, count) =>
      shell.report(await shell.session.goTo(countOf(required(count, 'a count of instructions'), 0)), true),
  },
  {
    names: ['history'],
    summary: 'show the count, and how far back it goes',
    run(shell) {
      const { earliest, now, latest, bytes, obstacle } = shell.session.history;
      const size = `${(bytes / 2 ** 20).toFixed(1)} MiB`;
      shell.print(
        `${counted(now, 'instruction')} so far. The history goes from ${earliest} to ${latest}, and takes ${size}.`,
      );
      if (obstacle) shell.print(`Going back is slow, and a change would end the history: ${obstacle}.`);
    },
  },
];
