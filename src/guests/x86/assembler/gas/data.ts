// Directives that emit bytes.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { MAX_WORD_LENGTH } from '../../../../asm/limits.js';
import {
  FLOAT_FORMATS,
  NOP,
  bytesOfInteger,
  encodeReal,
  parseReal,
  subtract,
  type Expression,
  type Real,
} from '../core/index.js';
import type { Assembler, Directives } from './assembler.js';
import type { Cursor } from './cursor.js';
import { nopsFor } from './nops.js';

type Directive = Directives[string];

const MAX_ALIGNMENT_POWER = 30n;
const SPECIAL_REALS: Record<string, Real> = {
  inf: 'infinity',
  infinity: 'infinity',
  nan: 'quiet-nan',
  qnan: 'quiet-nan',
  snan: 'signalling-nan',
};

const isOmitted = (cursor: Cursor): boolean => cursor.atEnd || cursor.next === ',';

/** A number after a comma. Both may be left out. */
function optional(cursor: Cursor, { expressions }: Assembler): bigint | undefined {
  return cursor.accept(',') && !isOmitted(cursor) ? expressions.constant(cursor) : undefined;
}

const integers =
  (size: number): Directive =>
  (cursor, { object, expressions }) =>
    cursor.each(() => {
      if (isOmitted(cursor)) object.warn('a value is missing here, and is taken as 0');
      object.integer(size, isOmitted(cursor) ? 0n : expressions.parse(cursor));
    });

function readFloat(cursor: Cursor, size: number): number[] {
  const start = cursor.position;
  // A zero and a letter may mark the number as a float.
  cursor.take(/0[a-z]/iy);
  const negative = cursor.accept('-');
  if (!negative) cursor.accept('+');
  const text = cursor.take(/[\d.]+(?:e[-+]?\d+)?|[a-z]+/iy) ?? '';
  let real = Object.hasOwn(SPECIAL_REALS, text.toLowerCase()) ? SPECIAL_REALS[text.toLowerCase()] : undefined;
  if (text.length <= MAX_WORD_LENGTH) real ??= parseReal(text);
  if (real === undefined) {
    cursor.position = start;
    throw cursor.expected('a floating-point number');
  }
  const { bits, overflow } = encodeReal(real, negative, FLOAT_FORMATS[size]!);
  if (overflow) throw cursor.error(`${quote(text)} is too large for a float of ${8 * size} bits`, start);
  if (real !== 'quiet-nan' && real !== 'signalling-nan') return bytesOfInteger(bits, size);
  // GAS sets all of a NaN's lower bits.
  return bytesOfInteger(bits | ((1n << BigInt(FLOAT_FORMATS[size]!.precision - 2)) - 1n), size);
}

const floats =
  (size: number): Directive =>
  (cursor, { object }) =>
    cursor.each(() => object.bytes(isOmitted(cursor) ? new Uint8Array(size) : readFloat(cursor, size)));

const strings =
  (terminated: boolean, unit = 1): Directive =>
  (cursor, { object }) =>
    cursor.each(() => {
      if (isOmitted(cursor)) return;
      const parts = [cursor.stringBytes()];
      while (cursor.next === '"') parts.push(cursor.stringBytes());
      const bytes = (terminated ? [...parts, [0]] : parts).flat();
      object.bytes(unit === 1 ? bytes : bytes.flatMap((byte) => bytesOfInteger(BigInt(byte), unit)));
    });

const leb128 =
  (signed: boolean): Directive =>
  (cursor, { object, expressions }) =>
    cursor.each(() => {
      let value = expressions.constant(cursor);
      if (!signed) value = BigInt.asUintN(64, value);
      for (; signed ? value < -64n || value > 63n : value > 127n; value >>= 7n)
        object.bytes([Number(value & 127n) | 128]);
      object.bytes([Number(value & 127n)]);
    });

function repeat({ object }: Assembler, count: Expression, pattern: number[]): void {
  const known = object.constant(count);
  if (known !== undefined && known < 0n) return object.warn('the count is negative, so nothing is emitted');
  if (!object.section.nobits || pattern.every((byte) => byte === 0)) return object.fill(count, pattern);
  object.warn(`${object.section.name} holds only zeros, so the fill value is ignored`);
  object.fill(count, pattern.fill(0));
}

const space =
  (size: number): Directive =>
  (cursor, assembler) => {
    const count = cursor.atEnd ? 0n : assembler.expressions.parse(cursor);
    repeat(assembler, count, bytesOfInteger(optional(cursor, assembler) ?? 0n, size));
  };

const align =
  (isPower: boolean, fillSize: number): Directive =>
  (cursor, assembler) => {
    const { object, expressions } = assembler;
    const amount = isOmitted(cursor) ? 0n : expressions.constant(cursor);
    if (isPower && (amount < 0n || amount > MAX_ALIGNMENT_POWER)) {
      throw new SourceError(`expected a power from 0 to ${MAX_ALIGNMENT_POWER} as the alignment, but found ${amount}`);
    }
    const fill = optional(cursor, assembler);
    const most = Number(optional(cursor, assembler) ?? 0) || Infinity;
    const pattern = bytesOfInteger(fill ?? 0n, fillSize);
    const usesNops = object.section.executable && (fill === undefined || (fillSize === 1 && pattern[0] === NOP));
    const repeated = (size: number): Uint8Array => new Uint8Array(size).map((_, i) => pattern[i % fillSize]);
    // As in GAS, the mode at the end of the file chooses them.
    const nops = (size: number): Uint8Array => nopsFor(object.bits, object.context.bits)(size);
    const padding = usesNops ? nops : fillSize === 1 ? pattern[0] : repeated;
    object.align(isPower ? 2 ** Number(amount) : Number(amount) || 1, padding, most);
  };

/** `.org`, and `. =`. A number counts from the start of the section. */
export function moveTo({ object }: Assembler, target: Expression, fill = 0): void {
  const { section } = object;
  const position =
    object.estimate(target).state === 'relocatable' ? object.here() : subtract(object.here(), section.start);
  object.fill(subtract(target, position), [fill], (count) => `.org cannot move backwards, here by ${-count} bytes`);
}

const each = (names: string, directive: Directive): Directives =>
  Object.fromEntries(names.split(' ').map((name) => [name, directive]));

export const DATA_DIRECTIVES: Directives = {
  ...each('.byte .dc.b', integers(1)),
  ...each('.word .short .hword .value .2byte .dc .dc.w', integers(2)),
  ...each('.long .int .4byte .dc.l .slong', integers(4)),
  ...each('.quad .8byte', integers(8)),
  ...each('.float .single .ffloat .dc.s', floats(4)),
  ...each('.double .dfloat .dc.d', floats(8)),
  ...each('.tfloat .dc.x', floats(10)),
  ...each('.asciz .string .string8', strings(true)),
  ...each('.skip .space .zero .ds.b .dcb.b', space(1)),
  ...each('.ds .ds.w .dcb .dcb.w', space(2)),
  ...each('.ds.l .ds.s .dcb.l', space(4)),
  ...each('.align .balign', align(false, 1)),
  '.ds.d': space(8),
  '.octa': integers(16),
  '.hfloat': floats(2),
  '.ascii': strings(false),
  '.string16': strings(true, 2),
  '.string32': strings(true, 4),
  '.string64': strings(true, 8),
  '.uleb128': leb128(false),
  '.sleb128': leb128(true),
  '.balignw': align(false, 2),
  '.balignl': align(false, 4),
  '.p2align': align(true, 1),
  '.p2alignw': align(true, 2),
  '.p2alignl': align(true, 4),
  '.dc.a': (cursor, assembler) => integers(assembler.object.context.bits === 64 ? 8 : 4)(cursor, assembler),

  '.fill'(cursor, assembler) {
    const count = assembler.expressions.parse(cursor);
    const size = Math.min(Number(optional(cursor, assembler) ?? 1), 8);
    // Only the low four bytes of the value are used.
    const value = BigInt.asUintN(32, optional(cursor, assembler) ?? 0n);
    if (size > 0) repeat(assembler, count, bytesOfInteger(value, size));
  },

  '.org'(cursor, assembler) {
    const target = assembler.expressions.parse(cursor);
    moveTo(assembler, target, Number((optional(cursor, assembler) ?? 0n) & 0xffn));
  },

  '.nop'(cursor, assembler) {
    repeat(assembler, cursor.atEnd ? 1n : assembler.expressions.constant(cursor) || 1n, [NOP]);
  },

  '.nops'(cursor, assembler) {
    const { object, expressions } = assembler;
    const size = Math.max(Number(expressions.constant(cursor)), 0);
    const longest = Math.max(Number(optional(cursor, assembler) ?? 0), 0) || Infinity;
    object.budget.store(size);
    object.bytes(nopsFor(object.bits, object.context.bits, longest)(size), true);
  },

  '.incbin'(cursor, assembler) {
    const bytes = assembler.object.readBinary(cursor.string());
    const skip = Number(optional(cursor, assembler) ?? 0);
    const count = Number(optional(cursor, assembler) ?? bytes.length - skip);
    if (skip < 0 || count < 0 || skip + count > bytes.length) {
      throw new SourceError(`the file has ${bytes.length} bytes, so ${count} cannot be taken from offset ${skip}`);
    }
    assembler.object.bytes(bytes.subarray(skip, skip + count));
  },
};
