// RCC and the TERM_ instructions. Unless output goes to a terminal, they write nothing, and the screen is imagined.

import { Operation } from '../../../../assembly/guests/assembly/opcodes.js';
import { Flag } from '../../../../assembly/guests/assembly/state.js';
import { GuestFault } from '../../../machine/errors.js';
import { encodeText } from '../../../os/bytes.js';
import type { Console } from '../../../os/console.js';
import { USUAL_TERMINAL_SIZE } from '../../../os/terminal.js';
import type { Cpu } from './cpu.js';
import type { Services } from './services.js';
import { oneByte } from './writing.js';

/** Terminals take no larger numbers, and stop the cursor at their edge. */
const MAX_COORDINATE = 9999n;

/** The ANSI foreground code of each colour. Those of backgrounds are 10 more. */
export const COLOUR_CODES = [30, 34, 32, 36, 31, 35, 33, 37, 90, 94, 92, 96, 91, 95, 93, 97];
const DEFAULT_COLOURS = '\x1b[39;49m';

export type Cursor = Record<'column' | 'row', bigint>;

/** `lastSet` is where the program last put the cursor. */
export function consoleServices(cpu: Cpu, { stdin, stdout, terminal }: Console, lastSet: Cursor): Services {
  const control = (sequence: string): void => {
    if (stdout.isTerminal) stdout.write(encodeText(sequence));
  };
  const moveCursor = (axis: 'column' | 'row', command: string) => () => {
    const place = (lastSet[axis] = cpu.argument(0));
    control(`\x1b[${(place < MAX_COORDINATE ? place : MAX_COORDINATE) + 1n}${command}`);
  };
  const setColour = (offset: number) => () => {
    const code = COLOUR_CODES[Number(cpu.argument(0))];
    if (code === undefined)
      throw new GuestFault('bad-colour', `there is no colour ${cpu.argument(0)}: they run from 0 to 15`);
    if (stdout.isTerminal) terminal?.writeAtEnd(DEFAULT_COLOURS);
    control(`\x1b[${code + offset}m`);
  };
  const getCursor = (axis: 'column' | 'row') => () => cpu.answer((terminal?.cursor() ?? lastSet)[axis]);
  const getSize = (axis: 'columns' | 'rows') => () => cpu.answer((terminal?.size() ?? USUAL_TERMINAL_SIZE)[axis]);

  return {
    [Operation.RCC]() {
      terminal?.useRawKeys();
      const [byte] = stdin.read(1);
      if (byte === undefined) throw new GuestFault('end-of-input', 'RCC has nothing to read: the input has ended');
      if (cpu.isSet(Flag.AutoEcho)) stdout.write(oneByte(byte));
      cpu.answer(byte);
    },
    [Operation.TERM_CLS]: () => control('\x1b[H\x1b[2J'),
    [Operation.TERM_SCY]: moveCursor('row', 'd'),
    [Operation.TERM_SCX]: moveCursor('column', 'G'),
    [Operation.TERM_GCY]: getCursor('row'),
    [Operation.TERM_GCX]: getCursor('column'),
    [Operation.TERM_GSY]: getSize('rows'),
    [Operation.TERM_GSX]: getSize('columns'),
    [Operation.TERM_BEP]: () => control('\x07'),
    [Operation.TERM_SFC]: setColour(0),
    [Operation.TERM_SBC]: setColour(10),
    [Operation.TERM_RSC]: () => control(DEFAULT_COLOURS),
  };
}
