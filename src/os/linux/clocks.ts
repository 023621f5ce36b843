// Linux's clocks, and times as its calls pass them. Times here are in nanoseconds.

import { type Clock, NS_PER_SECOND } from '../clock.js';
import { SystemError } from '../system-error.js';
import type { LinuxProcess } from './process.js';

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

/** The size of a `timespec`'s fields in the calls that 32-bit ports gained for times after 2038. */
export const TIME64 = 8;

export const TIMER_ABSTIME = 1;

const NS_PER_MICROSECOND = 1000n;

/** A negative id names the processor time of some process or thread. */
export function isProcessorClock(id: number): boolean {
  return id < 0 || id === ClockId.ProcessTime || id === ClockId.ThreadTime;
}

export function timeOn(clock: Clock, id: number): bigint {
  if (isProcessorClock(id)) return clock.busy();
  if (!(id in ClockId)) throw new SystemError('EINVAL');
  return id === ClockId.Realtime || id === ClockId.RealtimeCoarse ? clock.now() : clock.elapsed();
}

/** The `elapsed` time at which a timeout ends. */
export function deadlineAfter({ environment }: LinuxProcess, timeout: bigint | undefined): bigint | undefined {
  return timeout === undefined ? undefined : environment.clock.elapsed() + timeout;
}

export function timeUntil({ environment }: LinuxProcess, deadline: bigint): bigint {
  const left = deadline - environment.clock.elapsed();
  return left > 0n ? left : 0n;
}

export function readTimespec({ user, abi }: LinuxProcess, address: number, fieldSize: number): bigint {
  const [seconds, nanoseconds] = user.readIntegers(address, 2, fieldSize);
  // Where this field is wider than a word, the rest of it is padding.
  return join(BigInt.asIntN(8 * fieldSize, seconds), BigInt.asUintN(8 * abi.wordSize, nanoseconds));
}

export function readOptionalTimespec(process: LinuxProcess, address: number, fieldSize: number): bigint | undefined {
  return address === 0 ? undefined : readTimespec(process, address, fieldSize);
}

export function readTimeval({ user, abi }: LinuxProcess, address: number): bigint {
  const [seconds, microseconds] = user.readIntegers(address, 2);
  return join(BigInt.asIntN(8 * abi.wordSize, seconds), microseconds * NS_PER_MICROSECOND);
}

export function timespec(time: bigint): bigint[] {
  return [time / NS_PER_SECOND, time % NS_PER_SECOND];
}

export function timeval(time: bigint): bigint[] {
  return [time / NS_PER_SECOND, (time % NS_PER_SECOND) / NS_PER_MICROSECOND];
}

function join(seconds: bigint, nanoseconds: bigint): bigint {
  if (seconds < 0n || nanoseconds >= NS_PER_SECOND) throw new SystemError('EINVAL');
  return seconds * NS_PER_SECOND + nanoseconds;
}
