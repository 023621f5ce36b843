// The 8254 timer. A counter is not stepped: its value follows from the time since it was loaded.

import { fromBcd, toBcd } from '../numbers.js';
import type { VirtualTime } from '../time.js';
import { Irq, type InterruptControllers } from './pic.js';
import { FLOATING, type PortDevice } from './ports.js';

export const PIT_PORTS = [0x40, 0x41, 0x42, 0x43];

const CONTROL = 3;
const READ_BACK = { selects: 3, skipsCount: 0x20, skipsStatus: 0x10 };
const STATUS = { output: 0x80, nullCount: 0x40 };

enum Mode {
  Countdown,
  OneShot,
  Rate,
  SquareWave,
  SoftwareStrobe,
  HardwareStrobe,
}

enum Access {
  Latch,
  Low,
  High,
  Both,
}

interface Channel {
  /** The low six bits of the control word. */
  control: number;
  /** From 1. It is 0 between a control word and its count. */
  count: number;
  /** The time that the count began, if it has. */
  start?: number;
  /** The time that the gate went low, if it still is. */
  closed?: number;
  writtenLow?: number;
  readsHigh: boolean;
  latchedStatus?: number;
  latchedCount: number[];
}

const accessOf = ({ control }: Channel): Access => (control >> 4) & 3;
const isBcd = ({ control }: Channel): boolean => (control & 1) !== 0;
const modulusOf = (channel: Channel): number => (isBcd(channel) ? 10_000 : 0x1_0000);
const isTriggered = (mode: Mode): boolean => mode === Mode.OneShot || mode === Mode.HardwareStrobe;
const isPeriodic = (mode: Mode): boolean => mode === Mode.Rate || mode === Mode.SquareWave;

function modeOf({ control }: Channel): Mode {
  const mode = (control >> 1) & 7;
  return mode > 5 ? mode - 4 : mode;
}

function newChannel(control: number, closed?: number): Channel {
  return { control, count: 0x1_0000, start: 0, closed, readsHigh: false, latchedCount: [] };
}

export class Timer implements PortDevice {
  /** As the BIOS leaves it. `nextTick` is when channel 0's output next rises, if it will. */
  state: { channels: Channel[]; nextTick?: number } = {
    channels: [newChannel(0x34), newChannel(0x36), newChannel(0x36, 0)],
    nextTick: 0x1_0000,
  };

  constructor(
    private readonly time: VirtualTime,
    private readonly pic: InterruptControllers,
  ) {}

  get nextInterrupt(): number {
    return this.state.nextTick ?? Infinity;
  }

  catchUp(now: number): void {
    if (now < this.nextInterrupt) return;
    this.pic.pulse(Irq.Timer);
    this.schedule();
  }

  get speakerOutput(): boolean {
    return this.outputOf(this.state.channels[2]);
  }

  get speakerGate(): boolean {
    return this.state.channels[2].closed === undefined;
  }

  set speakerGate(isOpen: boolean) {
    if (isOpen === this.speakerGate) return;
    const channel = this.state.channels[2];
    const { now } = this.time;
    const mode = modeOf(channel);
    if (isOpen && channel.count > 0) {
      channel.start = isPeriodic(mode) || isTriggered(mode) ? now : now - this.elapsed(channel)!;
    }
    channel.closed = isOpen ? undefined : now;
  }

  read(port: number): number {
    if ((port & 3) === CONTROL) return FLOATING;
    const channel = this.state.channels[port & 3];
    const { latchedStatus } = channel;
    channel.latchedStatus = undefined;
    if (latchedStatus !== undefined) return latchedStatus;
    if (channel.latchedCount.length > 0) return channel.latchedCount.shift()!;
    const bytes = this.bytesOf(channel);
    if (bytes.length === 1) return bytes[0];
    channel.readsHigh = !channel.readsHigh;
    return bytes[channel.readsHigh ? 0 : 1];
  }

  write(port: number, value: number): void {
    const { channels } = this.state;
    if ((port & 3) !== CONTROL) this.writeCount(channels[port & 3], value);
    else if (value >> 6 === READ_BACK.selects) return this.readBack(value);
    else if ((value & 0x30) === 0) return this.latch(channels[value >> 6]);
    else
      channels[value >> 6] = { ...newChannel(value & 0x3f, channels[value >> 6].closed), count: 0, start: undefined };
    this.schedule();
  }

  private writeCount(channel: Channel, byte: number): void {
    const access = accessOf(channel);
    if (access === Access.Both && channel.writtenLow === undefined) {
      channel.writtenLow = byte;
      return;
    }
    const written = access === Access.Low ? byte : (byte << 8) | (channel.writtenLow ?? 0);
    channel.writtenLow = undefined;
    channel.count = (isBcd(channel) ? fromBcd(written) : written) || modulusOf(channel);
    channel.start = isTriggered(modeOf(channel)) ? undefined : this.time.now;
  }

  private readBack(command: number): void {
    this.state.channels.forEach((channel, index) => {
      if (!(command & (2 << index))) return;
      if (!(command & READ_BACK.skipsCount)) this.latch(channel);
      if (command & READ_BACK.skipsStatus) return;
      const flags = (this.outputOf(channel) ? STATUS.output : 0) | (channel.count === 0 ? STATUS.nullCount : 0);
      channel.latchedStatus ??= flags | channel.control;
    });
  }

  private latch(channel: Channel): void {
    if (channel.latchedCount.length === 0) channel.latchedCount = this.bytesOf(channel);
  }

  /** Undefined while the channel waits for its count or its trigger. */
  private elapsed(channel: Channel): number | undefined {
    const { start, closed } = channel;
    if (start === undefined) return undefined;
    return Math.max(0, (closed === undefined || isTriggered(modeOf(channel)) ? this.time.now : closed) - start);
  }

  private bytesOf(channel: Channel): number[] {
    const { count } = channel;
    const [mode, modulus, elapsed] = [modeOf(channel), modulusOf(channel), this.elapsed(channel) ?? 0];
    const step = mode === Mode.SquareWave ? 2 : 1;
    const gone = isPeriodic(mode) && count > 0 ? (step * elapsed) % count : elapsed % modulus;
    const left = (count - gone + modulus) % modulus;
    const value = isBcd(channel) ? toBcd(left) : left;
    const access = accessOf(channel);
    return access === Access.Both ? [value & 0xff, value >> 8] : [access === Access.Low ? value & 0xff : value >> 8];
  }

  private outputOf(channel: Channel): boolean {
    const { count, closed } = channel;
    const [mode, elapsed] = [modeOf(channel), this.elapsed(channel)];
    if (elapsed === undefined) return mode !== Mode.Countdown;
    if (mode === Mode.Countdown || mode === Mode.OneShot) return elapsed >= count;
    if (!isPeriodic(mode)) return elapsed !== count;
    if (closed !== undefined) return true;
    return mode === Mode.Rate ? elapsed % count !== count - 1 : elapsed % count < count / 2;
  }

  private schedule(): void {
    const [channel] = this.state.channels;
    const [mode, elapsed] = [modeOf(channel), this.elapsed(channel)];
    this.state.nextTick = undefined;
    if (elapsed === undefined) return;
    const rise = isPeriodic(mode)
      ? elapsed - (elapsed % channel.count) + channel.count
      : channel.count + (mode === Mode.SoftwareStrobe ? 1 : 0);
    if (rise > elapsed) this.state.nextTick = channel.start! + rise;
  }
}
