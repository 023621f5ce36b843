import { ARENA, ARENA_PEAK, HOST_SPACE } from '../layout';

/** More than one block can take, with its constants and its pages' records. */
const HEADROOM: u32 = 1 << 17;

let top: u32 = ARENA;

/** Ask before decoding a block or adding an edge: `allocate` does not check. */
export function arenaIsFull(): bool {
  return top > HOST_SPACE - HEADROOM;
}

/** The memory is not cleared. */
export function allocate(size: u32): u32 {
  const address = top;
  top += (size + 7) & ~7;
  return address;
}

export function allocateZeroed(size: u32): u32 {
  const address = allocate(size);
  memory.fill(address, 0, size);
  return address;
}

export function peakOfArena(): u32 {
  return max(load<u32>(ARENA_PEAK), top - ARENA);
}

export function emptyArena(): void {
  store<u32>(ARENA_PEAK, peakOfArena());
  top = ARENA;
}
