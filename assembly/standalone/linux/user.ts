// A call's arguments and results.

import { Bytes, lengthOf } from '../data';
import { copyToGuest, writeInteger } from '../guest-memory';
import { EFAULT } from './abi';

const ARGUMENTS = memory.data(6 * 8, 8);

/** A pointer or a size. */
export function word(index: u32): u64 {
  return load<u64>(ARGUMENTS + 8 * index);
}

export function int(index: u32): i32 {
  return i32(word(index));
}

export function setArgument(index: u32, value: u64): void {
  store<u64>(ARGUMENTS + 8 * index, value);
}

export function answer(address: u64, bytes: Bytes): i32 {
  return copyToGuest(address, bytes, lengthOf(bytes)) ? 0 : -EFAULT;
}

export function answerPair(address: u64, size: u32, first: u64, second: u64): i32 {
  return writeInteger(address, size, first) && writeInteger(address + size, size, second) ? 0 : -EFAULT;
}
