// Floating-point constants, rounded exactly from their digits.

export interface FloatFormat {
  readonly size: number;
  readonly exponentBits: number;
  /** Of the significand, with its leading bit. */
  readonly precision: number;
  /** The x87 format stores the leading bit. */
  readonly explicitLead?: boolean;
}

/** By their sizes in bytes. */
export const FLOAT_FORMATS: Readonly<Record<number, FloatFormat | undefined>> = {
  1: { size: 1, exponentBits: 4, precision: 4 },
  2: { size: 2, exponentBits: 5, precision: 11 },
  4: { size: 4, exponentBits: 8, precision: 24 },
  8: { size: 8, exponentBits: 11, precision: 53 },
  10: { size: 10, exponentBits: 15, precision: 64, explicitLead: true },
  16: { size: 16, exponentBits: 15, precision: 113 },
};

export const BFLOAT16: FloatFormat = { size: 2, exponentBits: 8, precision: 8 };

/** `digits * 10^tens * 2^twos`, or a special value. */
export type Real = { digits: bigint; tens: number; twos: number } | 'infinity' | 'quiet-nan' | 'signalling-nan';

export type Rounding = 'near' | 'up' | 'down' | 'zero';

/** Beyond these, every format overflows or underflows whatever the digits are, since a token is short. */
const MAX_TENS = 8000;
const MAX_TWOS = 32000;

/** Reads `1`, `1.5`, `.5e-3` or `0x1.8p3`, with no sign. Undefined if the text is none of them. */
export function parseReal(text: string): Real | undefined {
  const hex = /^0x([\da-f]*)\.?([\da-f]*)(?:p([-+]?\d+))?$/i.exec(text);
  const [, whole = '', fraction = '', exponent = '0'] = hex ?? /^(\d*)(?:\.(\d*))?(?:e([-+]?\d+))?$/i.exec(text) ?? [];
  if (whole + fraction === '') return undefined;
  if (hex) return { digits: BigInt(`0x${whole}${fraction}`), tens: 0, twos: Number(exponent) - 4 * fraction.length };
  return { digits: BigInt(whole + fraction), tens: Number(exponent) - fraction.length, twos: 0 };
}

/** The bit pattern. What is too large becomes an infinity, and `overflow` says so. */
export function encodeReal(
  real: Real,
  negative: boolean,
  { size, exponentBits, precision, explicitLead }: FloatFormat,
  rounding: Rounding = 'near',
): { bits: bigint; overflow: boolean } {
  const lead = 1n << BigInt(precision - 1);
  const top = 2 ** exponentBits - 1;
  const pack = (exponent: number, significand: bigint, overflow = false): { bits: bigint; overflow: boolean } => {
    const fields = explicitLead
      ? (BigInt(exponent) << BigInt(precision)) | significand
      : (BigInt(exponent) * lead) | (significand & (lead - 1n));
    return { bits: (BigInt(negative) << BigInt(8 * size - 1)) | fields, overflow };
  };
  if (real === 'infinity') return pack(top, lead);
  if (typeof real === 'string') return pack(top, lead | (real === 'quiet-nan' ? lead >> 1n : 1n));
  if (real.digits === 0n) return pack(0, 0n);

  const tens = Math.max(-MAX_TENS, Math.min(real.tens, MAX_TENS));
  const twos = Math.max(-MAX_TWOS, Math.min(real.twos, MAX_TWOS));
  const power = 10n ** BigInt(Math.abs(tens));
  const [numerator, denominator] = tens < 0 ? [real.digits, power] : [real.digits * power, 1n];
  const scaled = (shift: number): [bigint, bigint] =>
    shift < 0 ? [numerator, denominator << BigInt(-shift)] : [numerator << BigInt(shift), denominator];

  let log = numerator.toString(2).length - denominator.toString(2).length;
  const [above, below] = scaled(-log);
  if (above < below) log--;
  const bias = top >> 1;
  let exponent = Math.max(log + twos + bias, 1);
  const [dividend, divisor] = scaled(precision - 1 - (exponent - bias) + twos);
  let significand = dividend / divisor;
  const twiceRest = 2n * (dividend % divisor);
  const roundsAway =
    rounding === 'near'
      ? twiceRest > divisor || (twiceRest === divisor && (significand & 1n) === 1n)
      : twiceRest > 0n && rounding === (negative ? 'down' : 'up');
  if (roundsAway && ++significand === 2n * lead) {
    significand = lead;
    exponent++;
  }
  return exponent >= top ? pack(top, lead, true) : pack(significand < lead ? 0 : exponent, significand);
}
