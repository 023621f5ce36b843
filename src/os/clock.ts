import { Blocked } from '../machine/errors.js';
import { MAX_TIMER_MS } from '../machine/event-loop.js';

/** All times are in nanoseconds. */
export interface Clock {
  /** Since 1970. */
  now(): bigint;
  /** Since the clock was made; never goes back. */
  elapsed(): bigint;
  /** For when nobody waits any more: a sleep stays in progress, but has no timer until it is asked for again. */
  dropTimer(): void;
  /** The part of `elapsed` that was not spent in `sleep`. */
  busy(): bigint;
  /** Throws Blocked until the sleep is over. Calls in between go on with the same sleep, whatever their `duration`. */
  sleep(duration: bigint): void;
  /** Ends the sleep in progress, if any, so that its timer no longer keeps the host alive. */
  cancel(): void;
  save(): ClockState;
  /** A real clock is not set back. */
  restore(state: ClockState): void;
}

export interface ClockState {
  elapsed: bigint;
  slept: bigint;
}

export const NS_PER_MS = 1_000_000n;
export const NS_PER_SECOND = 1_000_000_000n;

/** A reproducible run starts on 1 January 2000. */
const VIRTUAL_EPOCH = 946_684_800n * NS_PER_SECOND;

/** With a seed, an instruction takes a nanosecond and a sleep moves the clock instead of waiting. */
export function createClock(seed: number | undefined, instructions: () => number): Clock {
  return seed === undefined ? new RealClock() : new VirtualClock(instructions);
}

class VirtualClock implements Clock {
  private slept = 0n;

  constructor(private readonly instructions: () => number) {}

  now(): bigint {
    return VIRTUAL_EPOCH + this.elapsed();
  }

  elapsed(): bigint {
    return this.busy() + this.slept;
  }

  dropTimer(): void {
    // It has none.
  }

  busy(): bigint {
    return BigInt(this.instructions());
  }

  sleep(duration: bigint): void {
    if (duration > 0n) this.slept += duration;
  }

  cancel(): void {
    // No sleep is ever in progress.
  }

  save(): ClockState {
    return { elapsed: this.elapsed(), slept: this.slept };
  }

  restore({ slept }: ClockState): void {
    this.slept = BigInt(slept);
  }
}

/** The part of a clock whose sleeps take real time. */
export abstract class WaitingClock {
  protected slept = 0n;
  protected sleeping?: { start: bigint; end: bigint };
  private timer?: ReturnType<typeof setTimeout>;

  abstract elapsed(): bigint;

  dropTimer(): void {
    clearTimeout(this.timer);
  }

  busy(): bigint {
    return (this.sleeping?.start ?? this.elapsed()) - this.slept;
  }

  sleep(duration: bigint): void {
    const now = this.elapsed();
    this.sleeping ??= { start: now, end: now + duration };
    const left = this.sleeping.end - now;
    if (left <= 0n) this.cancel();
    else this.block(left);
  }

  cancel(): void {
    this.dropTimer();
    if (this.sleeping) this.slept += this.elapsed() - this.sleeping.start;
    this.sleeping = undefined;
  }

  protected block(duration: bigint): never {
    const delay = Math.min(Math.ceil(Number(duration) / Number(NS_PER_MS)), MAX_TIMER_MS);
    this.dropTimer();
    throw new Blocked(new Promise((wake) => (this.timer = setTimeout(wake, delay))));
  }
}

class RealClock extends WaitingClock implements Clock {
  private startMs = Date.now();
  private origin?: number;

  now(): bigint {
    return BigInt(this.startMs) * NS_PER_MS + this.elapsed();
  }

  elapsed(): bigint {
    // Node loads `performance` on first use, and most programs never ask for the time.
    this.origin ??= performance.now() - Math.max(0, Date.now() - this.startMs);
    return BigInt(Math.round((performance.now() - this.origin) * Number(NS_PER_MS)));
  }

  save(): ClockState {
    return { elapsed: this.elapsed(), slept: this.slept };
  }

  restore({ elapsed, slept }: ClockState): void {
    this.cancel();
    const behind = elapsed - this.elapsed();
    if (behind <= 0n) return;
    const behindMs = Number(behind / NS_PER_MS) + 1;
    this.origin! -= behindMs;
    this.startMs -= behindMs;
    this.slept = BigInt(slept);
  }
}
