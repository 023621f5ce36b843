// Making a core's memory takes milliseconds, and clearing a used one microseconds, so a few are kept for the next machine.
// A core whose program is likely to run again also keeps its decoded and translated code.

import { Core, createCoreMemory } from '../jit/core.js';
import type { Translator } from '../jit/translator.js';
import { HotblockError } from './errors.js';

const MAX_SPARE_CORES = 4;

/** A memory that was written more than this goes back to the system, which is the only way to free its pages. */
const MAX_RESIDENT_BYTES = 48 << 20;

export interface KeptCode {
  /** Stands for a program and all its settings. */
  owner: object;
  translator: Translator;
}

export interface PooledCore {
  core: Core;
  windowSize: number;
  kept?: KeptCode;
}

/** The least recently used come first. */
const spares: PooledCore[] = [];

/** If the result has `kept` code, it is the owner's. */
export function takeCore(module: WebAssembly.Module, windowSize: number, owner?: object): PooledCore {
  const own = owner ? spares.findIndex(({ kept }) => kept?.owner === owner) : -1;
  if (own >= 0) return spares.splice(own, 1)[0];

  const fits = (spare: PooledCore): boolean => spare.windowSize === windowSize;
  let index = spares.findLastIndex((spare) => fits(spare) && !spare.kept && spare.core.module === module);
  if (index < 0) index = spares.findIndex((spare) => fits(spare) && !spare.kept);
  if (index < 0 && spares.length === MAX_SPARE_CORES) index = spares.findIndex(fits);
  if (index < 0) return { core: new Core(module, reserve(windowSize)), windowSize };

  const [{ core, kept }] = spares.splice(index, 1);
  if (kept) core.exports.reset(false);
  // Only a new instance lets go of the translations in its table.
  const isReusable = core.module === module && !core.hasTranslations;
  return { core: isReusable ? core : new Core(module, core.memory), windowSize };
}

export function returnCore({ core, windowSize }: PooledCore, toKeep?: KeptCode): void {
  core.host = undefined;
  if (core.exports.residentBytes() >>> 0 > MAX_RESIDENT_BYTES) return;
  const kept = core.exports.reset(toKeep !== undefined) ? toKeep : undefined;
  if (spares.push({ core, windowSize, kept }) > MAX_SPARE_CORES) spares.shift();
}

function reserve(windowSize: number): WebAssembly.Memory {
  try {
    return createCoreMemory(windowSize);
  } catch {
    const advice = 'dispose of unused machines, and do not limit virtual memory (ulimit -v)';
    throw new HotblockError('no-address-space', `cannot reserve 10 GB of address space for a machine: ${advice}`);
  }
}
