import { NS_PER_SECOND } from '../../clock.js';
import { SystemError } from '../../system-error.js';
import type { CallArguments } from '../abi.js';
import { ClockId, TIME64, TIMER_ABSTIME, readTimespec, readTimeval, timeOn, timespec, timeval } from '../clocks.js';
import type { LinuxProcess } from '../process.js';
import { SignalCode } from '../signals/signals.js';
import type { Timer } from '../signals/timers.js';
import type { CallFamily } from './call.js';

const ITIMER_REAL = 0;

/** By the first argument of `setitimer`. */
const INTERVAL_TIMERS = [
  [ClockId.Monotonic, 'SIGALRM'],
  [ClockId.ProcessTime, 'SIGVTALRM'],
  [ClockId.ProcessTime, 'SIGPROF'],
] as const;

enum Notification {
  Signal = 0,
  None = 1,
  SignalToThread = 4,
}

const MAX_TIMERS = 1024;

export const TIMER_CALLS = {
  alarm(p, a) {
    const timer = intervalTimer(p, ITIMER_REAL);
    const left = p.timers.timeLeft(timer);
    start(p, timer, BigInt(a.int() >>> 0) * NS_PER_SECOND, 0n);
    // To the nearest second, but 0 only if no alarm was set.
    return left === 0n ? 0 : Math.max(1, Math.round(Number(left) / Number(NS_PER_SECOND))) >>> 0;
  },
  getitimer(p, a) {
    const setting = settingOf(p, intervalTimer(p, a.int()), timeval);
    p.user.writeIntegers(a.word(), setting);
    return 0;
  },
  setitimer(p, a) {
    const [timer, address, oldAddress] = [intervalTimer(p, a.int()), a.word(), a.word()];
    const old = settingOf(p, timer, timeval);
    if (address === 0) start(p, timer, 0n, 0n);
    else start(p, timer, readTimeval(p, address + 2 * p.abi.wordSize), readTimeval(p, address));
    if (oldAddress !== 0) p.user.writeIntegers(oldAddress, old);
    return 0;
  },
  timer_create: (p, a) => create(p, a.int(), a.word(), a.word()),
  timer_settime: (p, a) => setTime(p, a, p.abi.wordSize),
  timer_settime64: (p, a) => setTime(p, a, TIME64),
  timer_gettime: (p, a) => getTime(p, timerOf(p, a.int()), a.word(), p.abi.wordSize),
  timer_gettime64: (p, a) => getTime(p, timerOf(p, a.int()), a.word(), TIME64),
  timer_getoverrun: (p, a) => timerOf(p, a.int()).overruns,
  timer_delete(p, a) {
    const id = a.int();
    const timer = timerOf(p, id);
    p.timers.set(timer, undefined, 0n);
    p.timers.byId.delete(id);
    p.signals.discard((info) => info === timer.info);
    return 0;
  },
} satisfies CallFamily;

function intervalTimer({ timers, abi }: LinuxProcess, which: number): Timer {
  if (!INTERVAL_TIMERS[which]) throw new SystemError('EINVAL');
  const [clock, name] = INTERVAL_TIMERS[which];
  const info = { signal: abi.signals[name], code: SignalCode.Kernel };
  return (timers.intervalTimers[which] ??= { clock, info, interval: 0n, overruns: 0 });
}

function timerOf({ timers }: LinuxProcess, id: number): Timer {
  const timer = timers.byId.get(id);
  if (!timer) throw new SystemError('EINVAL');
  return timer;
}

/** A time of 0 stops the timer. */
function start({ timers, environment }: LinuxProcess, timer: Timer, time: bigint, interval: bigint, flags = 0): void {
  const origin = flags & TIMER_ABSTIME ? 0n : timeOn(environment.clock, timer.clock);
  timers.set(timer, time === 0n ? undefined : origin + time, time === 0n ? 0n : interval);
}

function settingOf({ timers }: LinuxProcess, timer: Timer, encode: typeof timeval): bigint[] {
  return [...encode(timer.interval), ...encode(timers.timeLeft(timer))];
}

/** A `struct sigevent` is a word for the handler, and then ints: the signal, the notification and a thread. */
function create(process: LinuxProcess, clock: number, event: number, idAddress: number): number {
  const { timers, user, abi, signals, scheduler, environment } = process;
  timeOn(environment.clock, clock);
  if (timers.byId.size >= MAX_TIMERS) throw new SystemError('EAGAIN');
  const id = timers.nextId;
  const value = event === 0 ? BigInt(id) : user.readIntegers(event, 1)[0];
  const [signal, notification, threadId] =
    event === 0
      ? [abi.signals.SIGALRM, Notification.Signal]
      : user.readIntegers(event + abi.wordSize, 3, 4).map(Number);
  const thread = notification === Notification.SignalToThread ? scheduler.find(threadId) : undefined;
  if (notification !== Notification.None) signals.check(signal);
  if (notification > Notification.None && !thread) throw new SystemError('EINVAL');

  user.writeInt(idAddress, id);
  const source: [number, number] = [id, 0];
  const info =
    notification === Notification.None ? undefined : { signal, code: abi.signalConstants.SI_TIMER, source, value };
  timers.byId.set(timers.nextId++, { clock, info, thread, interval: 0n, overruns: 0 });
  return 0;
}

function setTime(process: LinuxProcess, args: CallArguments, fieldSize: number): number {
  const [timer, flags, address, oldAddress] = [timerOf(process, args.int()), args.int(), args.word(), args.word()];
  const [interval, time] = [0, 2 * fieldSize].map((offset) => readTimespec(process, address + offset, fieldSize));
  if (oldAddress !== 0) getTime(process, timer, oldAddress, fieldSize);
  start(process, timer, time, interval, flags);
  return 0;
}

function getTime(process: LinuxProcess, timer: Timer, address: number, fieldSize: number): number {
  process.user.writeIntegers(address, settingOf(process, timer, timespec), fieldSize);
  return 0;
}
