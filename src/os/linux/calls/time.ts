import { NS_PER_SECOND } from '../../clock.js';
import { SystemError } from '../../system-error.js';
import type { CallArguments } from '../abi.js';
import {
  ClockId,
  TIME64,
  TIMER_ABSTIME,
  deadlineAfter,
  isProcessorClock,
  readTimespec,
  timeOn,
  timeUntil,
  timespec,
  timeval,
} from '../clocks.js';
import { TICKS_PER_SECOND } from '../identity.js';
import type { LinuxProcess } from '../process.js';
import type { Wait } from '../threads/thread.js';
import type { CallFamily } from './call.js';

const NS_PER_TICK = NS_PER_SECOND / BigInt(TICKS_PER_SECOND);

const RUSAGE_CHILDREN = -1;
const RUSAGE_THREAD = 1;
const RUSAGE_WORDS = 18;

export const TIME_CALLS = {
  clock_gettime: (p, a) => writeTime(p, timeOn(p.environment.clock, a.int()), a.word(), p.abi.wordSize),
  clock_gettime64: (p, a) => writeTime(p, timeOn(p.environment.clock, a.int()), a.word(), TIME64),
  clock_getres: (p, a) => resolution(p, a.int(), a.word(), p.abi.wordSize),
  clock_getres_time64: (p, a) => resolution(p, a.int(), a.word(), TIME64),
  nanosleep: (p, a) => sleep(p, ClockId.Monotonic, 0, a, p.abi.wordSize),
  clock_nanosleep: (p, a) => sleep(p, a.int(), a.int(), a, p.abi.wordSize),
  clock_nanosleep_time64: (p, a) => sleep(p, a.int(), a.int(), a, TIME64),
  gettimeofday: (p, a) => timeOfDay(p, a.word(), a.word()),
  time: (p, a) => time(p, a.word()),
  times: (p, a) => times(p, a.word()),
  getrusage: (p, a) => usage(p, a.int(), a.word()),
} satisfies CallFamily;

function writeTime({ user }: LinuxProcess, time: bigint, address: number, fieldSize: number): number {
  user.writeIntegers(address, timespec(time), fieldSize);
  return 0;
}

function resolution(process: LinuxProcess, id: number, address: number, fieldSize: number): number {
  timeOn(process.environment.clock, id);
  return address === 0 ? 0 : writeTime(process, 1n, address, fieldSize);
}

/** The arguments left are the time, and where to say how much of it a signal cut off. */
function sleep(process: LinuxProcess, id: number, flags: number, args: CallArguments, fieldSize: number): Wait {
  if (isProcessorClock(id)) throw new SystemError('EINVAL');
  const [time, leftAddress] = [readTimespec(process, args.word(), fieldSize), args.word()];
  const now = timeOn(process.environment.clock, id);
  const deadline = deadlineAfter(process, flags & TIMER_ABSTIME ? time - now : time)!;
  return sleepWait(process, deadline, flags & TIMER_ABSTIME ? 0 : leftAddress, fieldSize);
}

export function sleepWait(process: LinuxProcess, deadline: bigint, leftAddress: number, fieldSize: number): Wait {
  return {
    reason: 'time to pass',
    deadline,
    interrupted(): undefined {
      if (leftAddress !== 0) writeTime(process, timeUntil(process, deadline), leftAddress, fieldSize);
    },
    save: () => ({ kind: 'sleep', deadline, leftAddress, fieldSize }),
  };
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
