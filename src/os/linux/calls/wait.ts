import { Blocked } from '../../../machine/errors.js';
import { type Clock, NS_PER_MS } from '../../clock.js';
import { MAX_DESCRIPTORS } from '../../files/descriptor-table.js';
import { InputFile, type OpenFile } from '../../files/open-file.js';
import { SystemError } from '../../system-error.js';
import { deadlock } from '../deadlock.js';
import { PipeEnd } from '../pipe.js';
import type { LinuxProcess } from '../process.js';
import type { CallFamily } from './call.js';
import { ClockId, TIME64, readTime, timeOn } from './time.js';

const POLLIN = 0x1;
const POLLOUT = 0x4;
const POLLERR = 0x8;
const POLLHUP = 0x10;
const POLLNVAL = 0x20;
const POLLRDNORM = 0x40;
const ALWAYS_REPORTED = POLLERR | POLLHUP | POLLNVAL;

/** `struct pollfd` is an int, the events asked for, and the events found. */
const POLLFD_SIZE = 8;
const POLLFD_EVENTS = 4;
const POLLFD_FOUND = 6;

const FUTEX_WAIT = 0;
const FUTEX_WAKE = 1;
const FUTEX_WAIT_BITSET = 9;
const FUTEX_WAKE_BITSET = 10;
const FUTEX_PRIVATE_FLAG = 0x80;
const FUTEX_CLOCK_REALTIME = 0x100;

export const WAIT_CALLS = {
  poll(p, a) {
    const [address, count, ms] = [a.word(), a.int(), a.int()];
    return poll(p, address, count, ms < 0 ? undefined : BigInt(ms) * NS_PER_MS);
  },
  // No signal arrives from outside, so the mask that ppoll sets for the wait has no effect.
  ppoll: (p, a) => poll(p, a.word(), a.int(), optionalTime(p, a.word(), p.abi.wordSize)),
  ppoll_time64: (p, a) => poll(p, a.word(), a.int(), optionalTime(p, a.word(), TIME64)),
  futex: (p, a) => futex(p, a.word(), a.int(), a.int(), a.word(), p.abi.wordSize),
  futex_time64: (p, a) => futex(p, a.word(), a.int(), a.int(), a.word(), TIME64),
  pause() {
    throw deadlock('a signal');
  },
} satisfies CallFamily;

/** For a console's input that has nothing yet, the promise of more. */
export function awaitedInput(file: OpenFile): Promise<unknown> | undefined {
  try {
    if (file instanceof InputFile) file.stream.read(0);
    return undefined;
  } catch (error) {
    if (error instanceof Blocked) return error.until;
    throw error;
  }
}

function optionalTime(process: LinuxProcess, address: number, fieldSize: number): bigint | undefined {
  return address === 0 ? undefined : readTime(process, address, fieldSize);
}

function poll(process: LinuxProcess, address: number, count: number, timeout: bigint | undefined): number {
  const { descriptors, user, environment } = process;
  if (count < 0 || count > MAX_DESCRIPTORS) throw new SystemError('EINVAL');
  user.checkWritable(address, count * POLLFD_SIZE);

  let arrival: Promise<unknown> | undefined;
  const found = Array.from({ length: count }, (_, i) => {
    const fd = Number(user.readIntegers(address + i * POLLFD_SIZE, 1, 4)[0]) | 0;
    const wanted = Number(user.readIntegers(address + i * POLLFD_SIZE + POLLFD_EVENTS, 1, 2)[0]);
    if (!descriptors.has(fd)) return fd < 0 ? 0 : POLLNVAL;
    const file = descriptors.get(fd);
    const awaited = wanted & (POLLIN | POLLRDNORM) ? awaitedInput(file) : undefined;
    arrival ??= awaited;
    return awaited ? 0 : eventsOf(file) & (wanted | ALWAYS_REPORTED);
  });

  const ready = found.filter((events) => events !== 0).length;
  if (ready > 0) environment.clock.cancel();
  else wait(environment.clock, timeout, arrival);
  found.forEach((events, i) => user.writeIntegers(address + i * POLLFD_SIZE + POLLFD_FOUND, [events], 2));
  return ready;
}

function eventsOf(file: OpenFile): number {
  const possible = (file.canRead ? POLLIN | POLLRDNORM : 0) | (file.canWrite ? POLLOUT : 0);
  if (!(file instanceof PipeEnd)) return possible;
  const closed = file.canRead ? POLLHUP : POLLERR;
  return (file.isReady ? possible : 0) | (file.isOtherEndClosed ? closed : 0);
}

/** Returns only when the time is up. */
function wait(clock: Clock, timeout: bigint | undefined, arrival: Promise<unknown> | undefined): void {
  if (timeout === undefined) throw arrival ? new Blocked(arrival) : deadlock('a descriptor to become ready');
  try {
    clock.sleep(timeout);
  } catch (error) {
    throw error instanceof Blocked && arrival ? new Blocked(Promise.race([error.until, arrival])) : error;
  }
}

/** With one thread, nobody is ever woken. */
function futex(
  process: LinuxProcess,
  address: number,
  operation: number,
  expected: number,
  timeoutAddress: number,
  fieldSize: number,
): number {
  const command = operation & ~(FUTEX_PRIVATE_FLAG | FUTEX_CLOCK_REALTIME);
  if (address % 4 !== 0) throw new SystemError('EINVAL');
  if (command === FUTEX_WAKE || command === FUTEX_WAKE_BITSET) return 0;
  if (command !== FUTEX_WAIT && command !== FUTEX_WAIT_BITSET) throw new SystemError('ENOSYS');

  const timeout = optionalTime(process, timeoutAddress, fieldSize);
  if (Number(process.user.readIntegers(address, 1, 4)[0]) !== expected >>> 0) throw new SystemError('EAGAIN');
  if (timeout === undefined) throw deadlock('another thread');

  const { clock } = process.environment;
  const clockId = operation & FUTEX_CLOCK_REALTIME ? ClockId.Realtime : ClockId.Monotonic;
  clock.sleep(command === FUTEX_WAIT ? timeout : timeout - timeOn(clock, clockId));
  throw new SystemError('ETIMEDOUT');
}
