import { ByteQueue } from '../byte-queue.js';
import type { FileStatus } from '../files/file-system.js';
import { OpenFile, streamStatus } from '../files/open-file.js';
import { SystemError } from '../system-error.js';

export enum PollEvent {
  In = 0x1,
  Out = 0x4,
  Error = 0x8,
  HungUp = 0x10,
  Invalid = 0x20,
  ReadNormal = 0x40,
}

export const READABLE = PollEvent.In | PollEvent.ReadNormal;

/** Something between threads. A read or a write that would have to wait fails with EAGAIN, and its call waits. */
export abstract class Channel extends OpenFile {
  /** What `poll` finds. */
  abstract readonly events: number;
  /** Grows with all that could be news to a waiter. */
  abstract readonly changes: number;
  /** To follow "waits for input from". */
  abstract readonly description: string;

  stat(): FileStatus {
    return streamStatus('pipe', this.inode);
  }
}

/** Linux's default capacity, and PIPE_BUF, up to which a write is never split. */
export const PIPE_CAPACITY = 64 << 10;
const ATOMIC_BYTES = 4096;

export interface Pipe {
  readonly queue: ByteQueue;
  openEnds: number;
  changes: number;
}

export class PipeEnd extends Channel {
  readonly description = 'a pipe';

  /** The end to read from, and the end to write to. */
  static pair(): [PipeEnd, PipeEnd] {
    const pipe = { queue: new ByteQueue(), openEnds: 2, changes: 0 };
    return [new PipeEnd(pipe, true), new PipeEnd(pipe, false)];
  }

  constructor(
    readonly pipe: Pipe,
    reads: boolean,
  ) {
    super({ read: reads, write: !reads });
  }

  get length(): number {
    return this.pipe.queue.length;
  }

  get changes(): number {
    return this.pipe.changes;
  }

  get events(): number {
    if (this.canRead) return (this.length > 0 ? READABLE : 0) | (this.isOtherEndClosed ? PollEvent.HungUp : 0);
    return (this.room >= ATOMIC_BYTES ? PollEvent.Out : 0) | (this.isOtherEndClosed ? PollEvent.Error : 0);
  }

  override close(): void {
    this.pipe.openEnds--;
    this.pipe.changes++;
  }

  protected override take(max: number): Uint8Array {
    if (this.events === 0) throw new SystemError('EAGAIN');
    this.pipe.changes++;
    return this.pipe.queue.take(max);
  }

  protected override put(bytes: Uint8Array): number {
    if (this.isOtherEndClosed) throw new SystemError('EPIPE');
    const count = Math.min(bytes.length, this.room);
    if (count === 0 || (count < bytes.length && bytes.length <= ATOMIC_BYTES)) throw new SystemError('EAGAIN');
    this.pipe.changes++;
    this.pipe.queue.push(bytes.subarray(0, count));
    return count;
  }

  private get isOtherEndClosed(): boolean {
    return this.pipe.openEnds < 2;
  }

  private get room(): number {
    return PIPE_CAPACITY - this.length;
  }
}

/** One of the two that `socketpair` opens: a pipe each way. */
export class SocketEnd extends Channel {
  readonly description = 'a socket';
  isSending = true;

  static pair(): [SocketEnd, SocketEnd] {
    const [there, back] = [PipeEnd.pair(), PipeEnd.pair()];
    return [new SocketEnd(back[0], there[1]), new SocketEnd(there[0], back[1])];
  }

  constructor(
    readonly reader: PipeEnd,
    readonly writer: PipeEnd,
  ) {
    super({ read: true, write: true });
  }

  get changes(): number {
    return this.reader.changes + this.writer.changes;
  }

  get events(): number {
    const hasPeerGone = !this.canSend && this.reader.events & PollEvent.HungUp;
    const output = (this.writer.events & PollEvent.Out) | (hasPeerGone ? PollEvent.HungUp : 0);
    return (this.reader.events === 0 ? 0 : READABLE) | output;
  }

  get canSend(): boolean {
    return !(this.writer.events & PollEvent.Error);
  }

  override stat(): FileStatus {
    return streamStatus('socket', this.inode);
  }

  stopSending(): void {
    if (this.isSending) this.writer.close();
    this.isSending = false;
  }

  override close(): void {
    this.reader.close();
    this.stopSending();
  }

  protected override take(max: number): Uint8Array {
    return this.reader.read(max);
  }

  protected override put(bytes: Uint8Array): number {
    return this.writer.write(bytes);
  }
}

const COUNTER_BYTES = 8;
const MAX_COUNT = 2n ** 64n - 2n;

/** What `eventfd` opens. */
export class EventCounter extends Channel {
  readonly description = 'an event counter';
  changes = 0;

  constructor(
    public count: bigint,
    readonly isSemaphore: boolean,
    private readonly littleEndian: boolean,
  ) {
    super({ read: true, write: true });
  }

  get events(): number {
    return (this.count > 0n ? READABLE : 0) | (this.count < MAX_COUNT ? PollEvent.Out : 0);
  }

  protected override take(max: number): Uint8Array {
    if (max < COUNTER_BYTES) throw new SystemError('EINVAL');
    if (this.count === 0n) throw new SystemError('EAGAIN');
    const taken = this.isSemaphore ? 1n : this.count;
    const view = new DataView(new ArrayBuffer(COUNTER_BYTES));
    view.setBigUint64(0, taken, this.littleEndian);
    this.count -= taken;
    this.changes++;
    return new Uint8Array(view.buffer);
  }

  protected override put(bytes: Uint8Array): number {
    if (bytes.length !== COUNTER_BYTES) throw new SystemError('EINVAL');
    const added = new DataView(bytes.buffer, bytes.byteOffset).getBigUint64(0, this.littleEndian);
    if (added > MAX_COUNT) throw new SystemError('EINVAL');
    if (this.count + added > MAX_COUNT) throw new SystemError('EAGAIN');
    this.count += added;
    this.changes++;
    return COUNTER_BYTES;
  }
}
