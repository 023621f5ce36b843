import { NS_PER_MS, WaitingClock, type Clock, type ClockState } from '../../os/clock.js';
import { NOT_YET } from './recorded-console.js';
import { Tape, isAfter, momentOf, type Entry, type Head, type Mark, type Moment, type Recorded } from './tape.js';

/** A guest that does nothing but read the clock fills the tape no faster than this allows. */
const RESOLUTION_NS = 20_000n;

/** Real time, but only that in which the guest runs for the first time: it stands still at a prompt. */
export class RecordedClock extends WaitingClock implements Clock, Recorded {
  private readonly tape = new Tape<Entry & { time: bigint }>();
  private readonly epoch = BigInt(Date.now()) * NS_PER_MS;
  private time = 0n;
  /** The host's clock is read once in a moment, as a replay could not tell where in it the time changed. */
  private lastReading?: Moment;

  constructor(
    private readonly head: Head,
    private readonly liveMs: () => number,
  ) {
    super();
  }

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

  protected override block(duration: bigint): never {
    if (this.head.mode === 'replay' || !this.tape.isAtEnd) throw NOT_YET;
    return super.block(duration);
  }
}
