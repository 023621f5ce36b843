import { MAX_DESCRIPTORS } from '../../files/descriptor-table.js';
import { RegularFile } from '../../files/open-file.js';
import { SystemError } from '../../system-error.js';
import { USUAL_TERMINAL_SIZE } from '../../terminal.js';
import type { TermiosField } from '../abi.js';
import { PIPE_CAPACITY, PipeEnd } from '../channels.js';
import { PROCESS_ID } from '../identity.js';
import type { LinuxProcess } from '../process.js';
import { OpenDirectory } from '../special-files.js';
import type { CallFamily } from './call.js';
import { Access } from './open.js';

const F_DUPFD = 0;
const F_GETFD = 1;
const F_SETFD = 2;
const F_GETFL = 3;
const F_SETFL = 4;
const F_DUPFD_CLOEXEC = 1030;
const FD_CLOEXEC = 1;

/** Locks of an open file, not of a process. */
const F_OFD_GETLK = 36;
const F_OFD_SETLKW = 38;
const F_UNLCK = 2;

const F_GETPIPE_SZ = 1032;

const CLOSE_RANGE_CLOEXEC = 4;

export const DESCRIPTOR_CALLS = {
  close(p, a) {
    p.descriptors.close(a.int());
    return 0;
  },
  close_range({ descriptors }, a) {
    const [first, last, flags] = [a.int() >>> 0, a.int() >>> 0, a.int()];
    if (first > last) throw new SystemError('EINVAL');
    for (let fd = first; fd <= Math.min(last, MAX_DESCRIPTORS); fd++) {
      if (!descriptors.has(fd)) continue;
      if (flags & CLOSE_RANGE_CLOEXEC) descriptors.descriptor(fd).closeOnExec = true;
      else descriptors.close(fd);
    }
    return 0;
  },
  dup: (p, a) => p.descriptors.dup(a.int()),
  dup2: (p, a) => dup2(p, a.int(), a.int()),
  dup3: (p, a) => dup3(p, a.int(), a.int(), a.int()),
  fcntl: (p, a) => fcntl(p, a.int(), a.int(), a.word()),
  ioctl: (p, a) => ioctl(p, a.int(), a.int() >>> 0, a.word()),
  // Writes are not held back here, and when they reach the disk is left to the host.
  fsync(p, a) {
    const file = p.descriptors.get(a.int());
    if (file instanceof RegularFile) return p.sharedMappings.around(file, () => 0);
    if (file instanceof OpenDirectory) return 0;
    throw new SystemError('EINVAL');
  },
  sync: () => 0,
  // The guest is alone, so it gets every lock.
  flock: (p, a) => p.descriptors.get(a.int()) && 0,
  fadvise64: (p, a) => p.descriptors.get(a.int()) && 0,
} satisfies CallFamily;

function dup2({ descriptors }: LinuxProcess, fd: number, target: number): number {
  descriptors.dupTo(fd, target);
  return target;
}

function dup3(process: LinuxProcess, fd: number, target: number, flags: number): number {
  if (fd === target || flags & ~process.abi.open.O_CLOEXEC) throw new SystemError('EINVAL');
  process.descriptors.descriptor(dup2(process, fd, target)).closeOnExec = flags !== 0;
  return target;
}

function fcntl({ descriptors, user, abi }: LinuxProcess, fd: number, command: number, argument: number): number {
  const descriptor = descriptors.descriptor(fd);
  const { file } = descriptor;
  const { O_APPEND, O_NONBLOCK } = abi.open;
  switch (command) {
    case F_DUPFD:
    case F_DUPFD_CLOEXEC: {
      if (argument >>> 0 >= MAX_DESCRIPTORS) throw new SystemError('EINVAL');
      const copy = descriptors.dup(fd, argument >>> 0);
      descriptors.descriptor(copy).closeOnExec = command === F_DUPFD_CLOEXEC;
      return copy;
    }
    case F_GETFD:
      return descriptor.closeOnExec ? FD_CLOEXEC : 0;
    case F_SETFD:
      descriptor.closeOnExec = (argument & FD_CLOEXEC) !== 0;
      return 0;
    case F_GETFL: {
      const access = file.canWrite ? (file.canRead ? Access.ReadWrite : Access.WriteOnly) : Access.ReadOnly;
      return access | (file.append ? O_APPEND : 0) | (file.nonBlocking ? O_NONBLOCK : 0);
    }
    case F_SETFL:
      file.append = (argument & O_APPEND) !== 0;
      file.nonBlocking = (argument & O_NONBLOCK) !== 0;
      return 0;
    case F_GETPIPE_SZ:
      if (!(file instanceof PipeEnd)) throw new SystemError('EBADF');
      return PIPE_CAPACITY;
    case abi.locks.F_GETLK:
    case abi.locks.F_GETLK64:
    case F_OFD_GETLK:
      user.writeIntegers(argument, [F_UNLCK], 2);
      return 0;
    default:
      if (Object.values(abi.locks).includes(command) || (command > F_OFD_GETLK && command <= F_OFD_SETLKW)) return 0;
      throw new SystemError('EINVAL');
  }
}

function ioctl(process: LinuxProcess, fd: number, request: number, address: number): number {
  const { descriptors, user, abi } = process;
  const descriptor = descriptors.descriptor(fd);
  const { file } = descriptor;
  const { FIONREAD, FIONBIO, FIOCLEX, FIONCLEX } = abi.ioctl;
  if (request === FIONBIO) file.nonBlocking = user.readInt(address) !== 0;
  else if (request === FIOCLEX || request === FIONCLEX) descriptor.closeOnExec = request === FIOCLEX;
  else if (request === FIONREAD && file instanceof PipeEnd) user.writeInt(address, file.length);
  else if (request === FIONREAD && file instanceof RegularFile)
    user.writeInt(address, file.stat().size - file.position);
  else if (file.isTerminal) controlTerminal(process, request, address);
  else throw new SystemError('ENOTTY');
  return 0;
}

function controlTerminal({ user, abi, terminal, environment }: LinuxProcess, request: number, address: number): void {
  switch (request) {
    case abi.ioctl.TCGETS:
      return user.writeStruct(address, abi.termios, terminal.settings);
    case abi.ioctl.TCSETS:
    case abi.ioctl.TCSETSW:
    case abi.ioctl.TCSETSF: {
      const fields = Object.entries(user.readStruct(address, abi.termios)).map(([name, value]) => [
        name,
        Number(value),
      ]);
      return terminal.change(Object.fromEntries(fields) as Record<TermiosField, number>);
    }
    case abi.ioctl.TIOCGWINSZ: {
      const { rows, columns } = environment.console.terminal?.size() ?? USUAL_TERMINAL_SIZE;
      return user.writeIntegers(address, [rows, columns, 0, 0], 2);
    }
    case abi.ioctl.TIOCGPGRP:
      return user.writeInt(address, PROCESS_ID);
    default:
      throw new SystemError('ENOTTY');
  }
}
