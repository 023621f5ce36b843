// What LASM's expressions compute with: integers of any size, some of which know their width.

import { SourceError } from '../../../asm/diagnostics.js';
import { bytesOfHex, hexBytes } from '../../../os/bytes.js';

export interface Value {
  value: bigint;
  /** In bits: what `#d` emits, and what `@` joins. */
  width?: number;
  /** The result of a comparison, which `!` negates instead of inverting its bits. */
  isTruth?: boolean;
}

/** Enough for a string of 8 KiB in a constant. A string that `#d` takes directly may be longer. */
const MAX_VALUE_BITS = 65_536;

const number = (value: bigint): Value => ({ value });
const truth = (holds: boolean): Value => ({ value: holds ? 1n : 0n, isTruth: true });

type Operator = (left: Value, right: Value) => Value;

const arithmetic =
  (apply: (left: bigint, right: bigint) => bigint): Operator =>
  (left, right) =>
    number(withinLimit(apply(left.value, right.value)));

const comparison =
  (holds: (left: bigint, right: bigint) => boolean): Operator =>
  (left, right) =>
    truth(holds(left.value, right.value));

/** Loosest first. */
const LEVELS: readonly Record<string, Operator>[] = [
  { '@': concatenate },
  { '||': comparison((a, b) => a !== 0n || b !== 0n) },
  { '&&': comparison((a, b) => a !== 0n && b !== 0n) },
  {
    '==': comparison((a, b) => a === b),
    '!=': comparison((a, b) => a !== b),
    '<': comparison((a, b) => a < b),
    '<=': comparison((a, b) => a <= b),
    '>': comparison((a, b) => a > b),
    '>=': comparison((a, b) => a >= b),
  },
  { '|': arithmetic((a, b) => a | b) },
  { '^': arithmetic((a, b) => a ^ b) },
  { '&': arithmetic((a, b) => a & b) },
  { '<<': arithmetic((a, b) => a << bitCount(b)), '>>': arithmetic((a, b) => a >> bitCount(b)) },
  { '+': arithmetic((a, b) => a + b), '-': arithmetic((a, b) => a - b) },
  {
    '*': arithmetic((a, b) => a * b),
    '/': arithmetic((a, b) => a / divisor(b)),
    '%': arithmetic((a, b) => a % divisor(b)),
  },
];

export const BINARY_OPERATORS: ReadonlyMap<string, { precedence: number; apply: Operator }> = new Map(
  LEVELS.flatMap((level, precedence) => Object.entries(level).map(([text, apply]) => [text, { precedence, apply }])),
);

export function negate({ value }: Value): Value {
  return number(-value);
}

export function invert({ value, isTruth }: Value): Value {
  return isTruth ? truth(value === 0n) : number(~value);
}

/** `x[high:low]` */
export function slice({ value }: Value, high: Value, low: Value): Value {
  if (high.value < low.value) throw new SourceError('a slice names its higher bit first, as in x[15:0]');
  return lowBits(number(value >> bitCount(low.value)), number(high.value - low.value + 1n));
}

/** ``x`count`` */
export function lowBits({ value }: Value, count: Value): Value {
  const width = Number(bitCount(count.value));
  return { value: BigInt.asUintN(width, value), width };
}

export function fromBytes(bytes: Uint8Array): Value {
  if (8 * bytes.length > MAX_VALUE_BITS) throw tooWide();

  return { value: BigInt(`0x0${hexBytes(bytes, '')}`), width: 8 * bytes.length };
}

/** Big-endian, and in two's complement. */
export function toBytes(value: bigint, length: number): Uint8Array {
  const digits = BigInt.asUintN(8 * length, value)
    .toString(16)
    .padStart(2 * length, '0');
  return bytesOfHex(digits).subarray(0, length);
}

export function widthOf({ width }: Value, user: string): number {
  if (width !== undefined) return width;
  throw new SourceError(`${user} needs a value with a width, such as 0x05, "a" or 5\`8`);
}

function concatenate(left: Value, right: Value): Value {
  const shift = widthOf(right, "'@'");
  const width = widthOf(left, "'@'") + shift;
  if (width > MAX_VALUE_BITS) throw tooWide();
  return { value: (left.value << BigInt(shift)) | right.value, width };
}

function withinLimit(value: bigint): bigint {
  if (BigInt.asIntN(MAX_VALUE_BITS + 1, value) !== value) throw tooWide();
  return value;
}

function tooWide(): SourceError {
  return new SourceError(`a value may have at most ${MAX_VALUE_BITS} bits`, undefined, 'assembly-limit');
}

function bitCount(count: bigint): bigint {
  if (count < 0n) throw new SourceError('a count of bits cannot be negative');
  if (count > MAX_VALUE_BITS) throw tooWide();
  return count;
}

function divisor(value: bigint): bigint {
  if (value === 0n) throw new SourceError('this expression divides by zero');
  return value;
}
