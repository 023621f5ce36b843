import { Blocked, LimitReached } from '../machine/errors.js';
import { ByteQueue, NO_BYTES } from './byte-queue.js';
import type { Terminal } from './terminal.js';

export interface Input {
  readonly isTerminal: boolean;
  /**
   * Up to `max` bytes; empty at the end. Throws Blocked when none have arrived yet.
   * That holds for a `max` of 0 too, which so asks whether input is ready.
   */
  read(max: number): Uint8Array;
  /** Through the next newline, `max` bytes at most; consumes nothing if it throws Blocked. */
  readLine(max: number): Uint8Array;
  /** See `isReady`, the function. */
  isReady?(): boolean;
  /** For snapshots, if all of the input was there from the start. */
  unread?: Uint8Array;
}

export interface OutputState {
  /** What a machine that keeps its output has so far. */
  kept?: Uint8Array;
  /** What both streams have used of their limit. */
  counted?: number;
}

export interface Output {
  readonly isTerminal: boolean;
  /** `bytes` may be a view of guest memory: copy it to keep it. */
  write(bytes: Uint8Array): void;
  save?(): OutputState;
  restore?(state: OutputState): void;
}

export interface Console {
  stdin: Input;
  stdout: Output;
  stderr: Output;
  /** Only the process's own streams have one. */
  terminal?: Terminal;
}

const NEWLINE = 0x0a;

/** A longer line comes in pieces, so that input without newlines cannot fill the host's memory. */
const MAX_LINE_BYTES = 16 << 20;

/** Long enough for a program at the other end of a pipe to start and write. */
const PATIENCE_MS = 500;

/**
 * Whether `read` would return at once, for a guest that goes on if it would not. A person is not waited for. A pipe is,
 * so that its bytes arrive at the same instruction in every run, but only until it has once stayed silent for a while.
 */
export function isReady(input: Input): boolean {
  return input.isReady ? input.isReady() : canRead(input, input.isTerminal);
}

function canRead(input: Input, isImpatient: boolean): boolean {
  try {
    input.read(0);
    return true;
  } catch (error) {
    if (error instanceof Blocked && isImpatient) return false;
    throw error;
  }
}

/** Input from a source that delivers it in chunks of any size. */
export abstract class BufferedInput implements Input {
  abstract readonly isTerminal: boolean;
  protected readonly queue = new ByteQueue();
  private hasStayedSilent = false;

  /** Returns more input, or none at the end, or throws Blocked. */
  protected abstract nextChunk(): Uint8Array;

  read(max: number): Uint8Array {
    if (this.queue.length === 0) this.refill();
    return this.queue.take(max);
  }

  readLine(max: number): Uint8Array {
    const limit = Math.min(max, MAX_LINE_BYTES);
    for (let searched = 0; ;) {
      const waiting = this.queue.peek(limit);
      const newline = waiting.indexOf(NEWLINE, searched);
      if (newline >= 0) return this.queue.take(newline + 1);
      if (waiting.length >= limit || !this.refill()) return this.queue.take(limit);
      searched = waiting.length;
    }
  }

  isReady(): boolean {
    try {
      return canRead(this, this.isTerminal || this.hasStayedSilent);
    } catch (error) {
      if (!(error instanceof Blocked)) throw error;
      throw new Blocked(this.waitPatiently(error.until));
    }
  }

  private async waitPatiently(arrival: Promise<unknown>): Promise<void> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const silence = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, PATIENCE_MS, true)));
    if (await Promise.race([silence, arrival.then(() => false)])) this.hasStayedSilent = true;
    clearTimeout(timer);
  }

  private refill(): boolean {
    const chunk = this.nextChunk();
    this.queue.push(chunk);
    return chunk.length > 0;
  }
}

class FixedInput extends BufferedInput {
  readonly isTerminal = false;

  constructor(private rest: Uint8Array) {
    super();
  }

  get unread(): Uint8Array {
    this.read(0);
    return this.queue.peek();
  }

  set unread(bytes: Uint8Array) {
    this.rest = NO_BYTES;
    this.queue.replace(bytes);
  }

  protected nextChunk(): Uint8Array {
    const chunk = this.rest;
    this.rest = NO_BYTES;
    return chunk;
  }
}

export function inputFrom(bytes: Uint8Array): Input {
  return new FixedInput(bytes);
}

export class CapturedOutput implements Output {
  readonly isTerminal = false;
  private readonly queue = new ByteQueue();

  write(bytes: Uint8Array): void {
    this.queue.push(bytes);
  }

  /** All that was written so far. */
  bytes(): Uint8Array {
    return this.queue.peek();
  }

  save(): OutputState {
    return { kept: this.bytes() };
  }

  restore({ kept = NO_BYTES }: OutputState): void {
    this.queue.replace(kept);
  }
}

class LimitedOutput implements Output {
  constructor(
    private readonly output: Output,
    private readonly allowance: { room: number; maxBytes: number },
  ) {}

  get isTerminal(): boolean {
    return this.output.isTerminal;
  }

  save(): OutputState {
    return { ...this.output.save?.(), counted: this.allowance.maxBytes - this.allowance.room };
  }

  restore(state: OutputState): void {
    this.output.restore?.(state);
    this.allowance.room = Math.max(0, this.allowance.maxBytes - (state.counted ?? 0));
  }

  write(bytes: Uint8Array): void {
    const { room, maxBytes } = this.allowance;
    this.allowance.room = Math.max(0, room - bytes.length);
    if (bytes.length <= room) return this.output.write(bytes);
    this.output.write(bytes.subarray(0, room));
    throw new LimitReached('outputBytes', `the program wrote more than its limit of ${maxBytes} bytes`);
  }
}

/** stdout and stderr share the limit: writes what fits, then throws LimitReached('outputBytes'). */
export function limitOutput(console: Console, maxBytes: number): Console {
  const allowance = { room: maxBytes, maxBytes };
  return {
    stdin: console.stdin,
    terminal: console.terminal,
    stdout: new LimitedOutput(console.stdout, allowance),
    stderr: new LimitedOutput(console.stderr, allowance),
  };
}
