import { assembleMips } from '../../src/guests/mips/assembler/index.js';

const PAGE = 4096;
const HEADER_SIZE = 52;
const PROGRAM_HEADER_SIZE = 32;
const MIPS32R2_O32 = 0x70001000;
const PT_MIPS_ABIFLAGS = 0x70000003;
const ABI_FLAGS = 0x200;
const FIRST_DATA = 0x10010000;

/** A Linux executable made by Hotblock's own assembler, with delay slots. It starts at its first instruction. */
export function linuxExecutable(source, { bigEndian = false, flags = MIPS32R2_O32, wideFloats = false } = {}) {
  const program = assembleMips([{ name: 'test.s', text: source }], { bigEndian, delayedBranches: true });
  const sections = ['text', 'data'].flatMap((name) => {
    const segments = program.segments.filter(({ section }) => section === name);
    if (segments.length === 0) return [];
    const start = Math.min(segments[0].address & -PAGE, FIRST_DATA);
    const end = Math.max(segments.at(-1).address + segments.at(-1).bytes.length, name === 'data' ? program.dataEnd : 0);
    return [{ segments, start, size: Math.ceil((end - start) / PAGE) * PAGE }];
  });

  const file = new Uint8Array(sections.reduce((size, section) => size + section.size, PAGE));
  const view = new DataView(file.buffer);
  const put = (size, at, values) =>
    values.forEach((value, index) => view[`setUint${8 * size}`](at + size * index, value, !bigEndian));
  file.set([0x7f, 0x45, 0x4c, 0x46, 1, bigEndian ? 2 : 1, 1]);
  put(2, 16, [2, 8]);
  put(4, 20, [1, program.segments[0].address, HEADER_SIZE, 0, flags]);
  put(2, 40, [HEADER_SIZE, PROGRAM_HEADER_SIZE, sections.length + 1]);
  put(4, HEADER_SIZE + sections.length * PROGRAM_HEADER_SIZE, [PT_MIPS_ABIFLAGS, ABI_FLAGS, 0, 0, 24, 24, 4, 8]);
  file.set([32, 2, 1, wideFloats ? 2 : 1, 0, wideFloats ? 6 : 1], ABI_FLAGS + 2);
  let offset = PAGE;
  sections.forEach(({ segments, start, size }, index) => {
    put(4, HEADER_SIZE + index * PROGRAM_HEADER_SIZE, [1, offset, start, start, size, size, 7, PAGE]);
    for (const { address, bytes } of segments) file.set(bytes, offset + address - start);
    offset += size;
  });
  return file;
}
