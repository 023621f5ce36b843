export const TEXT = 0x400000;
export const CODE_OFFSET = 0x200;
export const DATA = 0x410000;
export const DATA_SIZE = 0x40000;
export const DATA_TEXT = 'initial data';

export const DATA_OFFSET = 0x240;
const SYMBOLS_OFFSET = 0x280;
const NAMES_OFFSET = 0x300;
const SECTIONS_OFFSET = 0x340;
const DYNAMIC_OFFSET = 0x440;
const FILE_SIZE = 0x460;
const NAMES = '\0.text\0main\0label\0';

/** A small executable: 64 bytes of code with a function `main` and a `label`, and a data segment that is mostly zeros. */
export function buildElf({ wordSize = 4, bigEndian = false, machine = 8, type = 2, base = TEXT, ...more } = {}) {
  const bytes = new Uint8Array(FILE_SIZE);
  const view = new DataView(bytes.buffer);
  const is32 = wordSize === 4;
  const code = base + CODE_OFFSET;

  /** The format has a character for each value: its size in bytes, or `w` for a word. */
  function put(offset, format, values) {
    [...format].forEach((kind, i) => {
      const size = kind === 'w' ? wordSize : Number(kind);
      if (size === 8) view.setBigUint64(offset, BigInt(values[i]), !bigEndian);
      else view[`setUint${8 * size}`](offset, values[i], !bigEndian);
      offset += size;
    });
  }

  const headers = [
    { type: 1, flags: 5, offset: 0, address: base, fileSize: DATA_OFFSET, memorySize: DATA_OFFSET },
    {
      type: 1,
      flags: 6,
      offset: DATA_OFFSET,
      address: base + DATA - TEXT,
      fileSize: 12,
      memorySize: DATA_SIZE,
      ...more.data,
    },
    ...(more.headers ?? []),
    ...(more.dynamic ? [{ type: 2, offset: DYNAMIC_OFFSET, fileSize: 4 * wordSize }] : []),
  ];
  const [headerSize, programHeaderSize, sectionSize, symbolSize] = is32 ? [52, 32, 40, 16] : [64, 56, 64, 24];
  bytes.set([0x7f, 0x45, 0x4c, 0x46, is32 ? 1 : 2, bigEndian ? 2 : 1, 1]);
  put(16, '224www4', [type, machine, 1, more.entry ?? code, headerSize, SECTIONS_OFFSET, 0x1004]);
  put(headerSize - 12, '222222', [
    headerSize,
    programHeaderSize,
    headers.length,
    sectionSize,
    more.stripped ? 0 : 4,
    3,
  ]);
  headers.forEach(({ type, flags = 0, offset = 0, address = 0, fileSize = 0, memorySize = 0 }, i) => {
    const place = [offset, address, address, fileSize, memorySize];
    put(
      headerSize + i * programHeaderSize,
      is32 ? '4wwwww4' : '44wwwww',
      is32 ? [type, ...place, flags] : [type, flags, ...place],
    );
  });

  put(SECTIONS_OFFSET + sectionSize, '44wwww4', [1, 1, 6, code, CODE_OFFSET, 64, 0]);
  put(SECTIONS_OFFSET + 2 * sectionSize, '44wwww4', [0, 2, 0, 0, SYMBOLS_OFFSET, 3 * symbolSize, 3]);
  put(SECTIONS_OFFSET + 3 * sectionSize, '44wwww4', [0, 3, 0, 0, NAMES_OFFSET, NAMES.length, 0]);
  [
    [NAMES.indexOf('main'), code, 16, 0x12],
    [NAMES.indexOf('label'), code + 32, 0, 0],
  ].forEach(([name, address, size, info], i) => {
    const values = is32 ? [name, address, size, info, 0, 1] : [name, info, 0, 1, address, size];
    put(SYMBOLS_OFFSET + (i + 1) * symbolSize, is32 ? '4ww112' : '4112ww', values);
  });
  if (more.dynamic) put(DYNAMIC_OFFSET, 'ww', more.dynamic);
  bytes.set(Buffer.from(NAMES), NAMES_OFFSET);
  bytes.set(Buffer.from(DATA_TEXT), DATA_OFFSET);
  return bytes;
}
