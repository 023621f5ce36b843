import { partitionPoint } from '../partition-point.js';
import type { ElfReader } from './reader.js';

const SHT_SYMTAB = 2;
const SHT_NOBITS = 8;
const SHT_DYNSYM = 11;
const SHF_EXECINSTR = 4;

const STT_FUNC = 2;
const STB_LOCAL = 0;
const SHN_UNDEF = 0;
const SHN_LORESERVE = 0xff00;

/** Longer names are cut, and later symbols are ignored. */
const MAX_NAME_BYTES = 1024;
const MAX_SYMBOLS = 2_000_000;

/** Where the file's header says that the section headers are. */
export interface SectionTablePlace {
  offset: number;
  entrySize: number;
  count: number;
  namesIndex: number;
}

export interface CodeRange {
  name: string;
  address: number;
  bytes: Uint8Array;
}

export interface SymbolOffset {
  name: string;
  offset: number;
}

interface Section {
  nameOffset: number;
  type: number;
  flags: number;
  address: number;
  size: number;
  link: number;
  /** Undefined if the file does not hold them. */
  bytes?: Uint8Array;
}

interface ElfSymbol {
  nameOffset: number;
  address: number;
  size: number;
  info: number;
  section: number;
}

/** Sections and symbols. A program runs without them, so what is damaged here counts as absent, never as an error. */
export class Sections {
  private readonly sections: Section[];
  private readonly names?: Uint8Array;
  private table?: { symbols: ElfSymbol[]; names?: Uint8Array };
  private addresses?: Map<string, number>;

  constructor(
    private readonly reader: ElfReader,
    place: SectionTablePlace,
  ) {
    this.sections = parseSections(reader, place);
    this.names = this.sections[place.namesIndex]?.bytes;
  }

  code(): CodeRange[] {
    return this.sections.flatMap(({ nameOffset, flags, address, bytes }) =>
      flags & SHF_EXECINSTR && bytes?.length ? [{ name: nameAt(this.names, nameOffset), address, bytes }] : [],
    );
  }

  symbolAt(address: number): SymbolOffset | undefined {
    const { symbols, names } = (this.table ??= this.parseSymbols());
    const before = partitionPoint(symbols, (symbol) => symbol.address <= address);
    if (before === 0) return undefined;

    // Labels in assembly have no size: they reach to the next symbol, or the end of their section.
    const symbol = symbols[before - 1];
    const extent = symbol.size > 0 ? symbol : this.sections[symbol.section];
    if (address >= extent.address + extent.size) return undefined;
    return { name: nameAt(names, symbol.nameOffset), offset: address - symbol.address };
  }

  /** A global symbol hides local ones of its name. */
  addressOf(name: string): number | undefined {
    if (!this.addresses) {
      const { symbols, names } = (this.table ??= this.parseSymbols());
      const globalsLast = symbols.toSorted(
        (a, b) => Number(a.info >> 4 !== STB_LOCAL) - Number(b.info >> 4 !== STB_LOCAL),
      );
      this.addresses = new Map(globalsLast.map(({ nameOffset, address }) => [nameAt(names, nameOffset), address]));
    }
    return this.addresses.get(name);
  }

  private parseSymbols(): { symbols: ElfSymbol[]; names?: Uint8Array } {
    const table =
      this.sections.find(({ type }) => type === SHT_SYMTAB) ?? this.sections.find(({ type }) => type === SHT_DYNSYM);
    if (!table?.bytes) return { symbols: [] };

    const names = this.sections[table.link]?.bytes;
    const sectionCount = Math.min(this.sections.length, SHN_LORESERVE);
    const symbols = parseSymbolTable(this.reader, table.bytes).filter(
      ({ nameOffset, info, section }) =>
        names?.[nameOffset] && (info & 0xf) <= STT_FUNC && section !== SHN_UNDEF && section < sectionCount,
    );
    // Of several names for one address the last wins: one with a size, then the least private.
    const rank = ({ size, info, nameOffset }: ElfSymbol): number =>
      4 * Number(size > 0) + 2 * Number(names?.[nameOffset] !== '_'.charCodeAt(0)) + Number(info >> 4 !== STB_LOCAL);
    return { symbols: symbols.sort((a, b) => a.address - b.address || rank(a) - rank(b)), names };
  }
}

function parseSections(reader: ElfReader, { offset, entrySize, count }: SectionTablePlace): Section[] {
  if (entrySize !== (reader.wordSize === 4 ? 40 : 64) || !reader.contains(offset, entrySize * count)) return [];
  return reader.records(reader.slice(offset, entrySize * count, 'its section headers'), entrySize, (fields) => {
    const [nameOffset, type, flags, address] = [fields.u32(), fields.u32(), fields.word(), fields.word()];
    const [start, size, link] = [fields.word(), fields.word(), fields.u32()];
    const isInFile = type !== SHT_NOBITS && reader.contains(start, size);
    const bytes = isInFile ? reader.slice(start, size, 'a section') : undefined;
    return { nameOffset, type, flags, address, size, link, bytes };
  });
}

function parseSymbolTable(reader: ElfReader, table: Uint8Array): ElfSymbol[] {
  const entrySize = reader.wordSize === 4 ? 16 : 24;
  return reader.records(table.subarray(0, MAX_SYMBOLS * entrySize), entrySize, (fields) => {
    const nameOffset = fields.u32();
    return reader.wordSize === 4
      ? { nameOffset, address: fields.word(), size: fields.word(), info: fields.u8(), section: fields.skip(1).u16() }
      : { nameOffset, info: fields.u8(), section: fields.skip(1).u16(), address: fields.word(), size: fields.word() };
  });
}

/** Names end up in messages, so control characters are replaced. */
function nameAt(names: Uint8Array | undefined, offset: number): string {
  if (!names) return '';
  const bytes = names.subarray(offset, offset + MAX_NAME_BYTES);
  const end = bytes.indexOf(0);
  return new TextDecoder().decode(end < 0 ? bytes : bytes.subarray(0, end)).replace(/\p{Cc}/gu, '?');
}
