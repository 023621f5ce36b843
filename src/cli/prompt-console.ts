// The process's streams, shared between a prompt and the guest under it. Each line of input goes to whichever asks next.
// A terminal stays raw throughout, so that Ctrl-C and Ctrl-D are keys, and end nothing but what they are typed at.

import { createInterface, type Interface } from 'node:readline';
import { PassThrough } from 'node:stream';
import { Blocked } from '../machine/errors.js';
import { ByteQueue, NO_BYTES } from '../os/byte-queue.js';
import { BufferedInput, type Console, type Output } from '../os/console.js';
import { processConsole } from '../os/node/process-console.js';

const [CTRL_C, BACKSPACE, NEWLINE, RETURN, CTRL_Z, DELETE] = [0x03, 0x08, 0x0a, 0x0d, 0x1a, 0x7f];
/** A longer line comes in pieces. A pipe is also read no further ahead than this. */
const MAX_LINE_BYTES = 1 << 20;
const HISTORY_LINES = 1000;
/** The guest's unfinished line is drawn again while its answer is edited, if it is plain text and this short. */
const MAX_GUEST_PROMPT = 200;

export type Completer = (line: string) => [candidates: string[], stem: string];

interface Editor {
  lines: Interface;
  keys: PassThrough;
}

class SharedInput extends BufferedInput {
  constructor(
    readonly isTerminal: boolean,
    protected readonly nextChunk: () => Uint8Array,
  ) {
    super();
  }

  /** A guest that merely looks for a key must not take a script's next command. */
  override isReady(): boolean {
    return this.isTerminal && super.isReady();
  }
}

export class PromptConsole {
  readonly isTerminal = !!process.stdin.isTTY && !!process.stdout.isTTY;
  /** Called at Ctrl-C while a command is at work. */
  onInterrupt?: () => void;
  private readonly streams = processConsole();
  private readonly typed = new ByteQueue();
  private hasEnded = false;
  private arrival?: { promise: Promise<void>; resolve(): void };
  private editor?: Editor;
  private history: string[] = [];
  private isPrompting = false;
  private hasJustGivenLine = false;
  private unfinishedLine = '';
  /** What the editor has finished for the guest. */
  private answer?: Uint8Array;
  private readonly undoing = new Set<string | (() => string)>();

  constructor() {
    process.stdin.on('data', (chunk: Buffer) => this.receive(chunk));
    for (const event of ['end', 'error']) process.stdin.on(event, () => this.end());
    process.on('SIGINT', () => (this.isPrompting && !this.isTerminal ? process.exit(130) : this.onInterrupt?.()));
    if (this.isTerminal) process.stdin.setRawMode(true);
  }

  /** For one run of a program. */
  forGuest(): Console & { flush(): void } {
    const { stdout, stderr, terminal, flush } = this.streams;
    let hasRawKeys = false;
    return {
      stdin: new SharedInput(this.isTerminal, () => this.inputOfGuest(hasRawKeys)),
      stdout: this.noting(stdout),
      stderr: stderr.isTerminal ? this.noting(stderr) : stderr,
      terminal: {
        size: () => terminal.size(),
        cursor: () => undefined,
        useRawKeys: () => {
          if (this.isTerminal && !hasRawKeys) this.closeEditor();
          hasRawKeys = this.isTerminal;
        },
        writeAtEnd: (sequence) => void this.undoing.add(sequence),
      },
      flush,
    };
  }

  /** As it is. */
  write(text: string): void {
    this.noting(this.streams.stdout).write(Buffer.from(text));
  }

  /** Starts on a line of its own. */
  readonly print = (line: string): void => {
    this.startLine();
    this.write(`${line}\n`);
  };

  readonly complain = (line: string): void => {
    if (this.streams.stderr.isTerminal) this.startLine();
    this.streams.stderr.write(Buffer.from(`${line}\n`));
  };

  /** Undefined at the end of the input. The prompt is shown only on a terminal. */
  async readCommand(prompt: string, completer?: Completer): Promise<string | undefined> {
    this.isPrompting = true;
    try {
      if (!this.isTerminal) return await this.readFromPipe();
      this.startLine();
      return await new Promise((resolve) => {
        const { lines } = this.openEditor(prompt, resolve, { completer, history: this.history });
        lines.on('history', (history) => (this.history = history));
        this.feedEditor();
      });
    } finally {
      this.isPrompting = false;
    }
  }

  close(): void {
    this.leaveGuest();
    this.streams.flush();
    if (this.isTerminal && !this.hasEnded) process.stdin.setRawMode(false);
  }

  private async readFromPipe(): Promise<string | undefined> {
    this.streams.flush();
    let line;
    while (!(line = this.takeLine())) await this.nextArrival();
    return line.length === 0
      ? undefined
      : Buffer.from(line)
          .toString()
          .replace(/^\ufeff|\r?\n$/g, '');
  }

  /** Empty at the end, and undefined until a whole one has come. */
  private takeLine(): Uint8Array | undefined {
    const { typed } = this;
    const length = typed.peek(MAX_LINE_BYTES).indexOf(NEWLINE) + 1;
    if (length > 0) return typed.take(length);
    return this.hasEnded || typed.length >= MAX_LINE_BYTES ? typed.take(MAX_LINE_BYTES) : undefined;
  }

  private inputOfGuest(hasRawKeys: boolean): Uint8Array {
    // A read that has room for more would otherwise take the rest of a script.
    if (this.hasJustGivenLine) {
      this.hasJustGivenLine = false;
      throw new Blocked(Promise.resolve());
    }
    if (this.isTerminal && !hasRawKeys && !this.editor && !this.answer) this.editForGuest();
    const keys = (): Uint8Array | undefined =>
      this.typed.length === 0
        ? undefined
        : this.typed.take(Infinity).map((key) => (key === RETURN ? NEWLINE : key === DELETE ? BACKSPACE : key));
    const input = !this.isTerminal ? this.takeLine() : (this.answer ?? (hasRawKeys ? keys() : undefined));
    this.answer = undefined;
    this.hasJustGivenLine = !this.isTerminal && !!input?.length;
    if (input || this.hasEnded) return input ?? NO_BYTES;
    this.streams.flush();
    throw new Blocked(this.nextArrival());
  }

  private editForGuest(): void {
    // eslint-disable-next-line no-control-regex
    if (/[\0-\x1f]/.test(this.unfinishedLine) || this.unfinishedLine.length >= MAX_GUEST_PROMPT) this.write('\n');
    this.openEditor(this.unfinishedLine, (line) => {
      this.answer = line === undefined ? NO_BYTES : Buffer.from(`${line}\n`);
      this.wake();
    });
    this.feedEditor();
  }

  private openEditor(
    prompt: string,
    finish: (line: string | undefined) => void,
    settings: { completer?: Completer; history?: string[] } = {},
  ): Editor {
    this.streams.flush();
    const keys = new PassThrough();
    const history = { historySize: HISTORY_LINES, removeHistoryDuplicates: true };
    const lines = createInterface({
      input: keys,
      output: process.stdout,
      terminal: true,
      prompt,
      ...history,
      ...settings,
    });
    const end = (line?: string): void => {
      this.closeEditor();
      if (line === undefined) this.write('\n');
      this.unfinishedLine = '';
      finish(line);
    };
    lines.on('line', end).on('close', () => this.editor?.lines === lines && end());
    lines.on('SIGINT', () => {
      // Shows the line that is given up, and empties the editor.
      process.stdout.write('^C\n');
      lines.write(null, { ctrl: true, name: 'e' });
      lines.write(null, { ctrl: true, name: 'u' });
    });
    this.editor = { lines, keys };
    lines.prompt();
    return this.editor;
  }

  private closeEditor(): void {
    const { editor } = this;
    this.editor = undefined;
    editor?.lines.close();
  }

  /** A line at a time, since the next may be for someone else. */
  private feedEditor(): void {
    const { editor, typed } = this;
    if (!editor) return;
    const waiting = typed.peek();
    const end = waiting.findIndex((key) => key === RETURN || key === NEWLINE);
    const keys = typed.take(end < 0 ? Infinity : end + 1);
    if (waiting[end] === RETURN && waiting[end + 1] === NEWLINE) typed.take(1);
    if (keys.length > 0) editor.keys.write(keys);
    if (this.hasEnded && end < 0) editor.keys.end();
  }

  private receive(chunk: Uint8Array): void {
    if (this.isTerminal && chunk.includes(CTRL_Z)) {
      this.suspend();
    } else if (this.isTerminal && chunk.includes(CTRL_C) && !this.isPrompting) {
      this.typed.take(Infinity);
      this.onInterrupt?.();
    } else if (this.typed.length < MAX_LINE_BYTES || !this.isTerminal) {
      this.typed.push(chunk);
      if (this.typed.length >= MAX_LINE_BYTES && !this.isTerminal) process.stdin.pause();
      this.feedEditor();
      this.wake();
    }
  }

  private suspend(): void {
    if (process.platform === 'win32') return;
    process.stdin.setRawMode(false);
    // The whole group, as the terminal would do. This returns once the process is continued.
    process.kill(0, 'SIGTSTP');
    process.stdin.setRawMode(true);
    this.editor?.lines.prompt(true);
  }

  private end(): void {
    this.hasEnded = true;
    this.feedEditor();
    this.wake();
    // A terminal ends only by hanging up, and then nobody is left to pause the program.
    if (this.isTerminal) this.onInterrupt?.();
  }

  private nextArrival(): Promise<void> {
    process.stdin.resume();
    let resolve!: () => void;
    return (this.arrival ??= { promise: new Promise((wake) => (resolve = wake)), resolve }).promise;
  }

  private wake(): void {
    this.arrival?.resolve();
    this.arrival = undefined;
  }

  /** What Hotblock says must not be in the guest's colours, nor in the midst of its question. */
  private leaveGuest(): void {
    this.closeEditor();
    for (const sequence of this.undoing)
      this.streams.stdout.write(Buffer.from(typeof sequence === 'string' ? sequence : sequence()));
    this.undoing.clear();
  }

  private startLine(): void {
    const isMidLine = this.unfinishedLine !== '' || !!this.editor?.lines.line;
    this.leaveGuest();
    if (isMidLine) this.write('\n');
  }

  private noting(output: Output): Output {
    return {
      isTerminal: output.isTerminal,
      write: (bytes) => {
        const start = bytes.lastIndexOf(NEWLINE) + 1;
        const earlier = start > 0 ? '' : this.unfinishedLine;
        const room = MAX_GUEST_PROMPT - earlier.length;
        this.unfinishedLine =
          room > 0 ? earlier + Buffer.from(bytes.subarray(start, start + room)).toString() : earlier;
        output.write(bytes);
      },
    };
  }
}
