// First fit from low addresses. The blocks are listed in order, outside the guest's memory.

import { Register, STACK_LIMIT } from '../../guests/assembly/state';
import { Bytes, lengthOf } from '../data';
import { copyToGuest, locate } from '../guest-memory';
import { stop } from '../report';
import { answer, argument, failure, hasUnmappedStack, memorySize, register, withSize } from './cpu';

declare const PROGRAM_END: u32;
/** Room for a start and an end for each block. */
declare const BLOCKS: Bytes;

const RECORD_SIZE: u32 = 8;
const NO_ROOM: i64 = -1;
const NOT_A_BLOCK: i64 = -2;

let count: u32 = 0;
/** There is no free byte before this block. */
let firstAfterGap: u32 = 0;

function startOf(index: u32): u32 {
  return load<u32>(BLOCKS + index * RECORD_SIZE);
}

function endBefore(index: u32): u32 {
  return index == 0 ? PROGRAM_END : load<u32>(BLOCKS + index * RECORD_SIZE - 4);
}

/** Where the free range before a block ends; after the last, that is at the stack. */
function roomEnd(index: u32): u64 {
  if (index < count) return startOf(index);
  return hasUnmappedStack() ? memorySize() : min<u64>(register(Register.rso), memorySize());
}

/** Gives -1 if no block starts there. */
function indexOf(address: u64): i32 {
  let low: u32 = 0;
  for (let high = count; low < high;) {
    const middle = (low + high) >> 1;
    if (startOf(middle) < address) low = middle + 1;
    else high = middle;
  }
  return low < count && startOf(low) == address ? low : -1;
}

function insert(index: u32, start: u32, size: u32): u32 {
  const record = BLOCKS + index * RECORD_SIZE;
  memory.copy(record + RECORD_SIZE, record, (count++ - index) * RECORD_SIZE);
  store<u32>(record, start);
  store<u32>(record, start + size, 4);
  store<u32>(STACK_LIMIT, endBefore(count));
  return start;
}

function remove(index: u32): void {
  const record = BLOCKS + index * RECORD_SIZE;
  memory.copy(record, record + RECORD_SIZE, (--count - index) * RECORD_SIZE);
  firstAfterGap = min(firstAfterGap, index);
  store<u32>(STACK_LIMIT, endBefore(count));
}

export function allocate(size: u64): i64 {
  if (size == 0 || size > memorySize() || count == lengthOf(BLOCKS) / RECORD_SIZE) return NO_ROOM;
  while (firstAfterGap < count && startOf(firstAfterGap) == endBefore(firstAfterGap)) firstAfterGap++;
  for (let index = firstAfterGap; index <= count; index++)
    if (size + endBefore(index) <= roomEnd(index)) return insert(index, endBefore(index), u32(size));
  return NO_ROOM;
}

/** Stays in place if it can. On failure nothing changes. */
export function reallocate(address: u64, size: u64): i64 {
  if (i64(size) <= 0) return NO_ROOM;
  const index = indexOf(address);
  if (index < 0) return NOT_A_BLOCK;
  const oldSize = endBefore(index + 1) - u32(address);
  remove(index);
  if (size <= oldSize || address + size <= roomEnd(index)) return insert(index, u32(address), u32(size));
  const moved = allocate(size);
  if (moved == NO_ROOM) insert(index, u32(address), oldSize);
  else copyToGuest(moved, locate(address), oldSize);
  firstAfterGap = min<u32>(firstAfterGap, index);
  return moved;
}

export function free(address: u64): void {
  const index = indexOf(address);
  if (index < 0) answerOrStop(NOT_A_BLOCK);
  remove(index);
}

export function answerOrStop(result: i64): void {
  if (result == NOT_A_BLOCK) stop(failure().text('no heap block starts at ').hex(argument(0)));
  if (result == NO_ROOM) stop(withSize(failure().text('cannot allocate ').digits(argument(1)).text(' bytes')));
  answer(result);
}
