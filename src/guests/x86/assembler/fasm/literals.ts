// Integers and floating-point numbers, as they are written.
import { SourceError } from '../../../../asm/diagnostics.js';
import { FLOAT_FORMATS, encodeReal, parseReal } from '../core/index.js';
import { Reader } from '../core/word-reader.js';

const NUMBER = /^(?:(?:0x|\$)(?<x>[\da-f]*)|(?<h>\d[\da-f]*)h|(?<b>[01]+)b|(?<o>[0-7]+)o|(?<d>\d+)d?)$/;

export function parseNumber(token: string): bigint | undefined {
  if (token[0] > '9' || token === '$') return undefined;
  if (/^\d+$/.test(token)) return BigInt(token);
  const digits = NUMBER.exec(token.toLowerCase().replace(/(?<=.)[_']/g, ''))?.groups;
  if (digits === undefined) return undefined;
  const { x, h, b, o, d } = digits;
  return BigInt(d ?? (b !== undefined ? `0b${b}` : o !== undefined ? `0o${o}` : `0x0${x ?? h}`));
}

/** Gives its bits for a size in bytes. */
export type Float = (size: number) => bigint;

/** Reads a floating-point number, with its signs, if one comes next. */
export function readFloat(reader: Reader): Float | undefined {
  let [ahead, negative] = [0, false];
  for (; reader.peek(ahead) === '-' || reader.peek(ahead) === '+'; ahead++)
    negative = negative !== (reader.peek(ahead) === '-');
  let text = reader.peek(ahead++) ?? '';
  if (!/^\d+(\.\d*(e\d*)?f?|e\d*f?|f)$/i.test(text)) return undefined;
  if (/e$/i.test(text)) text += `${reader.peek(ahead++)}${reader.peek(ahead++)}`;
  const real = parseReal(text.replace(/f$/i, ''));
  if (real === undefined) return undefined;
  reader.position += ahead;
  return (size) => {
    const format = size > 1 ? FLOAT_FORMATS[size] : undefined;
    if (format === undefined) throw new SourceError(`a floating-point number cannot have ${8 * size} bits`);
    const { bits, overflow } = encodeReal(real, negative, format);
    if (overflow) throw new SourceError(`${text} is too large for ${8 * size} bits`);
    return bits;
  };
}
