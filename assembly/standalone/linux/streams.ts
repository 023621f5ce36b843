// The three standard streams, which are all the files that there are.

import { BUFFER_SIZE, closeStream, isOpen } from '../console';
import { Bytes, List, itemOf } from '../data';
import { Page } from '../../layout';
import { allHave, canRead, copyToGuest, locate, readInteger, stringLength } from '../guest-memory';
import { fault, stopForLack } from '../report';
import { Errno, isTerminal, transfer } from '../world';
import { EBADF, EFAULT, EINVAL, EIO, ENOENT, ENOTTY, EPIPE, ESPIPE, SIGPIPE, WORD_SIZE } from './abi';
import { TCGETS, TERMINAL_SIZE, TERMIOS, TIOCGWINSZ } from './abi';
import { send } from './signals';
import { answer } from './user';

const MAX_VECTORS: u32 = 1024;
const MAX_SHOWN_PATH: i64 = 200;
const F_GETFD: i32 = 1;
const F_SETFD: i32 = 2;
const F_GETFL: i32 = 3;

/** A C library looks here for locales, time zones and facts about the machine, and does without them. */
const PROBED_FOLDERS: StaticArray<string> = ['/etc/', '/proc/', '/sys/', '/usr/lib/', '/usr/share/'];

const buffer = u32(memory.data(BUFFER_SIZE));
/** A bit for each. */
let closedOnExec: u32 = 0;

export function close(fd: u32): i64 {
  return closeStream(fd) ? 0 : -EBADF;
}

export function seek(fd: u32): i64 {
  return isOpen(fd) ? -ESPIPE : -EBADF;
}

export function read(fd: u32, address: u64, size: u64): i64 {
  if (fd != 0 || !isOpen(fd)) return -EBADF;
  const length = u32(min<u64>(size, BUFFER_SIZE));
  if (!allHave(address, length, Page.Write)) return -EFAULT;
  const count = length == 0 ? 0 : transfer(fd, false, buffer, length);
  if (count < 0) return -EIO;
  copyToGuest(address, buffer, count);
  return count;
}

export function write(fd: u32, address: u64, size: u64): i64 {
  if (fd == 0 || !isOpen(fd)) return -EBADF;
  if (!canRead(address, size)) return -EFAULT;
  for (let done: u64 = 0; done < size;) {
    const length = u32(min<u64>(size - done, BUFFER_SIZE));
    memory.copy(buffer, locate(address + done), length);
    const count = transfer(fd, true, buffer, length);
    if (count == -Errno.Pipe) send(SIGPIPE);
    if (count < 0) return done > 0 ? done : count == -Errno.Pipe ? -EPIPE : -EIO;
    done += count;
  }
  return size;
}

export function transferVectors(isWrite: bool, fd: u32, vectors: u64, count: u32): i64 {
  if (!isOpen(fd)) return -EBADF;
  if (count > MAX_VECTORS) return -EINVAL;
  if (!canRead(vectors, count * 2 * WORD_SIZE)) return -EFAULT;
  let total: i64 = 0;
  for (; count > 0; count--, vectors += 2 * WORD_SIZE) {
    const address = readInteger(vectors, WORD_SIZE);
    const size = readInteger(vectors + WORD_SIZE, WORD_SIZE);
    const done = isWrite ? write(fd, address, size) : read(fd, address, size);
    if (done < 0) return total > 0 ? total : done;
    total += done;
    // A second read might wait, though there is something to return.
    if (u64(done) < size || (!isWrite && done > 0)) break;
  }
  return total;
}

export function status(fd: u32, address: u64, answers: List): i64 {
  return isOpen(fd) ? answer(address, itemOf<Bytes>(answers, u32(isTerminal(fd)))) : -EBADF;
}

export function statusAt(fd: u32, path: u64, address: u64, answers: List): i64 {
  return stringLength(path) == 0 ? status(fd, address, answers) : lookUp(path);
}

export function ioctl(fd: u32, request: u32, address: u64): i64 {
  if (!isOpen(fd)) return -EBADF;
  if (!isTerminal(fd)) return -ENOTTY;
  if (request != TCGETS && request != TIOCGWINSZ) stopForLack(fault().text("the terminal's ioctl ").hex(request));
  return answer(address, request == TCGETS ? TERMIOS : TERMINAL_SIZE);
}

export function fcntl(fd: u32, command: i32, value: u32): i64 {
  if (!isOpen(fd)) return -EBADF;
  if (command == F_GETFD) return (closedOnExec >> fd) & 1;
  // O_RDONLY is 0, and O_WRONLY 1.
  if (command == F_GETFL) return i64(fd != 0);
  if (command != F_SETFD) stopForLack(fault().text('the fcntl command ').signed(command));
  closedOnExec = (closedOnExec & ~(1 << fd)) | ((value & 1) << fd);
  return 0;
}

function startsWith(address: u32, prefix: string): bool {
  for (let index = 0; index < prefix.length; index++)
    if (load<u8>(address + index) != prefix.charCodeAt(index)) return false;
  return true;
}

/** For any call that names a file. */
export function lookUp(path: u64): i64 {
  const length = stringLength(path);
  if (length < 0) return -EFAULT;
  for (let index = 0; index < PROBED_FOLDERS.length; index++)
    if (startsWith(locate(path), PROBED_FOLDERS[index])) return -ENOENT;
  const message = fault().text('access to files, such as ');
  for (let index: i64 = 0; index < min(length, MAX_SHOWN_PATH); index++) {
    const byte = load<u8>(locate(path + index));
    message.byte(byte >= 0x20 && byte < 0x7f ? byte : 0x3f);
  }
  stopForLack(message.text(','));
  return 0;
}
