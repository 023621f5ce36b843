// int 14h, for COM1.

import { COM1 } from '../devices/serial.js';
import type { Call, Service, Services } from './call.js';

const [LINE_CONTROL, LINE_STATUS, MODEM_STATUS] = [COM1 + 3, COM1 + 5, COM1 + 6];
const DATA_READY = 1;
const TIMED_OUT = 0x80;

const ofCom1 =
  (serve: Service): Service =>
  (call) =>
    call.dx === 0 ? serve(call) : (call.ah = TIMED_OUT);

function giveStatus(call: Call): void {
  const { ports } = call.board;
  call.ax = (ports.read(LINE_STATUS, 1) << 8) | ports.read(MODEM_STATUS, 1);
}

export const SERIAL_SERVICES: Services = {
  0x00: ofCom1((call) => {
    call.board.ports.write(LINE_CONTROL, 1, call.al & 0x1f);
    giveStatus(call);
  }),
  0x01: ofCom1((call) => {
    const { ports } = call.board;
    ports.write(COM1, 1, call.al);
    call.ah = ports.read(LINE_STATUS, 1);
  }),
  0x02: ofCom1((call) => {
    const { ports, serial } = call.board;
    const isReady = ports.read(LINE_STATUS, 1) & DATA_READY || serial.receive();
    if (isReady) call.ax = ports.read(COM1, 1);
    else call.ah = TIMED_OUT;
  }),
  0x03: ofCom1(giveStatus),
};
