// What a Multiboot loader tells a kernel.

import { encodeText } from '../../../../os/bytes.js';
import type { ElfFile } from '../../../../os/elf/elf.js';
import { pack } from '../bios/call.js';
import { BASE_MEMORY_KIB, memoryMap } from '../bios/system.js';
import { MIB } from '../board.js';

/** In low memory, where no kernel asks to be. */
export const INFORMATION = 0x9000;

const NAME = [...encodeText('Hotblock'), 0];
const FLAGS = { memory: 1, bootDevice: 2, commandLine: 4, modules: 8, memoryMap: 0x40, loaderName: 0x200 };
const FIXED_WORDS = 29;
const FIRST_HARD_DISK = 0x8000_ffff;

enum Tag {
  End,
  CommandLine,
  LoaderName,
  Memory = 4,
  MemoryMap = 6,
  ElfSections = 9,
}

/** Linkers write a few dozen. */
const MAX_SECTION_TABLE_BYTES = 0x4000;

const words = (...values: number[]): number[] => values.flatMap((value) => pack([value, 4]));
const memorySizes = (ramBytes: number): number[] => [BASE_MEMORY_KIB, (ramBytes - MIB) / 1024];

export function informationOfVersion1(ramBytes: number, commandLine: Uint8Array): number[] {
  const map = memoryMap(ramBytes).flatMap((region) => [...words(region.length), ...region]);
  const mapAddress = INFORMATION + 4 * FIXED_WORDS;
  const nameAddress = mapAddress + map.length;
  const flags = Object.values(FLAGS).reduce((all, flag) => all | flag);
  const fixed = new Uint32Array(FIXED_WORDS);
  fixed.set([flags, ...memorySizes(ramBytes), FIRST_HARD_DISK, nameAddress + NAME.length]);
  fixed.set([map.length, mapAddress], 11);
  fixed[16] = nameAddress;
  return [...words(...fixed), ...map, ...NAME, ...commandLine, 0];
}

export function informationOfVersion2(ramBytes: number, commandLine: Uint8Array, elf?: ElfFile): number[] {
  const tag = (type: Tag, body: number[]): number[] => [
    ...words(type, 8 + body.length),
    ...body,
    ...Array<number>(-body.length & 7).fill(0),
  ];
  const regions = memoryMap(ramBytes).map((region) => [...region, ...words(0)]);
  const sections = elf && sectionTableOf(elf);
  const tags = [
    ...tag(Tag.CommandLine, [...commandLine, 0]),
    ...tag(Tag.LoaderName, NAME),
    ...tag(Tag.Memory, words(...memorySizes(ramBytes))),
    ...tag(Tag.MemoryMap, [...words(regions[0].length, 0), ...regions.flat()]),
    ...(sections ? tag(Tag.ElfSections, sections) : []),
    ...tag(Tag.End, []),
  ];
  return [...words(8 + tags.length, 0), ...tags];
}

/** The count, the size of each, the index of their names, and the headers. */
function sectionTableOf({ bytes, wordSize }: ElfFile): number[] | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const offset = view.getUint32(24 + 2 * wordSize, true);
  const [size, count, names] = [34, 36, 38].map((field) => view.getUint16(field + 3 * wordSize, true));
  if (size * count > Math.min(MAX_SECTION_TABLE_BYTES, bytes.length - offset)) return undefined;
  return [...words(count, size, names), ...bytes.subarray(offset, offset + size * count)];
}
