// The board's devices. Memories come here only for the pages that they do not fill.

import { WORD } from '../../guests/lrvm/architecture';
import { PAGE_SIZE, Page } from '../../layout';
import { END_OF_INPUT, NEWLINE, readByte, stdout } from '../console';
import { prepareWrite } from '../core';
import { Bytes, lengthOf } from '../data';
import { READ_WRITE, locate, mapRange, pageCeil } from '../guest-memory';
import { Clock, NS_PER_SECOND, now } from '../world';
import { DeviceKind } from './device-kind';
import { printCharacter, printText, readCharacter } from './unicode';

/** The data of the exception for an access that a device refuses. */
export enum Refusal {
  None,
  UnknownCommand = 0x1000,
  NotReadable = 0x2100,
  NotWritable = 0x3100,
}

const PRINT_OR_READ: u32 = 0xaa;
const PRINT_LOSSY: u32 = 0xbb;
const CLEAR: u32 = 0xff;
const READ_KEY: u32 = 1;
const CLEAR_KEY: u32 = 2;
const TIME_SIZE: u32 = 3 * WORD;

function printHex(value: i64, width: i32): void {
  stdout.text(value < 0 ? '-0x' : '0x').digits(abs(value), 16, width, true);
}

function printNumber(word: u32, format: u32): void {
  if (format % 4 < 2) printHex(word, format % 4 == 0 ? 1 : 8);
  else stdout.digits(word, 10, format % 4 == 2 ? 1 : 10);
  if (format < 4) stdout.text('\n');
}

/** A byte, a half or a word: in hexadecimal, then signed, and then the first two in decimal. */
function printDebug(word: u32, format: u32): void {
  const bits = 8 << (format % 3);
  const top = u64(word) << (64 - bits);
  stdout.text('[debug:basic] ');
  if (format < 6) printHex(format < 3 ? i64(top >> (64 - bits)) : i64(top) >> (64 - bits), bits / 4);
  else stdout.digits(top >> (64 - bits));
  stdout.text('\n');
}

function clearMemory(start: u32, end: u32): void {
  if (start < end && prepareWrite(start, end - start)) memory.fill(locate(start), 0, end - start);
}

@unmanaged
export class Device {
  kind: DeviceKind;
  id: u32;
  /** Among the engine's addresses. */
  start: u32;
  size: u32;
  /** A display's or a keyboard's text; a key; or when a clock was reset. */
  state: Bytes;

  /** Gives a word, or minus a Refusal. */
  read(offset: u32): i64 {
    const kind = this.kind;
    if (kind <= DeviceKind.flash) return load<u32>(locate(this.start + offset));
    if (kind == DeviceKind.lineKeyboard) return offset < this.size - WORD ? bswap(load<u32>(this.state + offset)) : 0;
    if (kind == DeviceKind.charKeyboard && offset == 0) return load<u32>(this.state);
    if (kind != DeviceKind.clock) return -Refusal.NotReadable;
    const time = offset < TIME_SIZE ? now(Clock.Real) : now(Clock.Monotonic) - load<u64>(this.state);
    const field = (offset % TIME_SIZE) / WORD;
    return field == 2 ? time % NS_PER_SECOND : u32((time / NS_PER_SECOND) >> (field == 0 ? 32 : 0));
  }

  /** Gives a Refusal. */
  write(offset: u32, word: u32): u32 {
    const kind = this.kind;
    const takesCommands =
      kind == DeviceKind.bufferedDisplay || kind == DeviceKind.lineKeyboard || kind == DeviceKind.charKeyboard;
    if (takesCommands && offset == this.size - WORD)
      return this.obey(word) ? 0 : Refusal.UnknownCommand + (word & 0xff);
    if (kind == DeviceKind.ram || kind == DeviceKind.flash) {
      prepareWrite(this.start + offset, WORD);
      store<u32>(locate(this.start + offset), word);
    } else if (kind == DeviceKind.bufferedDisplay) store<u32>(this.state + offset, bswap(word));
    else if (kind == DeviceKind.charDisplay) printCharacter(word);
    else if (kind == DeviceKind.numberDisplay) printNumber(word, offset / WORD);
    else if (kind == DeviceKind.debug) printDebug(word, offset / WORD);
    else return Refusal.NotWritable;
    return Refusal.None;
  }

  reset(): void {
    memory.fill(this.state, 0, lengthOf(this.state));
    if (this.kind == DeviceKind.clock) store<u64>(this.state, now(Clock.Monotonic));
    if (this.kind != DeviceKind.ram) return;
    const end = this.start + this.size;
    const firstPage = min(u32(pageCeil(this.start)), end);
    const lastPage = max(end & ~(PAGE_SIZE - 1), firstPage);
    clearMemory(this.start, firstPage);
    mapRange(firstPage, lastPage - firstPage, Page.Mapped | READ_WRITE | Page.Execute);
    clearMemory(lastPage, end);
  }

  private obey(command: u32): bool {
    const kind = this.kind;
    if (command == (kind == DeviceKind.charKeyboard ? CLEAR_KEY : CLEAR)) this.reset();
    else if (kind == DeviceKind.charKeyboard && command == READ_KEY) store<u32>(this.state, readCharacter());
    else if (kind == DeviceKind.lineKeyboard && command == PRINT_OR_READ) this.readLine();
    else if (kind == DeviceKind.bufferedDisplay && (command == PRINT_OR_READ || command == PRINT_LOSSY))
      printText(this.state, this.size - WORD);
    else return false;
    return true;
  }

  /** What does not fit is lost. */
  private readLine(): void {
    let length: u32 = 0;
    for (let byte = 0; byte != NEWLINE;) {
      byte = readByte();
      if (byte == END_OF_INPUT) break;
      if (length < this.size - WORD) store<u8>(this.state + length++, byte);
    }
    while (length % WORD != 0) store<u8>(this.state + length++, 0);
  }
}
