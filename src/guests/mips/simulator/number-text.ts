// Numbers as the simulators print and read them: SPIM through C's library, and MARS through Java's.

const scratch = new DataView(new ArrayBuffer(8));

/** |value| × 10^places, exactly, rounded to a whole number with ties to even. JavaScript's own ties go up. */
function scaled(value: number, places: number): bigint {
  scratch.setFloat64(0, Math.abs(value));
  const bits = scratch.getBigUint64(0);
  const biased = Number(bits >> 52n);
  const exponent = Math.max(biased, 1) - 1075;
  const significand = BigInt.asUintN(52, bits) | (biased === 0 ? 0n : 1n << 52n);
  const numerator = (significand << BigInt(Math.max(exponent, 0))) * 10n ** BigInt(Math.max(places, 0));
  const denominator = (1n << BigInt(Math.max(-exponent, 0))) * 10n ** BigInt(Math.max(-places, 0));
  const quotient = numerator / denominator;
  const excess = 2n * (numerator % denominator) - denominator;
  return excess > 0n || (excess === 0n && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

/** Digits d.ddd × 10^exponent, written without an exponent. */
function plain(digits: string, exponent: number): [whole: string, fraction: string] {
  if (exponent < 0) return ['0', '0'.repeat(-exponent - 1) + digits];
  return [digits.slice(0, exponent + 1).padEnd(exponent + 1, '0'), digits.slice(exponent + 1)];
}

function split(exponential: string): [digits: string, exponent: number] {
  const [digits, exponent] = exponential.split('e');
  return [digits.replace('.', ''), Number(exponent)];
}

const withoutFinalZeros = (digits: string): string => digits.replace(/(?<=.)0+$/, '');

/** `negative` is the sign bit, which a NaN has too. */
function inC(value: number, negative: boolean, format: (magnitude: number) => string): string {
  const text = Number.isNaN(value) ? 'nan' : Number.isFinite(value) ? format(Math.abs(value)) : 'inf';
  return negative ? `-${text}` : text;
}

/** C's `%.8f`. */
export function formatSpimFloat(value: number, negative: boolean): string {
  const places = 8;
  return inC(value, negative, (magnitude) => {
    const digits = String(scaled(magnitude, places)).padStart(places + 1, '0');
    return `${digits.slice(0, -places)}.${digits.slice(-places)}`;
  });
}

/** C's `%.18g`, or with `keepsZeros` its `%#.18g`. */
export function formatSpimDouble(value: number, negative: boolean, precision = 18, keepsZeros = false): string {
  return inC(value, negative, (magnitude) => {
    const [, exponent] = split(magnitude.toExponential(precision - 1));
    const all = String(scaled(magnitude, precision - 1 - exponent));
    const digits = keepsZeros ? all.padEnd(precision, '0') : withoutFinalZeros(all);
    const isPlain = exponent >= -4 && exponent < precision;
    const [whole, fraction] = plain(digits, isPlain ? exponent : 0);
    const power = `e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
    return `${whole}${fraction && `.${fraction}`}${isPlain ? '' : power}`;
  });
}

/** Java's `Float.toString` and `Double.toString`: the fewest digits that identify the value, but at least two. */
export function formatMarsNumber(value: number, isDouble: boolean): string {
  if (!Number.isFinite(value)) return String(value);
  const magnitude = Math.abs(value);
  const read = (text: string): number => (isDouble ? Number(text) : Math.fround(Number(text)));
  let places = isDouble ? Math.max(split(magnitude.toExponential())[0].length - 1, 1) : 1;
  while (read(magnitude.toExponential(places)) !== magnitude) places++;
  const [digits, exponent] = split(magnitude.toExponential(places));
  const isPlain = exponent >= -3 && exponent < 7;
  const [whole, fraction] = plain(withoutFinalZeros(digits), isPlain ? exponent : 0);
  return `${value < 0 || Object.is(value, -0) ? '-' : ''}${whole}.${fraction || '0'}${isPlain ? '' : `E${exponent}`}`;
}

/** C's `atol` with a 64-bit long, cut to a word. */
export function parseSpimInteger(line: string): number {
  const digits = /^[ \t-\r]*([+-]?\d+)/.exec(line)?.[1] ?? '0';
  if (Number.isSafeInteger(Number(digits))) return Number(digits) | 0;
  const value = BigInt(digits);
  const largest = 2n ** 63n - 1n;
  return Number(BigInt.asIntN(32, value > largest ? largest : value < -largest ? -largest - 1n : value));
}

/** C's `atof`. */
export function parseSpimNumber(line: string): number {
  const [, sign, rest] = /^[ \t-\r]*([+-]?)(.*)/s.exec(line.toLowerCase())!;
  const hexadecimal = /^0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?/.exec(rest);
  let magnitude = rest.startsWith('inf') ? Infinity : rest.startsWith('nan') ? NaN : undefined;
  if (hexadecimal) {
    const [, whole, fraction = '', power = '0'] = hexadecimal;
    magnitude = Number(`0x${whole}${fraction}`) * 2 ** (Number(power) - 4 * fraction.length);
  }
  magnitude ??= /^\.?\d/.test(rest) ? parseFloat(rest) : undefined;
  return magnitude === undefined ? 0 : sign === '-' ? -magnitude : magnitude;
}

/** Java's `Integer.parseInt`, or undefined. */
export function parseMarsInteger(text: string): number | undefined {
  return /^[+-]?\d+$/.test(text) && Number(text) === (Number(text) | 0) ? Number(text) | 0 : undefined;
}

/** Java's `Double.parseDouble` for decimal numbers, or undefined. */
export function parseMarsNumber(text: string): number | undefined {
  return /^[+-]?(NaN|Infinity|(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?[fFdD]?)$/.test(text) ? parseFloat(text) : undefined;
}
