// The MC146818 clock and its memory. It starts at the host's time, in UTC, and then follows virtual time.

import { fromBcd, toBcd } from '../numbers.js';
import { CLOCKS_PER_SECOND, type VirtualTime } from '../time.js';
import { Irq, type InterruptControllers } from './pic.js';
import { FLOATING, type PortDevice } from './ports.js';

const INDEX_PORT = 0x70;
export const CMOS_PORTS = [INDEX_PORT, 0x71];

enum Register {
  Seconds = 0,
  Minutes = 2,
  Hours = 4,
  Weekday = 6,
  Day,
  Month,
  Year,
  A,
  B,
  C,
  D,
  Floppies = 0x10,
  Equipment = 0x14,
  BaseKiB = 0x15,
  ExtendedKiB = 0x17,
  ExtendedKiBAgain = 0x30,
  Century = 0x32,
  BlocksAbove16MiB = 0x34,
}

const TIME_REGISTERS = [
  Register.Seconds,
  Register.Minutes,
  Register.Hours,
  Register.Weekday,
  Register.Day,
  Register.Month,
  Register.Year,
  Register.Century,
];

/** In B. While it is set the time's registers stand still and hold what is written, which need not yet be a date. */
const BEING_SET = 0x80;
const UPDATING = 0x80;
/** How long before each second that bit is set: 244 µs. */
const UPDATE_CLOCKS = 291;
/** In B they enable interrupts, and in C they say what has happened. */
const EVENT = { periodic: 0x40, alarm: 0x20, update: 0x10, any: 0x70, interrupt: 0x80 };
const FORMAT = { binary: 4, hours24: 2 };
const AFTERNOON = 0x80;
const ALARM_IGNORES = 0xc0;
const CRYSTAL_HZ = 32_768;
const SECONDS_PER_DAY = 86_400;

export class RealTimeClock implements PortDevice {
  /** `startSeconds` is the time since 1970 at virtual time 0. Events up to `checked` are in register C. */
  state: { index: number; bytes: Uint8Array; startSeconds: number; checked: number };

  constructor(
    private readonly time: VirtualTime,
    private readonly pic: InterruptControllers,
    startSeconds: number,
    { ramBytes, hasFloppy }: { ramBytes: number; hasFloppy: boolean },
  ) {
    const bytes = new Uint8Array(128);
    const view = new DataView(bytes.buffer);
    bytes.set([0x26, FORMAT.hours24, 0, 0x80], Register.A);
    bytes[Register.Floppies] = hasFloppy ? 0x40 : 0;
    bytes[Register.Equipment] = hasFloppy ? 7 : 6;
    view.setUint16(Register.BaseKiB, 640, true);
    for (const register of [Register.ExtendedKiB, Register.ExtendedKiBAgain])
      view.setUint16(register, Math.min(ramBytes / 1024 - 1024, 0xffff), true);
    view.setUint16(Register.BlocksAbove16MiB, Math.max(0, ramBytes - (16 << 20)) >> 16, true);
    this.state = { index: 0, bytes, startSeconds, checked: 0 };
  }

  get date(): Date {
    return new Date(1000 * this.state.startSeconds + Math.floor((1000 * this.time.now) / CLOCKS_PER_SECOND));
  }

  set date(date: Date) {
    const seconds = Math.floor(date.getTime() / 1000);
    if (!Number.isNaN(seconds)) this.state.startSeconds = seconds - Math.floor(this.time.now / CLOCKS_PER_SECOND);
  }

  get nextInterrupt(): number {
    const { bytes, checked } = this.state;
    const enabled = bytes[Register.B] & EVENT.any;
    if (enabled === 0 || bytes[Register.C] & EVENT.interrupt) return Infinity;
    return Math.min(
      enabled & EVENT.periodic ? nextBeat(checked, this.periodicHz) : Infinity,
      enabled & EVENT.update ? nextBeat(checked, 1) : Infinity,
      enabled & EVENT.alarm ? this.nextAlarm() : Infinity,
    );
  }

  catchUp(now: number): void {
    if (now >= this.nextInterrupt) this.noteEvents();
  }

  read(port: number): number {
    if (port === INDEX_PORT) return FLOATING;
    const { bytes } = this.state;
    const index: Register = this.state.index;
    if (index === Register.A)
      return bytes[index] | (nextBeat(this.time.now, 1) - this.time.now <= UPDATE_CLOCKS ? UPDATING : 0);
    if (index !== Register.C) return (this.isBeingSet ? undefined : this.readTime(index, this.date)) ?? bytes[index];
    this.noteEvents();
    const events = bytes[index];
    bytes[index] = 0;
    this.pic.setLine(Irq.Clock, false);
    return events;
  }

  write(port: number, value: number): void {
    const { state } = this;
    // The top bit masks the non-maskable interrupt, which nothing here raises.
    if (port === INDEX_PORT) return void (state.index = value & 0x7f);
    const index: Register = state.index;
    if (index === Register.C || index === Register.D) return;
    this.noteEvents();
    const wasBeingSet = this.isBeingSet;
    const setsTime = TIME_REGISTERS.includes(index) || (index === Register.B && (value & BEING_SET) !== 0);
    if (setsTime && !wasBeingSet) this.storeTime();
    state.bytes[index] = index === Register.A ? value & ~UPDATING : value;
    if ((setsTime || wasBeingSet) && !this.isBeingSet) this.loadTime();
    this.noteEvents();
  }

  private get isBeingSet(): boolean {
    return (this.state.bytes[Register.B] & BEING_SET) !== 0;
  }

  private get periodicHz(): number {
    const rate = this.state.bytes[Register.A] & 15;
    return rate === 0 ? 0 : CRYSTAL_HZ >> (rate <= 2 ? rate + 6 : rate - 1);
  }

  private noteEvents(): void {
    const { state } = this;
    const { bytes, checked } = state;
    const { now } = this.time;
    if (now >= nextBeat(checked, this.periodicHz)) bytes[Register.C] |= EVENT.periodic;
    if (now >= nextBeat(checked, 1)) bytes[Register.C] |= EVENT.update | (now >= this.nextAlarm() ? EVENT.alarm : 0);
    if (bytes[Register.C] & bytes[Register.B] & EVENT.any) bytes[Register.C] |= EVENT.interrupt;
    state.checked = now;
    this.pic.setLine(Irq.Clock, (bytes[Register.C] & EVENT.interrupt) !== 0);
  }

  /** The first time after `checked` that the alarm's registers, each after that of the time, match. */
  private nextAlarm(): number {
    const { bytes, checked, startSeconds } = this.state;
    const first = Math.floor(checked / CLOCKS_PER_SECOND) + 1;
    const units: [Register, seconds: number][] = [
      [Register.Hours, 3600],
      [Register.Minutes, 60],
      [Register.Seconds, 1],
    ];
    for (let second = first; second <= first + SECONDS_PER_DAY;) {
      const date = new Date(1000 * (startSeconds + second));
      const unit = units.find(
        ([register]) => bytes[register + 1] < ALARM_IGNORES && bytes[register + 1] !== this.readTime(register, date),
      )?.[1];
      if (unit === undefined) return second * CLOCKS_PER_SECOND;
      second += unit - ((((startSeconds + second) % unit) + unit) % unit);
    }
    return Infinity;
  }

  private readTime(register: Register, date: Date): number | undefined {
    const format = this.state.bytes[Register.B];
    const encode = (value: number): number => (format & FORMAT.binary ? value : toBcd(value));
    const [year, hours] = [date.getUTCFullYear(), date.getUTCHours()];
    if (register === Register.Hours && !(format & FORMAT.hours24))
      return encode(hours % 12 || 12) | (hours >= 12 ? AFTERNOON : 0);
    const values: Partial<Record<Register, number>> = {
      [Register.Seconds]: date.getUTCSeconds(),
      [Register.Minutes]: date.getUTCMinutes(),
      [Register.Hours]: hours,
      [Register.Weekday]: date.getUTCDay() + 1,
      [Register.Day]: date.getUTCDate(),
      [Register.Month]: date.getUTCMonth() + 1,
      [Register.Year]: year % 100,
      [Register.Century]: Math.floor(year / 100),
    };
    return register in values ? encode(values[register]!) : undefined;
  }

  private storeTime(): void {
    const { date } = this;
    for (const register of TIME_REGISTERS) this.state.bytes[register] = this.readTime(register, date)!;
  }

  private loadTime(): void {
    const { bytes } = this.state;
    const format = bytes[Register.B];
    const decode = (byte: number): number => (format & FORMAT.binary ? byte : fromBcd(byte));
    const field = (register: Register): number => decode(bytes[register]);
    const hours = bytes[Register.Hours];
    const hoursOf12 = (decode(hours & ~AFTERNOON) % 12) + (hours & AFTERNOON ? 12 : 0);
    const date = new Date(0);
    date.setUTCFullYear(
      100 * field(Register.Century) + field(Register.Year),
      field(Register.Month) - 1,
      field(Register.Day),
    );
    date.setUTCHours(
      format & FORMAT.hours24 ? decode(hours) : hoursOf12,
      field(Register.Minutes),
      field(Register.Seconds),
    );
    this.date = date;
  }
}

/** The first time after `time` at which something that happens `hz` times a second does. */
function nextBeat(time: number, hz: number): number {
  if (hz === 0) return Infinity;
  const withinSecond = time % CLOCKS_PER_SECOND;
  const beat = Math.floor((withinSecond * hz) / CLOCKS_PER_SECOND) + 1;
  return time - withinSecond + Math.ceil((beat * CLOCKS_PER_SECOND) / hz);
}
