import { Blocked } from '../machine/errors.js';
import { NO_BYTES } from './byte-queue.js';
import { encodeText } from './bytes.js';
import { BufferedInput, inputFrom, type Input } from './console.js';

type Chunk = string | Uint8Array;

/** All of it at once, or chunks as they arrive. */
export type InputSource = Chunk | AsyncIterable<Chunk>;

export function inputOf(source: InputSource): Input {
  const isWhole = typeof source === 'string' || !(Symbol.asyncIterator in source);
  return isWhole ? inputFrom(bytesOf(source)) : new StreamedInput(source);
}

function bytesOf(chunk: Chunk): Uint8Array {
  return typeof chunk === 'string' ? encodeText(chunk) : chunk;
}

/** Asks for a chunk only when the guest wants input. The source stays its owner's to close. */
class StreamedInput extends BufferedInput {
  readonly isTerminal = false;
  private chunks?: AsyncIterator<Chunk>;
  private awaited?: Promise<void>;
  private arrived = NO_BYTES;
  private hasEnded = false;
  private failure?: { error: unknown };

  constructor(private readonly source: AsyncIterable<Chunk>) {
    super();
  }

  protected nextChunk(): Uint8Array {
    if (this.failure) throw this.failure.error;
    const { arrived } = this;
    if (arrived.length === 0 && !this.hasEnded) throw new Blocked((this.awaited ??= this.receive()));
    this.arrived = NO_BYTES;
    return arrived;
  }

  private async receive(): Promise<void> {
    // `awaited` is set before it is cleared, even if the source throws at once.
    await Promise.resolve();
    try {
      const { done, value } = await (this.chunks ??= this.source[Symbol.asyncIterator]()).next();
      if (done) this.hasEnded = true;
      else this.arrived = bytesOf(value);
    } catch (error) {
      this.failure = { error };
    }
    this.awaited = undefined;
  }
}
