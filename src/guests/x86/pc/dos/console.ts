// DOS's console, which is the BIOS's keyboard and teletype.

import { GuestFault } from '../../../../machine/errors.js';
import type { Bios } from '../bios/bios.js';
import type { Call, Services } from '../bios/call.js';
import { plain } from '../bios/keyboard.js';

const [BELL, BACKSPACE, TAB, LINE_FEED, CARRIAGE_RETURN, SPACE, DOLLAR] = [7, 8, 9, 10, 13, 0x20, 0x24];
const TAB_COLUMNS = 8;
const WANTS_INPUT = 0xff;
/** DOS's own limit is 127, but a file on standard input may have longer lines. */
const MAX_LINE_BYTES = 1 << 16;

export class DosConsole {
  state: {
    /** A key without a character gives 0, and then this. */
    scanCode?: number;
    /** The line that is being typed. */
    line: number[];
    /** What a read of a handle has left of the last line. */
    unread: number[];
  } = { line: [], unread: [] };

  constructor(private readonly bios: Bios) {}

  readonly services: Services = {
    0x01: (call) => this.readCharacter(call, true),
    0x02: (call) => this.printCharacter(call),
    0x06: (call) => {
      if (call.dl !== WANTS_INPUT) return this.printCharacter(call);
      const { isReady } = this;
      if (isReady) this.readCharacter(call, false);
      else call.al = 0;
      call.zero = !isReady;
    },
    0x07: (call) => this.readCharacter(call, false),
    0x08: (call) => this.readCharacter(call, false),
    0x09: (call) => {
      const text = call.readUntil(call.ds, call.dx, DOLLAR);
      if (!text) throw new GuestFault('unended-string', `${call.describe()}: no $ ends the string at DS:DX`);
      this.print(text);
      call.al = DOLLAR;
    },
    0x0a: (call) => {
      const [size] = call.read(call.ds, call.dx, 1);
      const line = size > 0 ? this.readLine(call, size - 1, true) : undefined;
      if (line) call.write(call.ds, call.dx + 1, [line.length, ...line, CARRIAGE_RETURN]);
    },
    0x0b: (call) => (call.al = this.isReady ? 0xff : 0),
    // It should drop what was typed ahead, but that would be all of a pipe.
    0x0c: (call) => [0x01, 0x06, 0x07, 0x08, 0x0a].includes(call.al) && this.services[call.al]!(call),
  };

  print(text: Uint8Array): void {
    const { video } = this.bios;
    video.copyToOutput(text);
    let start = 0;
    for (let tab = text.indexOf(TAB); tab >= 0; tab = text.indexOf(TAB, (start = tab + 1))) {
      video.display(text.subarray(start, tab));
      video.display(Array<number>(TAB_COLUMNS - (video.column % TAB_COLUMNS)).fill(SPACE));
    }
    video.display(text.subarray(start));
  }

  /** Of a line, which ends in CR LF. Empty at the end of the input, and undefined if the call will be made again. */
  read(call: Call, max: number): number[] | undefined {
    const { state } = this;
    const { keyboard } = this.bios;
    if (state.unread.length === 0 && max > 0) {
      if (state.line.length === 0 && !this.isReady && keyboard.isUsedUp) return [];
      const echoes = call.board.typist.isPerson;
      const line = this.readLine(call, MAX_LINE_BYTES, echoes);
      if (!line) return undefined;
      if (echoes) this.print(Uint8Array.of(LINE_FEED));
      state.unread = [...line, CARRIAGE_RETURN, LINE_FEED];
    }
    return state.unread.splice(0, max);
  }

  get isReady(): boolean {
    return this.state.scanCode !== undefined || this.bios.keyboard.peek() !== undefined;
  }

  private printCharacter(call: Call): void {
    this.print(Uint8Array.of(call.dl));
    call.al = call.dl;
  }

  private readCharacter(call: Call, echoes: boolean): void {
    const { state } = this;
    const key = state.scanCode ?? this.bios.keyboard.wait(call);
    if (key === undefined) return;
    const character = plain(key) & 0xff;
    if (echoes && character !== 0 && state.scanCode === undefined) this.print(Uint8Array.of(character));
    state.scanCode = character === 0 ? key >> 8 : undefined;
    call.al = character;
  }

  /** Without its CR. The end of the input ends a line that has begun. */
  private readLine(call: Call, max: number, echoes: boolean): number[] | undefined {
    const { keyboard } = this.bios;
    const { line } = this.state;
    const echo = (...text: number[]): void => void (echoes && this.print(Uint8Array.from(text)));
    while (line.length === 0 || keyboard.peek() !== undefined || !keyboard.isUsedUp) {
      const key = keyboard.wait(call);
      if (key === undefined) return undefined;
      const character = plain(key) & 0xff;
      if (character === CARRIAGE_RETURN) break;
      if (character === BACKSPACE) {
        if (line.pop() !== undefined) echo(BACKSPACE, SPACE, BACKSPACE);
      } else if (line.length >= max) echo(BELL);
      else if (character !== 0) {
        line.push(character);
        echo(character);
      }
    }
    echo(CARRIAGE_RETURN);
    return line.splice(0);
  }
}
