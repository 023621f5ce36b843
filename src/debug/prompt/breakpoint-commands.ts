import { quote } from '../../asm/excerpt.js';
import { counted } from '../../asm/wording.js';
import type { WatchSettings } from '../breakpoints.js';
import { mistake } from '../mistake.js';
import { required, type Command } from './command.js';
import type { Shell } from './shell.js';
import { describeBreakpoint } from './text.js';

const PLACES = `A place is a label, LINE, FILE:LINE, or an address such as 0x400024 or main+8. By default it is the pc.
A condition is an expression, as for print: break loop if $t0 == 3`;

const WATCHED = `A label, an address or [ADDRESS] watches a word of memory, or BYTES bytes: watch buffer, 16
A register or any other expression is looked at after every instruction, which is slower.`;

function splitCondition(text: string): [subject: string, condition: string | undefined] {
  const match = /(?:^|\s)if\b\s*(.*)$/s.exec(text);
  return match ? [text.slice(0, match.index).trim(), required(match[1], 'a condition after if')] : [text, undefined];
}

function breakAt(shell: Shell, text: string, isTemporary: boolean): void {
  const { session } = shell;
  const [place, condition] = splitCondition(text);
  const location = place || session.stop.place.address;
  const breakpoint = session.addBreakpoint(location, { condition, isTemporary });
  shell.print(describeBreakpoint(breakpoint));
  const [{ address, source }] = breakpoint.places;
  if (!source && session.disassemble({ address, count: 1 }).length === 0) shell.print('No memory is there at present.');
}

function watch(kind: WatchSettings['kind']): Command['run'] {
  return (shell, text) => {
    const { session } = shell;
    const [subject, condition] = splitCondition(text);
    const [, what, size] = /^(.*?)(?:,(?!')(.*))?$/s.exec(required(subject, 'a label, [ADDRESS] or a register'))!;
    const length = size === undefined ? undefined : Number(session.evaluate(size));
    shell.print(describeBreakpoint(session.addWatchpoint(what.trim(), { kind, length, condition })));
  };
}

/** All are checked before any is used. */
function idsOf({ session }: Shell, text: string): number[] {
  const all = session.breakpoints.map(({ id }) => id);
  const ids = text.split(/[\s,]+/).filter(Boolean);
  const stranger = ids.find((id) => !all.includes(Number(id)));
  if (stranger !== undefined)
    throw mistake(`there is no breakpoint ${quote(stranger)}; 'breakpoints' lists their numbers`);
  return ids.length > 0 ? [...new Set(ids.map(Number))] : all;
}

function enabling(isEnabled: boolean): Command['run'] {
  return (shell, text) => idsOf(shell, text).forEach((id) => shell.session.changeBreakpoint(id, { isEnabled }));
}

export const BREAKPOINT_COMMANDS: Command[] = [
  {
    names: ['break', 'b', 'br'],
    parameters: '[PLACE] [if CONDITION]',
    summary: 'stop before a label, a line or an address',
    details: PLACES,
    run: (shell, text) => breakAt(shell, text, false),
  },
  {
    names: ['tbreak'],
    parameters: '[PLACE] [if CONDITION]',
    summary: 'the same, but once',
    details: PLACES,
    run: (shell, text) => breakAt(shell, text, true),
  },
  {
    names: ['watch', 'w'],
    parameters: 'WHAT[, BYTES] [if ...]',
    summary: 'stop when memory or a register changes',
    details: WATCHED,
    run: watch('change'),
  },
  { names: ['rwatch'], parameters: 'WHAT[, BYTES] [if ...]', summary: 'stop when memory is read', run: watch('read') },
  {
    names: ['awatch'],
    parameters: 'WHAT[, BYTES] [if ...]',
    summary: 'stop when it is read or written',
    run: watch('access'),
  },
  {
    names: ['breakpoints'],
    summary: 'list them, and the watchpoints',
    run(shell) {
      const lines = shell.session.breakpoints.map(
        (each) => `${describeBreakpoint(each)} (${each.isEnabled ? '' : 'disabled, '}${counted(each.hits, 'stop')})`,
      );
      shell.printAll(lines.length > 0 ? lines : ['There are no breakpoints.']);
    },
  },
  {
    names: ['condition'],
    parameters: 'NUMBER [CONDITION]',
    summary: "set or remove a breakpoint's condition",
    run(shell, text) {
      const [, number, condition] = /^(\S*)\s*(.*)$/s.exec(required(text, "a breakpoint's number"))!;
      shell.print(describeBreakpoint(shell.session.changeBreakpoint(idsOf(shell, number)[0], { condition })));
    },
  },
  {
    names: ['delete', 'd'],
    parameters: '[NUMBER...]',
    summary: 'delete some, or all',
    run: (shell, text) => idsOf(shell, text).forEach((id) => shell.session.removeBreakpoint(id)),
  },
  { names: ['disable'], parameters: '[NUMBER...]', summary: 'ignore some, or all', run: enabling(false) },
  { names: ['enable'], parameters: '[NUMBER...]', summary: 'heed them again', run: enabling(true) },
];
