import { Blocked } from '../../../machine/errors.js';
import { NS_PER_MS } from '../../clock.js';
import { MAX_DESCRIPTORS } from '../../files/descriptor-table.js';
import { InputFile, type OpenFile } from '../../files/open-file.js';
import { SystemError } from '../../system-error.js';
import type { CallArguments } from '../abi.js';
import { Channel, PollEvent, READABLE } from '../channels.js';
import { TIME64, deadlineAfter, readOptionalTimespec, readTimeval, timeUntil, timespec, timeval } from '../clocks.js';
import type { LinuxProcess } from '../process.js';
import type { Wait } from '../threads/thread.js';
import type { CallFamily } from './call.js';
import { maskDuringCall } from './signals.js';

const ALWAYS_REPORTED = PollEvent.Error | PollEvent.HungUp | PollEvent.Invalid;

/** `struct pollfd` is an int, the events asked for, and the events found. */
const POLLFD_SIZE = 8;
const POLLFD_EVENTS = 4;
const POLLFD_FOUND = 6;

/** What counts for each of `select`'s sets. No file here ever has an exception. */
const SELECTED_EVENTS = [READABLE | PollEvent.HungUp | PollEvent.Error, PollEvent.Out | PollEvent.Error, 0];

interface Interest {
  fd: number;
  events: number;
}

export const POLL_CALLS = {
  poll(p, a) {
    const [address, count, ms] = [a.word(), a.int(), a.int()];
    return poll(p, address, count, ms < 0 ? undefined : BigInt(ms) * NS_PER_MS);
  },
  ppoll: (p, a) => ppoll(p, a, p.abi.wordSize),
  ppoll_time64: (p, a) => ppoll(p, a, TIME64),
  select(p, a) {
    const [count, sets, time] = [a.int(), [a.word(), a.word(), a.word()], a.word()];
    const wait = select(p, count, sets, time === 0 ? undefined : readTimeval(p, time));
    return reportingTimeLeft(p, wait, time, timeval, p.abi.wordSize);
  },
  pselect6: (p, a) => pselect(p, a, p.abi.wordSize),
  pselect6_time64: (p, a) => pselect(p, a, TIME64),
} satisfies CallFamily;

/** For a console's input that has nothing yet, what a read would throw. */
export function awaitedInput(file: OpenFile): Blocked | undefined {
  try {
    if (file instanceof InputFile) file.stream.read(0);
    return undefined;
  } catch (error) {
    if (error instanceof Blocked) return error;
    throw error;
  }
}

function ppoll(process: LinuxProcess, args: CallArguments, fieldSize: number): Wait {
  const [address, count, time] = [args.word(), args.int(), args.word()];
  const wait = poll(process, address, count, readOptionalTimespec(process, time, fieldSize));
  maskDuringCall(process, args.word(), args.word());
  return reportingTimeLeft(process, wait, time, timespec, fieldSize);
}

function pselect(process: LinuxProcess, args: CallArguments, fieldSize: number): Wait {
  const [count, sets, time, mask] = [args.int(), [args.word(), args.word(), args.word()], args.word(), args.word()];
  const wait = select(process, count, sets, readOptionalTimespec(process, time, fieldSize));
  const [set = 0, size = 0] = mask === 0 ? [] : process.user.readIntegers(mask, 2).map(Number);
  maskDuringCall(process, set, size);
  return reportingTimeLeft(process, wait, time, timespec, fieldSize);
}

/** Such a call leaves what it did not use of its timeout, if that can be written. */
function reportingTimeLeft(
  process: LinuxProcess,
  wait: Wait,
  address: number,
  encode: typeof timeval,
  size: number,
): Wait {
  const { user } = process;
  const { deadline } = wait;
  if (deadline === undefined) return wait;
  const ended = (): void => {
    const bytes = user.encodeIntegers(encode(timeUntil(process, deadline)), size);
    if (user.writableLength(address, bytes.length) === bytes.length) user.write(address, bytes);
  };
  return { ...wait, ended };
}

function poll(process: LinuxProcess, address: number, count: number, timeout: bigint | undefined): Wait {
  const { user } = process;
  if (count < 0 || count > MAX_DESCRIPTORS) throw new SystemError('EINVAL');
  user.checkWritable(address, count * POLLFD_SIZE);
  const interests = Array.from({ length: count }, (_, i) => ({
    fd: user.readInt(address + i * POLLFD_SIZE),
    events: Number(user.readIntegers(address + i * POLLFD_SIZE + POLLFD_EVENTS, 1, 2)[0]) | ALWAYS_REPORTED,
  }));
  return untilReady(process, interests, timeout, (found) => {
    found.forEach((events, i) => user.writeIntegers(address + i * POLLFD_SIZE + POLLFD_FOUND, [events], 2));
  });
}

/** `sets` are the addresses of three arrays of words, with a bit for each descriptor. */
function select(process: LinuxProcess, count: number, sets: number[], timeout: bigint | undefined): Wait {
  const { user, descriptors, abi } = process;
  if (count < 0) throw new SystemError('EINVAL');
  const wordBits = 8 * abi.wordSize;
  const limit = Math.min(count, MAX_DESCRIPTORS);
  const wordCount = Math.ceil(limit / wordBits);
  const placeOf = (fd: number): [number, bigint] => [Math.floor(fd / wordBits), 1n << BigInt(fd % wordBits)];

  const interests: (Interest & { set: number })[] = [];
  sets.forEach((address, set) => {
    const words = address === 0 ? [] : user.readIntegers(address, wordCount);
    for (let fd = 0; fd < limit && address !== 0; fd++) {
      const [index, bit] = placeOf(fd);
      if (!(words[index] & bit)) continue;
      if (!descriptors.has(fd)) throw new SystemError('EBADF');
      interests.push({ fd, set, events: SELECTED_EVENTS[set] });
    }
  });
  return untilReady(process, interests, timeout, (found) => {
    const results = sets.map(() => new Array<bigint>(wordCount).fill(0n));
    interests.forEach(({ fd, set }, i) => {
      const [index, bit] = placeOf(fd);
      if (found[i] !== 0) results[set][index] |= bit;
    });
    sets.forEach((address, set) => address !== 0 && user.writeIntegers(address, results[set]));
  });
}

/** The result is the number of interests that are met. `report` gets the events found for each. */
function untilReady(
  process: LinuxProcess,
  interests: readonly Interest[],
  timeout: bigint | undefined,
  report: (found: number[]) => void,
): Wait {
  const { descriptors } = process;
  return {
    reason: 'a descriptor to become ready',
    deadline: deadlineAfter(process, timeout),
    attempt() {
      let arrival: Blocked | undefined;
      const found = interests.map(({ fd, events }) => {
        if (!descriptors.has(fd)) return fd < 0 ? 0 : PollEvent.Invalid;
        const file = descriptors.get(fd);
        const awaited = events & READABLE ? awaitedInput(file) : undefined;
        arrival ??= awaited;
        return awaited ? 0 : eventsOf(file) & events;
      });
      const ready = found.filter((events) => events !== 0).length;
      if (ready === 0 && arrival) throw arrival;
      if (ready === 0) return undefined;
      report(found);
      return ready;
    },
    timedOut() {
      report(interests.map(() => 0));
      return 0;
    },
  };
}

export function eventsOf(file: OpenFile): number {
  return file instanceof Channel ? file.events : (file.canRead ? READABLE : 0) | (file.canWrite ? PollEvent.Out : 0);
}
