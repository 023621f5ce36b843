// DOS's MZ format.

import { RejectedError } from '../../../../machine/errors.js';

export const PARAGRAPH = 16;

/** `segment` counts paragraphs from the start of the load module. */
export interface FarAddress {
  segment: number;
  offset: number;
}

export interface DosExecutable {
  /** The load module: all segments, each where its paragraph says. */
  bytes: Uint8Array;
  /** Space needed after it, such as a stack that has no bytes in the module. */
  extraBytes: number;
  /** Offsets in the module of the words that hold a segment, to which loading adds the module's own. */
  relocations: number[];
  entry: FarAddress;
  /** Without one, the stack is 64 KiB after the program. */
  stack?: FarAddress;
  /** DS starts here, if given, and not at the program segment prefix. */
  dataSegment?: number;
}

const MAGIC = 0x5a4d;
const PAGE_BYTES = 512;
const FIXED_HEADER_BYTES = 28;
const RELOCATION_BYTES = 4;
const NEW_HEADER_POINTER = 0x3c;

/** The header's words. */
enum Field {
  Magic,
  BytesInLastPage,
  Pages,
  Relocations,
  HeaderParagraphs,
  MinimumExtra,
  MaximumExtra,
  Ss,
  Sp,
  Checksum,
  Ip,
  Cs,
  RelocationTable,
}

export function parseExecutable(file: Uint8Array): DosExecutable {
  const malformed = (cause: string): RejectedError =>
    new RejectedError('malformed-executable', `the DOS executable is malformed: ${cause}`);
  if (file.length < FIXED_HEADER_BYTES) throw malformed('it ends within its header');
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  if (isForWindows(view)) throw new RejectedError('not-executable', 'this is a Windows program, not one for DOS');
  const field = (index: Field): number => view.getUint16(2 * index, true);

  const start = field(Field.HeaderParagraphs) * PARAGRAPH;
  const end = (field(Field.Pages) - 1) * PAGE_BYTES + (field(Field.BytesInLastPage) || PAGE_BYTES);
  if (start >= Math.min(end, file.length)) throw malformed('it has nothing after its header');
  const table = field(Field.RelocationTable);
  const count = field(Field.Relocations);
  if (count > 0 && table + count * RELOCATION_BYTES > file.length) throw malformed('it ends within its relocations');

  // As in DOS, a file may be shorter than its header says.
  const bytes = file.subarray(start, end);
  const relocations = Array.from({ length: count }, (_, index) => {
    const at = table + index * RELOCATION_BYTES;
    return view.getUint16(at + 2, true) * PARAGRAPH + view.getUint16(at, true);
  });
  if (relocations.some((offset) => offset + 2 > bytes.length)) throw malformed('a relocation lies outside the program');
  return {
    bytes,
    extraBytes: field(Field.MinimumExtra) * PARAGRAPH,
    relocations,
    entry: { segment: field(Field.Cs), offset: field(Field.Ip) },
    stack: { segment: field(Field.Ss), offset: field(Field.Sp) },
  };
}

function isForWindows(view: DataView): boolean {
  if (view.byteLength < NEW_HEADER_POINTER + 4) return false;
  const header = view.getUint32(NEW_HEADER_POINTER, true);
  const PE = 0x4550;
  return header + 4 <= view.byteLength && view.getUint32(header, true) === PE;
}

/** The stack, and the space that the program needs after its module with that stack. */
export function stackOf({ bytes, extraBytes, stack }: DosExecutable): FarAddress & { extraBytes: number } {
  if (stack) return { ...stack, extraBytes };
  const segment = Math.ceil((bytes.length + extraBytes) / PARAGRAPH);
  return { segment, offset: 0xfffe, extraBytes: segment * PARAGRAPH + 0x1_0000 - bytes.length };
}

export function formatExecutable(executable: DosExecutable): Uint8Array {
  const { bytes, relocations, entry } = executable;
  const stack = stackOf(executable);
  const paragraphs = Math.ceil((FIXED_HEADER_BYTES + relocations.length * RELOCATION_BYTES) / PARAGRAPH);
  const file = new Uint8Array(paragraphs * PARAGRAPH + bytes.length);
  const view = new DataView(file.buffer);
  const fields: [Field, number][] = [
    [Field.Magic, MAGIC],
    [Field.BytesInLastPage, file.length % PAGE_BYTES],
    [Field.Pages, Math.ceil(file.length / PAGE_BYTES)],
    [Field.Relocations, relocations.length],
    [Field.HeaderParagraphs, paragraphs],
    [Field.MinimumExtra, Math.ceil(stack.extraBytes / PARAGRAPH)],
    [Field.MaximumExtra, 0xffff],
    [Field.Ss, stack.segment],
    [Field.Sp, stack.offset],
    [Field.Ip, entry.offset],
    [Field.Cs, entry.segment],
    [Field.RelocationTable, FIXED_HEADER_BYTES],
  ];
  for (const [index, value] of fields) view.setUint16(2 * index, value, true);
  relocations.forEach((offset, index) => {
    const at = FIXED_HEADER_BYTES + index * RELOCATION_BYTES;
    view.setUint16(at, offset % PARAGRAPH, true);
    view.setUint16(at + 2, Math.floor(offset / PARAGRAPH), true);
  });
  file.set(bytes, paragraphs * PARAGRAPH);
  return file;
}
