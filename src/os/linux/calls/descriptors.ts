import { MAX_DESCRIPTORS } from '../../files/descriptor-table.js';
import { RegularFile } from '../../files/open-file.js';
import { SystemError } from '../../system-error.js';
import type { TermiosField } from '../abi.js';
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

/** A terminal that edits and echoes lines. A guest cannot change that. */
const TERMINAL_SETTINGS: Record<TermiosField, number> = {
  iflag: 0x500, // ICRNL, IXON
  oflag: 0x5, // OPOST, ONLCR
  cflag: 0xbf, // B38400, CS8, CREAD
  lflag: 0x3b, // ISIG, ICANON, ECHO, ECHOE, ECHOK
  VINTR: 0x03,
  VERASE: 0x7f,
  VKILL: 0x15,
  VEOF: 0x04,
  VMIN: 1,
};
const TERMINAL_ROWS = 24;
const TERMINAL_COLUMNS = 80;

export const DESCRIPTOR_CALLS = {
  close(p, a) {
    p.descriptors.close(a.int());
    return 0;
  },
  dup: (p, a) => p.descriptors.dup(a.int()),
  dup2: (p, a) => dup2(p, a.int(), a.int()),
  dup3: (p, a) => dup3(p, a.int(), a.int(), a.int()),
  fcntl: (p, a) => fcntl(p, a.int(), a.int(), a.int()),
  ioctl: (p, a) => ioctl(p, a.int(), a.int() >>> 0, a.word()),
  // Writes are not held back here, and when they reach the disk is left to the host.
  fsync(p, a) {
    const file = p.descriptors.get(a.int());
    if (file instanceof RegularFile || file instanceof OpenDirectory) return 0;
    throw new SystemError('EINVAL');
  },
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

function fcntl({ descriptors, abi }: LinuxProcess, fd: number, command: number, argument: number): number {
  const descriptor = descriptors.descriptor(fd);
  const { file } = descriptor;
  const { O_APPEND, O_NONBLOCK } = abi.open;
  switch (command) {
    case F_DUPFD:
    case F_DUPFD_CLOEXEC: {
      if (argument < 0 || argument >= MAX_DESCRIPTORS) throw new SystemError('EINVAL');
      const copy = descriptors.dup(fd, argument);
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
    default:
      throw new SystemError('EINVAL');
  }
}

function ioctl({ descriptors, user, abi }: LinuxProcess, fd: number, request: number, address: number): number {
  const descriptor = descriptors.descriptor(fd);
  const { file } = descriptor;
  const { TCGETS, TIOCGWINSZ, FIONBIO, FIOCLEX, FIONCLEX } = abi.ioctl;
  if (request === FIONBIO) file.nonBlocking = user.readIntegers(address, 1, 4)[0] !== 0n;
  else if (request === FIOCLEX || request === FIONCLEX) descriptor.closeOnExec = request === FIOCLEX;
  else if (request === TCGETS && file.isTerminal) user.writeStruct(address, abi.termios, TERMINAL_SETTINGS);
  else if (request === TIOCGWINSZ && file.isTerminal)
    user.writeIntegers(address, [TERMINAL_ROWS, TERMINAL_COLUMNS, 0, 0], 2);
  else throw new SystemError('ENOTTY');
  return 0;
}
