// What DOS needs to know of a flat program whose sections are segments.
import type { DosExecutable } from '../../pc/dos/executable.js';
import type { Expression } from '../core/expression.js';
import type { DosStart } from '../core/object-file.js';
import { PARAGRAPH, type Section } from '../core/section.js';
import type { FlatLayout } from './flat-layout.js';

export function dosExecutable(
  { code, data, stack }: DosStart,
  entry: number,
  bytes: Uint8Array,
  layout: FlatLayout,
): DosExecutable {
  const segmentOf = ({ loadAddress, address }: Section): number => Math.floor((loadAddress - address) / PARAGRAPH);
  const parts = layout.sections.flatMap((section) => section.parts);
  const paragraphs = new Set<unknown>(parts.map(({ paragraph }) => paragraph));
  const holdsSegment = (value: Expression): boolean =>
    typeof value === 'object' && value.kind === 'sum' && value.terms.some(({ base }) => paragraphs.has(base));
  return {
    bytes,
    extraBytes: parts.reduce((most, { loadAddress, length }) => Math.max(most, loadAddress + length - bytes.length), 0),
    relocations: parts.flatMap(({ fixups, loadAddress }) =>
      fixups
        .filter(({ expression }) => holdsSegment(expression))
        .map(({ fragment, offset }) => loadAddress + fragment.end + offset),
    ),
    entry: { segment: segmentOf(code), offset: entry },
    stack: stack && { segment: segmentOf(stack), offset: (stack.address + stack.length) & 0xffff },
    dataSegment: data && segmentOf(data),
  };
}
