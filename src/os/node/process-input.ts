import { readSync } from 'node:fs';
import { Blocked, HotblockError } from '../../machine/errors.js';
import { ByteQueue, NO_BYTES } from '../byte-queue.js';
import { BufferedInput } from '../console.js';
import { type StreamKind, streamKind } from './terminal.js';

const STDIN = 0;
const CHUNK_BYTES = 64 << 10;

type Filter = (chunk: Uint8Array) => Uint8Array;

/** The process's standard input. Nothing is touched until the guest first asks. */
export class ProcessInput extends BufferedInput {
  private knownKind?: StreamKind;
  private reader?: StreamReader;

  /** `beforeWaiting` runs whenever the host is asked for more, so that a prompt can be shown first. */
  constructor(private readonly beforeWaiting: () => void) {
    super();
  }

  get isTerminal(): boolean {
    return this.kind === 'terminal';
  }

  /** From now on input is taken as it comes, whether or not the guest is waiting, and goes through `filter`. */
  listen(filter: Filter): void {
    this.reader ??= new StreamReader(process.stdin);
    this.reader.listen(filter);
  }

  close(): void {
    this.reader?.close();
  }

  protected nextChunk(): Uint8Array {
    this.beforeWaiting();
    if (this.kind === 'file') return readFileChunk();
    this.reader ??= new StreamReader(process.stdin);
    return this.reader.next();
  }

  private get kind(): StreamKind {
    return (this.knownKind ??= streamKind(STDIN));
  }
}

function readFileChunk(): Uint8Array {
  const chunk = new Uint8Array(CHUNK_BYTES);
  try {
    return chunk.subarray(0, readSync(STDIN, chunk, 0, chunk.length, null));
  } catch (error) {
    throw inputError(error as Error);
  }
}

function inputError(cause: Error): HotblockError {
  return new HotblockError('input-failed', `cannot read standard input: ${cause.message}`);
}

/** Takes a chunk at a time. The stream is paused in between, so an endless source does not pile up. */
class StreamReader {
  private readonly arrived = new ByteQueue();
  private filter?: Filter;
  private ended = false;
  private failure?: Error;
  private arrival?: Promise<void>;
  private wake?: () => void;

  constructor(private readonly stream: NodeJS.ReadStream) {
    stream.on('data', (chunk: Uint8Array) => {
      this.arrived.push(this.filter?.(chunk) ?? chunk);
      if (!this.filter || this.arrived.length > CHUNK_BYTES) stream.pause();
      this.notify();
    });
    stream.on('end', () => {
      this.ended = true;
      this.notify();
    });
    stream.on('error', (error) => {
      this.failure = error;
      this.notify();
    });
  }

  listen(filter: Filter): void {
    this.filter = filter;
    this.stream.resume();
  }

  next(): Uint8Array {
    if (this.arrived.length > 0) return this.arrived.take(Infinity);
    if (this.failure) throw inputError(this.failure);
    if (this.ended) return NO_BYTES;
    this.arrival ??= new Promise((wake) => (this.wake = wake));
    this.stream.resume();
    throw new Blocked(this.arrival);
  }

  close(): void {
    this.ended = true;
    this.stream.destroy();
  }

  private notify(): void {
    this.arrival = undefined;
    this.wake?.();
  }
}
