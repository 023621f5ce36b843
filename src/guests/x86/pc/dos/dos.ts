// DOS's interrupts, which are added to the BIOS's.

import { GuestFault } from '../../../../machine/errors.js';
import type { Environment } from '../../../../os/environment.js';
import type { DescriptorTable } from '../../../../os/files/descriptor-table.js';
import type { Bios } from '../bios/bios.js';
import { pack, type Call, type Services } from '../bios/call.js';
import type { Stateful } from '../board.js';
import { DosConsole } from './console.js';
import { DosDirectories } from './directories.js';
import { DosError, fallible } from './errors.js';
import { DosHandles } from './handles.js';
import { PSP_SEGMENT } from './loader.js';
import { DosMemory } from './memory.js';
import { DosPaths } from './paths.js';

const VERSION = 5;
const REFUSED = 0xff;

const CLOCK_SERVICES: Services = {
  0x2a(call) {
    const { date } = call.board.clock;
    [call.cx, call.dh, call.dl] = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
    call.al = date.getUTCDay();
  },
  0x2b(call) {
    const { date } = call.board.clock;
    date.setUTCFullYear(call.cx, call.dh - 1, call.dl);
    setDate(call, date, call.cx >= 1980 && call.cx < 2100 && date.getUTCMonth() === call.dh - 1);
  },
  0x2c(call) {
    const { date } = call.board.clock;
    call.board.noticeTime();
    [call.ch, call.cl, call.dh] = [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()];
    call.dl = Math.floor(date.getUTCMilliseconds() / 10);
  },
  0x2d(call) {
    const { date } = call.board.clock;
    date.setUTCHours(call.ch, call.cl, call.dh);
    setDate(call, date, call.ch < 24 && call.cl < 60 && call.dh < 60 && call.dl < 100);
  },
};

function setDate(call: Call, date: Date, isValid: boolean): void {
  if (isValid) call.board.clock.date = date;
  call.al = isValid ? 0 : REFUSED;
}

const exit = (call: Call): void => call.board.powerOff(0);
const exitWithCode = (call: Call): void => call.board.powerOff(call.al);
const givePrefix = (call: Call): void => void (call.bx = PSP_SEGMENT);

const PROCESS_SERVICES: Services = {
  0x00: exit,
  // It writes out DOS's buffers, and there are none.
  0x0d: () => undefined,
  0x25: (call) => call.write(0, 4 * call.al, pack([call.dx, 2], [call.ds, 2])),
  0x30: (call) => ([call.ax, call.bx, call.cx] = [VERSION, 0, 0]),
  0x31: exitWithCode,
  // Checking for Ctrl-C stays off.
  0x33: (call) => call.al === 0 && (call.dl = 0),
  0x35(call) {
    const vector = call.view(0, 4 * call.al, 4);
    [call.bx, call.es] = [vector.getUint16(0, true), vector.getUint16(2, true)];
  },
  0x4c: exitWithCode,
  0x51: givePrefix,
  0x62: givePrefix,
};

export class Dos {
  state = { lastError: 0 };
  /** By their names in a snapshot. */
  readonly parts: Record<string, Stateful>;
  readonly openFiles: DescriptorTable;

  constructor(bios: Bios, environment: Environment) {
    const console = new DosConsole(bios);
    const paths = new DosPaths(environment.files);
    const directories = new DosDirectories(environment.files, paths);
    const handles = new DosHandles(environment, paths, console);
    const memory = new DosMemory();
    this.parts = { dos: this, dosConsole: console, dosPaths: paths, dosDirectories: directories, dosMemory: memory };
    this.openFiles = handles.table;

    const checked = fallible((error) => (this.state.lastError = error));
    const services: Services = {
      ...PROCESS_SERVICES,
      ...CLOCK_SERVICES,
      ...console.services,
      ...directories.services(checked),
      ...handles.services(checked),
      ...memory.services(checked),
      0x59: (call) => (call.ax = this.state.lastError),
    };
    const refuse = checked((call) => {
      call.reportUnmodelled();
      return DosError.BadFunction;
    });
    bios.handlers[0x00] = () => {
      throw new GuestFault('division-by-zero', 'divide error: the divisor is zero, or the quotient does not fit');
    };
    bios.handlers[0x06] = () => {
      throw new GuestFault('illegal-instruction', 'invalid opcode');
    };
    bios.handlers[0x20] = bios.handlers[0x27] = exit;
    bios.handlers[0x21] = (call) => (services[call.ah] ?? refuse)(call);
    bios.handlers[0x29] = (call) => bios.video.print(Uint8Array.of(call.al));
  }
}
