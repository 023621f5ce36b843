import { littleEndian } from './bytes.js';

const PAGE = 4096;
const PT_LOAD = 1;
const PT_GNU_STACK = 0x6474e551;
const FLAGS = { r: 4, w: 2, x: 1 };

/** A static Linux executable. A segment is `{ address, rights, bytes, size }`, and starts at a page. */
export function executable(bits, entry, segments) {
  const word = bits / 8;
  const [headerSize, entrySize] = bits === 64 ? [64, 56] : [52, 32];
  const fields = (size, ...values) => values.flatMap((value) => littleEndian(value, size));
  const programHeader = (type, rights, offset, address, fileSize, size) => {
    const flags = [...rights].reduce((sum, right) => sum | FLAGS[right], 0);
    const extent = fields(word, offset, address, address, fileSize, size);
    return bits === 64
      ? [...fields(4, type, flags), ...extent, ...fields(8, PAGE)]
      : [...fields(4, type), ...extent, ...fields(4, flags, PAGE)];
  };

  const header = [
    ...[0x7f, 0x45, 0x4c, 0x46, bits / 32, 1, 1, ...Array(9).fill(0)],
    ...fields(2, 2, bits === 64 ? 62 : 3),
    ...fields(4, 1),
    ...fields(word, entry, headerSize, 0),
    ...fields(4, 0),
    ...fields(2, headerSize, entrySize, segments.length + 1, 0, 0, 0),
    // Without this, Linux makes all of a 32-bit program's memory executable.
    ...programHeader(PT_GNU_STACK, 'rw', 0, 0, 0, 0),
  ];
  const contents = [];
  let end = PAGE;
  for (const { address, rights, bytes = [], size = bytes.length } of segments) {
    header.push(...programHeader(PT_LOAD, rights, end, address, bytes.length, size));
    contents.push([bytes, end]);
    end += Math.ceil(bytes.length / PAGE) * PAGE;
  }
  const file = Buffer.alloc(end);
  for (const [bytes, offset] of [[header, 0], ...contents]) file.set(bytes, offset);
  return file;
}
