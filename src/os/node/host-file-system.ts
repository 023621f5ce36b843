import {
  type Stats,
  closeSync,
  constants,
  fstatSync,
  ftruncateSync,
  lutimesSync,
  mkdirSync,
  openSync,
  readSync,
  readdirSync,
  readlinkSync,
  renameSync,
  rmdirSync,
  unlinkSync,
  writeSync,
} from 'node:fs';
import { isAbsolute } from 'node:path';
import {
  type FileHandle,
  type FileKind,
  type FileStatus,
  type FileSystem,
  type FileTimes,
  type OpenFlags,
  PERMISSION_BITS,
  SystemError,
} from '../files/file-system.js';
import { checkPath, endsInDots } from '../files/path.js';
import { Grants, type HostPlace } from './grants.js';
import { onHost } from './host-errors.js';

const SET_ID_BITS = 0o6000;

/** Up to this count, allocating too much is cheaper than asking how much of the file is left. */
const SMALL_READ_BYTES = 64 << 10;

/**
 * The host's own files, by the host's own paths, within the granted directories; all else gives EACCES.
 * Only regular files can be opened, since a FIFO or a device could block the host for ever.
 */
export class HostFileSystem implements FileSystem {
  workingDirectory: string;
  private readonly grants: Grants;

  /** The working directory need not be granted. Throws RejectedError for a directory that does not exist. */
  constructor(directories: readonly string[], workingDirectory: string) {
    this.grants = new Grants(directories);
    this.workingDirectory = this.grants.approach(workingDirectory);
  }

  changeDirectory(path: string): void {
    const place = this.find(path, true);
    if (!place.stats.isDirectory()) throw new SystemError('ENOTDIR');
    this.workingDirectory = place.path;
  }

  realPath(path: string): string {
    return this.find(path, true).path;
  }

  open(path: string, flags: OpenFlags): FileHandle {
    const mustBeNew = Boolean(flags.create && flags.exclusive);
    const { path: hostPath, stats } = this.locate(path, !mustBeNew);
    if (stats && mustBeNew) throw new SystemError('EEXIST');
    if (stats) checkOpenable(stats, flags);
    else if (path.endsWith('/')) throw new SystemError(flags.create ? 'EISDIR' : 'ENOENT');

    const permissions = (flags.permissions ?? 0o666) & PERMISSION_BITS;
    return new HostFile(onHost(() => openSync(hostPath, hostFlags(flags), permissions)));
  }

  stat(path: string): FileStatus {
    return toStatus(this.find(path, true).stats);
  }

  linkStat(path: string): FileStatus {
    return toStatus(this.find(path, false).stats);
  }

  readLink(path: string): string {
    const place = this.find(path, false);
    return onHost(() => readlinkSync(place.path));
  }

  list(path: string): string[] {
    const place = this.find(path, true);
    return onHost(() => readdirSync(place.path)).sort();
  }

  setTimes(path: string, times: Partial<FileTimes>): void {
    const place = this.find(path, true);
    const { accessedMs = place.stats.atimeMs, modifiedMs = place.stats.mtimeMs } = times;
    // As dates, because Node takes a negative number to mean now.
    onHost(() => lutimesSync(place.path, new Date(accessedMs), new Date(modifiedMs)));
  }

  makeDirectory(path: string, permissions = 0o777): void {
    const place = this.locate(path, false);
    onHost(() => mkdirSync(place.path, permissions & PERMISSION_BITS));
  }

  removeDirectory(path: string): void {
    if (endsInDots(path)) throw new SystemError('EINVAL');
    const place = this.entry(path);
    onHost(() => rmdirSync(place.path));
  }

  unlink(path: string): void {
    const place = this.find(path, false);
    if (place.stats.isDirectory()) throw new SystemError('EISDIR');
    onHost(() => unlinkSync(place.path));
  }

  rename(from: string, to: string): void {
    const source = this.entry(from);
    const target = this.entry(to);
    const namesDirectory = from.endsWith('/') || to.endsWith('/');
    if (namesDirectory && source.stats?.isDirectory() === false) throw new SystemError('ENOTDIR');
    onHost(() => renameSync(source.path, target.path));
  }

  /** A name that is about to be removed or replaced. Final slashes must not make it a link's target. */
  private entry(path: string): HostPlace {
    let end = path.length;
    while (end > 1 && path[end - 1] === '/') end--;
    const place = this.locate(path.slice(0, end), false);
    if (endsInDots(path) || this.grants.holdsRoot(place.path)) throw new SystemError('EBUSY');
    return place;
  }

  private find(path: string, followLast: boolean): Required<HostPlace> {
    const { path: hostPath, stats } = this.locate(path, followLast);
    if (!stats) throw new SystemError('ENOENT');
    return { path: hostPath, stats };
  }

  private locate(path: string, followLast: boolean): HostPlace {
    checkPath(path);
    return this.grants.locate(isAbsolute(path) ? path : `${this.workingDirectory}/${path}`, followLast);
  }
}

class HostFile implements FileHandle {
  constructor(private readonly fd: number) {}

  read(position: number, max: number): Uint8Array {
    const wanted = max <= SMALL_READ_BYTES ? max : Math.min(max, Math.max(0, this.stat().size - position));
    const bytes = new Uint8Array(wanted);
    let filled = 0;
    while (filled < wanted) {
      const count = onHost(() => readSync(this.fd, bytes, filled, wanted - filled, position + filled));
      if (count === 0) break;
      filled += count;
    }
    return bytes.subarray(0, filled);
  }

  write(position: number, bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length;) {
      done += onHost(() => writeSync(this.fd, bytes, done, bytes.length - done, position + done));
    }
  }

  truncate(size: number): void {
    onHost(() => ftruncateSync(this.fd, size));
  }

  stat(): FileStatus {
    return toStatus(onHost(() => fstatSync(this.fd)));
  }

  close(): void {
    onHost(() => closeSync(this.fd));
  }
}

function checkOpenable(stats: Stats, flags: OpenFlags): void {
  if (stats.isDirectory()) throw new SystemError('EISDIR');
  if (!stats.isFile()) throw new SystemError('EACCES', 'not a regular file');
  // The host clears these bits on a write, but not if it runs as root.
  if ((flags.write || flags.truncate) && stats.mode & SET_ID_BITS) throw new SystemError('EACCES');
}

function hostFlags({ read, write, create, exclusive, truncate }: OpenFlags): number {
  const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC, O_NOFOLLOW, O_NONBLOCK } = constants;
  const access = write ? (read ? O_RDWR : O_WRONLY) : O_RDONLY;
  const creation = create ? O_CREAT | (exclusive ? O_EXCL : 0) : 0;
  // The last two matter if another process puts a link or a FIFO there after the check.
  return access | creation | (truncate ? O_TRUNC : 0) | O_NOFOLLOW | O_NONBLOCK;
}

function toStatus(stats: Stats): FileStatus {
  const { size, mode, ino, birthtimeMs, mtimeMs, atimeMs } = stats;
  const times = { createdMs: birthtimeMs, modifiedMs: mtimeMs, accessedMs: atimeMs };
  return { kind: kindOf(stats), size, permissions: mode & PERMISSION_BITS, inode: ino, ...times };
}

function kindOf(stats: Stats): FileKind {
  if (stats.isFile()) return 'file';
  if (stats.isDirectory()) return 'directory';
  if (stats.isSymbolicLink()) return 'link';
  return stats.isFIFO() ? 'pipe' : 'device';
}
