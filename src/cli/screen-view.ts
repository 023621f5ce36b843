// Draws a guest's text screen at the foot of the terminal. Other output scrolls by above it.

import { printable } from '../asm/excerpt.js';
import type { Terminal } from '../os/terminal.js';
import { CODE_PAGE_437, PLAIN_COLOURS, type TextScreen } from '../os/text-screen.js';

const FRAME_MS = 30;
const USUAL_SIZE = { columns: 80, rows: 25 };
const TAB_COLUMNS = 8;

const CSI = '\x1b[';
const [RESET, ERASE_LINE] = [`${CSI}0m`, `${CSI}K`];
/** Not from the first column: at the top left corner, some terminals would move what it erases into their history. */
const ERASE_BELOW = `${ERASE_LINE}${CSI}C${CSI}J\r`;
const [HIDE_CURSOR, SHOW_CURSOR] = [`${CSI}?25l`, `${CSI}?25h`];
/** A row that wrapped would put the count of lines out. */
const [NO_WRAP, WRAP] = [`${CSI}?7l`, `${CSI}?7h`];

/** The PC has red and blue the other way round. */
const ANSI_COLOURS = [0, 4, 2, 6, 1, 5, 3, 7];

/** Grey on black is left to the terminal's own colours. */
function colourSequence(colours: number): string {
  if (colours === PLAIN_COLOURS) return RESET;
  const code = (colour: number, base: number): number => base + ANSI_COLOURS[colour & 7] + (colour & 8 ? 60 : 0);
  return `${CSI}${code(colours & 15, 30)};${code(colours >> 4, 40)}m`;
}

/** Empty for a row that shows nothing. */
function lineOf(cells: Uint8Array): string {
  const isBlank = (at: number): boolean =>
    cells[at + 1] === 0 || (CODE_PAGE_437[cells[at]] === ' ' && cells[at + 1] < 16);
  let end = cells.length;
  while (end > 0 && isBlank(end - 2)) end -= 2;
  let [line, colours] = ['', PLAIN_COLOURS];
  for (let at = 0; at < end; at += 2) {
    const wanted = cells[at + 1] || PLAIN_COLOURS;
    if (wanted !== colours) line += colourSequence((colours = wanted));
    line += isBlank(at) ? ' ' : CODE_PAGE_437[cells[at]];
  }
  return colours === PLAIN_COLOURS ? line : line + RESET;
}

/** It takes only as many lines as the guest has used, and moves the cursor only in relation to them. */
export class ScreenView {
  /** The lines on the terminal now. With none, the cursor is at the start of an empty line. */
  private shown: string[] = [];
  private cursorLine = 0;
  private shownCursor = '';
  /** Finished lines that have yet to be written above the screen. */
  private above = '';
  /** The line that the guest's stream is in the middle of. */
  private partial = '';
  private readonly decoder = new TextDecoder();
  private lastFrame = 0;
  private timer?: ReturnType<typeof setTimeout>;
  private isClosed = false;

  constructor(
    private readonly screen: TextScreen,
    private readonly terminal: Terminal,
    private readonly send: (text: string) => void,
  ) {
    screen.show((row) => (this.above += `${lineOf(row)}\r\n`));
    terminal.writeAtEnd(() => this.close());
  }

  /** What the guest sends apart from the screen. It is shown as text, whatever it holds. */
  write(bytes: Uint8Array): void {
    const { columns } = this.size;
    for (const character of this.decoder.decode(bytes, { stream: true })) {
      if (character === '\b') this.partial = this.partial.slice(0, -1);
      else if (character === '\t') this.partial += ' '.repeat(TAB_COLUMNS - (this.partial.length % TAB_COLUMNS));
      else if (character === '\n' || (character !== '\r' && this.partial.length >= columns)) {
        this.above += `${this.partial}\r\n`;
        this.partial = '';
      }
      if (!'\b\t\n\r'.includes(character)) this.partial += printable(character);
    }
  }

  /** Draws now, or when the next frame is due. */
  update(): void {
    if (this.isClosed || this.timer) return;
    const wait = this.lastFrame + FRAME_MS - Date.now();
    if (wait <= 0) return this.send(this.frame());
    this.timer = setTimeout(
      () => {
        this.timer = undefined;
        try {
          this.send(this.frame());
        } catch {
          // The terminal has hung up, and its signal is on the way.
        }
      },
      Math.min(wait, FRAME_MS),
    );
  }

  /** Makes way for a message, or for the shell. The next frame comes below it. False once the screen has been left for good. */
  clear(): boolean {
    if (!this.isClosed) this.send(SHOW_CURSOR + this.erase());
    return !this.isClosed;
  }

  private get size(): { columns: number; rows: number } {
    return this.terminal.size() ?? USUAL_SIZE;
  }

  /** Leaves all of the screen, and the cursor below it. */
  private close(): string {
    clearTimeout(this.timer);
    this.isClosed = true;
    const rows = this.rows();
    const lines = [...(this.partial ? [this.partial] : []), ...rows.slice(0, rows.findLastIndex(Boolean) + 1)];
    return SHOW_CURSOR + this.erase() + lines.map((line) => `${line}\r\n`).join('');
  }

  private rows(): string[] {
    const { screen } = this;
    const [cells, width] = [screen.cells(), 2 * screen.columns];
    const visible = Math.min(width, 2 * this.size.columns);
    return Array.from({ length: screen.rows }, (_, row) => lineOf(cells.subarray(row * width, row * width + visible)));
  }

  private erase(): string {
    const text = (this.shown.length > 0 ? this.moveTo(0) + ERASE_BELOW : '') + this.above;
    [this.shown, this.above, this.shownCursor] = [[], '', ''];
    return text;
  }

  /** Going down by line feeds makes room where there is none. */
  private moveTo(line: number): string {
    const distance = line - this.cursorLine;
    this.cursorLine = line;
    return `\r${distance < 0 ? `${CSI}${-distance}A` : '\n'.repeat(distance)}`;
  }

  private frame(): string {
    this.lastFrame = Date.now();
    const { lines, cursor } = this.layOut();
    let text = this.above || lines.length < this.shown.length ? this.erase() : '';
    lines.forEach((line, index) => {
      if (line !== this.shown[index]) text += this.moveTo(index) + ERASE_LINE + NO_WRAP + line + WRAP;
    });
    this.shown = lines;
    const place = cursor ? `${cursor.row} ${cursor.column}` : '';
    if (text === '' && place === this.shownCursor) return '';
    this.shownCursor = place;
    return HIDE_CURSOR + text + (cursor ? `${this.moveTo(cursor.row)}${CSI}${cursor.column + 1}G${SHOW_CURSOR}` : '');
  }

  /** Of a screen that is taller than the terminal, the part with the cursor. */
  private layOut(): { lines: string[]; cursor?: { column: number; row: number } } {
    const rows = this.rows();
    const used = rows.findLastIndex(Boolean) + 1;
    const onScreen = this.screen.cursor();
    const stream = this.partial ? [this.partial] : [];
    const isStreaming = used === 0 && stream.length > 0;
    const cursor = isStreaming
      ? { column: this.partial.length, row: 0 }
      : onScreen && { column: onScreen.column, row: stream.length + onScreen.row };
    const all = [...stream, ...rows].slice(0, Math.max(stream.length + used, (cursor?.row ?? 0) + 1));
    const height = Math.min(all.length, this.size.rows);
    const top = Math.max(0, (cursor?.row ?? 0) + 1 - height);
    return { lines: all.slice(top, top + height), cursor: cursor && { ...cursor, row: cursor.row - top } };
  }
}
