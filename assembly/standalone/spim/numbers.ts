// Numbers as SPIM prints and reads them, which is through C's library.

import { END_OF_INPUT, NEWLINE, readByte, stdout } from '../console';
import { Decimal } from '../decimal';

/** The size of the buffer into which SPIM reads a number. */
const LINE_SIZE: u32 = 255;
const FLOAT_PLACES: i32 = 8;
const DOUBLE_PRECISION: i32 = 18;
const MAX_EXPONENT: i32 = 100_000;

const decimal = new Decimal();
const line = u32(memory.data(LINE_SIZE + 1));
let cursor: u32 = 0;

/** As `%.18g` for a double, and `%.8f` for a float. */
export function printNumber(value: f64, isNegative: bool, isDouble: bool): void {
  if (isNegative) stdout.text('-');
  if (!isFinite(value)) {
    stdout.text(isNaN(value) ? 'nan' : 'inf');
    return;
  }
  decimal.assign(value);
  decimal.roundAt(isDouble ? decimal.magnitude + 1 - DOUBLE_PRECISION : -FLOAT_PLACES);
  if (isDouble) decimal.writeGeneral(stdout, DOUBLE_PRECISION, 'e');
  else decimal.writeFixed(stdout, -FLOAT_PLACES);
}

/** Reads a line, in lower case, and passes its leading spaces. */
function readLine(): void {
  let length: u32 = 0;
  for (let byte = 0; length < LINE_SIZE && byte != NEWLINE;) {
    byte = readByte();
    if (byte == END_OF_INPUT) break;
    store<u8>(line + length++, u32(byte - 0x41) < 26 ? byte + 0x20 : byte);
  }
  store<u8>(line + length, 0);
  for (cursor = line; load<u8>(cursor) == 0x20 || u32(load<u8>(cursor)) - 9 < 5;) cursor++;
}

function take(text: string): bool {
  for (let index = 0; index < text.length; index++)
    if (load<u8>(cursor + index) != text.charCodeAt(index)) return false;
  cursor += text.length;
  return true;
}

function takeMinus(): bool {
  return !take('+') && take('-');
}

/** Gives -1 if none is next. */
function takeDigit(base: u32): i32 {
  const byte: u32 = load<u8>(cursor);
  const digit = byte - 0x30 < 10 ? byte - 0x30 : byte >= 0x61 ? byte - 0x61 + 10 : base;
  if (digit >= base) return -1;
  cursor++;
  return digit;
}

function takeExponent(letter: string): i32 {
  if (!take(letter)) return 0;
  const isNegative = takeMinus();
  let exponent = 0;
  for (let digit = takeDigit(10); digit >= 0; digit = takeDigit(10))
    exponent = min(exponent * 10 + digit, MAX_EXPONENT);
  return isNegative ? -exponent : exponent;
}

/** As `atol` with a 64-bit long, cut to a word. */
export function readWord(): u32 {
  readLine();
  const isNegative = takeMinus();
  const largest = u64(i64.MAX_VALUE) + u64(isNegative);
  let value: u64 = 0;
  for (let digit = takeDigit(10); digit >= 0; digit = takeDigit(10))
    value = value > largest / 10 ? largest : min(value * 10 + digit, largest);
  return u32(isNegative ? -value : value);
}

/** As `atof`. */
export function readNumber(): f64 {
  readLine();
  const sign: f64 = takeMinus() ? -1 : 1;
  if (take('inf')) return sign * Infinity;
  if (take('nan')) return copysign<f64>(NaN, sign);
  const base: u32 = take('0x') ? 16 : 10;
  let digits = 0;
  let places = 0;
  decimal.clear();
  for (let isFraction = false; ; digits++) {
    if (!isFraction) isFraction = take('.');
    const digit = takeDigit(base);
    if (digit < 0) break;
    decimal.multiplyAdd(base, digit);
    places += i32(isFraction);
  }
  if (digits == 0 && base == 10) return 0;
  if (base == 16) return sign * NativeMath.scalbn(decimal.toDouble(), takeExponent('p') - 4 * places);
  decimal.exponent = takeExponent('e') - places;
  return sign * decimal.toDouble();
}
