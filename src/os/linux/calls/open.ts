import { type OpenFlags, PERMISSION_BITS } from '../../files/file-system.js';
import { type OpenFile, RegularFile } from '../../files/open-file.js';
import { SystemError } from '../../system-error.js';
import { EventCounter, PipeEnd } from '../channels.js';
import type { LinuxProcess } from '../process.js';
import { OpenDirectory } from '../special-files.js';
import { makeTemporary, specialAt, unnamedFile } from '../special-paths.js';
import type { CallFamily } from './call.js';
import { AT_FDCWD, pathAt, statusIfAny } from './paths.js';

export enum Access {
  ReadOnly = 0,
  WriteOnly = 1,
  ReadWrite = 2,
}

const O_ACCMODE = 3;
const EFD_SEMAPHORE = 1;
const MFD_CLOEXEC = 1;

export const OPEN_CALLS = {
  open: (p, a) => open(p, pathAt(p, AT_FDCWD, a.word()), a.int(), a.int()),
  openat: (p, a) => open(p, pathAt(p, a.int(), a.word()), a.int(), a.int()),
  creat: (p, a) =>
    open(p, pathAt(p, AT_FDCWD, a.word()), Access.WriteOnly | p.abi.open.O_CREAT | p.abi.open.O_TRUNC, a.int()),
  pipe: (p, a) => pipe(p, a.word(), 0),
  pipe2: (p, a) => pipe(p, a.word(), a.int()),
  eventfd: (p, a) => eventCounter(p, a.int(), 0),
  eventfd2: (p, a) => eventCounter(p, a.int(), a.int()),
  memfd_create(p, a) {
    const [, flags] = [p.user.readPath(a.word()), a.int()];
    const fd = p.descriptors.add(new RegularFile(unnamedFile(p, PERMISSION_BITS), { read: true, write: true }));
    return applyFlags(p, fd, flags & MFD_CLOEXEC ? p.abi.open.O_CLOEXEC : 0);
  },
  truncate: (p, a) => truncatePath(p, pathAt(p, AT_FDCWD, a.word()), a.long()),
  truncate64: (p, a) => truncatePath(p, pathAt(p, AT_FDCWD, a.word()), a.int64()),
  ftruncate: (p, a) => truncate(p, p.descriptors.get(a.int()), a.long()),
  ftruncate64: (p, a) => truncate(p, p.descriptors.get(a.int()), a.int64()),
  umask(p, a) {
    const old = p.umask;
    p.umask = a.int() & PERMISSION_BITS;
    return old;
  },
} satisfies CallFamily;

function open(process: LinuxProcess, path: string, bits: number, mode: number): number {
  const { O_CREAT, O_EXCL, O_TRUNC, O_APPEND } = process.abi.open;
  const access = bits & O_ACCMODE;
  const flags: OpenFlags = {
    read: access === Access.ReadOnly || access === Access.ReadWrite,
    write: access === Access.WriteOnly || access === Access.ReadWrite,
    create: (bits & O_CREAT) !== 0,
    exclusive: (bits & O_EXCL) !== 0,
    truncate: (bits & O_TRUNC) !== 0,
    append: (bits & O_APPEND) !== 0,
    permissions: mode & ~process.umask,
  };
  return applyFlags(process, openAnything(process, path, flags, bits), bits);
}

function openAnything(process: LinuxProcess, path: string, flags: OpenFlags, bits: number): number {
  const { descriptors, abi } = process;
  const { files } = process.environment;
  if ((bits & abi.open.O_TMPFILE) === abi.open.O_TMPFILE) {
    if (!flags.write) throw new SystemError('EINVAL');
    // Kept in memory whatever directory is named, so that tmpfile() works although /tmp is not granted.
    return descriptors.add(new RegularFile(unnamedFile(process, 0o600), flags));
  }

  const special = specialAt(process, path);
  if (bits & abi.open.O_DIRECTORY && (special?.stat() ?? files.stat(path)).kind !== 'directory')
    throw new SystemError('ENOTDIR');
  if (special) return descriptors.add(special.open(flags));
  if (bits & abi.open.O_NOFOLLOW && statusIfAny(process, path)?.kind === 'link') throw new SystemError('ELOOP');

  try {
    return descriptors.open(path, flags);
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
    const temporary = ['EACCES', 'EROFS', 'ENOENT'].includes(error.code) && makeTemporary(process, path, flags);
    if (temporary) return descriptors.add(temporary);
    if (error.code !== 'EISDIR' || flags.write || flags.create || flags.truncate) throw error;
    return descriptors.add(new OpenDirectory(files, files.realPath(path)));
  }
}

export function applyFlags({ descriptors, abi }: LinuxProcess, fd: number, bits: number): number {
  const descriptor = descriptors.descriptor(fd);
  descriptor.closeOnExec = (bits & abi.open.O_CLOEXEC) !== 0;
  descriptor.file.nonBlocking ||= (bits & abi.open.O_NONBLOCK) !== 0;
  return fd;
}

/** Returns the descriptor to read from, and the one to write to. */
export function openPipe(
  process: LinuxProcess,
  bits: number,
  [reader, writer]: OpenFile[] = PipeEnd.pair(),
): [number, number] {
  const { descriptors, abi } = process;
  if (bits & ~(abi.open.O_CLOEXEC | abi.open.O_NONBLOCK)) throw new SystemError('EINVAL');
  const first = applyFlags(process, descriptors.add(reader), bits);
  try {
    return [first, applyFlags(process, descriptors.add(writer), bits)];
  } catch (error) {
    descriptors.close(first);
    throw error;
  }
}

function pipe(process: LinuxProcess, address: number, bits: number): number {
  process.user.checkWritable(address, 8);
  process.user.writeIntegers(address, openPipe(process, bits), 4);
  return 0;
}

function eventCounter(process: LinuxProcess, count: number, bits: number): number {
  const { descriptors, abi } = process;
  if (bits & ~(abi.open.O_CLOEXEC | abi.open.O_NONBLOCK | EFD_SEMAPHORE)) throw new SystemError('EINVAL');
  const counter = new EventCounter(BigInt(count >>> 0), (bits & EFD_SEMAPHORE) !== 0, !abi.bigEndian);
  return applyFlags(process, descriptors.add(counter), bits);
}

function truncatePath(process: LinuxProcess, path: string, size: number): number {
  const flags = { write: true };
  const file = new RegularFile(process.environment.files.open(path, flags), flags);
  try {
    return truncate(process, file, size);
  } finally {
    file.close();
  }
}

function truncate({ sharedMappings }: LinuxProcess, file: OpenFile, size: number): number {
  if (size < 0 || !(file instanceof RegularFile) || !file.canWrite) throw new SystemError('EINVAL');
  if (!Number.isSafeInteger(size)) throw new SystemError('EFBIG');
  sharedMappings.around(file, () => file.handle.truncate(size));
  return 0;
}
