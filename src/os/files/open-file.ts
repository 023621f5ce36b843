import { NO_BYTES } from '../byte-queue.js';
import type { Input, Output } from '../console.js';
import { type FileHandle, type FileStatus, NO_TIMES, type OpenFlags, SystemError } from './file-system.js';

/** Bounds what one read allocates on the host, whatever count the guest gives. */
const MAX_READ_BYTES = 64 << 20;

/** What a descriptor refers to. Duplicates share it, and with it the position and the flags. */
export abstract class OpenFile {
  readonly canRead: boolean;
  readonly canWrite: boolean;
  append: boolean;
  nonBlocking = false;
  /** For what is in no file system. The descriptor table sets it. */
  inode = 0;

  constructor(flags: OpenFlags) {
    this.canRead = flags.read ?? false;
    this.canWrite = flags.write ?? false;
    this.append = flags.append ?? false;
  }

  get isTerminal(): boolean {
    return false;
  }

  /** Up to `max` bytes, to be used at once; none at the end. May throw Blocked. */
  read(max: number): Uint8Array {
    if (!this.canRead) throw new SystemError('EBADF');
    return max > 0 ? this.take(Math.min(max, MAX_READ_BYTES)) : NO_BYTES;
  }

  /** Returns the number of bytes written. */
  write(bytes: Uint8Array): number {
    if (!this.canWrite) throw new SystemError('EBADF');
    return bytes.length > 0 ? this.put(bytes) : 0;
  }

  abstract stat(): FileStatus;

  /** Called by the descriptor table, when the last descriptor goes. */
  close(): void {}

  /** A file that can be read overrides this, and one that can be written overrides `put`. */
  protected take(max: number): Uint8Array;
  protected take(): Uint8Array {
    throw new SystemError('EINVAL');
  }

  protected put(bytes: Uint8Array): number;
  protected put(): number {
    throw new SystemError('EINVAL');
  }
}

export class RegularFile extends OpenFile {
  position = 0;
  private references = 1;

  constructor(
    readonly handle: FileHandle,
    flags: OpenFlags,
    /** Absolute, as it was opened. */
    readonly path?: string,
  ) {
    super(flags);
  }

  stat(): FileStatus {
    return this.handle.stat();
  }

  /** As `read`, without an allocation. Returns the part of `target` that it filled. */
  readInto(target: Uint8Array): Uint8Array {
    const count = this.handle.readInto(this.position, target);
    this.position += count;
    return target.subarray(0, count);
  }

  /** Keeps the file open until one more `close`. */
  retain(): this {
    this.references++;
    return this;
  }

  override close(): void {
    if (--this.references === 0) this.handle.close();
  }

  protected override take(max: number): Uint8Array {
    const bytes = this.handle.read(this.position, max);
    this.position += bytes.length;
    return bytes;
  }

  protected override put(bytes: Uint8Array): number {
    if (this.append) this.position = this.stat().size;
    if (!Number.isSafeInteger(this.position + bytes.length)) throw new SystemError('EFBIG');
    this.handle.write(this.position, bytes);
    this.position += bytes.length;
    return bytes.length;
  }
}

/** The status of something that has no size and is in no file system. */
export function streamStatus(kind: 'pipe' | 'device' | 'socket', inode: number): FileStatus {
  return { kind, size: 0, permissions: 0o666, inode, ...NO_TIMES };
}

/** To the guest, a standard stream is a terminal or else a pipe. */
abstract class ConsoleFile<Stream extends Input | Output> extends OpenFile {
  constructor(
    readonly stream: Stream,
    flags: OpenFlags,
  ) {
    super(flags);
  }

  override get isTerminal(): boolean {
    return this.stream.isTerminal;
  }

  stat(): FileStatus {
    return this.isTerminal ? streamStatus('device', 0) : streamStatus('pipe', this.inode);
  }
}

export class InputFile extends ConsoleFile<Input> {
  constructor(input: Input) {
    super(input, { read: true });
  }

  protected override take(max: number): Uint8Array {
    return this.stream.read(max);
  }
}

export class OutputFile extends ConsoleFile<Output> {
  constructor(output: Output) {
    super(output, { write: true });
  }

  protected override put(bytes: Uint8Array): number {
    this.stream.write(bytes);
    return bytes.length;
  }
}
