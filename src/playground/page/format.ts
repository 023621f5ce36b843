import type { Place } from '../../debug/views.js';

const PREFIXES = ['', ' thousand', ' million', ' billion'];

export function hex(value: number, digits = 8): string {
  return value.toString(16).padStart(digits, '0');
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/** Such as `1.25 billion`. */
export function roughly(value: number): string {
  const rounded = Number(value.toPrecision(3));
  const power = Math.min(PREFIXES.length - 1, Math.floor(Math.log10(Math.max(1, rounded)) / 3));
  return `${(rounded / 1000 ** power).toPrecision(3)}${PREFIXES[power]}`;
}

/** `file` is the one in the editor, whose name goes without saying. */
export function describePlace({ address, symbol, source }: Place, file: string): string {
  if (source) return source.file === file ? `line ${source.line}` : `${source.file}:${source.line}`;
  return symbol ?? `0x${hex(address)}`;
}
