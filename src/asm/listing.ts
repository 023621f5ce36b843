import { hex32 } from '../machine/errors.js';
import { hexBytes } from '../os/bytes.js';
import { printable } from './excerpt.js';
import { shownText } from './origin.js';
import type { AssembledProgram, ProgramSymbol, Segment, SourceLine } from './program.js';

const DATA_BYTES_PER_ROW = 8;
const CONTENT_WIDTH = 44;

export type LabelAt = (address: number) => string | undefined;

export interface ListedInstruction {
  length: number;
  /** The machine code, in the guest's usual notation. */
  code: string;
  text: string;
}

/** Decodes the instruction at `offset`, or returns undefined where the segment holds data. */
export type ListingDisassembler = (segment: Segment, offset: number, labelAt: LabelAt) => ListedInstruction | undefined;

/** The lines of a listing: addresses, code and data, each beside the source line that made it. */
export function* formatListing(program: AssembledProgram, disassemble: ListingDisassembler): Iterable<string> {
  const symbols = byAddress(program.symbols);
  const names = new Map(symbols.toReversed().map(({ address, name }) => [address, name]));
  const labelAt = (address: number): string | undefined => names.get(address);
  let nextSymbol = 0;
  let shownLine: SourceLine | undefined;

  function* labelsUpTo(address: number): Iterable<string> {
    for (; nextSymbol < symbols.length && symbols[nextSymbol].address <= address; nextSymbol++) {
      yield `${hex32(symbols[nextSymbol].address)} ${printable(symbols[nextSymbol].name)}:`;
    }
  }

  for (const segment of program.segments) {
    yield* labelsUpTo(segment.address - 1);
    yield `${segment.section}, ${segment.bytes.length} bytes at ${hex32(segment.address)}`;
    for (let offset = 0; offset < segment.bytes.length;) {
      const address = segment.address + offset;
      yield* labelsUpTo(address);
      const line = program.lineAt(address);
      const instruction = disassemble(segment, offset, labelAt);
      const nextLabel = symbols[nextSymbol]?.address ?? Infinity;
      const length = instruction?.length ?? dataRowLength(program, segment, offset, nextLabel);
      const content = instruction
        ? `${instruction.code}  ${printable(instruction.text)}`
        : hexBytes(segment.bytes.subarray(offset, offset + length));
      const source = line === undefined || sameLine(line, shownLine) ? '' : describeLine(line);
      yield `${hex32(address)}   ${content.padEnd(CONTENT_WIDTH)} ${source}`.trimEnd();
      shownLine = line;
      offset += length;
    }
  }
  yield* labelsUpTo(Infinity);
}

/** One line for each symbol, by address. */
export function formatSymbols(program: AssembledProgram): string[] {
  return byAddress(program.symbols).map(({ address, global, name, file }) =>
    printable(`${hex32(address)}  ${global ? 'global' : 'local '}  ${name.padEnd(24)} ${file}`),
  );
}

function byAddress(symbols: readonly ProgramSymbol[]): ProgramSymbol[] {
  return symbols.toSorted((a, b) => a.address - b.address);
}

/** A row of data ends where another statement or a label begins. */
function dataRowLength(program: AssembledProgram, segment: Segment, offset: number, nextLabel: number): number {
  const address = segment.address + offset;
  const most = Math.min(DATA_BYTES_PER_ROW, segment.bytes.length - offset, nextLabel - address);
  const line = program.lineAt(address);
  let length = 1;
  while (length < most && sameLine(line, program.lineAt(address + length))) length++;
  return length;
}

function sameLine(a: SourceLine | undefined, b: SourceLine | undefined): boolean {
  return a?.line === b?.line && a?.file === b?.file;
}

function describeLine(line: SourceLine): string {
  return `# ${printable(line.file)}:${line.line}: ${shownText(line)}`;
}
