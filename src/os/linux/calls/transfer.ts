import { Blocked } from '../../../machine/errors.js';
import { type OpenFile, RegularFile } from '../../files/open-file.js';
import { SystemError } from '../../system-error.js';
import { PipeEnd } from '../pipe.js';
import type { LinuxProcess } from '../process.js';
import { DeviceFile, OpenDirectory } from '../special-files.js';
import type { CallFamily } from './call.js';
import { awaitedInput } from './wait.js';

/** One call moves no more and reports a short count, because time limits are only checked between calls. */
const MAX_TRANSFER_BYTES = 256 << 20;

/** Reads go through host memory in pieces of this size. */
const CHUNK_BYTES = 1 << 20;

const IOV_MAX = 1024;

enum Whence {
  Start = 0,
  Current = 1,
  End = 2,
}

interface Span {
  address: number;
  length: number;
}

type Transfer = (process: LinuxProcess, file: OpenFile, spans: readonly Span[]) => number;

export const TRANSFER_CALLS = {
  read: (p, a) => read(p, p.descriptors.get(a.int()), oneSpan(a.word(), a.word())),
  write: (p, a) => write(p, p.descriptors.get(a.int()), oneSpan(a.word(), a.word())),
  readv: (p, a) => read(p, p.descriptors.get(a.int()), readSpans(p, a.word(), a.int())),
  writev: (p, a) => write(p, p.descriptors.get(a.int()), readSpans(p, a.word(), a.int())),
  pread64: (p, a) => transferAt(read, p, p.descriptors.get(a.int()), oneSpan(a.word(), a.word()), a.int64()),
  pwrite64: (p, a) => transferAt(write, p, p.descriptors.get(a.int()), oneSpan(a.word(), a.word()), a.int64()),
  lseek: (p, a) => lseek(p, p.descriptors.get(a.int()), a.long(), a.int()),
  _llseek: (p, a) => llseek(p, p.descriptors.get(a.int()), a.int() * 2 ** 32 + a.word(), a.word(), a.int()),
} satisfies CallFamily;

function oneSpan(address: number, length: number): Span[] {
  return [{ address, length: Math.min(length, MAX_TRANSFER_BYTES) }];
}

function readSpans({ user, abi }: LinuxProcess, address: number, count: number): Span[] {
  if (count < 0 || count > IOV_MAX) throw new SystemError('EINVAL');
  const words = user.readIntegers(address, 2 * count);
  let room = MAX_TRANSFER_BYTES;
  return Array.from({ length: count }, (_, i) => {
    const wanted = Number(BigInt.asIntN(8 * abi.wordSize, words[2 * i + 1]));
    if (wanted < 0) throw new SystemError('EINVAL');
    const length = Math.min(wanted, room);
    room -= length;
    return { address: Number(words[2 * i]), length };
  });
}

/** Takes no byte that it cannot store, and once it has some, returns rather than waits. */
function read({ user }: LinuxProcess, file: OpenFile, spans: readonly Span[]): number {
  if (!file.canRead) throw new SystemError('EBADF');
  let total = 0;
  for (const { address, length } of spans) {
    for (let done = 0; done < length;) {
      const room = user.writableLength(address + done, Math.min(length - done, CHUNK_BYTES));
      if (total > 0 && (room === 0 || wouldWait(file))) return total;
      if (room === 0) throw new SystemError('EFAULT');

      const bytes = readSome(file, room);
      if (bytes.length === 0) return total;
      user.write(address + done, bytes);
      done += bytes.length;
      total += bytes.length;
    }
  }
  return total;
}

function wouldWait(file: OpenFile): boolean {
  return file instanceof PipeEnd ? !file.isReady : awaitedInput(file) !== undefined;
}

function readSome(file: OpenFile, max: number): Uint8Array {
  try {
    return file.read(max);
  } catch (error) {
    throw error instanceof Blocked && file.nonBlocking ? new SystemError('EAGAIN') : error;
  }
}

function write({ user }: LinuxProcess, file: OpenFile, spans: readonly Span[]): number {
  if (!file.canWrite) throw new SystemError('EBADF');
  let total = 0;
  for (const bytes of spans.map(({ address, length }) => user.read(address, length))) {
    try {
      const count = file.write(bytes);
      total += count;
      if (count < bytes.length) break;
    } catch (error) {
      if (total > 0 && error instanceof SystemError) break;
      throw error;
    }
  }
  return total;
}

function transferAt(transfer: Transfer, process: LinuxProcess, file: OpenFile, spans: Span[], offset: number): number {
  if (offset < 0 || offset > Number.MAX_SAFE_INTEGER - MAX_TRANSFER_BYTES) throw new SystemError('EINVAL');
  if (file instanceof DeviceFile || file instanceof OpenDirectory) return transfer(process, file, spans);
  if (!(file instanceof RegularFile)) throw new SystemError('ESPIPE');

  const { position } = file;
  file.position = offset;
  try {
    return transfer(process, file, spans);
  } finally {
    file.position = position;
  }
}

function lseek({ abi }: LinuxProcess, file: OpenFile, offset: number, whence: number): number {
  const position = seek(file, offset, whence);
  if (position >= 2 ** (8 * abi.wordSize - 1)) throw new SystemError('EOVERFLOW');
  return position;
}

function llseek({ user }: LinuxProcess, file: OpenFile, offset: number, result: number, whence: number): number {
  user.writeIntegers(result, [seek(file, offset, whence)], 8);
  return 0;
}

function seek(file: OpenFile, offset: number, whence: number): number {
  if (file instanceof DeviceFile) return 0;
  if (!(file instanceof RegularFile || file instanceof OpenDirectory)) throw new SystemError('ESPIPE');
  if (!(whence in Whence)) throw new SystemError('EINVAL');

  const position =
    offset + (whence === Whence.Start ? 0 : whence === Whence.Current ? file.position : file.stat().size);
  if (position < 0 || position > Number.MAX_SAFE_INTEGER - MAX_TRANSFER_BYTES) throw new SystemError('EINVAL');
  return (file.position = position);
}
