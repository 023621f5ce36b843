import { encodeText } from '../../../os/bytes.js';
import { quote } from '../../../asm/excerpt.js';
import { Gpr } from '../cpu.js';
import { CallFailure, type CallContext, type SystemCall } from './call-context.js';
import * as text from './number-text.js';

const NEWLINE = 0x0a;
const RETURN = 0x0d;
const FLOAT_ARGUMENT = 12;

/** The size of the buffer into which SPIM reads a number. */
const SPIM_NUMBER_LINE = 255;

function print({ environment }: CallContext, output: string | Uint8Array): void {
  environment.console.stdout.write(typeof output === 'string' ? encodeText(output) : output);
}

function printFloat(call: CallContext, isDouble: boolean): void {
  const { registers } = call.cpu.processor;
  const offset = call.cpu.fprOffset(FLOAT_ARGUMENT);
  const value = isDouble ? registers.getFloat64(offset, true) : registers.getFloat32(offset, true);
  const negative = registers.getInt32(isDouble ? offset + 4 : offset, true) < 0;
  const formatSpim = isDouble ? text.formatSpimDouble : text.formatSpimFloat;
  print(call, call.mars ? text.formatMarsNumber(value, isDouble) : formatSpim(value, negative));
}

/** A whole line without its end, as MARS takes for every read. */
function readMarsLine({ environment }: CallContext): Uint8Array {
  let line = environment.console.stdin.readLine(Infinity);
  if (line.length === 0) throw new CallFailure('the program reads past the end of its input');
  for (const end of [NEWLINE, RETURN]) if (line.at(-1) === end) line = line.subarray(0, -1);
  return line;
}

function readNumber(call: CallContext, isInteger: boolean): number {
  if (!call.mars) {
    const line = String.fromCharCode(...call.environment.console.stdin.readLine(SPIM_NUMBER_LINE));
    return isInteger ? text.parseSpimInteger(line) : text.parseSpimNumber(line);
  }
  const line = new TextDecoder().decode(readMarsLine(call)).trim();
  const value = isInteger ? text.parseMarsInteger(line) : text.parseMarsNumber(line);
  if (value !== undefined) return value;
  throw new CallFailure(`the program reads ${isInteger ? 'an integer' : 'a number'}, but the input is ${quote(line)}`);
}

function readString(call: CallContext): void {
  const room = call.gpr[Gpr.A1] - 1;
  const bytes = call.mars
    ? readMarsLine(call)
    : room > 0
      ? call.environment.console.stdin.readLine(room)
      : new Uint8Array();
  if (room < 0) return;
  const kept = bytes.subarray(0, room);
  const addsNewline = call.mars && kept.length < room;
  const stored = new Uint8Array(kept.length + Number(addsNewline) + 1);
  stored.set(kept);
  if (addsNewline) stored[kept.length] = NEWLINE;
  call.memory.write(call.cpu.address(Gpr.A0), stored);
}

function readCharacter(call: CallContext): number {
  if (!call.mars) return ((call.environment.console.stdin.read(1)[0] ?? NEWLINE) << 24) >> 24;
  const line = readMarsLine(call);
  if (line.length === 0) throw new CallFailure('the program reads a character, but the line is empty');
  return line[0];
}

export const CONSOLE_CALLS: Record<number, SystemCall> = {
  1: (call) => print(call, String(call.gpr[Gpr.A0])),
  2: (call) => printFloat(call, false),
  3: (call) => printFloat(call, true),
  4: (call) => print(call, call.memory.readString(call.cpu.address(Gpr.A0), Infinity)),
  5: (call) => (call.result = readNumber(call, true)),
  6: (call) => call.setFloatResult(readNumber(call, false), false),
  7: (call) => call.setFloatResult(readNumber(call, false), true),
  8: readString,
  11: (call) => print(call, Uint8Array.of(call.gpr[Gpr.A0])),
  12: (call) => (call.result = readCharacter(call)),
  34: (call) => print(call, `0x${call.cpu.address(Gpr.A0).toString(16).padStart(8, '0')}`),
  35: (call) => print(call, call.cpu.address(Gpr.A0).toString(2).padStart(32, '0')),
  36: (call) => print(call, String(call.cpu.address(Gpr.A0))),
};
