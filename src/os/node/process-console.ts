import { writeSync } from 'node:fs';
import { HotblockError } from '../../machine/errors.js';
import type { Console, Output } from '../console.js';
import { describeHostError, errorCodeOf } from './host-errors.js';
import { ProcessInput } from './process-input.js';
import { ProcessTerminal } from './process-terminal.js';
import { streamKind } from './terminal.js';

const STDOUT = 1;
const STDERR = 2;

/** The capacity of a Linux pipe. */
const BUFFER_BYTES = 64 << 10;

/** How long to wait for a full descriptor that is in non-blocking mode. */
const RETRY_MS = 1;

/** Whoever was reading the output has gone, as `head` does. */
export class OutputClosed extends HotblockError {
  constructor() {
    super('output-closed', 'the output was closed');
  }
}

/** The process's own standard streams. Output is gathered until `flush`, `close`, or a wait for input. */
export function processConsole(): Console & { terminal: ProcessTerminal; flush(): void; close(): void } {
  const writer = new GatheringWriter();
  const stdin = new ProcessInput(() => writer.flush());
  const stdout = outputTo(STDOUT, writer);
  const terminal = new ProcessTerminal(stdin, stdout, () => writer.flush());
  return {
    stdin,
    stdout,
    terminal,
    stderr: outputTo(STDERR, writer),
    flush: () => writer.flush(),
    close() {
      terminal.restore();
      stdin.close();
      writer.flush();
    },
  };
}

function outputTo(fd: number, writer: GatheringWriter): Output {
  let isTerminal: boolean | undefined;
  return {
    get isTerminal() {
      return (isTerminal ??= streamKind(fd) === 'terminal');
    },
    write: (bytes) => writer.write(fd, bytes),
  };
}

/** Holds bytes for one descriptor at a time, which keeps the order between the two. */
class GatheringWriter {
  private readonly buffer = new Uint8Array(BUFFER_BYTES);
  private length = 0;
  private fd = STDOUT;

  write(fd: number, bytes: Uint8Array): void {
    if (fd !== this.fd || this.length + bytes.length > BUFFER_BYTES) this.flush();
    this.fd = fd;
    if (bytes.length > BUFFER_BYTES) return writeAll(fd, bytes);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  flush(): void {
    if (this.length === 0) return;
    const bytes = this.buffer.subarray(0, this.length);
    // Emptied first, so that a failure is reported once.
    this.length = 0;
    writeAll(this.fd, bytes);
  }
}

function writeAll(fd: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(fd, bytes, done, bytes.length - done);
    } catch (error) {
      if (errorCodeOf(error) !== 'EAGAIN') throw outputError(fd, error as Error);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}

function outputError(fd: number, cause: Error): HotblockError {
  const code = errorCodeOf(cause);
  if (code === 'EPIPE' || code === 'ECONNRESET') return new OutputClosed();

  return new HotblockError(
    'output-failed',
    `cannot write to standard ${fd === STDOUT ? 'output' : 'error'}: ${describeHostError(cause)}`,
  );
}
