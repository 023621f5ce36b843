// What takes several calls of a file system. All of these throw SystemError.

import { SystemError, type FileStatus, type FileSystem } from './file-system.js';
import { directoryName, endsInDots, joinPath } from './path.js';

const COPY_CHUNK_BYTES = 1 << 20;

/** Undefined if there is nothing at the path. */
export function statIfAny(files: FileSystem, path: string): FileStatus | undefined {
  try {
    return files.stat(path);
  } catch (error) {
    if (error instanceof SystemError && (error.code === 'ENOENT' || error.code === 'ENOTDIR')) return undefined;
    throw error;
  }
}

/** Makes a directory, and those above it that are missing. */
export function makeDirectories(files: FileSystem, path: string): void {
  const missing = [];
  for (let above = path; above !== directoryName(above) && !statIfAny(files, above); above = directoryName(above)) {
    if (!endsInDots(above)) missing.push(above);
  }
  for (const directory of missing.reverse()) if (!statIfAny(files, directory)) files.makeDirectory(directory);
  if (files.stat(path).kind !== 'directory') throw new SystemError('EEXIST');
}

/** Removes a directory with all that it holds. A link is removed, and never followed. */
export function removeTree(files: FileSystem, path: string): void {
  // Such a directory could be emptied, but then not removed.
  if (endsInDots(path) || /^\/+$/.test(path)) throw new SystemError('EBUSY');
  const entry = path.replace(/\/+$/, '');
  if (files.linkStat(entry).kind !== 'directory') return files.unlink(entry);
  for (const name of files.list(entry)) removeTree(files, joinPath(entry, name));
  files.removeDirectory(entry);
}

/** There must be nothing at `to`. */
export function copyFile(files: FileSystem, from: string, to: string): void {
  const source = files.open(from, { read: true });
  try {
    const { size, permissions } = source.stat();
    const copy = files.open(to, { write: true, create: true, exclusive: true, permissions });
    try {
      for (let done = 0; done < size; done += COPY_CHUNK_BYTES) copy.write(done, source.read(done, COPY_CHUNK_BYTES));
    } finally {
      copy.close();
    }
  } finally {
    source.close();
  }
}
