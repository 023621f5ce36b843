// Making a core's memory takes milliseconds, and clearing a used one microseconds, so a few are kept for the next machine.

import { createCoreMemory } from '../jit/core.js';
import { HotblockError } from './errors.js';

const MAX_SPARE_MEMORIES = 4;

/** A memory that was written more than this goes back to the system, which is the only way to free its pages. */
const MAX_REUSED_BYTES = 64 << 20;

const spare: { windowSize: number; memory: WebAssembly.Memory }[] = [];

/** The pages that each memory's guests have made resident, at most. */
const residentBytes = new WeakMap<WebAssembly.Memory, number>();

export function takeMemory(windowSize: number): WebAssembly.Memory {
  const index = spare.findLastIndex((candidate) => candidate.windowSize === windowSize);
  if (index >= 0) return spare.splice(index, 1)[0].memory;
  try {
    return createCoreMemory(windowSize);
  } catch {
    const advice = 'dispose of unused machines, and do not limit virtual memory (ulimit -v)';
    throw new HotblockError('no-address-space', `cannot reserve 10 GB of address space for a machine: ${advice}`);
  }
}

/** `reset` must leave the memory as new. It is not called if the memory is not kept. */
export function returnMemory(
  memory: WebAssembly.Memory,
  windowSize: number,
  bytesUsed: number,
  reset: () => void,
): void {
  // Small guests touch the same few pages over and over.
  const resident = (residentBytes.get(memory) ?? 0) + (bytesUsed > MAX_REUSED_BYTES / 64 ? bytesUsed : 0);
  if (spare.length === MAX_SPARE_MEMORIES || resident > MAX_REUSED_BYTES) return;
  residentBytes.set(memory, resident);
  reset();
  spare.push({ windowSize, memory });
}
