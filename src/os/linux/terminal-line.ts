import { NO_BYTES } from '../byte-queue.js';
import { BufferedInput, type Console } from '../console.js';
import type { TermiosField } from './abi.js';

const ICRNL = 0x100;
const ICANON = 0x2;
const ECHO = 0x8;

const [BACKSPACE, NEWLINE, RETURN, SPACE, DELETE] = [0x08, 0x0a, 0x0d, 0x20, 0x7f];

/** As in Linux. */
const MAX_LINE_BYTES = 4095;

/** A terminal that edits and echoes lines. */
const FIRST_SETTINGS: Record<TermiosField, number> = {
  iflag: 0x500, // ICRNL, IXON
  oflag: 0x5, // OPOST, ONLCR
  cflag: 0xbf, // B38400, CS8, CREAD
  lflag: 0x3b, // ISIG, ICANON, ECHO, ECHOE, ECHOK
  VINTR: 0x03,
  VERASE: DELETE,
  VKILL: 0x15,
  VEOF: 0x04,
  VMIN: 1,
};

export interface LineState {
  line: number[];
  unread: Uint8Array;
  isAtEnd: boolean;
}

/**
 * Standard input under a program's terminal settings. The host's terminal edits and echoes until the program first
 * turns one of those off. It then passes on every key for the rest of the run, and both are done here.
 */
export class TerminalLine extends BufferedInput {
  settings = FIRST_SETTINGS;
  private hasRawKeys = false;
  private line: number[] = [];
  /** An end of file that a test for readiness has found, and that a read has yet to report. */
  private isAtEnd = false;

  constructor(private readonly console: Console) {
    super();
  }

  get isTerminal(): boolean {
    return this.console.stdin.isTerminal;
  }

  /** Undefined while the host's terminal does the editing. */
  save(): LineState | undefined {
    return this.hasRawKeys ? { line: [...this.line], unread: this.queue.peek(), isAtEnd: this.isAtEnd } : undefined;
  }

  restore(settings: Record<TermiosField, number>, state: LineState | undefined): void {
    this.settings = settings;
    this.hasRawKeys = state !== undefined && this.isTerminal;
    this.line = [...(state?.line ?? [])];
    this.queue.replace(state?.unread ?? NO_BYTES);
    this.isAtEnd = state?.isAtEnd ?? false;
  }

  change(settings: Record<TermiosField, number>): void {
    this.settings = settings;
    const { terminal } = this.console;
    if (this.hasRawKeys || !terminal || !this.isTerminal || (settings.lflag & ICANON && settings.lflag & ECHO)) return;
    terminal.useRawKeys();
    this.hasRawKeys = true;
  }

  override read(max: number): Uint8Array {
    if (!this.hasRawKeys) return this.console.stdin.read(max);
    const bytes = this.isAtEnd ? NO_BYTES : super.read(max);
    if (max > 0) this.isAtEnd = false;
    return bytes;
  }

  protected nextChunk(): Uint8Array {
    const { iflag, lflag, VEOF, VERASE, VKILL } = this.settings;
    while (lflag & ICANON || this.line.length === 0) {
      const [typed] = this.console.stdin.read(1);
      const key = typed === BACKSPACE ? DELETE : typed === NEWLINE && !(iflag & ICRNL) ? RETURN : typed;
      if (key === undefined || (lflag & ICANON && key === VEOF)) break;
      if (lflag & ICANON && key === VERASE) this.erase();
      else if (lflag & ICANON && key === VKILL) while (this.line.length > 0) this.erase();
      else if (this.line.length < MAX_LINE_BYTES || key === NEWLINE) this.add(key);
      if (key === NEWLINE) break;
    }
    this.isAtEnd = this.line.length === 0;
    return Uint8Array.from(this.line.splice(0));
  }

  private add(key: number): void {
    this.line.push(key);
    this.echo(key);
  }

  /** A whole character of UTF-8. */
  private erase(): void {
    if (this.line.length === 0) return;
    while ((this.line.pop()! & 0xc0) === 0x80);
    this.echo(BACKSPACE, SPACE, BACKSPACE);
  }

  private echo(...keys: number[]): void {
    const screen = [this.console.stdout, this.console.stderr].find(({ isTerminal }) => isTerminal);
    if (this.settings.lflag & ECHO) screen?.write(Uint8Array.from(keys));
  }
}
