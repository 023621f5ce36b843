// The world outside, through WASI. Some hosts refuse a pointer above 2 GiB, so none to guest memory is ever passed.

import * as wasi from './wasi_snapshot_preview1';

export enum Errno {
  Again = 6,
  Interrupted = 27,
  Pipe = 64,
}

export enum Clock {
  Real,
  Monotonic,
  Processor,
}

export const NS_PER_MS: u64 = 1_000_000;
export const NS_PER_SECOND: u64 = 1_000_000_000;

const CHARACTER_DEVICE: u8 = 2;
const SEEK_AND_TELL: u64 = 0x24;
const SUBSCRIPTION_SIZE: u32 = 48;

const scratch = u32(memory.data(128, 8));

/** Gives how many bytes were moved, or minus an Errno. It waits for a stream that its owner made non-blocking. */
export function transfer(fd: u32, isWrite: bool, address: u32, length: u32): i32 {
  while (true) {
    store<u32>(scratch, address);
    store<u32>(scratch, length, 4);
    const error: Errno = isWrite
      ? wasi.fd_write(fd, scratch, 1, scratch + 8)
      : wasi.fd_read(fd, scratch, 1, scratch + 8);
    if (error == 0) return load<i32>(scratch, 8);
    if (error != Errno.Again && error != Errno.Interrupted) return -error;
    sleep(NS_PER_MS);
  }
}

export function isTerminal(fd: u32): bool {
  if (wasi.fd_fdstat_get(fd, scratch) != 0) return false;
  return load<u8>(scratch) == CHARACTER_DEVICE && (load<u64>(scratch, 8) & SEEK_AND_TELL) == 0;
}

/** In nanoseconds. A host may have no clock for processor time. */
export function now(clock: Clock): u64 {
  if (wasi.clock_time_get(clock, 1, scratch) == 0) return load<u64>(scratch);
  return clock == Clock.Processor ? now(Clock.Monotonic) : 0;
}

export function sleep(nanoseconds: u64): void {
  memory.fill(scratch, 0, SUBSCRIPTION_SIZE);
  store<u32>(scratch, Clock.Monotonic, 16);
  store<u64>(scratch, nanoseconds, 24);
  wasi.poll_oneoff(scratch, scratch + SUBSCRIPTION_SIZE, 1, scratch + 96);
}

export function fillRandom(address: u32, length: u32): void {
  for (let done: u32 = 0; done < length; done += 128) {
    wasi.random_get(scratch, 128);
    memory.copy(address + done, scratch, min<u32>(length - done, 128));
  }
}

export function exit(code: u32): void {
  wasi.proc_exit(code & 0xff);
  unreachable();
}
