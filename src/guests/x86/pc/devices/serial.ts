// COM1: a 16550 that sends each byte at once.

import { Irq, type InterruptControllers } from './pic.js';
import { range, type PortDevice } from './ports.js';
import type { Typist } from './typist.js';

export const COM1 = 0x3f8;
export const SERIAL_PORTS = range(COM1, COM1 + 7);

enum Register {
  Data,
  InterruptEnable,
  InterruptCause,
  LineControl,
  ModemControl,
  LineStatus,
  ModemStatus,
  Scratch,
}

const DIVISOR_ACCESS = 0x80;
const LOOPBACK = 0x10;
const ENABLE = { received: 1, sent: 2 };
const CAUSE = { none: 1, sent: 2, received: 4, fifos: 0xc0 };
const FIFO = { enable: 1, clearReceived: 2, bytes: 16 };
const LINE = { dataReady: 1, readyToSend: 0x60 };
/** Carrier, data set ready, and clear to send. */
const MODEM_READY = 0xb0;

/** A program that reads the line status this often without sending is waiting for a byte. */
const POLLS_OF_A_READER = 64;

export class SerialPort implements PortDevice {
  state = {
    divisor: [12, 0],
    enabled: 0,
    lineControl: 0,
    modemControl: 8,
    scratch: 0,
    hasFifos: false,
    isSentPending: false,
    received: [] as number[],
    polls: 0,
  };

  constructor(
    private readonly pic: InterruptControllers,
    private readonly typist: Typist,
    private readonly send: (byte: number) => void,
  ) {}

  /** The guest has asked to be interrupted for a byte, and has room for one. */
  get isListening(): boolean {
    const { enabled, received, modemControl } = this.state;
    const isEnabled = (enabled & ENABLE.received) !== 0 && !this.pic.isMasked(Irq.Serial);
    return isEnabled && received.length === 0 && !(modemControl & LOOPBACK);
  }

  /** The guest is polling for a byte. */
  get isPolled(): boolean {
    const { polls, received, modemControl } = this.state;
    return polls === POLLS_OF_A_READER && received.length === 0 && !(modemControl & LOOPBACK);
  }

  /** Takes a byte of standard input, if there is one for it. May throw Blocked. */
  receive(): boolean {
    const byte = this.typist.nextSerialByte();
    if (byte !== undefined) this.state.received.push(byte);
    this.updateLine();
    return byte !== undefined;
  }

  read(port: number): number {
    const value = this.readRegister(port - COM1);
    this.updateLine();
    return value;
  }

  write(port: number, value: number): void {
    this.writeRegister(port - COM1, value);
    this.state.polls = 0;
    this.updateLine();
  }

  private readRegister(register: Register): number {
    const { state } = this;
    if (state.lineControl & DIVISOR_ACCESS && register <= Register.InterruptEnable) return state.divisor[register];
    switch (register) {
      case Register.Data:
        return state.received.shift() ?? 0;
      case Register.InterruptEnable:
        return state.enabled;
      case Register.InterruptCause: {
        const { cause } = this;
        if (cause === CAUSE.sent) state.isSentPending = false;
        return cause | (state.hasFifos ? CAUSE.fifos : 0);
      }
      case Register.LineControl:
        return state.lineControl;
      case Register.ModemControl:
        return state.modemControl;
      case Register.LineStatus:
        if (state.polls < POLLS_OF_A_READER) state.polls++;
        else if (this.isPolled) this.receive();
        return LINE.readyToSend | (state.received.length > 0 ? LINE.dataReady : 0);
      case Register.ModemStatus: {
        const lines = state.modemControl;
        return lines & LOOPBACK ? ((lines & 0x0c) << 4) | ((lines & 2) << 3) | ((lines & 1) << 5) : MODEM_READY;
      }
      case Register.Scratch:
        return state.scratch;
    }
  }

  private writeRegister(register: Register, value: number): void {
    const { state } = this;
    if (state.lineControl & DIVISOR_ACCESS && register <= Register.InterruptEnable) state.divisor[register] = value;
    else if (register === Register.Data) {
      if (!(state.modemControl & LOOPBACK)) this.send(value);
      else if (state.received.length < FIFO.bytes) state.received.push(value);
      state.isSentPending = false;
      this.updateLine();
      state.isSentPending = true;
    } else if (register === Register.InterruptEnable) {
      if (value & ~state.enabled & ENABLE.sent) state.isSentPending = true;
      state.enabled = value & 0x0f;
    } else if (register === Register.InterruptCause) {
      state.hasFifos = (value & FIFO.enable) !== 0;
      if (value & FIFO.clearReceived) state.received = [];
    } else if (register === Register.LineControl) state.lineControl = value;
    else if (register === Register.ModemControl) state.modemControl = value & 0x1f;
    else if (register === Register.Scratch) state.scratch = value;
  }

  private get cause(): number {
    const { enabled, received, isSentPending } = this.state;
    if (enabled & ENABLE.received && received.length > 0) return CAUSE.received;
    return enabled & ENABLE.sent && isSentPending ? CAUSE.sent : CAUSE.none;
  }

  private updateLine(): void {
    this.pic.setLine(Irq.Serial, this.cause !== CAUSE.none);
  }
}
