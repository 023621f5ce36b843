import { type Clock, NS_PER_SECOND } from '../../clock.js';
import { SystemError } from '../../system-error.js';
import { TICKS_PER_SECOND } from '../identity.js';
import type { LinuxProcess } from '../process.js';
import type { CallFamily } from './call.js';

export enum ClockId {
  Realtime = 0,
  Monotonic = 1,
  ProcessTime = 2,
  ThreadTime = 3,
  MonotonicRaw = 4,
  RealtimeCoarse = 5,
  MonotonicCoarse = 6,
  BootTime = 7,
}

const TIMER_ABSTIME = 1;

/** The size of a `timespec`'s fields in the calls that 32-bit ports gained for times after 2038. */
export const TIME64 = 8;

const NS_PER_MICROSECOND = 1000n;
const NS_PER_TICK = NS_PER_SECOND / BigInt(TICKS_PER_SECOND);

const RUSAGE_CHILDREN = -1;
const RUSAGE_THREAD = 1;
const RUSAGE_WORDS = 18;

export const TIME_CALLS = {
  clock_gettime: (p, a) => writeTime(p, timeOn(p.environment.clock, a.int()), a.word(), p.abi.wordSize),
  clock_gettime64: (p, a) => writeTime(p, timeOn(p.environment.clock, a.int()), a.word(), TIME64),
  clock_getres: (p, a) => resolution(p, a.int(), a.word(), p.abi.wordSize),
  clock_getres_time64: (p, a) => resolution(p, a.int(), a.word(), TIME64),
  nanosleep: (p, a) => sleep(p, ClockId.Monotonic, 0, readTime(p, a.word(), p.abi.wordSize)),
  clock_nanosleep: (p, a) => sleep(p, a.int(), a.int(), readTime(p, a.word(), p.abi.wordSize)),
  clock_nanosleep_time64: (p, a) => sleep(p, a.int(), a.int(), readTime(p, a.word(), TIME64)),
  gettimeofday: (p, a) => timeOfDay(p, a.word(), a.word()),
  time: (p, a) => time(p, a.word()),
  times: (p, a) => times(p, a.word()),
  getrusage: (p, a) => usage(p, a.int(), a.word()),
} satisfies CallFamily;

export function timeOn(clock: Clock, id: number): bigint {
  if (!(id in ClockId)) throw new SystemError('EINVAL');
  if (id === ClockId.Realtime || id === ClockId.RealtimeCoarse) return clock.now();
  return id === ClockId.ProcessTime || id === ClockId.ThreadTime ? clock.busy() : clock.elapsed();
}

/** A `timespec`, in nanoseconds. */
export function readTime({ user, abi }: LinuxProcess, address: number, fieldSize: number): bigint {
  const fields = user.readIntegers(address, 2, fieldSize);
  const seconds = BigInt.asIntN(8 * fieldSize, fields[0]);
  // Where this field is wider than a word, the rest of it is padding.
  const nanoseconds = BigInt.asUintN(8 * abi.wordSize, fields[1]);
  if (seconds < 0n || nanoseconds >= NS_PER_SECOND) throw new SystemError('EINVAL');
  return seconds * NS_PER_SECOND + nanoseconds;
}

function writeTime({ user }: LinuxProcess, time: bigint, address: number, fieldSize: number): number {
  user.writeIntegers(address, [time / NS_PER_SECOND, time % NS_PER_SECOND], fieldSize);
  return 0;
}

function timeval(time: bigint): bigint[] {
  return [time / NS_PER_SECOND, (time % NS_PER_SECOND) / NS_PER_MICROSECOND];
}

function resolution(process: LinuxProcess, id: number, address: number, fieldSize: number): number {
  if (!(id in ClockId)) throw new SystemError('EINVAL');
  return address === 0 ? 0 : writeTime(process, 1n, address, fieldSize);
}

function sleep({ environment: { clock } }: LinuxProcess, id: number, flags: number, time: bigint): number {
  if (id === ClockId.ProcessTime || id === ClockId.ThreadTime) throw new SystemError('EINVAL');
  const now = timeOn(clock, id);
  clock.sleep(flags & TIMER_ABSTIME ? time - now : time);
  return 0;
}

function timeOfDay({ environment, user }: LinuxProcess, address: number, zone: number): number {
  if (address !== 0) user.writeIntegers(address, timeval(environment.clock.now()));
  if (zone !== 0) user.writeIntegers(zone, [0, 0], 4);
  return 0;
}

function time({ environment, user }: LinuxProcess, address: number): number {
  const seconds = environment.clock.now() / NS_PER_SECOND;
  if (address !== 0) user.writeIntegers(address, [seconds]);
  return Number(seconds);
}

function times({ environment: { clock }, user }: LinuxProcess, address: number): number {
  if (address !== 0) user.writeIntegers(address, [clock.busy() / NS_PER_TICK, 0, 0, 0]);
  return Number(clock.elapsed() / NS_PER_TICK);
}

/** All time is the user's, and nothing else is counted. */
function usage({ environment, user }: LinuxProcess, who: number, address: number): number {
  if (who < RUSAGE_CHILDREN || who > RUSAGE_THREAD) throw new SystemError('EINVAL');
  const used = timeval(who === RUSAGE_CHILDREN ? 0n : environment.clock.busy());
  user.writeIntegers(address, [...used, ...new Array<bigint>(RUSAGE_WORDS - used.length).fill(0n)]);
  return 0;
}
