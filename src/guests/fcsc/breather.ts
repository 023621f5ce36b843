import { turnEventLoop } from '../../machine/event-loop.js';

const INTERVAL_MS = 20;

/** For a series of runs that are each too short to let the event loop turn, as timers and signals need it to. */
export function createBreather(): () => Promise<void> {
  let latest = Date.now();
  return async () => {
    if (Date.now() - latest < INTERVAL_MS) return;
    await turnEventLoop();
    latest = Date.now();
  };
}
