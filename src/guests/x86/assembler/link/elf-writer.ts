// A static executable: headers, segments, and then what only tools read.
import { PAGE_SIZE } from '../../../../machine/guest-memory.js';
import { alignUp } from '../../../../os/alignment.js';
import { ElfType, SegmentFlag, SegmentType } from '../../../../os/elf/elf.js';
import { EM_386, EM_X86_64 } from '../../../../os/elf/machines.js';
import { ByteWriter } from './byte-writer.js';
import type { ElfLayout, LoadSegment } from './elf-layout.js';
import type { OutputSection } from './output-section.js';
import type { Label } from './source-map.js';

const MACHINES: Record<number, number> = { 4: EM_386, 8: EM_X86_64 };
const BINDINGS = { local: 0, global: 1, weak: 2 };
const SYMBOL_TYPES = { object: 1, function: 2 };
const ABSOLUTE_SECTION = 0xfff1;

enum SectionType {
  Program = 1,
  Symbols = 2,
  Strings = 3,
  NoBits = 8,
}

enum SectionFlag {
  Write = 1,
  Allocate = 2,
  Execute = 4,
}

export interface ElfContents extends ElfLayout {
  wordSize: 4 | 8;
  entry: number;
  labels: (Label & { size: number })[];
  /** The stack's rights, if the program states them. */
  stackFlags: number | undefined;
  /** Where the file's own headers are mapped, if they are. */
  headerAddress: number | undefined;
}

interface ProgramHeader {
  type: number;
  flags: number;
  offset: number;
  address: number;
  fileSize: number;
  memorySize: number;
}

interface SectionHeader {
  name: string;
  type: SectionType;
  offset: number;
  size: number;
  flags?: number;
  address?: number;
  link?: number;
  info?: number;
  alignment?: number;
  entrySize?: number;
}

export function writeElf(contents: ElfContents, debugSections: [string, Uint8Array][] = []): Uint8Array {
  const { wordSize, segments, stackFlags, headerAddress } = contents;
  const [headerSize, programHeaderSize, sectionHeaderSize] = wordSize === 4 ? [52, 32, 40] : [64, 56, 64];
  const file = new ByteWriter(wordSize);
  const count = segments.length + Number(stackFlags !== undefined) + Number(headerAddress !== undefined);
  file.skip(headerSize + count * programHeaderSize);

  const programHeaders: ProgramHeader[] = [];
  const empty = { offset: 0, address: 0, fileSize: 0, memorySize: 0 };
  if (headerAddress !== undefined) {
    const sizes = { fileSize: file.length, memorySize: file.length };
    programHeaders.push({
      type: SegmentType.Load,
      flags: SegmentFlag.Read,
      offset: 0,
      address: headerAddress,
      ...sizes,
    });
  }
  const sectionHeaders: SectionHeader[] = [];
  for (const segment of segments) programHeaders.push(writeSegment(file, segment, sectionHeaders));
  if (stackFlags !== undefined) programHeaders.push({ ...empty, type: SegmentType.GnuStack, flags: stackFlags });

  const addSection = (name: string, type: SectionType, bytes: Uint8Array, more?: Partial<SectionHeader>): void => {
    file.skip(alignUp(file.length, wordSize) - file.length);
    sectionHeaders.push({ name, type, offset: file.length, size: bytes.length, ...more });
    file.append(bytes);
  };
  for (const [name, bytes] of debugSections) addSection(name, SectionType.Program, bytes);
  const { table, names, firstGlobal } = symbolTable(contents);
  const symbolFields = { link: sectionHeaders.length + 2, info: firstGlobal, entrySize: wordSize === 4 ? 16 : 24 };
  addSection('.symtab', SectionType.Symbols, table, { ...symbolFields, alignment: wordSize });
  addSection('.strtab', SectionType.Strings, names);
  const sectionNames = new ByteWriter(wordSize).put(1, 0);
  const nameOffsets = [...sectionHeaders.map(({ name }) => name), '.shstrtab'].map((name) => sectionNames.string(name));
  addSection('.shstrtab', SectionType.Strings, sectionNames.bytes);

  file.skip(alignUp(file.length, wordSize) - file.length);
  const sectionsOffset = file.skip(sectionHeaderSize);
  sectionHeaders.forEach((header, index) => {
    const { type, flags = 0, address = 0, offset, size, link = 0, info = 0, alignment = 1, entrySize = 0 } = header;
    file.put(4, nameOffsets[index], type).words(flags, address, offset, size);
    file.put(4, link, info).words(alignment, entrySize);
  });

  const head = new ByteWriter(wordSize).append([0x7f, 0x45, 0x4c, 0x46, wordSize / 4, 1, 1]);
  head.skip(9);
  head.put(2, ElfType.Executable, MACHINES[wordSize]).put(4, 1).words(contents.entry, headerSize, sectionsOffset);
  head.put(4, 0).put(2, headerSize, programHeaderSize, count);
  head.put(2, sectionHeaderSize, sectionHeaders.length + 1, sectionHeaders.length);
  for (const { type, flags, offset, address, fileSize, memorySize } of programHeaders) {
    head.put(4, type, ...(wordSize === 8 ? [flags] : [])).words(offset, address, address, fileSize, memorySize);
    head.put(4, ...(wordSize === 4 ? [flags] : [])).words(type === SegmentType.Load ? PAGE_SIZE : 16);
  }
  file.bytes.set(head.bytes);
  return file.bytes;
}

function writeSegment(file: ByteWriter, { flags, sections }: LoadSegment, headers: SectionHeader[]): ProgramHeader {
  const { address } = sections[0];
  // A page is mapped whole, so the offset and the address must agree within one.
  file.skip((((address - file.length) % PAGE_SIZE) + PAGE_SIZE) % PAGE_SIZE);
  const fileSize = (sections.findLast(({ nobits }) => !nobits)?.end ?? address) - address;
  const offset = file.skip(fileSize);
  for (const section of sections) {
    const { name, nobits, size, alignment, writable, executable } = section;
    const at = offset + section.address - address;
    section.copyTo(file.bytes, at);
    headers.push({
      ...{ name, offset: Math.min(at, file.length), size, address: section.address, alignment },
      type: nobits ? SectionType.NoBits : SectionType.Program,
      flags: SectionFlag.Allocate | (writable ? SectionFlag.Write : 0) | (executable ? SectionFlag.Execute : 0),
    });
  }
  return { type: SegmentType.Load, flags, offset, address, fileSize, memorySize: sections.at(-1)!.end - address };
}

function symbolTable({ wordSize, labels, segments }: ElfContents): {
  table: Uint8Array;
  names: Uint8Array;
  firstGlobal: number;
} {
  const written: OutputSection[] = segments.flatMap(({ sections }) => sections);
  const indexOf = new Map(written.flatMap(({ parts }, index) => parts.map((part) => [part, index + 1] as const)));
  const locals = labels.filter(({ symbol }) => symbol.binding === 'local');
  const [table, names] = [new ByteWriter(wordSize), new ByteWriter(wordSize).put(1, 0)];
  table.skip(wordSize === 4 ? 16 : 24);
  for (const { symbol, section, address, size } of [
    ...locals,
    ...labels.filter(({ symbol }) => symbol.binding !== 'local'),
  ]) {
    table.put(4, names.string(symbol.name));
    if (wordSize === 4) table.words(address, size);
    table.put(1, (BINDINGS[symbol.binding] << 4) | (symbol.type ? SYMBOL_TYPES[symbol.type] : 0), 0);
    table.put(2, indexOf.get(section) ?? ABSOLUTE_SECTION);
    if (wordSize === 8) table.words(address, size);
  }
  return { table: table.bytes, names: names.bytes, firstGlobal: locals.length + 1 };
}
