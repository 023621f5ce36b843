import type { FileStatus } from '../../files/file-system.js';
import { isAbsolute, joinPath } from '../../files/path.js';
import { SystemError, unlessFailing } from '../../system-error.js';
import type { LinuxProcess } from '../process.js';
import { OpenDirectory } from '../special-files.js';

export const AT_FDCWD = -100;

export function directoryOf(process: LinuxProcess, fd: number): OpenDirectory {
  const file = process.descriptors.get(fd);
  if (!(file instanceof OpenDirectory)) throw new SystemError('ENOTDIR');
  return file;
}

/** The path that the two arguments of an `…at` call name. */
export function pathAt(process: LinuxProcess, directory: number, address: number): string {
  const path = process.user.readPath(address);
  if (path === '') throw new SystemError('ENOENT');
  return directory === AT_FDCWD || isAbsolute(path) ? path : joinPath(directoryOf(process, directory).path, path);
}

/** Does not follow a final link. */
export function statusIfAny({ environment }: LinuxProcess, path: string): FileStatus | undefined {
  return unlessFailing(() => environment.files.linkStat(path));
}
