// The formats of `print`, `display` and `x`.

import { quote } from '../../asm/excerpt.js';
import { toHex } from '../../machine/integer-text.js';
import type { Debugger } from '../debugger.js';
import { addressOf } from '../expression.js';
import { mistake } from '../mistake.js';
import { floatOf } from '../numbers.js';
import { required } from './command.js';
import { escapeBytes } from './text.js';

const MAX_STRING_BYTES = 4096;

/** `bits` is undefined for a number of no fixed size. */
export function formatNumber(value: bigint, bits: number | undefined, format: string): string {
  const unsigned =
    bits === undefined ? value : BigInt.asUintN(Math.max(bits, value.toString(2).length - Number(value < 0n)), value);
  const formats: Record<string, () => string> = {
    x: () => toHex(unsigned),
    d: () => String(bits === undefined || value >> BigInt(bits) > 0n ? value : BigInt.asIntN(bits, value)),
    u: () => String(unsigned),
    t: () => (unsigned < 0n ? `-0b${(-unsigned).toString(2)}` : `0b${unsigned.toString(2)}`),
    c: () => `'${escapeBytes([Number(BigInt.asUintN(8, value))])}'`,
    f: () => String(floatOf(value, bits === undefined || bits > 32 ? 8 : 4)),
  };
  if (Object.hasOwn(formats, format)) return formats[format]();
  throw mistake(`there is no format ${quote(format)}; the formats are x, d, u, t, c, f and s`);
}

export function stringAt({ architecture }: Debugger, address: number): { text: string; length: number } {
  architecture.read(address, 1);
  const bytes = architecture.readSome(address, MAX_STRING_BYTES);
  const end = bytes.indexOf(0);
  const text = `"${escapeBytes(end < 0 ? bytes : bytes.subarray(0, end))}"${end < 0 ? '...' : ''}`;
  return { text, length: end < 0 ? bytes.length : end + 1 };
}

export function formatExpression(session: Debugger, text: string, format: string): string {
  const { architecture, expressions, map } = session;
  const expression = expressions.parse(required(text, 'an expression, such as a register or [LABEL]'));
  const { bits, register } = expression;
  const value = expression.value();
  if (format)
    return `${text} = ${format === 's' ? stringAt(session, addressOf(expression)).text : formatNumber(value, bits, format)}`;
  const hex = formatNumber(value, bits, 'x');
  const meaning = register ? session.inspector.register(register).text : String(value);
  if (meaning !== String(value)) return `${text} = ${hex} (${meaning})`;
  const isData =
    map.find(text) !== undefined && architecture.readSome(Number(value), architecture.wordBytes).length > 0;
  // What a label holds is usually what was meant.
  if (!isData) return `${text} = ${value} (${hex})`;
  const size = Math.min(
    architecture.wordBytes,
    2 ** Math.floor(Math.log2(map.roomAt(Number(value)) * architecture.unitBytes)),
  );
  const held = architecture.integerOf(architecture.readSome(Number(value), size));
  return `${text} = ${hex}, which holds ${formatNumber(held, 8 * size, size < 4 ? 'u' : 'd')} (${toHex(held)})`;
}
