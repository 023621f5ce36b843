// An ELF file that describes a program which came from source. It is for GDB to read, not to be run.

import type { Debugger } from '../debugger.js';
import { debugSections } from './dwarf.js';
import { functionsOf } from './functions.js';
import { Writer } from './writer.js';

const Machine = { I386: 3, Mips: 8, X86_64: 62 };
const SectionType = { Data: 1, Symbols: 2, Strings: 3 };
const Flag = { Write: 1, Allocate: 2, Execute: 4 };
const EXECUTABLE = 2;
const MIPS32R2_O32 = 0x70001000;
const [GLOBAL, FUNCTION] = [0x10, 2];
const ABSOLUTE = 0xfff1;
/** Sections beyond these have no header, and their labels count as absolute. */
const MAX_SECTIONS = 1000;

interface Section {
  name: string;
  type: number;
  bytes: ArrayLike<number>;
  flags?: number;
  address?: number;
  link?: number;
  info?: number;
  entrySize?: number;
}

export function symbolFile(session: Debugger, bits: number, pathOf: (file: string) => string): Uint8Array {
  const { architecture, machine, target, map } = session;
  const format = { wordBytes: bits === 64 ? 8 : 4, isBigEndian: target.isBigEndian };
  const functions = functionsOf(session);
  const code = new Set(architecture.sourceSpans().map(({ from }) => from));
  const loaded = machine.program.assembled!.segments.slice(0, MAX_SECTIONS).map(({ section, address, bytes }) => ({
    ...{ name: section.replace(/^\.?/, '.'), type: SectionType.Data, address, bytes },
    flags: Flag.Allocate | (code.has(address) ? Flag.Execute : Flag.Write),
  }));

  const names = new Writer(format).text('');
  const nameOf = (name: string): number => {
    const offset = names.bytes.length;
    names.text(name);
    return offset;
  };
  const symbols = new Writer(format);
  const addSymbol = (name: number, address: number, size: number, info: number, section: number): void => {
    if (format.wordBytes === 4) symbols.integer(4, name, address, size).byte(info, 0).integer(2, section);
    else symbols.integer(4, name).byte(info, 0).integer(2, section).word(address, size);
  };
  addSymbol(0, 0, 0, 0, 0);
  const entrySize = symbols.bytes.length;
  const sizes = new Map(functions.map(({ name, from, to }) => [name, to - from]));
  for (const { name, address } of map.symbols) {
    const section =
      loaded.findIndex((each) => address >= each.address && address < each.address + each.bytes.length) + 1;
    addSymbol(
      nameOf(name),
      address,
      sizes.get(name) ?? 0,
      GLOBAL | (sizes.has(name) ? FUNCTION : 0),
      section || ABSOLUTE,
    );
  }

  const described = Object.entries(debugSections(session, functions, format, pathOf));
  const sections: Section[] = [
    { name: '', type: 0, bytes: [] },
    ...loaded,
    ...described.map(([name, bytes]) => ({ name, type: SectionType.Data, bytes })),
  ];
  sections.push({
    name: '.symtab',
    type: SectionType.Symbols,
    bytes: symbols.bytes,
    link: sections.length + 1,
    info: 1,
    entrySize,
  });
  sections.push({ name: '.strtab', type: SectionType.Strings, bytes: names.bytes });
  const kind = target.guest === 'mips' ? Machine.Mips : format.wordBytes === 8 ? Machine.X86_64 : Machine.I386;
  return layOut(
    sections,
    sections.map(({ name }) => nameOf(name)),
    format,
    kind,
    architecture.pc,
  );
}

/** The last section holds the names. */
function layOut(
  sections: Section[],
  names: number[],
  format: Writer['format'],
  machine: number,
  entry: number,
): Uint8Array {
  const [headerSize, entrySize] = format.wordBytes === 4 ? [52, 40] : [64, 64];
  const head = new Writer(format)
    .byte(0x7f, 0x45, 0x4c, 0x46, format.wordBytes / 4, format.isBigEndian ? 2 : 1, 1)
    .integer(9, 0);
  head.integer(2, EXECUTABLE, machine).integer(4, 1).word(entry, 0, headerSize);
  head.integer(4, machine === Machine.Mips ? MIPS32R2_O32 : 0);
  head.integer(2, headerSize, 0, 0, entrySize, sections.length, sections.length - 1);
  let end = headerSize + entrySize * sections.length;
  const offsets = sections.map(
    ({ type, bytes, flags = 0, address = 0, link = 0, info = 0, entrySize: size = 0 }, index) => {
      head
        .integer(4, type && names[index], type)
        .word(flags, address, type && end, bytes.length)
        .integer(4, link, info)
        .word(1, size);
      return (end += bytes.length) - bytes.length;
    },
  );
  const file = new Uint8Array(end);
  file.set(head.bytes);
  sections.forEach(({ bytes }, index) => file.set(bytes, offsets[index]));
  return file;
}
