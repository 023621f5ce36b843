import { copyToGuest, locate, writeInteger } from './guest-memory';
import { reject } from './report';
import { args_get, args_sizes_get, environ_get, environ_sizes_get } from './wasi_snapshot_preview1';

/** For the arguments, and again for the environment, with four bytes more for each string. */
const MAX_BYTES: u32 = 256 << 10;

const space = u32(memory.data(MAX_BYTES, 4));

/** The command's arguments or its environment, copied to the guest's stack. */
export class Strings {
  count: u32;
  /** The guest address of the first. */
  start: u32;

  /** The strings end at `top`. */
  constructor(isEnvironment: bool, top: u32) {
    if (isEnvironment) environ_sizes_get(space, space + 4);
    else args_sizes_get(space, space + 4);
    const count = load<u32>(space);
    const size = load<u32>(space, 4);
    if (u64(count) * 4 + size > MAX_BYTES) reject('the arguments or the environment take more than 256 KiB');
    if (isEnvironment) environ_get(space, space + 4 * count);
    else args_get(space, space + 4 * count);
    this.count = count;
    this.start = top - size;
    copyToGuest(top - size, space + 4 * count, size);
  }
}

/** Writes a pointer to each string and then a null one, and gives the address after them. */
export function writePointers(strings: Strings, address: u32, wordSize: u32): u32 {
  let next = strings.start;
  for (let index: u32 = 0; index < strings.count; index++, address += wordSize) {
    writeInteger(address, wordSize, next);
    while (load<u8>(locate(next++)) != 0);
  }
  writeInteger(address, wordSize, 0);
  return address + wordSize;
}
