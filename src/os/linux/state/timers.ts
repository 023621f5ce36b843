// A timer knows its signal in a queue by identity, so the two are saved together.

import type { ClockId } from '../clocks.js';
import type { LinuxProcess } from '../process.js';
import type { SignalInfo } from '../signals/signals.js';
import type { Timer } from '../signals/timers.js';

export interface TimerState {
  /** One of the two: `setitimer`'s first argument, or what `timer_create` gave. */
  which?: number;
  id?: number;
  clock: ClockId;
  info?: SignalInfo;
  /** The id of the one that gets its signal. */
  thread?: number;
  due?: bigint;
  interval: bigint;
  overruns: number;
}

/** `timer` is a place in the list of timers. */
export type SavedSignal = SignalInfo & { timer?: number };

const INTERVAL_TIMER_COUNT = 3;

function copyOf({ signal, code, address, source, value }: SignalInfo): SignalInfo {
  return { signal, code, address, source: source && [...source], value };
}

/** Those that run come first, in the order in which they are looked at. */
export function saveTimers({ timers }: LinuxProcess): {
  timers: TimerState[];
  saveSignal(info: SignalInfo): SavedSignal;
} {
  const { intervalTimers, byId, running } = timers;
  const all = [...new Set([...running, ...intervalTimers.filter(Boolean), ...byId.values()])];
  const ids = new Map([...byId].map(([id, timer]) => [timer, id]));
  return {
    timers: all.map((timer) => {
      const { clock, info, thread, due, interval, overruns } = timer;
      const name = ids.has(timer) ? { id: ids.get(timer) } : { which: intervalTimers.indexOf(timer) };
      return { ...name, clock, info: info && copyOf(info), thread: thread?.id, due, interval, overruns };
    }),
    saveSignal(info) {
      const timer = all.findIndex((each) => each.info === info);
      return { ...copyOf(info), timer: timer < 0 ? undefined : timer };
    },
  };
}

/** After the threads. Returns what makes a saved signal one for a queue. */
export function restoreTimers(
  { timers, scheduler }: LinuxProcess,
  saved: TimerState[],
  nextId: number,
): (signal: SavedSignal) => SignalInfo {
  timers.clear(nextId);
  const all = saved.map(({ which, id, clock, info, thread: threadId, due, interval, overruns }) => {
    const thread = threadId === undefined ? undefined : scheduler.find(threadId);
    // One whose thread has gone only counts down.
    const hasReceiver = threadId === undefined || thread !== undefined;
    const timer: Timer = {
      clock,
      info: info && hasReceiver ? copyOf(info) : undefined,
      thread,
      due,
      interval,
      overruns,
    };
    if (id !== undefined) timers.byId.set(id, timer);
    else if (which! >= 0 && which! < INTERVAL_TIMER_COUNT) timers.intervalTimers[which!] = timer;
    if (due !== undefined) timers.running.add(timer);
    return timer;
  });
  return (signal) => all[signal.timer ?? -1]?.info ?? copyOf(signal);
}
