// IRQ 0 and int 1Ah.

import { fromBcd, toBcd } from '../numbers.js';
import type { Services } from './call.js';
import { Variable, type DataArea } from './data-area.js';

const TICKS_PER_DAY = 0x18_00b0;

export function countTick(data: DataArea): void {
  const ticks = data.get(Variable.Ticks, 4) + 1;
  data.set(Variable.Ticks, ticks === TICKS_PER_DAY ? 0 : ticks, 4);
  if (ticks === TICKS_PER_DAY) data.set(Variable.HasPassedMidnight, 1);
}

export function clockServices(data: DataArea): Services {
  return {
    0x00(call) {
      const ticks = data.get(Variable.Ticks, 4);
      [call.al, call.cx, call.dx] = [data.get(Variable.HasPassedMidnight), ticks >>> 16, ticks];
      call.carry = false;
      data.set(Variable.HasPassedMidnight, 0);
    },
    0x01(call) {
      data.set(Variable.Ticks, (call.cx << 16) | call.dx, 4);
      call.carry = false;
      data.set(Variable.HasPassedMidnight, 0);
    },
    0x02(call) {
      const { date } = call.board.clock;
      [call.ch, call.cl, call.dh] = [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()].map(toBcd);
      [call.dl, call.carry] = [0, false];
    },
    0x03(call) {
      const { clock } = call.board;
      clock.date = new Date(clock.date.setUTCHours(fromBcd(call.ch), fromBcd(call.cl), fromBcd(call.dh)));
      call.carry = false;
    },
    0x04(call) {
      const { date } = call.board.clock;
      [call.cx, call.dh, call.dl] = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()].map(toBcd);
      call.carry = false;
    },
    0x05(call) {
      const { clock } = call.board;
      clock.date = new Date(clock.date.setUTCFullYear(fromBcd(call.cx), fromBcd(call.dh) - 1, fromBcd(call.dl)));
      call.carry = false;
    },
  };
}
