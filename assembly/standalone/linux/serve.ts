import { EVENT_ADDRESS, PC } from '../../layout';
import { Bytes, List, itemOf, lengthOf } from '../data';
import { canRead, claim, locate, readInteger } from '../guest-memory';
import { fault, finish, stopForLack } from '../report';
import { Clock, fillRandom } from '../world';
import { EAGAIN, EFAULT, EINVAL, ENOSYS, ESRCH, FIRST_CALL, PROCESS_ID, WORD_SIZE } from './abi';
import { AFFINITY, LIMITS, LIMITS64, STAT, STAT64, STATX, SYSINFO, UNAME } from './abi';
import { Call } from './call';
import { brk, madvise, mmap, mprotect, mremap, munmap } from './memory';
import { send, sigaction, sigprocmask } from './signals';
import { close, fcntl, ioctl, lookUp, read, seek, status, statusAt, transferVectors, write } from './streams';
import { clockTime, sleepOn, time, timeOfDay, times, usage } from './time';
import { answer, int, word } from './user';

const MAX_RANDOM_BYTES: u64 = 1 << 20;
const FUTEX_COMMAND: i32 = 0x7f;
const FUTEX_WAKE: i32 = 1;
const FUTEX_WAKE_BITSET: i32 = 10;

@unmanaged
export class CallRecord {
  call: Call;
  /** Of a Call.Constant. */
  result: i32;
  name: Bytes;
}

const UNKNOWN_CALL = changetype<CallRecord>(memory.data<u32>([Call.Constant, 0, 0]));

export function findCall(calls: List, number: u32): CallRecord {
  UNKNOWN_CALL.result = -ENOSYS;
  return number - FIRST_CALL < lengthOf(calls) ? itemOf<CallRecord>(calls, number - FIRST_CALL) : UNKNOWN_CALL;
}

function getrandom(address: u64, size: u64): i64 {
  const length = min(size, MAX_RANDOM_BYTES);
  if (!claim(address, length)) return -EFAULT;
  fillRandom(locate(address), u32(length));
  return length;
}

function limitOf(resource: u32, address: u64, answers: List): i64 {
  return resource < lengthOf(answers) ? answer(address, itemOf<Bytes>(answers, resource)) : -EINVAL;
}

/** With one thread there is nobody to wake, and nobody to be woken by. */
function futex(address: u64, command: i32, expected: u32): i64 {
  if (command == FUTEX_WAKE || command == FUTEX_WAKE_BITSET) return 0;
  if (!canRead(address, 4)) return -EFAULT;
  if (readInteger(address, 4) == expected) stopForLack(fault().text('waiting for another thread'));
  return -EAGAIN;
}

function sendTo(id: i32, signal: u32): i64 {
  return id == 0 || abs(id) == PROCESS_ID ? send(signal) : -ESRCH;
}

/** Gives a value, or minus an error number. The arguments have been set. */
export function serveCall(record: CallRecord): i64 {
  // A message names the instruction of the call, and not the next.
  const next = load<u32>(PC);
  store<u32>(PC, load<u32>(EVENT_ADDRESS));
  const result = resultOf(record);
  store<u32>(PC, next);
  return result;
}

// prettier-ignore
function resultOf(record: CallRecord): i64 {
  switch (record.call) {
    case Call.Constant: return record.result;
    case Call.read: return read(int(0), word(1), word(2));
    case Call.write: return write(int(0), word(1), word(2));
    case Call.readv: case Call.writev: return transferVectors(record.call == Call.writev, int(0), word(1), int(2));
    case Call.close: return close(int(0));
    case Call.lseek: case Call._llseek: return seek(int(0));
    case Call.ioctl: return ioctl(int(0), int(1), word(2));
    case Call.fcntl: return fcntl(int(0), int(1), int(2));
    case Call.fstat: return status(int(0), word(1), STAT);
    case Call.fstat64: return status(int(0), word(1), STAT64);
    case Call.fstatat64: return statusAt(int(0), word(1), word(2), STAT64);
    case Call.statx: return statusAt(int(0), word(1), word(4), STATX);
    case Call.open: case Call.stat: case Call.stat64: case Call.lstat: case Call.lstat64: case Call.access:
    case Call.readlink: return lookUp(word(0));
    case Call.openat: case Call.faccessat: case Call.faccessat2: case Call.readlinkat: return lookUp(word(1));

    case Call.brk: return brk(word(0));
    case Call.mmap: case Call.mmap2: return mmap(word(0), word(1), int(2), int(3));
    case Call.munmap: return munmap(word(0), word(1));
    case Call.mprotect: return mprotect(word(0), word(1), int(2));
    case Call.mremap: return mremap(word(0), word(1), word(2), int(3), word(4));
    case Call.madvise: return madvise(word(0), word(1), int(2));

    case Call.rt_sigaction: return sigaction(int(0), word(1), word(2));
    case Call.rt_sigprocmask: return sigprocmask(int(0), word(1), word(2));
    case Call.kill: case Call.tkill: return sendTo(int(0), int(1));
    case Call.tgkill: return sendTo(int(1), int(2));

    case Call.clock_gettime: return clockTime(int(0), word(1), WORD_SIZE);
    case Call.clock_gettime64: return clockTime(int(0), word(1), 8);
    case Call.gettimeofday: return timeOfDay(word(0), word(1));
    case Call.time: return time(word(0));
    case Call.times: return times(word(0));
    case Call.getrusage: return usage(int(0), word(1));
    case Call.nanosleep: return sleepOn(Clock.Monotonic, 0, word(0), WORD_SIZE);
    case Call.clock_nanosleep: return sleepOn(int(0), int(1), word(2), WORD_SIZE);
    case Call.clock_nanosleep_time64: return sleepOn(int(0), int(1), word(2), 8);

    case Call.exit: case Call.exit_group: finish(int(0)); break;
    case Call.futex: case Call.futex_time64: return futex(word(0), int(1) & FUTEX_COMMAND, int(2));
    case Call.getrandom: return getrandom(word(0), word(1));
    case Call.uname: return answer(word(0), UNAME);
    case Call.sysinfo: return answer(word(0), SYSINFO);
    case Call.sched_getaffinity:
      if (word(1) < lengthOf(AFFINITY)) return -EINVAL;
      return answer(word(2), AFFINITY) < 0 ? -EFAULT : i32(lengthOf(AFFINITY));
    case Call.getrlimit: return limitOf(int(0), word(1), LIMITS);
    case Call.prlimit64: if (word(2) == 0) return limitOf(int(1), word(3), LIMITS64);
  }
  stopForLack(fault().text('the system call ').bytes(record.name));
  return 0;
}
