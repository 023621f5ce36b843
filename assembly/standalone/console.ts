import { Bytes, lengthOf } from './data';
import { Errno, exit, transfer } from './world';
import { FAULT_EXIT, SIGNALLED_EXIT } from './program';

export const BUFFER_SIZE: u32 = 1 << 16;
export const END_OF_INPUT: i32 = -1;
export const NEWLINE: i32 = 0x0a;
const SIGPIPE: u32 = 13;

/** A buffered stream. Its methods chain. */
export class Output {
  private length: u32 = 0;

  constructor(
    private readonly fd: u32,
    private readonly buffer: u32,
  ) {}

  byte(value: u32): Output {
    if (this.length == BUFFER_SIZE) this.flush();
    store<u8>(this.buffer + this.length++, value);
    return this;
  }

  range(address: u32, length: u32): Output {
    for (let index: u32 = 0; index < length; index++) this.byte(load<u8>(address + index));
    return this;
  }

  bytes(bytes: Bytes): Output {
    return this.range(bytes, lengthOf(bytes));
  }

  /** ASCII only. */
  text(text: string): Output {
    for (let index = 0; index < text.length; index++) this.byte(text.charCodeAt(index));
    return this;
  }

  /** With at least `width` digits. */
  digits(value: u64, base: u32 = 10, width: i32 = 1, isUpperCase: bool = false): Output {
    if (value >= base || width > 1) this.digits(value / base, base, width - 1, isUpperCase);
    const digit = u32(value % base);
    return this.byte(digit < 10 ? 0x30 + digit : (isUpperCase ? 0x41 : 0x61) + digit - 10);
  }

  signed(value: i64): Output {
    return value < 0 ? this.text('-').digits(-value) : this.digits(value);
  }

  hex(value: u64): Output {
    return this.text('0x').digits(value, 16, 8);
  }

  /** Ends the program if the stream cannot be written. */
  flush(): void {
    const length = this.length;
    this.length = 0;
    for (let done: u32 = 0; done < length;) {
      const count = transfer(this.fd, true, this.buffer + done, length - done);
      if (count == -Errno.Pipe) exit(SIGNALLED_EXIT + SIGPIPE);
      if (count < 0 && this != stderr) stderr.text('hotblock: error: cannot write to standard output\n').flush();
      if (count < 0) exit(FAULT_EXIT);
      done += count;
    }
  }
}

export const stdout = new Output(1, u32(memory.data(BUFFER_SIZE)));
export const stderr = new Output(2, u32(memory.data(BUFFER_SIZE)));

const input = u32(memory.data(BUFFER_SIZE));
let inputStart: i32 = 0;
let inputEnd: i32 = 0;

/** Whether a byte can be had without waiting. */
export function hasInput(): bool {
  return inputStart < inputEnd;
}

export function peekByte(): i32 {
  if (!hasInput()) {
    stdout.flush();
    inputStart = 0;
    inputEnd = transfer(0, false, input, BUFFER_SIZE);
  }
  return hasInput() ? load<u8>(input + inputStart) : END_OF_INPUT;
}

export function readByte(): i32 {
  const byte = peekByte();
  inputStart++;
  return byte;
}

/** A bit for each of the three. */
let openStreams: u32 = 7;

export function isOpen(fd: u32): bool {
  return fd < 3 && (openStreams & (1 << fd)) != 0;
}

/** Returns whether it was open. */
export function closeStream(fd: u32): bool {
  if (!isOpen(fd)) return false;
  openStreams &= ~(1 << fd);
  return true;
}
