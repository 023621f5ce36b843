import { Blocked } from '../../machine/errors.js';
import { NO_BYTES } from '../../os/byte-queue.js';
import { BufferedInput, isReady, type Input, type Output } from '../../os/console.js';
import type { Terminal } from '../../os/terminal.js';
import { Tape, isAfter, momentOf, type Entry, type Head, type Mark, type Moment, type Recorded } from './tape.js';

const CHUNK_BYTES = 64 << 10;

/** In a replay, a wait takes no time. */
export const NOT_YET = new Blocked(Promise.resolve());

/** Each chunk arrives again at the moment when it first did. */
export class RecordedInput extends BufferedInput implements Recorded {
  private readonly tape = new Tape<Required<Entry>>();
  /** What a future that was dropped had read. It is offered again, since a pipe cannot be asked twice. */
  private returned: Uint8Array[] = [];
  private hasEnded = false;
  /** The answer stands for the rest of its moment, as a replay could not tell where in it the answer changed. */
  private refusal?: Moment & { blocked: Blocked };
  /** When a pipe was first not waited for. */
  private silentSince?: Moment;

  constructor(
    private readonly source: Input,
    private readonly head: Head,
  ) {
    super();
  }

  get isTerminal(): boolean {
    return this.source.isTerminal;
  }

  get bytes(): number {
    return this.tape.bytes;
  }

  mark(): Mark {
    const [waiting, hasEnded] = [this.queue.peek(), this.hasEnded];
    return this.tape.mark(() => {
      this.queue.replace(waiting);
      this.hasEnded = hasEnded;
    });
  }

  dropFuture(): void {
    const unread = this.tape.dropFuture().flatMap(({ bytes }) => (bytes.length > 0 ? [bytes] : []));
    // A person would rather be asked again.
    if (!this.isTerminal) this.returned = [...unread, ...this.returned];
    this.refusal = undefined;
    if (!this.isSilent) this.silentSince = undefined;
  }

  override isReady(): boolean {
    const { head } = this;
    if (this.queue.length > 0 || this.hasEnded) return true;
    const asksSource = this.isLive && !this.isRefused && this.returned.length === 0;
    if (asksSource && (this.isSilent || !this.silentSince) && !isReady(this.source)) {
      this.refusal = { ...momentOf(head), blocked: NOT_YET };
      this.silentSince ??= momentOf(head);
      return false;
    }
    const next = this.tape.peek();
    const isDue = next ? !isAfter(next, head) : this.isLive && !this.isRefused;
    if (!isDue && (this.isTerminal || this.isSilent)) return false;
    this.read(0);
    return true;
  }

  protected nextChunk(): Uint8Array {
    if (this.hasEnded) return NO_BYTES;
    const { bytes } = this.tape.takeDue(this.head) ?? this.receive();
    this.hasEnded = bytes.length === 0;
    return bytes;
  }

  private get isLive(): boolean {
    return this.head.mode !== 'replay' && this.tape.isAtEnd;
  }

  private get isRefused(): boolean {
    return this.refusal !== undefined && !isAfter(this.head, this.refusal);
  }

  private get isSilent(): boolean {
    return this.silentSince !== undefined && !isAfter(this.silentSince, this.head);
  }

  private receive(): Required<Entry> {
    const { head, tape } = this;
    if (!this.isLive) throw NOT_YET;
    if (this.isRefused) throw this.refusal!.blocked;
    try {
      return tape.record({ ...momentOf(head), bytes: this.returned.shift() ?? this.source.read(CHUNK_BYTES).slice() });
    } catch (error) {
      if (error instanceof Blocked) this.refusal = { ...momentOf(head), blocked: error };
      throw error;
    }
  }
}

/** Lets each byte of the guest's output through once, however often it is written. */
export class OutputGate implements Recorded {
  readonly bytes = 0;
  /** Up to the present. */
  written = 0;
  private delivered = 0;

  around(output: Output): Output {
    return {
      get isTerminal() {
        return output.isTerminal;
      },
      write: (bytes) => {
        const repeated = this.delivered - this.written;
        if (repeated < bytes.length) output.write(repeated > 0 ? bytes.subarray(repeated) : bytes);
        this.written += bytes.length;
        this.delivered = Math.max(this.delivered, this.written);
      },
    };
  }

  mark(): Mark {
    const { written } = this;
    return { restore: () => (this.written = written), dropPast() {} };
  }

  dropFuture(): void {
    this.delivered = this.written;
  }
}

export class RecordedTerminal extends Tape<Entry & { answer: unknown }> implements Terminal {
  constructor(
    private readonly terminal: Terminal,
    private readonly head: Head,
  ) {
    super();
  }

  size(): ReturnType<Terminal['size']> {
    return this.ask(() => this.terminal.size());
  }

  cursor(): ReturnType<Terminal['cursor']> {
    return this.ask(() => this.terminal.cursor());
  }

  useRawKeys(): void {
    this.terminal.useRawKeys();
  }

  writeAtEnd(sequence: string | (() => string)): void {
    this.terminal.writeAtEnd(sequence);
  }

  private ask<Answer>(question: () => Answer): Answer {
    if (this.isAtEnd) return this.record({ ...momentOf(this.head), answer: question() }).answer as Answer;
    const entry = this.takeDue(this.head);
    if (!entry) throw NOT_YET;
    return entry.answer as Answer;
  }
}
