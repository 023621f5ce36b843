import { Blocked } from '../../../machine/errors.js';
import { InputFile, type OpenFile, RegularFile } from '../../files/open-file.js';
import { SystemError } from '../../system-error.js';
import type { CallArguments } from '../abi.js';
import { Channel, PollEvent } from '../channels.js';
import type { LinuxProcess } from '../process.js';
import { DeviceFile, OpenDirectory } from '../special-files.js';
import type { Wait } from '../threads/thread.js';
import type { CallFamily } from './call.js';
import { awaitedInput } from './poll.js';

/** One call moves no more and reports a short count, because time limits are only checked between calls. */
const MAX_TRANSFER_BYTES = 256 << 20;
/** In a file. A transfer from there still ends at an exact number. */
export const MAX_POSITION = Number.MAX_SAFE_INTEGER - MAX_TRANSFER_BYTES;

/** Reads go through host memory in pieces of this size. */
const CHUNK_BYTES = 1 << 20;

let chunk: Uint8Array | undefined;

const IOV_MAX = 1024;

interface Span {
  address: number;
  length: number;
}

type Transfer = (process: LinuxProcess, file: OpenFile, spans: readonly Span[]) => number | Wait;

export const TRANSFER_CALLS = {
  read: (p, a) => read(p, p.descriptors.get(a.int()), oneSpan(a.word(), a.word())),
  write: (p, a) => write(p, p.descriptors.get(a.int()), oneSpan(a.word(), a.word())),
  readv: (p, a) => read(p, p.descriptors.get(a.int()), readSpans(p, a.word(), a.int())),
  writev: (p, a) => write(p, p.descriptors.get(a.int()), readSpans(p, a.word(), a.int())),
  pread64: (p, a) => transferAt(read, p, p.descriptors.get(a.int()), oneSpan(a.word(), a.word()), a.int64()),
  pwrite64: (p, a) => transferAt(write, p, p.descriptors.get(a.int()), oneSpan(a.word(), a.word()), a.int64()),
  preadv: (p, a) => transferAt(read, p, p.descriptors.get(a.int()), readSpans(p, a.word(), a.int()), splitOffset(p, a)),
  pwritev: (p, a) =>
    transferAt(write, p, p.descriptors.get(a.int()), readSpans(p, a.word(), a.int()), splitOffset(p, a)),
  sendfile: (p, a) => sendFile(p, a, p.abi.wordSize),
  sendfile64: (p, a) => sendFile(p, a, 8),
} satisfies CallFamily;

export function oneSpan(address: number, length: number): Span[] {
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

/** The low word and then the high one, in either byte order and without padding. */
function splitOffset({ abi }: LinuxProcess, args: CallArguments): number {
  return abi.wordSize === 8 ? args.long() : args.word() + args.int() * 2 ** 32;
}

export function read(process: LinuxProcess, file: OpenFile, spans: readonly Span[]): number | Wait {
  if (!file.canRead) throw new SystemError('EBADF');
  const now = (): number => readAvailable(process, file, spans);
  if (file instanceof RegularFile) return process.sharedMappings.around(file, now);
  if (file.nonBlocking || spans.every(({ length }) => length === 0)) return now();
  return file instanceof InputFile || file instanceof Channel ? readWait(process, file, spans) : now();
}

export function readWait(process: LinuxProcess, file: OpenFile, spans: readonly Span[]): Wait {
  return {
    reason: file instanceof Channel ? `input from ${file.description}` : 'input',
    restarts: true,
    attempt: () => (file instanceof Channel && wouldWait(file) ? undefined : readAvailable(process, file, spans)),
    save() {
      const fd = process.descriptors.find(file);
      return fd < 0 ? undefined : { kind: 'read', fd, spans };
    },
  };
}

/** Takes no byte that it cannot store, and once it has some, returns rather than waits. */
function readAvailable({ user }: LinuxProcess, file: OpenFile, spans: readonly Span[]): number {
  let total = 0;
  for (const { address, length } of spans) {
    for (let done = 0; done < length;) {
      const room = user.writableLength(address + done, Math.min(length - done, CHUNK_BYTES));
      if (total > 0 && (room === 0 || wouldWait(file))) return total;
      if (room === 0) throw new SystemError('EFAULT');

      const bytes = readSome(file, room);
      user.write(address + done, bytes);
      done += bytes.length;
      total += bytes.length;
      // A terminal gives a line at a time, and a file gives less only at its end.
      if (bytes.length === 0 || (bytes.length < room && (file.isTerminal || !(file instanceof InputFile))))
        return total;
    }
  }
  return total;
}

function wouldWait(file: OpenFile): boolean {
  return file instanceof Channel
    ? !(file.events & (PollEvent.In | PollEvent.HungUp))
    : awaitedInput(file) !== undefined;
}

function readSome(file: OpenFile, max: number): Uint8Array {
  if (file instanceof RegularFile) return file.readInto((chunk ??= new Uint8Array(CHUNK_BYTES)).subarray(0, max));
  try {
    return file.read(max);
  } catch (error) {
    throw error instanceof Blocked && file.nonBlocking ? new SystemError('EAGAIN') : error;
  }
}

export function write(process: LinuxProcess, file: OpenFile, spans: readonly Span[]): number | Wait {
  if (!file.canWrite) throw new SystemError('EBADF');
  if (file instanceof RegularFile) return process.sharedMappings.around(file, () => writeFitting(process, file, spans));
  if (file.nonBlocking || !(file instanceof Channel)) return writeFitting(process, file, spans);

  const length = spans.reduce((sum, span) => sum + span.length, 0);
  let done = 0;
  const attempt = (): number | undefined => {
    try {
      done += writeFitting(process, file, spans, done);
    } catch (error) {
      if (error instanceof SystemError && error.code === 'EAGAIN') return undefined;
      if (done > 0) return done;
      throw error;
    }
    return done === length ? done : undefined;
  };
  return { reason: `room in ${file.description}`, restarts: true, attempt, interrupted: () => done || undefined };
}

/** Leaves out the first `skipped` bytes. Fails only if it wrote nothing. */
function writeFitting({ user }: LinuxProcess, file: OpenFile, spans: readonly Span[], skipped = 0): number {
  let total = 0;
  for (const whole of spans.map(({ address, length }) => user.read(address, length))) {
    const bytes = skipped === 0 ? whole : whole.subarray(skipped);
    skipped = Math.max(0, skipped - whole.length);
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

function transferAt(
  transfer: Transfer,
  process: LinuxProcess,
  file: OpenFile,
  spans: Span[],
  offset: number,
): number | Wait {
  if (offset < 0 || offset > MAX_POSITION) throw new SystemError('EINVAL');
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

/** A piece at a time, to what never makes a writer wait. Callers fall back on `read` and `write` for the rest. */
function sendFile(
  { descriptors, user, sharedMappings }: LinuxProcess,
  args: CallArguments,
  offsetSize: number,
): number {
  const [target, source, offsetAddress] = [descriptors.get(args.int()), descriptors.get(args.int()), args.word()];
  if (!source.canRead || !target.canWrite) throw new SystemError('EBADF');
  if (!(source instanceof RegularFile) || target instanceof Channel) throw new SystemError('EINVAL');
  const offset = offsetAddress === 0 ? source.position : Number(user.readIntegers(offsetAddress, 1, offsetSize)[0]);
  if (offset > Number.MAX_SAFE_INTEGER - CHUNK_BYTES) throw new SystemError('EINVAL');

  const bytes = sharedMappings.around(source, () =>
    source.handle.read(offset, Math.min(args.word(), CHUNK_BYTES)).slice(),
  );
  const count =
    target instanceof RegularFile ? sharedMappings.around(target, () => target.write(bytes)) : target.write(bytes);
  if (offsetAddress === 0) source.position = offset + count;
  else user.writeIntegers(offsetAddress, [offset + count], offsetSize);
  return count;
}
