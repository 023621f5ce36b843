// int 10h.

import type { GuestMemory } from '../../../../machine/guest-memory.js';
import { PLAIN_COLOURS } from '../../../../os/text-screen.js';
import type { Board } from '../board.js';
import { Crt, Port, TEXT_MEMORY, TEXT_MEMORY_BYTES } from '../devices/vga.js';
import { hex } from '../numbers.js';
import type { Call, Services } from './call.js';
import { Variable, type DataArea } from './data-area.js';

const [BELL, BACKSPACE, LINE_FEED, CARRIAGE_RETURN, SPACE] = [7, 8, 10, 13, 0x20];
const PAGES = 8;
const LAST_TEXT_MODE = 3;
const KEEPS_MEMORY = 0x80;
const MODES_OF_40_COLUMNS = [0, 1, 4, 5, 0x0d, 0x13];
const VISIBLE_LINES = 400;

/** Of function 11h: the heights of the fonts that also set the number of rows. */
const FONT_HEIGHTS: Record<number, number | undefined> = { 0x11: 14, 0x12: 8, 0x14: 16 };

interface Place {
  column: number;
  row: number;
}

interface Window {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

export class Video {
  private readonly memory: GuestMemory;

  constructor(
    private readonly board: Board,
    private readonly data: DataArea,
  ) {
    this.memory = board.processor.memory;
  }

  readonly services: Services = {
    0x00: (call) => this.setMode(call.al),
    0x01: (call) => this.setCursorShape(call.cx),
    0x02: (call) => this.moveCursor(call.bh, { column: call.dl, row: call.dh }),
    0x03: (call) => {
      call.cx = this.data.get(Variable.CursorShape, 2);
      call.dx = call.bh < PAGES ? this.data.get(Variable.Cursors + 2 * call.bh, 2) : 0;
    },
    0x05: (call) => this.showPage(call.al),
    0x06: (call) => this.scroll(this.activePage, windowOf(call), call.al || Infinity, call.bh),
    0x07: (call) => this.scroll(this.activePage, windowOf(call), -call.al || Infinity, call.bh),
    0x08: (call) => {
      const [character = 0, colours = 0] = this.cellsAt(call.bh, this.cursorOf(call.bh), 1);
      call.ax = (colours << 8) | character;
    },
    0x09: (call) => this.put(call.bh, this.cursorOf(call.bh), call.al, call.bl, call.cx),
    0x0a: (call) => this.put(call.bh, this.cursorOf(call.bh), call.al, undefined, call.cx),
    // The border's colour.
    0x0b: () => undefined,
    0x0e: (call) => this.print(Uint8Array.of(call.al)),
    0x0f: (call) => {
      call.ax = (this.columns << 8) | this.data.get(Variable.VideoMode);
      call.bh = this.activePage;
    },
    0x10: (call) =>
      call.al === 3 ? this.board.vga.setBlinking(call.bl !== 0) : call.reportUnmodelled('al', 'the palette'),
    0x11: (call) => {
      const height = FONT_HEIGHTS[call.al];
      if (height) return this.setHeight(height);
      if (call.al === 0x30) [call.cx, call.dl] = [this.data.get(Variable.CharacterHeight), this.rows - 1];
      call.reportUnmodelled('al', 'fonts');
    },
    0x12: (call) => {
      if (call.bl !== 0x10) return call.reportUnmodelled('bl');
      // Colour, 256 KiB, and the switches of a VGA.
      [call.bx, call.cx] = [3, 9];
    },
    0x13: (call) => this.writeString(call),
    0x1a: (call) => {
      // The call is known, and the display is a colour VGA.
      [call.al, call.bx] = [0x1a, 8];
    },
    0x4f: (call) => {
      call.reportUnmodelled('al', 'VESA graphics');
      call.ax = 0x0100;
    },
  };

  setMode(request: number): void {
    const { data } = this;
    const mode = request & ~KEEPS_MEMORY;
    const isText = mode <= LAST_TEXT_MODE;
    if (!isText) this.board.warn(`video mode ${hex(mode)} is not modelled: only the text modes 00h to 03h are shown`);
    const columns = MODES_OF_40_COLUMNS.includes(mode) ? 40 : 80;
    this.board.vga.setMode(columns, !isText);
    data.set(Variable.VideoMode, mode);
    data.set(Variable.Columns, columns, 2);
    data.set(Variable.CrtPort, Port.CrtIndex, 2);
    this.setHeight(16);
    this.memory.claim(Variable.Cursors, 2 * PAGES).fill(0);
    this.showPage(0);
    if (!(request & KEEPS_MEMORY)) fill(this.memory.claim(TEXT_MEMORY, TEXT_MEMORY_BYTES), SPACE, PLAIN_COLOURS);
  }

  /** As a teletype, on the screen and on standard output. */
  print(text: Uint8Array): void {
    this.copyToOutput(text);
    this.display(text);
  }

  /** On the screen alone. */
  display(text: Iterable<number>): void {
    const page = this.activePage;
    const place = this.cursorOf(page);
    for (const character of text) this.type(page, place, character);
    this.moveCursor(page, place);
  }

  copyToOutput(text: Uint8Array): void {
    const { vga, output } = this.board;
    if (!vga.viewer || vga.isGraphics) output.write(text);
  }

  get column(): number {
    return this.cursorOf(this.activePage).column;
  }

  private get activePage(): number {
    return this.data.get(Variable.ActivePage);
  }

  /** A program may have written anything over these two. */
  private get columns(): number {
    return this.data.get(Variable.Columns) || 1;
  }

  private get rows(): number {
    return this.data.get(Variable.LastRow) + 1;
  }

  private setHeight(height: number): void {
    const { data } = this;
    const rows = Math.floor(VISIBLE_LINES / height);
    data.set(Variable.CharacterHeight, height, 2);
    data.set(Variable.LastRow, rows - 1);
    data.set(Variable.PageBytes, Math.ceil((2 * rows * this.columns) / 0x100) * 0x100, 2);
    this.board.vga.state.crt.bytes[Crt.LastScanLine] = 0x40 | (height - 1);
    data.set(Variable.CursorShape, 0x0607, 2);
    this.board.vga.state.crt.bytes.set(height > 8 ? [height - 3, height - 2] : [6, 7], Crt.CursorStart);
  }

  /** Programs give it for characters of eight lines. */
  private setCursorShape(shape: number): void {
    const { bytes } = this.board.vga.state.crt;
    const [start, end] = [(shape >> 8) & 0x3f, shape & 0x1f];
    const height = this.data.get(Variable.CharacterHeight);
    const scaled = (line: number): number => Math.floor(((line + 1) * height) / 8) - 1;
    const isScaled = height > 8 && end < 8 && start < 0x20;
    this.data.set(Variable.CursorShape, shape, 2);
    bytes[Crt.CursorStart] = !isScaled ? start : end === start + 1 ? scaled(end) - 1 : scaled(start);
    bytes[Crt.CursorEnd] = isScaled ? scaled(end) : end;
  }

  private showPage(page: number): void {
    if (page >= PAGES) return;
    const start = page * this.data.get(Variable.PageBytes, 2);
    this.data.set(Variable.ActivePage, page);
    this.data.set(Variable.PageStart, start, 2);
    this.board.vga.setAddress(Crt.StartAddress, start / 2);
    this.moveCursor(page, this.cursorOf(page));
  }

  private cursorOf(page: number): Place {
    const both = page < PAGES ? this.data.get(Variable.Cursors + 2 * page, 2) : 0;
    return { column: both & 0xff, row: both >> 8 };
  }

  private moveCursor(page: number, place: Place): void {
    if (page >= PAGES) return;
    this.data.set(Variable.Cursors + 2 * page, (place.row << 8) | place.column, 2);
    if (page === this.activePage) this.board.vga.setAddress(Crt.CursorAddress, this.offsetOf(page, place) >> 1);
  }

  private offsetOf(page: number, { column, row }: Place): number {
    return page * this.data.get(Variable.PageBytes, 2) + 2 * (row * this.columns + column);
  }

  /** A view to read or change, of as many as the memory holds. */
  private cellsAt(page: number, place: Place, count: number): Uint8Array {
    const offset = Math.min(this.offsetOf(page, place), TEXT_MEMORY_BYTES);
    return this.memory.claim(TEXT_MEMORY + offset, Math.min(2 * count, TEXT_MEMORY_BYTES - offset));
  }

  private put(page: number, place: Place, character: number, colours: number | undefined, count = 1): void {
    fill(this.cellsAt(page, place, count), character, colours);
  }

  /** Moves `place` on. */
  private type(page: number, place: Place, character: number, colours?: number): void {
    const { columns, rows } = this;
    if (character === BACKSPACE) place.column = Math.max(0, place.column - 1);
    else if (character === CARRIAGE_RETURN) place.column = 0;
    else if (character === LINE_FEED) place.row++;
    else if (character !== BELL) {
      this.put(page, place, character, colours);
      if (++place.column >= columns) [place.column, place.row] = [0, place.row + 1];
    }
    if (place.row !== rows) return;
    place.row--;
    const { viewer, isGraphics } = this.board.vga;
    if (page === this.activePage && !isGraphics)
      viewer?.onScroll?.(this.cellsAt(page, { column: 0, row: 0 }, columns).slice());
    this.scroll(page, { top: 0, left: 0, bottom: rows - 1, right: columns - 1 }, 1, PLAIN_COLOURS);
  }

  /** Up, or down if `lines` is negative. */
  private scroll(page: number, { top, left, bottom, right }: Window, lines: number, colours: number): void {
    const last = Math.min(bottom, this.rows - 1);
    const width = Math.min(right, this.columns - 1) - left + 1;
    if (width <= 0) return;
    const cellsOf = (row: number): Uint8Array => this.cellsAt(page, { column: left, row }, width);
    for (let index = 0; index <= last - top; index++) {
      const row = lines > 0 ? top + index : last - index;
      const target = cellsOf(row);
      if (row + lines < top || row + lines > last) fill(target, SPACE, colours);
      else target.set(cellsOf(row + lines).subarray(0, target.length));
    }
  }

  private writeString(call: Call): void {
    const [movesCursor, hasColours] = [call.al & 1, call.al & 2];
    const step = hasColours ? 2 : 1;
    const bytes = call.read(call.es, call.bp, step * call.cx);
    const text = bytes.filter((_, index) => index % step === 0);
    const { bh: page, bl: colours } = call;
    const place = { column: call.dl, row: call.dh };
    this.copyToOutput(text);
    text.forEach((character, index) => this.type(page, place, character, hasColours ? bytes[2 * index + 1] : colours));
    if (movesCursor) this.moveCursor(page, place);
  }
}

function windowOf(call: Call): Window {
  return { top: call.ch, left: call.cl, bottom: call.dh, right: call.dl };
}

function fill(cells: Uint8Array, character: number, colours: number | undefined): void {
  for (let at = 0; at < cells.length; at += 2) {
    cells[at] = character;
    if (colours !== undefined) cells[at + 1] = colours;
  }
}
