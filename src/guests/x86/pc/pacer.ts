import { NS_PER_MS, type Clock } from '../../../os/clock.js';
import { CLOCKS_PER_MS } from './time.js';

const STEP = 10 * CLOCKS_PER_MS;

/** A guest that has not looked at the time for longer than two of the BIOS's ticks is computing, and is not held back. */
const ATTENTION = 120 * CLOCKS_PER_MS;

/** Beyond this the host was stopped or too slow, and catching up would only make the guest race. */
const MAX_DRIFT_MS = 250;

/** Keeps virtual time from running ahead of real time, while a person watches. The guest cannot tell. */
export class Pacer {
  /** `offsetMs` is virtual time less real time. */
  state = { next: 0, lastNoticed: -ATTENTION, offsetMs: 0 };
  private isSleeping = false;

  constructor(private readonly clock: Clock) {}

  /** The guest has done something that depends on the time. */
  notice(now: number): void {
    this.state.lastNoticed = now;
  }

  /** Throws Blocked until real time has caught up. `skipped` is the time that the guest has just spent halted. */
  keep(now: number, skipped: number): void {
    const { state, clock } = this;
    if (now < state.next) return;
    if (this.isSleeping) clock.sleep(0n);
    else {
      const aheadMs = now / CLOCKS_PER_MS - Number(clock.elapsed() / NS_PER_MS) - state.offsetMs;
      const isPlausible = aheadMs > -MAX_DRIFT_MS && aheadMs < MAX_DRIFT_MS + skipped / CLOCKS_PER_MS;
      if (!isPlausible || now - state.lastNoticed > ATTENTION) state.offsetMs += aheadMs;
      else if (aheadMs >= 1) {
        this.isSleeping = true;
        clock.sleep(BigInt(Math.floor(aheadMs)) * NS_PER_MS);
      }
    }
    this.isSleeping = false;
    state.next = now + STEP;
  }
}
