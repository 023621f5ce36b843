// The one file that a program may have open. It is read and written a byte at a time, so both are buffered.

import { printable } from '../../../asm/excerpt.js';
import { GuestFault, cannotSnapshot } from '../../../machine/errors.js';
import { ByteQueue, NO_BYTES } from '../../../os/byte-queue.js';
import { SystemError, type FileHandle, type FileSystem } from '../../../os/files/file-system.js';
import { joinPath } from '../../../os/files/path.js';
import { statIfAny } from '../../../os/files/trees.js';

const BUFFER_BYTES = 64 << 10;

export interface OpenFileState {
  /** Absolute. */
  path: string;
  size: number;
  position: number;
}

export class OpenFile {
  private readonly handle: FileHandle;
  /** Why the file cannot be written, if it could be opened only for reading. */
  private readonly refusal?: SystemError;
  /** As it was when the file was opened. */
  private size: number;
  private readonly absolutePath: string;
  /** One for both reading and writing. It only goes up, so no read meets bytes that were written. */
  private position = 0;
  private window = NO_BYTES;
  private windowStart = 0;
  /** They end at `position`. */
  private readonly unwritten = new ByteQueue();

  constructor(
    files: FileSystem,
    readonly path: string,
  ) {
    try {
      this.handle = files.open(path, { read: true, write: true, create: true });
    } catch (error) {
      if (!(error instanceof SystemError) || !['EACCES', 'EROFS', 'EPERM'].includes(error.code)) throw error;
      this.refusal = error;
      this.handle = openOrThrow(files, path, error);
    }
    this.size = this.handle.stat().size;
    this.absolutePath = joinPath(files.workingDirectory, path);
  }

  static reopen(files: FileSystem, { path, size, position }: OpenFileState): OpenFile {
    // Opening would create a file that is gone.
    files.stat(path);
    const file = new OpenFile(files, path);
    file.size = size;
    file.position = position;
    return file;
  }

  save(files: FileSystem): OpenFileState {
    const { absolutePath: path, size, position } = this;
    if (statIfAny(files, path)?.inode !== this.handle.stat().inode) {
      throw cannotSnapshot(`the open file is no longer at ${printable(path)}`);
    }
    return { path, size, position };
  }

  get isAtEnd(): boolean {
    return this.position >= this.size;
  }

  readByte(): number {
    this.flush();
    if (!this.isAtEnd && this.position >= this.windowStart + this.window.length) {
      this.windowStart = this.position;
      this.window = this.handle.read(this.position, BUFFER_BYTES).slice();
    }
    const byte = this.isAtEnd ? undefined : this.window[this.position - this.windowStart];
    if (byte === undefined) {
      throw new GuestFault(
        'end-of-file',
        `RFC has already read all of '${printable(this.path)}'; test the file end flag`,
      );
    }
    this.position++;
    return byte;
  }

  write(bytes: Uint8Array): void {
    if (this.refusal) throw this.refusal;
    if (this.unwritten.length >= BUFFER_BYTES) this.flush();
    this.unwritten.push(bytes);
    this.position += bytes.length;
  }

  flush(): void {
    const { length } = this.unwritten;
    if (length > 0) this.handle.write(this.position - length, this.unwritten.take(length));
  }

  close(): void {
    try {
      this.flush();
    } finally {
      this.handle.close();
    }
  }
}

function openOrThrow(files: FileSystem, path: string, cause: SystemError): FileHandle {
  try {
    return files.open(path, { read: true });
  } catch {
    throw cause;
  }
}
