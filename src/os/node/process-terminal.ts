import { Blocked } from '../../machine/errors.js';
import type { Output } from '../console.js';
import type { Terminal } from '../terminal.js';
import type { ProcessInput } from './process-input.js';

const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

/** Node's raw mode stops the terminal from turning these keys into signals. */
const SIGNAL_KEYS: Record<string, NodeJS.Signals> = { '\x03': 'SIGINT', '\x1a': 'SIGTSTP', '\x1c': 'SIGQUIT' };

const CURSOR_QUERY = '\x1b[6n';
/* eslint-disable no-control-regex */
const CURSOR_REPORT = /\x1b\[(\d+);(\d+)R/;
const PART_OF_REPORT = /\x1b(\[[\d;]{0,16})?$/;
const SPECIAL_KEYS = /[\x03\x1a\x1c\r\x7f]/g;
/* eslint-enable no-control-regex */

/** Long enough for a terminal across a slow network. */
const ANSWER_MS = 2000;

interface CursorQuery {
  settled: Promise<void>;
  settle(): void;
  isSettled: boolean;
  answer?: { column: number; row: number };
}

export class ProcessTerminal implements Terminal {
  /** Called when Ctrl-Z is about to give the terminal to the shell. */
  beforeSuspending?: () => void;
  private isRaw = false;
  private isGuarded = false;
  private isMute = false;
  private readonly undoing = new Set<string | (() => string)>();
  private query?: CursorQuery;
  /** Input that may be the start of the answer to `query`. */
  private held = '';

  constructor(
    private readonly stdin: ProcessInput,
    private readonly stdout: Output,
    private readonly flush: () => void,
  ) {}

  size(): { columns: number; rows: number } | undefined {
    if (!this.stdout.isTerminal) return undefined;
    const { columns, rows } = process.stdout;
    return columns > 0 && rows > 0 ? { columns, rows } : undefined;
  }

  cursor(): { column: number; row: number } | undefined {
    if (this.isMute || !this.stdout.isTerminal || !this.stdin.isTerminal) return undefined;
    const query = (this.query ??= this.askForCursor());
    if (!query.isSettled) throw new Blocked(query.settled);
    this.query = undefined;
    this.isMute = query.answer === undefined;
    return query.answer;
  }

  useRawKeys(): void {
    if (this.isRaw || !this.stdin.isTerminal) return;
    this.guard();
    this.isRaw = true;
    process.stdin.setRawMode(true);
    this.stdin.listen((chunk) => this.keysOf(chunk));
  }

  writeAtEnd(sequence: string | (() => string)): void {
    this.guard();
    this.undoing.add(sequence);
  }

  /** Leaves the terminal as it was found. */
  readonly restore = (): void => {
    if (!this.isGuarded) return;
    this.isGuarded = false;
    this.query?.settle();
    process.off('exit', this.restore);
    for (const signal of ENDING_SIGNALS) process.off(signal, this.endBySignal);
    try {
      this.send([...this.undoing].map((undo) => (typeof undo === 'string' ? undo : undo())).join(''));
      if (this.isRaw) process.stdin.setRawMode(false);
    } catch {
      // The terminal has hung up, so there is nothing left to restore.
    }
  };

  private guard(): void {
    if (this.isGuarded) return;
    this.isGuarded = true;
    process.on('exit', this.restore);
    for (const signal of ENDING_SIGNALS) process.prependListener(signal, this.endBySignal);
  }

  private readonly endBySignal = (signal: NodeJS.Signals): void => {
    this.restore();
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  };

  private send(sequence: string): void {
    this.stdout.write(Buffer.from(sequence));
    this.flush();
  }

  private askForCursor(): CursorQuery {
    this.useRawKeys();
    this.send(CURSOR_QUERY);
    let wake!: () => void;
    const settle = (): void => {
      query.isSettled = true;
      clearTimeout(timer);
      wake();
    };
    const query: CursorQuery = { settled: new Promise((resolve) => (wake = resolve)), settle, isSettled: false };
    const timer = setTimeout(settle, ANSWER_MS);
    return query;
  }

  private keysOf(chunk: Uint8Array): Uint8Array {
    const text = this.withoutReport(this.held + Buffer.from(chunk).toString('latin1'));
    const keys = text.replace(SPECIAL_KEYS, (key) => {
      if (!SIGNAL_KEYS[key]) return key === '\r' ? '\n' : '\b';
      this.raise(SIGNAL_KEYS[key]);
      return '';
    });
    return Buffer.from(keys, 'latin1');
  }

  private withoutReport(text: string): string {
    this.held = '';
    if (!this.query || this.query.isSettled) return text;
    const report = CURSOR_REPORT.exec(text);
    if (!report) {
      this.held = PART_OF_REPORT.exec(text)?.[0] ?? '';
      return text.slice(0, text.length - this.held.length);
    }
    this.query.answer = { row: Number(report[1]) - 1, column: Number(report[2]) - 1 };
    this.query.settle();
    return text.replace(CURSOR_REPORT, '');
  }

  private raise(signal: NodeJS.Signals): void {
    if (signal !== 'SIGTSTP') return void process.kill(process.pid, signal);
    if (process.platform === 'win32') return;
    this.beforeSuspending?.();
    process.stdin.setRawMode(false);
    // The whole group, as the terminal would do. This returns once the process is continued.
    process.kill(0, signal);
    process.stdin.setRawMode(true);
  }
}
