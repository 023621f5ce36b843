import { canRead, claim, locate, readInteger, writeInteger } from '../guest-memory';
import { Clock, NS_PER_SECOND, now, sleep } from '../world';
import { EFAULT, EINVAL, TICKS_PER_SECOND, WORD_SIZE } from './abi';
import { answerPair } from './user';

const TIMER_ABSTIME: u32 = 1;
const RUSAGE_WORDS: u32 = 18;
const RUSAGE_CHILDREN: i32 = -1;
const LAST_CLOCK: i32 = 11;

function clockOf(id: i32): Clock {
  // REALTIME, with its COARSE and ALARM forms, and TAI; then the process's and the thread's processor time.
  if (id == 0 || id == 5 || id == 8 || id == 11) return Clock.Real;
  return id == 2 || id == 3 || id < 0 ? Clock.Processor : Clock.Monotonic;
}

function answerInMicroseconds(address: u64, time: u64): i64 {
  return answerPair(address, WORD_SIZE, time / NS_PER_SECOND, (time % NS_PER_SECOND) / 1000);
}

function clear(address: u64, length: u32): bool {
  if (!claim(address, length)) return false;
  memory.fill(locate(address), 0, length);
  return true;
}

export function clockTime(id: i32, address: u64, fieldSize: u32): i64 {
  if (id > LAST_CLOCK) return -EINVAL;
  const time = now(clockOf(id));
  return answerPair(address, fieldSize, time / NS_PER_SECOND, time % NS_PER_SECOND);
}

export function timeOfDay(address: u64, zone: u64): i64 {
  if (zone != 0 && !clear(zone, 8)) return -EFAULT;
  return address == 0 ? 0 : answerInMicroseconds(address, now(Clock.Real));
}

export function time(address: u64): i64 {
  const seconds = now(Clock.Real) / NS_PER_SECOND;
  return address == 0 || writeInteger(address, WORD_SIZE, seconds) ? seconds : -EFAULT;
}

export function times(address: u64): i64 {
  const tick = NS_PER_SECOND / TICKS_PER_SECOND;
  if (address != 0 && !clear(address, 4 * WORD_SIZE)) return -EFAULT;
  if (address != 0) writeInteger(address, WORD_SIZE, now(Clock.Processor) / tick);
  return (now(Clock.Monotonic) / tick) & i32.MAX_VALUE;
}

export function usage(who: i32, address: u64): i64 {
  if (!clear(address, RUSAGE_WORDS * WORD_SIZE)) return -EFAULT;
  return who == RUSAGE_CHILDREN ? 0 : answerInMicroseconds(address, now(Clock.Processor));
}

export function sleepOn(id: i32, flags: u32, address: u64, fieldSize: u32): i64 {
  if (!canRead(address, 2 * fieldSize)) return -EFAULT;
  const seconds = readInteger(address, fieldSize);
  // A 32-bit program leaves padding in the upper half.
  const nanoseconds = readInteger(address + fieldSize, fieldSize) & (u64.MAX_VALUE >> (64 - 8 * WORD_SIZE));
  if (seconds >> (8 * fieldSize - 1) != 0 || nanoseconds >= NS_PER_SECOND) return -EINVAL;
  const time = min<u64>(seconds, u32.MAX_VALUE) * NS_PER_SECOND + nanoseconds;
  const passed = flags & TIMER_ABSTIME ? now(clockOf(id)) : 0;
  if (time > passed) sleep(time - passed);
  return 0;
}
