import { ByteQueue } from '../byte-queue.js';
import type { FileStatus } from '../files/file-system.js';
import { OpenFile, streamStatus } from '../files/open-file.js';
import { SystemError } from '../system-error.js';
import { deadlock } from './deadlock.js';

/** Linux's default capacity, and PIPE_BUF, up to which a write is never split. */
const CAPACITY = 64 << 10;
const ATOMIC_BYTES = 4096;

interface Pipe {
  readonly queue: ByteQueue;
  openEnds: number;
}

export class PipeEnd extends OpenFile {
  /** The end to read from, and the end to write to. */
  static pair(): [PipeEnd, PipeEnd] {
    const pipe = { queue: new ByteQueue(), openEnds: 2 };
    return [new PipeEnd(pipe, true), new PipeEnd(pipe, false)];
  }

  private constructor(
    private readonly pipe: Pipe,
    reads: boolean,
  ) {
    super({ read: reads, write: !reads });
  }

  get isOtherEndClosed(): boolean {
    return this.pipe.openEnds < 2;
  }

  /** Whether there are bytes to read, or room to write. */
  get isReady(): boolean {
    return this.canRead ? this.pipe.queue.length > 0 : this.room >= ATOMIC_BYTES;
  }

  stat(): FileStatus {
    return streamStatus('pipe');
  }

  override close(): void {
    this.pipe.openEnds--;
  }

  protected override take(max: number): Uint8Array {
    if (this.isReady || this.isOtherEndClosed) return this.pipe.queue.take(max);
    throw this.nonBlocking ? new SystemError('EAGAIN') : deadlock('an empty pipe');
  }

  protected override put(bytes: Uint8Array): number {
    if (this.isOtherEndClosed) throw new SystemError('EPIPE');
    const count = Math.min(bytes.length, this.room);
    if (count < bytes.length && !this.nonBlocking) throw deadlock('room in a full pipe');
    if (count === 0 || (count < bytes.length && bytes.length <= ATOMIC_BYTES)) throw new SystemError('EAGAIN');
    this.pipe.queue.push(bytes.subarray(0, count));
    return count;
  }

  private get room(): number {
    return CAPACITY - this.pipe.queue.length;
  }
}
