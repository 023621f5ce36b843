// A VGA's registers and its text screen. The screen's memory is ordinary RAM, so writing it costs nothing extra.

import type { GuestMemory } from '../../../../machine/guest-memory.js';
import type { TextScreen } from '../../../../os/text-screen.js';
import { CLOCKS_PER_SECOND, type VirtualTime } from '../time.js';
import { FLOATING, range, type PortDevice } from './ports.js';

export const TEXT_MEMORY = 0xb_8000;
export const TEXT_MEMORY_BYTES = 0x8000;

export enum Port {
  Attribute = 0x3c0,
  AttributeData,
  WriteMiscellaneous,
  SequencerIndex = 0x3c4,
  SequencerData,
  PixelMask,
  DacReadIndex,
  DacWriteIndex,
  DacData,
  ReadMiscellaneous = 0x3cc,
  GraphicsIndex = 0x3ce,
  GraphicsData,
  CrtIndex = 0x3d4,
  Status = 0x3da,
}

export const VGA_PORTS = [...range(Port.Attribute, Port.GraphicsData), ...range(0x3d0, 0x3df)];

/** Of the CRT controller. The two addresses have their high byte first. */
export enum Crt {
  LastColumn = 1,
  LastScanLine = 9,
  CursorStart,
  CursorEnd,
  StartAddress,
  CursorAddress = 14,
}

// prettier-ignore
const CRT_OF_MODE_3 = [
  0x5f, 0x4f, 0x50, 0x82, 0x55, 0x81, 0xbf, 0x1f, 0x00, 0x4f, 0x0d, 0x0e, 0, 0, 0, 0,
  0x9c, 0x8e, 0x8f, 0x28, 0x1f, 0x96, 0xb9, 0xa3, 0xff,
];
const ATTRIBUTES_OF_MODE_3 = [0, 1, 2, 3, 4, 5, 0x14, 7, ...range(0x38, 0x3f), 0x0c, 0, 0x0f, 8];

const CURSOR_OFF = 0x20;
const SCAN_LINE_MASK = 0x1f;
const MODE_CONTROL = { register: 0x10, blinks: 8 };
const GRAPHICS_MODE = { register: 6, isOn: 1 };

const VISIBLE_LINES = 400;
const LINES_PER_FRAME = 449;
const CLOCKS_PER_LINE = Math.round(CLOCKS_PER_SECOND / 70 / LINES_PER_FRAME);
const STATUS = { blank: 1, retrace: 8 };
const [MAX_COLUMNS, MAX_ROWS] = [132, 50];

/** Registers behind a pair of ports. */
class Bank {
  index = 0;
  bytes = new Uint8Array(32);

  constructor(values: number[]) {
    this.bytes.set(values);
  }
}

class TextModeState {
  crt = new Bank(CRT_OF_MODE_3);
  attributes = new Bank(ATTRIBUTES_OF_MODE_3);
  sequencer = new Bank([3, 0, 3, 0, 2]);
  graphics = new Bank([0, 0, 0, 0, 0, 0x10, 0x0e, 0x0f, 0xff]);
  awaitsAttribute = false;
  miscellaneous = 0x67;
  dac = { reading: 0, writing: 0, bytes: new Uint8Array(3 * 256) };
}

export class Vga implements PortDevice, TextScreen {
  state = new TextModeState();
  /** Set once someone draws the screen. */
  viewer?: { onScroll?: (row: Uint8Array) => void };

  constructor(
    private readonly memory: GuestMemory,
    private readonly time: VirtualTime,
    private readonly warn: (message: string) => void,
    readonly isWanted: boolean,
  ) {}

  get columns(): number {
    return Math.min(this.state.crt.bytes[Crt.LastColumn] + 1, MAX_COLUMNS);
  }

  get rows(): number {
    const height = (this.state.crt.bytes[Crt.LastScanLine] & SCAN_LINE_MASK) + 1;
    return Math.min(Math.floor(VISIBLE_LINES / height), MAX_ROWS);
  }

  get isGraphics(): boolean {
    return (this.state.graphics.bytes[GRAPHICS_MODE.register] & GRAPHICS_MODE.isOn) !== 0;
  }

  cells(): Uint8Array {
    const cells = new Uint8Array(2 * this.columns * this.rows);
    if (this.isGraphics) return cells;
    const start = (2 * this.address(Crt.StartAddress)) % TEXT_MEMORY_BYTES;
    const text = this.memory.peek(TEXT_MEMORY, TEXT_MEMORY_BYTES);
    cells.set(text.subarray(start, start + cells.length));
    if (start + cells.length > text.length)
      cells.set(text.subarray(0, start + cells.length - text.length), text.length - start);
    // The top bit then means blinking, which is not shown, and not a bright background.
    if (this.state.attributes.bytes[MODE_CONTROL.register] & MODE_CONTROL.blinks)
      for (let at = 1; at < cells.length; at += 2) cells[at] &= 0x7f;
    return cells;
  }

  cursor(): { column: number; row: number } | undefined {
    const { bytes } = this.state.crt;
    const [start, end] = [bytes[Crt.CursorStart], bytes[Crt.CursorEnd] & SCAN_LINE_MASK];
    const cell = this.address(Crt.CursorAddress) - this.address(Crt.StartAddress);
    const isHidden = this.isGraphics || start & CURSOR_OFF || (start & SCAN_LINE_MASK) > end;
    if (isHidden || cell < 0 || cell >= this.columns * this.rows) return undefined;
    return { column: cell % this.columns, row: Math.floor(cell / this.columns) };
  }

  show(onScroll?: (row: Uint8Array) => void): void {
    this.viewer = { onScroll };
  }

  /** For the BIOS. */
  setMode(columns: number, isGraphics: boolean): void {
    this.state = new TextModeState();
    this.state.crt.bytes[Crt.LastColumn] = columns - 1;
    if (isGraphics) this.state.graphics.bytes[GRAPHICS_MODE.register] |= GRAPHICS_MODE.isOn;
  }

  setBlinking(blinks: boolean): void {
    const { bytes } = this.state.attributes;
    bytes[MODE_CONTROL.register] =
      (bytes[MODE_CONTROL.register] & ~MODE_CONTROL.blinks) | (blinks ? MODE_CONTROL.blinks : 0);
  }

  setAddress(register: Crt, cell: number): void {
    this.state.crt.bytes[register] = cell >> 8;
    this.state.crt.bytes[register + 1] = cell;
  }

  read(port: Port): number {
    const { state } = this;
    const { dac } = state;
    const indexed = this.bankAt(port);
    if (indexed) return port & 1 ? (indexed.bytes[indexed.index] ?? 0) : indexed.index;
    if (port === Port.ReadMiscellaneous) return state.miscellaneous;
    if (port === Port.DacWriteIndex) return Math.floor(dac.writing / 3);
    if (port === Port.DacData) {
      const value = dac.bytes[dac.reading];
      dac.reading = (dac.reading + 1) % dac.bytes.length;
      return value;
    }
    if (port !== Port.Status) return port === Port.PixelMask ? FLOATING : 0;
    state.awaitsAttribute = false;
    const { now } = this.time;
    if (Math.floor(now / CLOCKS_PER_LINE) % LINES_PER_FRAME >= VISIBLE_LINES) return STATUS.blank | STATUS.retrace;
    return now % CLOCKS_PER_LINE < CLOCKS_PER_LINE / 5 ? STATUS.blank : 0;
  }

  write(port: Port, value: number): void {
    const { state } = this;
    const { dac, attributes } = state;
    const indexed = this.bankAt(port);
    if (port === Port.Attribute) {
      if (state.awaitsAttribute) attributes.bytes[attributes.index] = value;
      else attributes.index = value & 0x1f;
      state.awaitsAttribute = !state.awaitsAttribute;
    } else if (indexed && port !== Port.AttributeData) {
      const wasGraphics = this.isGraphics;
      if (port & 1) indexed.bytes[indexed.index] = value;
      else indexed.index = value;
      if (this.isGraphics && !wasGraphics) this.warn("the VGA's graphics modes are not modelled: only text is shown");
    } else if (port === Port.WriteMiscellaneous) state.miscellaneous = value;
    else if (port === Port.DacReadIndex) dac.reading = 3 * value;
    else if (port === Port.DacWriteIndex) dac.writing = 3 * value;
    else if (port === Port.DacData) {
      dac.bytes[dac.writing] = value & 0x3f;
      dac.writing = (dac.writing + 1) % dac.bytes.length;
    }
  }

  private address(register: Crt): number {
    const { bytes } = this.state.crt;
    return (bytes[register] << 8) | bytes[register + 1];
  }

  private bankAt(port: Port): Bank | undefined {
    const { state } = this;
    const pair: Port = port & ~1;
    if (pair === Port.CrtIndex) return state.crt;
    if (pair === Port.Attribute) return state.attributes;
    return pair === Port.SequencerIndex ? state.sequencer : pair === Port.GraphicsIndex ? state.graphics : undefined;
  }
}
