import { closeSync, fstatSync, openSync, readSync, realpathSync, statSync, type Stats } from 'node:fs';
import type { FileSystem } from '../files/file-system.js';
import { MAX_PROGRAM_FILE_BYTES } from '../files/program-size.js';
import { SystemError } from '../system-error.js';
import { onHost } from './host-errors.js';
import { HostFileSystem } from './host-file-system.js';

const FIRST_READ_BYTES = 64 << 10;

/** A file that changed later than this may change again within the same tick of its clock, unnoticed. */
const SETTLED_MS = 2000;
const MAX_REMEMBERED_FILES = 8;
const MAX_REMEMBERED_BYTES = 16 << 20;

const remembered = new Map<string, { status: Stats; bytes: Uint8Array }>();

/** As `readProgramFile`, for a file that is likely to be read again. The bytes must not be changed. */
export function readRecurringFile(path: string): Uint8Array {
  const status = onHost(() => statSync(path));
  // Opening a pipe or a terminal can wait for ever, and nothing can end a thread while it does.
  if (!status.isFile() && !status.isDirectory()) throw new SystemError('EINVAL', 'not a regular file');
  const known = remembered.get(path);
  if (known?.status.ino === status.ino && known.status.dev === status.dev && known.status.ctimeMs === status.ctimeMs)
    return known.bytes;
  const bytes = readProgramFile(path);
  if (status.size <= MAX_REMEMBERED_BYTES && status.ctimeMs < Date.now() - SETTLED_MS) {
    if (remembered.size === MAX_REMEMBERED_FILES) remembered.clear();
    remembered.set(path, { status, bytes });
  }
  return bytes;
}

/** Reads a file that the user named, so any will do, a pipe too. Throws SystemError. */
export function readProgramFile(path: string): Uint8Array {
  const fd = onHost(() => openSync(path, 'r'));
  try {
    let bytes = new Uint8Array(Math.min(Math.max(fstatSync(fd).size, FIRST_READ_BYTES), MAX_PROGRAM_FILE_BYTES) + 1);
    for (let length = 0; length <= MAX_PROGRAM_FILE_BYTES;) {
      if (length === bytes.length) {
        const larger = new Uint8Array(2 * length);
        larger.set(bytes);
        bytes = larger;
      }
      const count = onHost(() => readSync(fd, bytes, length, bytes.length - length, null));
      if (count === 0) return bytes.subarray(0, length);
      length += count;
    }
    throw new SystemError('EFBIG', `larger than the limit of ${MAX_PROGRAM_FILE_BYTES} bytes`);
  } finally {
    closeSync(fd);
  }
}

/** Without links; as it was given if that cannot be found out. */
export function realHostPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

export function hostWorkingDirectory(): string {
  return process.cwd();
}

/** The host's files within some folders, seen from the process's working directory. */
export function hostFileSystem(directories: readonly string[]): FileSystem {
  return new HostFileSystem(directories, hostWorkingDirectory());
}
