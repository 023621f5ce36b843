import { unlessFailing } from '../../system-error.js';
import { type ClockId, isProcessorClock, timeOn } from '../clocks.js';
import type { LinuxProcess } from '../process.js';
import type { Thread } from '../threads/thread.js';
import type { SignalInfo } from './signals.js';

const MAX_OVERRUNS = 2n ** 31n - 1n;

/** Times are in nanoseconds. */
export interface Timer {
  readonly clock: ClockId;
  /** Undefined if it only counts down. */
  readonly info?: SignalInfo;
  readonly thread?: Thread;
  /** A time on its clock; undefined while it is stopped. */
  due?: bigint;
  interval: bigint;
  /** How often it expired without a signal of its own, since the last that had one. */
  overruns: number;
}

/** The timers of `alarm` and `setitimer`, and those of `timer_create`. */
export class Timers {
  readonly intervalTimers: Timer[] = [];
  readonly byId = new Map<number, Timer>();
  nextId = 0;
  readonly running = new Set<Timer>();

  constructor(private readonly process: LinuxProcess) {}

  get isAnyRunning(): boolean {
    return this.running.size > 0;
  }

  clear(nextId: number): void {
    this.intervalTimers.length = 0;
    this.byId.clear();
    this.running.clear();
    this.nextId = nextId;
  }

  /** A `due` of undefined stops the timer. */
  set(timer: Timer, due: bigint | undefined, interval: bigint): void {
    Object.assign(timer, { due, interval, overruns: 0 });
    if (due === undefined) this.running.delete(timer);
    else this.running.add(timer);
    this.process.scheduler.attend();
  }

  /** 0 only if it is stopped. */
  timeLeft({ clock, due }: Timer): bigint {
    if (due === undefined) return 0n;
    const left = due - timeOn(this.process.environment.clock, clock);
    return left > 0n ? left : 1n;
  }

  /** How long an idle process can sleep before a timer sends it a signal. */
  untilNext(): bigint | undefined {
    const { signals } = this.process;
    let soonest: bigint | undefined;
    for (const timer of this.running) {
      if (!timer.info || isProcessorClock(timer.clock) || signals.isPending(timer.info)) continue;
      const left = this.timeLeft(timer);
      if (soonest === undefined || left < soonest) soonest = left;
    }
    return soonest;
  }

  /** Throws GuestFault if a signal ends the process. */
  expire(): void {
    for (const timer of this.running) {
      const late = timeOn(this.process.environment.clock, timer.clock) - timer.due!;
      if (late < 0n) continue;
      const missed = timer.interval > 0n ? late / timer.interval : 0n;
      timer.due = timer.interval > 0n ? timer.due! + (missed + 1n) * timer.interval : undefined;
      if (timer.due === undefined) this.running.delete(timer);
      if (timer.info) this.notify(timer, timer.info, missed);
    }
  }

  private notify(timer: Timer, info: SignalInfo, missed: bigint): void {
    const { signals } = this.process;
    const isPending = signals.isPending(info);
    const overruns = isPending ? BigInt(timer.overruns) + missed + 1n : missed;
    timer.overruns = Number(overruns < MAX_OVERRUNS ? overruns : MAX_OVERRUNS);
    if (info.source) info.source[1] = timer.overruns;
    // If the queue is full, the signal is lost.
    if (!isPending && !timer.thread?.hasExited) unlessFailing(() => signals.send(info, timer.thread));
  }
}
