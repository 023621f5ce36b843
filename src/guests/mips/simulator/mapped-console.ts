// The console of Appendix A.8. Its latencies are in instructions, so that every engine sees the same.

import { Blocked } from '../../../machine/errors.js';
import type { Device } from '../../../machine/guest-memory.js';
import type { Console } from '../../../os/console.js';
import { WORD, type MipsCpu } from '../cpu.js';
import { Pending, type Coprocessor0 } from './coprocessor0.js';
import { DEVICES } from './memory-map.js';

export const CONSOLE_SIZE = 16;

/** Long enough for an interrupt handler and its program to deal with one character before the next. */
const RECEIVE_LATENCY = 10_000;
const TRANSMIT_LATENCY = 1000;

enum Port {
  ReceiverControl = 0,
  ReceiverData = 4,
  TransmitterControl = 8,
  TransmitterData = 12,
}

const READY = 1;
const INTERRUPT_ENABLE = 2;

interface ChannelState {
  enabled: boolean;
  ready: boolean;
  data: number;
  /** Undefined for never. */
  due?: number;
}

export type ConsoleState = Record<'receiver' | 'transmitter', ChannelState>;

/** One direction of the console. */
class Channel {
  enabled = false;
  data = 0;

  constructor(
    private readonly coprocessor: Coprocessor0,
    private readonly pendingBit: Pending,
    public ready: boolean,
    /** The instruction count from which it can become ready. */
    public due: number,
  ) {}

  get control(): number {
    return (this.ready ? READY : 0) | (this.enabled ? INTERRUPT_ENABLE : 0);
  }

  set control(value: number) {
    this.enabled = (value & INTERRUPT_ENABLE) !== 0;
    this.coprocessor.setPending(this.pendingBit, this.enabled && this.ready);
  }

  get nextInterrupt(): number {
    return this.enabled && !this.ready ? this.due : Infinity;
  }

  save(): ChannelState {
    const { enabled, ready, data, due } = this;
    return { enabled, ready, data, due: due < Infinity ? due : undefined };
  }

  restore({ enabled, ready, data, due = Infinity }: ChannelState): void {
    Object.assign(this, { enabled, ready, data, due });
  }

  becomeReady(): void {
    this.ready = true;
    if (this.enabled) this.coprocessor.setPending(this.pendingBit, true);
  }

  becomeBusy(until: number): void {
    this.ready = false;
    this.due = until;
    this.coprocessor.setPending(this.pendingBit, false);
  }
}

export class MappedConsole implements Device {
  private readonly receiver: Channel;
  private readonly transmitter: Channel;

  constructor(
    private readonly cpu: MipsCpu,
    coprocessor: Coprocessor0,
    private readonly console: Console,
  ) {
    this.receiver = new Channel(coprocessor, Pending.Receiver, false, RECEIVE_LATENCY);
    this.transmitter = new Channel(coprocessor, Pending.Transmitter, true, 0);
  }

  save(): ConsoleState {
    return { receiver: this.receiver.save(), transmitter: this.transmitter.save() };
  }

  restore({ receiver, transmitter }: ConsoleState): void {
    this.receiver.restore(receiver);
    this.transmitter.restore(transmitter);
  }

  get nextInterrupt(): number {
    return Math.min(this.receiver.nextInterrupt, this.transmitter.nextInterrupt);
  }

  /** Input is taken only for a program that asks for it here, so that it is otherwise left to the system calls. */
  advance(isPolled = false): void {
    const { receiver, transmitter, now } = this;
    if (!transmitter.ready && now >= transmitter.due) transmitter.becomeReady();
    if (!receiver.ready && now >= receiver.due && (receiver.enabled || isPolled)) this.receive();
  }

  read(address: number, size: number): bigint | undefined {
    const port: Port = (address - DEVICES) & ~3;
    if (port >= CONSOLE_SIZE || size > WORD) return undefined;
    this.advance(port < Port.TransmitterControl);
    const channel = port < Port.TransmitterControl ? this.receiver : this.transmitter;
    const value = port === Port.ReceiverControl || port === Port.TransmitterControl ? channel.control : channel.data;
    if (port === Port.ReceiverData && channel.ready) {
      channel.becomeBusy(this.now + RECEIVE_LATENCY);
      this.reschedule(channel);
    }
    return BigInt(value) << this.shiftOfLowByte(address);
  }

  write(address: number, size: number, value: bigint): boolean {
    const port: Port = (address - DEVICES) & ~3;
    if (port >= CONSOLE_SIZE || size > WORD) return false;
    const shift = this.shiftOfLowByte(address);
    if (shift < 0n || shift >= 8 * size) return true;
    const byte = Number((value >> shift) & 0xffn);
    const { receiver, transmitter } = this;
    this.advance();
    if (port === Port.ReceiverControl) receiver.control = byte;
    if (port === Port.TransmitterControl) transmitter.control = byte;
    if (port === Port.TransmitterData && transmitter.ready) {
      this.console.stdout.write(Uint8Array.of(byte));
      transmitter.data = byte;
      transmitter.becomeBusy(this.now + TRANSMIT_LATENCY);
    }
    this.reschedule(port < Port.TransmitterControl ? receiver : transmitter);
    return true;
  }

  private get now(): number {
    return this.cpu.processor.instructions;
  }

  /** A register's bits are all in its low byte. This is where an access at `address` finds that. */
  private shiftOfLowByte(address: number): bigint {
    return BigInt(8 * ((this.cpu.bigEndian ? WORD - 1 : 0) - (address % WORD)));
  }

  private reschedule(channel: Channel): void {
    if (channel.enabled) this.cpu.processor.stop();
  }

  private receive(): void {
    const { receiver } = this;
    this.console.terminal?.useRawKeys();
    try {
      const [byte] = this.console.stdin.read(1);
      if (byte === undefined) return void (receiver.due = Infinity);
      receiver.data = byte;
      receiver.becomeReady();
    } catch (error) {
      // The program runs on while a person thinks. For a pipe it waits, so that the result does not depend on timing.
      if (!(error instanceof Blocked && this.console.stdin.isTerminal)) throw error;
      receiver.due = this.now + RECEIVE_LATENCY;
    }
  }
}
