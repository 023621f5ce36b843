import {
  type Dirent,
  type BigIntStats,
  chmodSync,
  closeSync,
  constants,
  fchmodSync,
  fstatSync,
  ftruncateSync,
  futimesSync,
  lstatSync,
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
import { isAbsolute, join } from 'node:path';
import {
  type DirectoryEntry,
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
import { type Confinement, Grants, type HostPlace } from './grants.js';
import { onHost } from './host-errors.js';

const SET_ID_BITS = 0o6000;
const SPECIAL_BITS = 0o7000;

/** Up to this count, allocating too much is cheaper than asking how much of the file is left. */
const SMALL_READ_BYTES = 64 << 10;

/**
 * The host's own files, by the host's own paths, within the granted directories; all else gives EACCES.
 * Only regular files can be opened, since a FIFO or a device could block the host for ever.
 */
export class HostFileSystem implements FileSystem {
  workingDirectory: string;
  private readonly grants: Confinement;

  /** The working directory need not be granted. Throws RejectedError for a directory that does not exist. */
  constructor(directories: readonly string[] | Confinement, workingDirectory: string) {
    const grants = (this.grants = 'locate' in directories ? directories : new Grants(directories));
    this.workingDirectory = grants instanceof Grants ? grants.approach(workingDirectory) : workingDirectory;
  }

  get hasWholeHost(): boolean {
    return this.grants instanceof Grants && this.grants.hasWholeHost;
  }

  changeDirectory(path: string): void {
    const place = this.find(path, true);
    if (!place.stats.isDirectory()) throw new SystemError('ENOTDIR');
    this.workingDirectory = this.grants.guestPath(place.path);
  }

  realPath(path: string): string {
    return this.grants.guestPath(this.find(path, true).path);
  }

  open(path: string, flags: OpenFlags): FileHandle {
    const mustBeNew = Boolean(flags.create && flags.exclusive);
    const { path: hostPath, stats } = this.locate(path, !mustBeNew);
    if (stats && mustBeNew) throw new SystemError('EEXIST');
    if (stats) checkOpenable(stats, flags);
    else if (path.endsWith('/')) throw new SystemError(flags.create ? 'EISDIR' : 'ENOENT');
    if (flags.write || flags.truncate || (flags.create && !stats)) this.grants.checkWritable(hostPath);

    const permissions = (flags.permissions ?? 0o666) & PERMISSION_BITS;
    return new HostFile(
      onHost(() =>
        openSync(hostPath, hostFlags({ ...flags, create: flags.create && !this.grants.isReadOnly }), permissions),
      ),
      this.grants.isReadOnly,
    );
  }

  stat(path: string): FileStatus {
    return toStatus(this.find(path, true).stats, this.grants.isReadOnly);
  }

  linkStat(path: string): FileStatus {
    return toStatus(this.find(path, false).stats, this.grants.isReadOnly);
  }

  readLink(path: string): string {
    const place = this.find(path, false);
    return onHost(() => readlinkSync(place.path));
  }

  list(path: string): string[] {
    const place = this.find(path, true);
    return onHost(() => readdirSync(place.path)).sort();
  }

  entries(path: string): DirectoryEntry[] {
    const place = this.find(path, true);
    const found = onHost(() => readdirSync(place.path, { withFileTypes: true }));
    return found
      .map((entry) => ({ name: entry.name, kind: kindOf(entry), inode: inodeAt(join(place.path, entry.name)) }))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  setTimes(path: string, times: Partial<FileTimes>): void {
    const place = this.find(path, true);
    this.grants.checkWritable(place.path);
    onHost(() => lutimesSync(place.path, ...datesOf(times, place.stats)));
  }

  setPermissions(path: string, permissions: number): void {
    const place = this.find(path, true);
    this.grants.checkWritable(place.path);
    onHost(() => chmodSync(place.path, modeWith(permissions, place.stats)));
  }

  makeDirectory(path: string, permissions = 0o777): void {
    const place = this.locate(path, false);
    if (place.stats) throw new SystemError('EEXIST');
    this.grants.checkWritable(place.path);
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
    this.grants.checkWritable(place.path);
    if (this.grants.isAnchored(place.path)) throw new SystemError('EBUSY');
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
    this.grants.checkWritable(place.path);
    if (endsInDots(path) || this.grants.isAnchored(place.path)) throw new SystemError('EBUSY');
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
  constructor(
    private readonly fd: number,
    private readonly isReadOnly: boolean,
  ) {}

  read(position: number, max: number): Uint8Array {
    const wanted = max <= SMALL_READ_BYTES ? max : Math.min(max, Math.max(0, this.stat().size - position));
    const bytes = new Uint8Array(wanted);
    return bytes.subarray(0, this.readInto(position, bytes));
  }

  readInto(position: number, target: Uint8Array): number {
    let filled = 0;
    while (filled < target.length) {
      const count = onHost(() => readSync(this.fd, target, filled, target.length - filled, position + filled));
      if (count === 0) break;
      filled += count;
    }
    return filled;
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
    return toStatus(
      onHost(() => this.stats()),
      this.isReadOnly,
    );
  }

  setTimes(times: Partial<FileTimes>): void {
    if (this.isReadOnly) throw new SystemError('EROFS');
    onHost(() => futimesSync(this.fd, ...datesOf(times, this.stats())));
  }

  setPermissions(permissions: number): void {
    if (this.isReadOnly) throw new SystemError('EROFS');
    onHost(() => fchmodSync(this.fd, modeWith(permissions, this.stats())));
  }

  close(): void {
    onHost(() => closeSync(this.fd));
  }

  private stats(): BigIntStats {
    return onHost(() => fstatSync(this.fd, { bigint: true }));
  }
}

function checkOpenable(stats: BigIntStats, flags: OpenFlags): void {
  if (stats.isDirectory()) throw new SystemError('EISDIR');
  if (!stats.isFile()) throw new SystemError('EACCES', 'not a regular file');
  // The host clears these bits on a write, but not if it runs as root.
  if ((flags.write || flags.truncate) && Number(stats.mode) & SET_ID_BITS) throw new SystemError('EACCES');
}

function hostFlags({ read, write, create, exclusive, truncate }: OpenFlags): number {
  const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC, O_NOFOLLOW, O_NONBLOCK } = constants;
  const access = write ? (read ? O_RDWR : O_WRONLY) : O_RDONLY;
  const creation = create ? O_CREAT | (exclusive ? O_EXCL : 0) : 0;
  // The last two matter if another process puts a link or a FIFO there after the check.
  return access | creation | (truncate ? O_TRUNC : 0) | O_NOFOLLOW | O_NONBLOCK;
}

/** As dates, because Node takes a negative number to mean now. */
function datesOf(times: Partial<FileTimes>, old: BigIntStats): [Date, Date] {
  return [new Date(times.accessedMs ?? Number(old.atimeMs)), new Date(times.modifiedMs ?? Number(old.mtimeMs))];
}

/** A guest cannot see a directory's other bits, so they stay. A device is not the guest's to change. */
function modeWith(permissions: number, old: BigIntStats): number {
  if (!old.isFile() && !old.isDirectory()) throw new SystemError('EPERM');
  return (permissions & PERMISSION_BITS) | (old.isDirectory() ? Number(old.mode) & SPECIAL_BITS : 0);
}

/** 0 for an entry that has gone since it was listed, or that cannot be looked at. */
function inodeAt(path: string): number {
  try {
    return lstatSync(path).ino;
  } catch {
    return 0;
  }
}

function toStatus(stats: BigIntStats, isReadOnly: boolean): FileStatus {
  const inMs = (nanoseconds: bigint): number => Number(nanoseconds / 1000n) / 1000;
  return {
    kind: kindOf(stats),
    size: Number(stats.size),
    permissions: Number(stats.mode) & PERMISSION_BITS,
    inode: Number(stats.ino),
    createdMs: inMs(stats.birthtimeNs),
    modifiedMs: inMs(stats.mtimeNs),
    accessedMs: inMs(stats.atimeNs),
    isReadOnly,
    host: stats,
  };
}

function kindOf(stats: BigIntStats | Dirent): FileKind {
  if (stats.isFile()) return 'file';
  if (stats.isDirectory()) return 'directory';
  if (stats.isSymbolicLink()) return 'link';
  return stats.isFIFO() ? 'pipe' : stats.isSocket() ? 'socket' : 'device';
}
