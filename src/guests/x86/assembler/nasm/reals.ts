// Floating-point constants: in data, and as the argument of `__?float32?__` and its kin.
import { SourceError } from '../../../../asm/diagnostics.js';
import { BFLOAT16, FLOAT_FORMATS, encodeReal, type FloatFormat, type Real } from '../core/floats.js';
import { realOf } from './literals.js';
import type { Scope } from './scope.js';
import type { Cursor, Token } from './tokens.js';

const SPECIAL_REALS = new Map<string, Real>([
  ['infinity', 'infinity'],
  ['nan', 'quiet-nan'],
  ['qnan', 'quiet-nan'],
  ['snan', 'signalling-nan'],
]);

/** The format, and which of its bits the function gives. */
export const REAL_FUNCTIONS = new Map<string, [FloatFormat, shift: bigint]>([
  ['float8', [FLOAT_FORMATS[1]!, 0n]],
  ['float16', [FLOAT_FORMATS[2]!, 0n]],
  ['bfloat16', [BFLOAT16, 0n]],
  ['float32', [FLOAT_FORMATS[4]!, 0n]],
  ['float64', [FLOAT_FORMATS[8]!, 0n]],
  ['float80m', [FLOAT_FORMATS[10]!, 0n]],
  ['float80e', [FLOAT_FORMATS[10]!, 64n]],
  ['float128l', [FLOAT_FORMATS[16]!, 0n]],
  ['float128h', [FLOAT_FORMATS[16]!, 64n]],
]);

const PACKED_DECIMAL = /^(?:0p([\d_]+)|([\d_]+)p)$/i;
const PACKED_DIGITS = 18;
const MAX_REAL_COST = 8000;

/** `x` of `__?x?__`, or of the older `__x__`, in lower case. */
export function builtInName({ text, word }: Token): string | undefined {
  return word !== undefined && text[0] === '_' ? /^__\??(\w+?)\??__$/.exec(word.lower)?.[1] : undefined;
}

/** Whether a floating-point constant comes next, perhaps after a sign. */
export function seesReal(cursor: Cursor): boolean {
  const token = cursor.sees('-') || cursor.sees('+') ? cursor.peek(1) : cursor.peek();
  return token.kind === 'real' || SPECIAL_REALS.has(builtInName(token) ?? '');
}

/** Returns its bits. */
export function readReal(cursor: Cursor, format: FloatFormat, { object, rounding, allowance }: Scope): bigint {
  if (!seesReal(cursor)) throw cursor.unexpected('a floating-point number');
  const negative = cursor.take('-');
  if (!negative) cursor.take('+');
  const token = cursor.next();
  const packed = PACKED_DECIMAL.exec(token.text);
  if (packed) {
    if (format.size !== 10) throw new SourceError('a packed decimal number needs dt', token.index);
    return (
      (BigInt(negative) << 79n) | BigInt(`0x${(packed[1] ?? packed[2]).replaceAll('_', '').slice(-PACKED_DIGITS)}`)
    );
  }
  const real = token.kind === 'real' ? realOf(token) : SPECIAL_REALS.get(builtInName(token)!)!;
  // Exact rounding works on as many digits as the exponent says.
  if (typeof real === 'object') allowance.spend(Math.min(Math.abs(real.tens) + Math.abs(real.twos), MAX_REAL_COST) / 4);
  const { bits, overflow } = encodeReal(real, negative, format, rounding);
  if (overflow) object.warn(`this number is too large for ${8 * format.size} bits, and becomes infinity`);
  return bits;
}
