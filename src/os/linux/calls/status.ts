import { encodeText } from '../../bytes.js';
import { NS_PER_MS, NS_PER_SECOND } from '../../clock.js';
import type { FileKind, FileStatus } from '../../files/file-system.js';
import { MAX_NAME_LENGTH } from '../../files/path.js';
import { SystemError } from '../../system-error.js';
import type { Layout, StatField, StatfsField } from '../abi.js';
import { GROUP_ID, USER_ID } from '../identity.js';
import type { LinuxProcess } from '../process.js';
import { specialAt } from '../special-paths.js';
import type { Integer } from '../user-memory.js';
import type { CallFamily } from './call.js';
import { AT_FDCWD, pathAt } from './paths.js';

const AT_SYMLINK_NOFOLLOW = 0x100;
export const AT_EMPTY_PATH = 0x1000;

/** The top four bits of a mode, which are also a directory entry's type. */
export const FILE_TYPES: Record<FileKind, number> = { pipe: 1, device: 2, directory: 4, file: 8, link: 10, socket: 12 };

/** The C library sizes its buffers by this. */
const BLOCK_SIZE = 4096;
const SECTOR_SIZE = 512;

/** For what is not the host's. */
const MEMORY_DEVICE = 1;
const STREAM_DEVICE = 2;

const W_OK = 2;

/** Every file system is said to be tmpfs with 4 GiB free, which tells nothing of the host. */
const FILE_SYSTEM: Record<StatfsField, number> = {
  type: 0x0102_1994,
  bsize: BLOCK_SIZE,
  frsize: BLOCK_SIZE,
  blocks: 1 << 20,
  bfree: 1 << 20,
  bavail: 1 << 20,
  namelen: MAX_NAME_LENGTH,
};

export const STATX_BASIC_STATS = 0x7ff;

const STATX: Layout<StatField | 'mask'> = {
  size: 256,
  fields: {
    mask: [0, 4],
    blksize: [4, 4],
    nlink: [16, 4],
    uid: [20, 4],
    gid: [24, 4],
    mode: [28, 2],
    ino: [32, 8],
    size: [40, 8],
    blocks: [48, 8],
    atime: [64, 8],
    atimeNsec: [72, 4],
    ctime: [96, 8],
    ctimeNsec: [104, 4],
    mtime: [112, 8],
    mtimeNsec: [120, 4],
    dev: [140, 4],
  },
};

export const STATUS_CALLS = {
  stat: (p, a) => report(p, statusAt(p, AT_FDCWD, a.word(), 0), a.word(), p.abi.stat),
  lstat: (p, a) => report(p, statusAt(p, AT_FDCWD, a.word(), AT_SYMLINK_NOFOLLOW), a.word(), p.abi.stat),
  fstat: (p, a) => report(p, p.descriptors.get(a.int()).stat(), a.word(), p.abi.stat),
  stat64: (p, a) => report(p, statusAt(p, AT_FDCWD, a.word(), 0), a.word(), p.abi.stat64),
  lstat64: (p, a) => report(p, statusAt(p, AT_FDCWD, a.word(), AT_SYMLINK_NOFOLLOW), a.word(), p.abi.stat64),
  fstat64: (p, a) => report(p, p.descriptors.get(a.int()).stat(), a.word(), p.abi.stat64),
  fstatat64(p, a) {
    const [directory, path, address, flags] = [a.int(), a.word(), a.word(), a.int()];
    return report(p, statusAt(p, directory, path, flags), address, p.abi.stat64);
  },
  statx(p, a) {
    const [status, , address] = [statusAt(p, a.int(), a.word(), a.int()), a.int(), a.word()];
    p.user.writeStruct(address, STATX, { ...statFields(status), mask: STATX_BASIC_STATS });
    return 0;
  },
  statfs: (p, a) => statusAt(p, AT_FDCWD, a.word(), 0) && reportFileSystem(p, a.word(), p.abi.statfs),
  fstatfs: (p, a) => p.descriptors.get(a.int()) && reportFileSystem(p, a.word(), p.abi.statfs),
  statfs64(p, a) {
    const [, , address] = [statusAt(p, AT_FDCWD, a.word(), 0), a.word(), a.word()];
    return reportFileSystem(p, address, p.abi.statfs64);
  },
  fstatfs64(p, a) {
    const [, , address] = [p.descriptors.get(a.int()), a.word(), a.word()];
    return reportFileSystem(p, address, p.abi.statfs64);
  },
  access: (p, a) => access(statusAt(p, AT_FDCWD, a.word(), 0), a.int()),
  faccessat: (p, a) => access(statusAt(p, a.int(), a.word(), 0), a.int()),
  faccessat2(p, a) {
    const [directory, path, wanted, flags] = [a.int(), a.word(), a.int(), a.int()];
    return access(statusAt(p, directory, path, flags), wanted);
  },
  readlink: (p, a) => readLink(p, pathAt(p, AT_FDCWD, a.word()), a.word(), a.int()),
  readlinkat: (p, a) => readLink(p, pathAt(p, a.int(), a.word()), a.word(), a.int()),
} satisfies CallFamily;

/** Cut to 32 bits, or programs built without large-file support would fail on some of the host's files. */
export function inodeOf({ inode }: Pick<FileStatus, 'inode'>): number {
  return inode >>> 0 || 1;
}

function statusAt(process: LinuxProcess, directory: number, address: number, flags: number): FileStatus {
  const { descriptors, environment, user } = process;
  if (flags & AT_EMPTY_PATH && user.readPath(address) === '') {
    return directory === AT_FDCWD ? environment.files.stat('.') : descriptors.get(directory).stat();
  }
  const path = pathAt(process, directory, address);
  const special = specialAt(process, path);
  if (special?.target && flags & AT_SYMLINK_NOFOLLOW)
    return { ...special.stat(), kind: 'link', size: special.target.length };
  if (special) return special.stat();
  return flags & AT_SYMLINK_NOFOLLOW ? environment.files.linkStat(path) : environment.files.stat(path);
}

function report({ user }: LinuxProcess, status: FileStatus, address: number, layout: Layout<StatField>): number {
  const [, sizeBytes] = layout.fields.size;
  if (status.size >= 2 ** (8 * sizeBytes - 1)) throw new SystemError('EOVERFLOW');
  user.writeStruct(address, layout, statFields(status));
  return 0;
}

function reportFileSystem({ user }: LinuxProcess, address: number, layout: Layout<StatfsField>): number {
  user.writeStruct(address, layout, FILE_SYSTEM);
  return 0;
}

function statFields(status: FileStatus): Record<StatField, Integer> {
  const { kind, size, host } = status;
  const [atime, atimeNsec] = splitTime(host?.atimeNs, status.accessedMs);
  const [mtime, mtimeNsec] = splitTime(host?.mtimeNs, status.modifiedMs);
  const [ctime, ctimeNsec] = splitTime(host?.ctimeNs, status.modifiedMs);
  return {
    dev: host?.dev ?? (kind === 'file' || kind === 'directory' ? MEMORY_DEVICE : STREAM_DEVICE),
    ino: inodeOf(status),
    mode: host?.mode ?? (FILE_TYPES[kind] << 12) | status.permissions,
    nlink: host?.nlink ?? 1,
    uid: USER_ID,
    gid: GROUP_ID,
    size,
    blksize: BLOCK_SIZE,
    blocks: host?.blocks ?? Math.ceil(size / BLOCK_SIZE) * (BLOCK_SIZE / SECTOR_SIZE),
    ...{ atime, atimeNsec, mtime, mtimeNsec, ctime, ctimeNsec },
  };
}

/** Seconds, rounded down also before 1970, and nanoseconds. */
function splitTime(exact: bigint | undefined, ms: number): [bigint, bigint] {
  const time = exact ?? BigInt(Math.floor(ms)) * NS_PER_MS;
  const nanoseconds = ((time % NS_PER_SECOND) + NS_PER_SECOND) % NS_PER_SECOND;
  return [(time - nanoseconds) / NS_PER_SECOND, nanoseconds];
}

/** The guest seems to own every file, so the owner's bits decide. */
function access({ permissions, isReadOnly }: FileStatus, wanted: number): number {
  if (wanted & ~0o7) throw new SystemError('EINVAL');
  if (wanted & W_OK && isReadOnly) throw new SystemError('EROFS');
  if (wanted & ~(permissions >> 6)) throw new SystemError('EACCES');
  return 0;
}

function readLink(process: LinuxProcess, path: string, address: number, size: number): number {
  if (size <= 0) throw new SystemError('EINVAL');
  const special = specialAt(process, path);
  if (special && !special.target) throw new SystemError('EINVAL');
  const target = encodeText(special?.target ?? process.environment.files.readLink(path)).subarray(0, size);
  process.user.write(address, target);
  return target.length;
}
