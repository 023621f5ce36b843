import { NO_BYTES } from '../byte-queue.js';
import { type FileHandle, type FileStatus, type FileTimes, NO_TIMES, SystemError } from './file-system.js';

/** What is left of something that a file system has only so much of. */
export class Quota {
  private used = 0;

  constructor(
    private readonly limit: number,
    private readonly unit: string,
  ) {}

  take(amount: number): void {
    if (this.used + amount > this.limit) {
      throw new SystemError('ENOSPC', `over the file system's limit of ${this.limit} ${this.unit}`);
    }
    this.used += amount;
  }

  giveBack(amount: number): void {
    this.used -= amount;
  }
}

/** A file's bytes. They count against the quota until the file has neither a name nor an open handle. */
export class MemoryFile implements FileHandle {
  times = NO_TIMES;
  /** At most twice `size` long, and zero past it. */
  private storage = NO_BYTES;
  private size = 0;
  private references = 1;
  /** A snapshot has the storage too, so a change must copy it first. */
  private isShared = false;

  constructor(
    private readonly inode: number,
    public permissions: number,
    private readonly space: Quota,
  ) {}

  /** Every call needs its `close`, and so does the file's name. */
  open(): FileHandle {
    this.references++;
    return this;
  }

  share(): Uint8Array {
    this.isShared = true;
    return this.read(0, Infinity);
  }

  /** For an empty file. */
  adopt(shared: Uint8Array): void {
    this.space.take(shared.length);
    this.storage = shared;
    this.size = shared.length;
    this.isShared = true;
  }

  read(position: number, max: number): Uint8Array {
    return this.storage.subarray(position, Math.min(position + max, this.size));
  }

  readInto(position: number, target: Uint8Array): number {
    const bytes = this.read(position, target.length);
    target.set(bytes);
    return bytes.length;
  }

  write(position: number, bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    if (position + bytes.length > this.size || this.isShared)
      this.truncate(Math.max(position + bytes.length, this.size));
    this.storage.set(bytes, position);
  }

  truncate(size: number): void {
    if (size > this.size) this.space.take(size - this.size);
    else this.space.giveBack(this.size - size);

    if (this.isShared || size > this.storage.length || size < this.storage.length / 2) {
      const kept = this.read(0, size);
      this.storage = new Uint8Array(Math.floor(size * 1.5));
      this.storage.set(kept);
      this.isShared = false;
    } else {
      this.storage.fill(0, size, this.size);
    }
    this.size = size;
  }

  stat(): FileStatus {
    return { kind: 'file', size: this.size, permissions: this.permissions, inode: this.inode, ...this.times };
  }

  setTimes(times: Partial<FileTimes>): void {
    this.times = { ...this.times, ...times };
  }

  setPermissions(permissions: number): void {
    this.permissions = permissions;
  }

  close(): void {
    if (--this.references === 0) this.truncate(0);
  }
}
