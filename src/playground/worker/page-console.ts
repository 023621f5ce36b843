import { Blocked } from '../../machine/errors.js';
import { NO_BYTES } from '../../os/byte-queue.js';
import { encodeText } from '../../os/bytes.js';
import { BufferedInput, type Console, type Output } from '../../os/console.js';
import type { Terminal } from '../../os/terminal.js';
import { Transcript } from './transcript.js';

export interface ConsoleSize {
  columns: number;
  rows: number;
}

/** What the user has typed. A line is echoed when the program takes it, so one typed early still follows its prompt. */
class TypedInput extends BufferedInput {
  readonly isTerminal = true;
  hasRawKeys = false;
  /** An empty one ends the input, as Ctrl-D does. */
  private readonly chunks: Uint8Array[] = [];
  private waiting?: { until: Promise<void>; wake(): void };

  constructor(private readonly echo: (bytes: Uint8Array) => void) {
    super();
  }

  get isWanted(): boolean {
    return this.waiting !== undefined;
  }

  get unreadLines(): number {
    return this.chunks.length - Number(this.chunks.at(-1)?.length === 0);
  }

  add(bytes: Uint8Array): void {
    if (this.chunks.at(-1)?.length === 0) return;
    this.chunks.push(bytes);
    this.waiting?.wake();
    this.waiting = undefined;
  }

  protected nextChunk(): Uint8Array {
    if (this.chunks.length === 0) throw new Blocked(this.arrival());
    if (this.chunks[0].length === 0) return NO_BYTES;
    if (!this.hasRawKeys) this.echo(this.chunks[0]);
    return this.chunks.shift()!;
  }

  private arrival(): Promise<void> {
    if (this.waiting) return this.waiting.until;
    let wake!: () => void;
    const until = new Promise<void>((resolve) => (wake = resolve));
    this.waiting = { until, wake };
    return until;
  }
}

/** The page's console, as a guest sees it: a terminal. */
export class PageConsole implements Console {
  readonly transcript = new Transcript();
  readonly stdin = new TypedInput((bytes) => this.transcript.note(bytes, this.instructions()));
  readonly stdout: Output = { isTerminal: true, write: (bytes) => this.transcript.write(bytes) };
  readonly stderr = this.stdout;
  readonly terminal: Terminal;

  constructor(
    private readonly instructions: () => number,
    size: () => ConsoleSize,
  ) {
    this.terminal = {
      size,
      cursor: () => undefined,
      useRawKeys: () => void (this.stdin.hasRawKeys = true),
      writeAtEnd() {},
    };
  }

  type(text: string): void {
    for (const line of text.match(/[^\n]*\n|[^\n]+/g) ?? []) this.stdin.add(encodeText(line));
  }

  endInput(): void {
    this.stdin.add(NO_BYTES);
  }

  warn(message: string): void {
    this.transcript.note(encodeText(`\x1b[33m${message}\x1b[39m\n`), this.instructions());
  }
}
