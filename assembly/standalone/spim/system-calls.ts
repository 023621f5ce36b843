import { FPR } from '../../guests/mips/state';
import { Page } from '../../layout';
import { END_OF_INPUT, NEWLINE, Output, closeStream, hasInput, isOpen, readByte, stderr, stdout } from '../console';
import { undoService } from '../core';
import { READ_WRITE, canRead, locate, mapRange, pageCeil, stringLength, writeInteger } from '../guest-memory';
import { Gpr, WORD, gpr, setGpr } from '../mips-cpu';
import { describeRefusal, fault, finish, stop, stopForLack } from '../report';
import { Clock, NS_PER_MS, isTerminal, now, sleep } from '../world';
import { BREAK_LIMIT, FIRST_BREAK } from './machine';
import { printNumber, readNumber, readWord } from './numbers';

const FLOAT_ARGUMENT: u32 = FPR + 12 * WORD;
const FAILED: u32 = u32.MAX_VALUE;

let dataEnd: u32 = FIRST_BREAK;
/** Sleep that was not waited for. The clock shows it all the same. */
let skippedMs: u64 = 0;

function failure(): Output {
  undoService();
  return fault()
    .text('system call ')
    .signed(i32(gpr(Gpr.V0)));
}

function put(address: u32, byte: u32): void {
  if (!writeInteger(address, 1, byte)) stop(describeRefusal(failure(), ' writes', address, 'writable'));
}

function print(output: Output, address: u32, length: i64): void {
  if (length < 0 || !canRead(address, length)) {
    while (canRead(address, 1)) address++;
    stop(describeRefusal(failure(), ' reads', address, 'readable'));
  }
  output.range(locate(address), u32(length));
}

function readString(address: u32, size: i32): void {
  if (size < 1) return;
  for (let byte = 0; size > 1 && byte != NEWLINE; size--) {
    byte = readByte();
    if (byte == END_OF_INPUT) break;
    put(address++, byte);
  }
  put(address, 0);
}

function readCharacter(): i32 {
  const byte = readByte();
  return byte == END_OF_INPUT ? NEWLINE : i8(byte);
}

function read(fd: u32, address: u32, size: i32): u32 {
  if (fd != 0 || !isOpen(fd) || size < 0) return FAILED;
  let count = 0;
  for (; count < size && (count == 0 || hasInput()); count++) {
    const byte = readByte();
    if (byte == END_OF_INPUT) break;
    put(address + count, byte);
  }
  return count;
}

function write(fd: u32, address: u32, size: i32): u32 {
  if (fd == 0 || !isOpen(fd) || size < 0) return FAILED;
  if (fd == 2) stdout.flush();
  print(fd == 1 ? stdout : stderr, address, size);
  stderr.flush();
  return size;
}

function sbrk(bytes: i32): u32 {
  const old = dataEnd;
  const end = u64(old) + ((u64(u32(bytes)) + WORD - 1) & ~u64(WORD - 1));
  if (end > BREAK_LIMIT)
    stop(
      failure()
        .text(': sbrk of ')
        .signed(bytes)
        .text(bytes < 0 ? ' bytes: it is negative' : ' bytes: the heap is full'),
    );
  mapRange(pageCeil(old), pageCeil(end) - pageCeil(old), Page.Mapped | READ_WRITE);
  dataEnd = u32(end);
  return old;
}

function time(): void {
  const milliseconds = now(Clock.Real) / NS_PER_MS + skippedMs;
  setGpr(Gpr.A0, u32(milliseconds));
  setGpr(Gpr.A1, u32(milliseconds >> 32));
}

/** A pause is for someone who is watching. */
function pause(milliseconds: u64): void {
  stdout.flush();
  if (isTerminal(1)) sleep(milliseconds * NS_PER_MS);
  else skippedMs += milliseconds;
}

// prettier-ignore
export function serveSystemCall(): void {
  const a0 = gpr(Gpr.A0);
  const number = gpr(Gpr.V0);
  switch (number) {
    case 1: stdout.signed(i32(a0)); break;
    case 2: return printNumber(load<f32>(FLOAT_ARGUMENT), load<i32>(FLOAT_ARGUMENT) < 0, false);
    case 3: return printNumber(load<f64>(FLOAT_ARGUMENT), load<i64>(FLOAT_ARGUMENT) < 0, true);
    case 4: return print(stdout, a0, stringLength(a0));
    case 5: return setGpr(Gpr.V0, readWord());
    case 6: return store<f32>(FPR, f32(readNumber()));
    case 7: return store<f64>(FPR, readNumber());
    case 8: return readString(a0, gpr(Gpr.A1));
    case 9: return setGpr(Gpr.V0, sbrk(a0));
    case 10: return finish(0);
    case 11: stdout.byte(a0); break;
    case 12: return setGpr(Gpr.V0, readCharacter());
    case 13: return stopForLack(failure().text(', which opens a file,'));
    case 14: return setGpr(Gpr.V0, read(a0, gpr(Gpr.A1), gpr(Gpr.A2)));
    case 15: return setGpr(Gpr.V0, write(a0, gpr(Gpr.A1), gpr(Gpr.A2)));
    case 16: return setGpr(Gpr.V0, closeStream(a0) ? 0 : FAILED);
    case 17: return finish(a0);
    case 30: return time();
    // These play notes.
    case 31: case 33: break;
    case 32: return pause(max(i32(a0), 0));
    case 34: stdout.hex(a0); break;
    case 35: stdout.digits(a0, 2, 32); break;
    case 36: stdout.digits(a0); break;
    case 40: case 41: case 42: case 43: case 44: return stopForLack(failure().text(", for MARS's random numbers,"));
    default: stop(failure().text(' in $v0 is unknown'));
  }
}
