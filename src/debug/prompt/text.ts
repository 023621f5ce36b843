// Views as lines for a terminal. The shell makes them printable.

import { shorten } from '../../asm/excerpt.js';
import { counted } from '../../asm/wording.js';
import { formatAddress, hexDigits } from '../numbers.js';
import type { Breakpoint, InstructionView, Place, SourcePosition } from '../views.js';

const MAX_SOURCE_SHOWN = 160;
const TAB_WIDTH = 8;

export function describePlace({ address, symbol, source }: Place): string {
  return `${formatAddress(address)}${symbol ? ` <${symbol}>` : ''}${source ? ` at ${source.file}:${source.line}` : ''}`;
}

export function sourceLine({ line, text }: Pick<SourcePosition, 'line' | 'text'>, marks = ''): string {
  const expand = (_: string, before: string): string => before + ' '.repeat(TAB_WIDTH - (before.length % TAB_WIDTH));
  return `${marks.padEnd(3)}${String(line).padStart(4)} | ${shorten(text, MAX_SOURCE_SHOWN).replace(/([^\t]*)\t/g, expand)}`.trimEnd();
}

export function marksOf(isCurrent: boolean, hasBreakpoint: boolean): string {
  return `${hasBreakpoint ? '*' : ' '}${isCurrent ? '=>' : '  '}`;
}

/** Each instruction, with its labels above it and its source line beside it. */
export function listInstructions(instructions: InstructionView[], withSource = true): string[] {
  const widest = (of: (instruction: InstructionView) => string): number =>
    instructions.reduce((width, instruction) => Math.max(width, of(instruction).length), 0);
  const [addresses, codes, texts] = [
    widest(({ address }) => formatAddress(address)),
    widest(({ code }) => code),
    widest(({ text }) => text),
  ];
  return instructions.flatMap(
    ({ address, code, text, labels, source, startsLine, isCurrent, hasBreakpoint }, index) => {
      const beside =
        withSource && source && (startsLine || index === 0)
          ? `${source.line}: ${shorten(source.text.trim(), MAX_SOURCE_SHOWN)}`
          : '';
      const columns = [
        formatAddress(address).padStart(addresses),
        code.padEnd(codes),
        text.padEnd(texts),
        beside && `| ${beside}`,
      ];
      const row = `${marksOf(isCurrent, hasBreakpoint)} ${columns.join('  ')}`.trimEnd();
      return withSource ? [...labels.map((label) => `${label}:`), row] : row;
    },
  );
}

export function describeBreakpoint({ id, kind, what, places, length, condition, isTemporary }: Breakpoint): string {
  const others = places.length > 1 ? `, and ${counted(places.length - 1, 'more place')}` : '';
  const watched = `${{ code: '', change: 'changes', read: 'reads', access: 'reads and writes' }[kind]} of ${what}`;
  const subject =
    kind === 'code' ? describePlace(places[0]) + others : watched + (length ? `, ${counted(length, 'byte')}` : '');
  const title = kind !== 'code' ? 'Watchpoint' : isTemporary ? 'Temporary breakpoint' : 'Breakpoint';
  return `${title} ${id}: ${subject}${condition ? `, if ${condition}` : ''}`;
}

/** In C's manner. */
export function escapeBytes(bytes: Iterable<number>): string {
  const named: Record<number, string> = { 9: '\\t', 10: '\\n', 13: '\\r', 34: '\\"', 92: '\\\\' };
  const escape = (byte: number): string =>
    named[byte] ?? (byte >= 32 && byte < 127 ? String.fromCharCode(byte) : `\\x${hexDigits(byte, 2)}`);
  return Array.from(bytes, escape).join('');
}
