// The command `x`.

import { formatColumns, leftAligned } from '../../measure/columns.js';
import { hexBytes } from '../../os/bytes.js';
import type { Debugger } from '../debugger.js';
import { MAX_SHOWN_ROWS } from '../inspector.js';
import { mistake } from '../mistake.js';
import { formatAddress, hexDigits } from '../numbers.js';
import { countOf, required } from './command.js';
import type { Shell } from './shell.js';
import { listInstructions } from './text.js';
import { formatNumber, stringAt } from './values.js';

const ROW_BYTES = 16;
const DUMPED_BYTES = 4 * ROW_BYTES;
const SIZES: Record<string, number> = { b: 1, h: 2, w: 4, g: 8 };

export function examine(shell: Shell, text: string, letters: string): void {
  const { session } = shell;
  const [, digits, rest] = /^(\d*)(.*)$/.exec(letters)!;
  const sizeLetter = [...rest].find((letter) => letter in SIZES);
  const format = rest.replace(sizeLetter ?? '', '') || 'x';
  const address = session.evaluateAddress(required(text, 'an address: x/8x LABEL'));
  const count = countOf(digits, 1);
  if (count > MAX_SHOWN_ROWS) throw mistake(`x shows ${MAX_SHOWN_ROWS} values at most`);
  // It throws where there is no memory.
  session.architecture.read(address, 1);
  const size = sizeLetter ? SIZES[sizeLetter] : format === 'c' ? 1 : session.architecture.wordBytes;

  if (letters === '') shell.printAll(listRows(session, address, DUMPED_BYTES, besideText, leftAligned));
  else if (format === 'i') shell.printAll(listInstructions(session.disassemble({ address, count })));
  else if (format === 's') shell.printAll(listStrings(session, address, count));
  else shell.printAll(listNumbers(session, address, count, size, format));
}

function titleOf({ map }: Debugger, address: number): string {
  const label = map.labelAt(address);
  return `${formatAddress(address)}${label === undefined ? '' : ` <${label}>`}:`;
}

function besideText(row: Uint8Array): string[] {
  return [hexBytes(row).padEnd(3 * ROW_BYTES - 1), String.fromCharCode(...row).replace(/[^ -~]/g, '.')];
}

function* listStrings(session: Debugger, start: number, count: number): Iterable<string> {
  for (let address = start, done = 0; done < count; done++) {
    const { text, length } = stringAt(session, address);
    yield `${titleOf(session, address)} ${text}`;
    address += Math.ceil(length / session.architecture.unitBytes);
  }
}

function listNumbers(session: Debugger, address: number, count: number, size: number, format: string): string[] {
  const cellOf = (bytes: Uint8Array): string => {
    if (bytes.length < size) return '';
    const value = session.architecture.integerOf(bytes);
    return format === 'x' ? `0x${hexDigits(value, 2 * size)}` : formatNumber(value, 8 * size, format);
  };
  const cellsOf = (row: Uint8Array): string[] =>
    Array.from({ length: ROW_BYTES / size }, (_, index) => cellOf(row.subarray(index * size, (index + 1) * size)));
  return listRows(session, address, count * size, cellsOf, (rows) => formatColumns(rows, ['left']).split('\n'));
}

/** Says so if the memory ends early. */
function listRows(
  session: Debugger,
  address: number,
  length: number,
  cellsOf: (row: Uint8Array) => string[],
  layOut: (rows: string[][]) => string[],
): string[] {
  const { unitBytes } = session.architecture;
  const bytes = session.architecture.readSome(address, length);
  const rows: string[][] = [];
  for (let offset = 0; offset < bytes.length; offset += ROW_BYTES) {
    const cells = cellsOf(bytes.subarray(offset, offset + ROW_BYTES));
    if (cells[0] !== '') rows.push([titleOf(session, address + offset / unitBytes), ...cells]);
  }
  const gap = bytes.length < length ? [`No memory is at ${formatAddress(address + bytes.length / unitBytes)}.`] : [];
  return [...layOut(rows), ...gap];
}
