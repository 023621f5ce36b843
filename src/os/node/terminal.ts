import { type Stats, fstatSync } from 'node:fs';

/** Linux's device majors: /dev/null and its kin, and the range of the pseudo-terminals. */
const MEMORY_DEVICES = 1;
const FIRST_PSEUDO_TERMINAL = 136;
const LAST_PSEUDO_TERMINAL = 143;

export type StreamKind = 'terminal' | 'pipe' | 'file';

/** What is behind one of the three standard descriptors. Reading a 'file' never waits. */
export function streamKind(fd: number): StreamKind {
  let stats: Stats;
  try {
    stats = fstatSync(fd);
  } catch {
    // The first read or write reports the cause.
    return 'file';
  }
  if (stats.isFIFO() || stats.isSocket()) return 'pipe';
  return stats.isCharacterDevice() && isTerminal(fd, stats.rdev) ? 'terminal' : 'file';
}

function isTerminal(fd: number, device: number): boolean {
  // Asking Node loads its stream modules, so the usual devices are told by their numbers.
  if (process.platform === 'linux') {
    const major = (device >>> 8) & 0xfff;
    if (major === MEMORY_DEVICES) return false;
    if (major >= FIRST_PSEUDO_TERMINAL && major <= LAST_PSEUDO_TERMINAL) return true;
  }
  return (fd === 0 ? process.stdin : fd === 1 ? process.stdout : process.stderr).isTTY === true;
}
