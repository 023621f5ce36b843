import { Blocked } from '../../machine/errors.js';
import { NS_PER_MS, type Clock, type ClockState } from '../../os/clock.js';
import { NOT_YET } from './recorded-console.js';
import { Tape, isAfter, momentOf, type Entry, type Head, type Mark, type Moment, type Recorded } from './tape.js';

/** A guest that does nothing but read the clock fills the tape no faster than this allows. */
const RESOLUTION_NS = 20_000n;

/** setTimeout fires at once for anything longer. */
const MAX_TIMER_MS = 2 ** 31 - 1;

/** Real time, but only that in which the guest runs for the first time: it stands still at a prompt. */
export class RecordedClock implements Clock, Recorded {
  private readonly tape = new Tape<Entry & { time: bigint }>();
  private readonly epoch = BigInt(Date.now()) * NS_PER_MS;
  private time = 0n;
  private slept = 0n;
  private sleeping?: { start: bigint; end: bigint };
  private timer?: ReturnType<typeof setTimeout>;
  /** The host's clock is read once in a moment, as a replay could not tell where in it the time changed. */
  private lastReading?: Moment;

  constructor(
    private readonly head: Head,
    private readonly liveMs: () => number,
  ) {}

  get bytes(): number {
    return this.tape.bytes;
  }

  now(): bigint {
    return this.epoch + this.elapsed();
  }

  elapsed(): bigint {
    const { head, tape, lastReading } = this;
    for (let entry; (entry = tape.takeDue(head));) this.time = entry.time;
    if (head.mode !== 'live' || !tape.isAtEnd || (lastReading && !isAfter(head, lastReading))) return this.time;
    const time = BigInt(Math.round(this.liveMs() * Number(NS_PER_MS)));
    this.lastReading = momentOf(head);
    if (time - this.time >= RESOLUTION_NS) this.time = tape.record({ ...this.lastReading, time }).time;
    return this.time;
  }

  busy(): bigint {
    return (this.sleeping?.start ?? this.elapsed()) - this.slept;
  }

  sleep(duration: bigint): void {
    const now = this.elapsed();
    this.sleeping ??= { start: now, end: now + duration };
    const left = this.sleeping.end - now;
    if (left <= 0n) return this.cancel();
    if (this.head.mode === 'replay' || !this.tape.isAtEnd) throw NOT_YET;
    const delay = Math.min(Math.ceil(Number(left) / Number(NS_PER_MS)), MAX_TIMER_MS);
    this.dropTimer();
    throw new Blocked(new Promise((wake) => (this.timer = setTimeout(wake, delay))));
  }

  cancel(): void {
    this.dropTimer();
    if (this.sleeping) this.slept += this.elapsed() - this.sleeping.start;
    this.sleeping = undefined;
  }

  dropTimer(): void {
    clearTimeout(this.timer);
  }

  save(): ClockState {
    return { elapsed: this.time, slept: this.slept };
  }

  restore(): void {
    // A mark does that, with more than a snapshot holds.
  }

  mark(): Mark {
    const { time, slept, sleeping } = this;
    return this.tape.mark(() => Object.assign(this, { time, slept, sleeping }));
  }

  /** The present moment keeps its time, for the same reason that it has only one reading. */
  dropFuture(): void {
    this.tape.dropFuture();
    this.lastReading = momentOf(this.head);
  }
}
