import { RejectedError } from '../../machine/errors.js';
import { MAX_PATH_LENGTH } from '../files/path.js';
import { machineName } from './machines.js';
import { type Cursor, ElfReader, malformed } from './reader.js';
import { type CodeRange, type SectionTablePlace, Sections, type SymbolOffset } from './sections.js';

export type { CodeRange, SymbolOffset };

export enum ElfType {
  Relocatable = 1,
  Executable = 2,
  /** A shared library, or a position-independent executable. */
  Dynamic = 3,
  Core = 4,
}

export enum SegmentType {
  Load = 1,
  Dynamic = 2,
  Interpreter = 3,
  GnuStack = 0x6474e551,
}

export enum SegmentFlag {
  Execute = 1,
  Write = 2,
  Read = 4,
}

export interface ProgramHeader {
  type: number;
  flags: number;
  offset: number;
  address: number;
  fileSize: number;
  memorySize: number;
}

/** The kind of processor that a file is for. */
export interface ElfTarget {
  /** `e_machine`. */
  readonly machine: number;
  /** The class: 4 for ELF32, 8 for ELF64. */
  readonly wordSize: 4 | 8;
  readonly bigEndian: boolean;
}

const MAGIC = [0x7f, 0x45, 0x4c, 0x46];
const IDENTIFICATION_BYTES = 16;

const DT_FLAGS_1 = 0x6ffffffb;
const DF_1_PIE = 0x08000000;

/** Linkers write about a dozen. */
const MAX_PROGRAM_HEADERS = 256;

/** Real dynamic sections have a few hundred bytes; what lies past this is not looked at. */
const MAX_DYNAMIC_BYTES = 64 << 10;

export function isElf(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, i) => bytes[i] === byte);
}

/** Throws RejectedError for a truncated or malformed file. Whether it can be run is for `checkRunnable` to say. */
export function parseElf(bytes: Uint8Array): ElfFile {
  if (!isElf(bytes)) throw new RejectedError('not-elf', 'the file is not an ELF file');
  const [, , , , elfClass, byteOrder] = new ElfReader(bytes, 4, false).slice(0, IDENTIFICATION_BYTES, 'its header');
  if (elfClass !== 1 && elfClass !== 2) throw malformed(`its class is ${elfClass}, not 1 or 2`);
  if (byteOrder !== 1 && byteOrder !== 2) throw malformed(`its byte order is ${byteOrder}, not 1 or 2`);
  return new ElfFile(new ElfReader(bytes, elfClass === 1 ? 4 : 8, byteOrder === 2));
}

/** Addresses are the file's own: a position-independent program is loaded at an offset from them. */
export class ElfFile implements ElfTarget {
  readonly machine: number;
  readonly wordSize: 4 | 8;
  readonly bigEndian: boolean;
  readonly type: number;
  readonly entry: number;
  readonly flags: number;
  readonly programHeaderOffset: number;
  readonly programHeaderSize: number;
  readonly programHeaders: readonly ProgramHeader[];
  /** The headers that put something in memory, by address. They do not overlap. */
  readonly segments: readonly ProgramHeader[];
  private readonly sectionTable: SectionTablePlace;
  private parsedSections?: Sections;

  constructor(private readonly reader: ElfReader) {
    const is32 = reader.wordSize === 4;
    const fields = reader.cursor(reader.slice(0, is32 ? 52 : 64, 'its header')).skip(IDENTIFICATION_BYTES);
    this.wordSize = reader.wordSize;
    this.bigEndian = reader.bigEndian;
    this.type = fields.u16();
    this.machine = fields.u16();
    this.entry = fields.skip(4).word();
    this.programHeaderOffset = fields.word();
    const sectionsOffset = fields.word();
    this.flags = fields.u32();
    this.programHeaderSize = fields.skip(2).u16();
    const count = fields.u16();
    this.sectionTable = {
      offset: sectionsOffset,
      entrySize: fields.u16(),
      count: fields.u16(),
      namesIndex: fields.u16(),
    };

    if (count > MAX_PROGRAM_HEADERS) throw malformed(`it has ${count} program headers, over ${MAX_PROGRAM_HEADERS}`);
    const size = is32 ? 32 : 56;
    if (count > 0 && this.programHeaderSize !== size) {
      throw malformed(`its program headers have ${this.programHeaderSize} bytes, not ${size}`);
    }
    const table = reader.slice(this.programHeaderOffset, count * size, 'its program headers');
    this.programHeaders = reader.records(table, size, is32 ? parseProgramHeader32 : parseProgramHeader64);
    this.segments = this.programHeaders
      .filter(({ type, fileSize, memorySize }) => type === SegmentType.Load && fileSize + memorySize > 0)
      .sort((a, b) => a.address - b.address);
    this.checkSegments();
  }

  /** The whole file. */
  get bytes(): Uint8Array {
    return this.reader.bytes;
  }

  /** What the file holds for a header, as a view. Throws RejectedError if the file ends first. */
  bytesOf({ offset, fileSize }: ProgramHeader): Uint8Array {
    return this.reader.slice(offset, fileSize, 'a segment');
  }

  findHeader(type: number): ProgramHeader | undefined {
    return this.programHeaders.find((header) => header.type === type);
  }

  /** The function, object or label that holds the address. */
  symbolAt(address: number): SymbolOffset | undefined {
    return this.sections.symbolAt(address);
  }

  addressOf(symbol: string): number | undefined {
    return this.sections.addressOf(symbol);
  }

  /** The executable sections, or the executable segments of a file that has no sections. */
  code(): CodeRange[] {
    const sections = this.sections.code();
    if (sections.length > 0) return sections;
    return this.segments
      .filter(({ flags }) => flags & SegmentFlag.Execute)
      .map((segment, i) => ({ name: `segment ${i}`, address: segment.address, bytes: this.bytesOf(segment) }));
  }

  /** Such as "an ELF file for AArch64". */
  describe(): string {
    return `an ELF file for ${machineName(this.machine)}`;
  }

  /** The dynamic loader that the program asks for, if any. */
  interpreterPath(): string | undefined {
    const header = this.findHeader(SegmentType.Interpreter);
    if (!header) return undefined;
    const bytes = this.bytesOf(header);
    const end = bytes.indexOf(0);
    if (end < 1 || end >= MAX_PATH_LENGTH) throw malformed("its loader's name is empty, too long or without an end");
    return new TextDecoder().decode(bytes.subarray(0, end));
  }

  /** Throws RejectedError, unless this is a program for `target`. */
  checkRunnable(target: ElfTarget): void {
    this.checkKind(target);
    const isLibrary = this.type === ElfType.Dynamic && !this.interpreterPath() && !this.isPositionIndependentProgram();
    if (isLibrary) throw notProgram('a shared library');
    this.checkEntry();
  }

  /** As `checkRunnable`, for a dynamic loader, which is a library too. */
  checkLoadable(target: ElfTarget): void {
    this.checkKind(target);
    this.checkEntry();
  }

  private checkKind(target: ElfTarget): void {
    if (this.machine !== target.machine) {
      throw new RejectedError('foreign-elf', `this is ${this.describe()}, not for ${machineName(target.machine)}`);
    }
    if (this.wordSize !== target.wordSize || this.bigEndian !== target.bigEndian) {
      const message = `this is an ELF file for ${fullName(this)}, not for ${fullName(target)}`;
      throw new RejectedError('foreign-elf', message);
    }
    if (this.type === ElfType.Relocatable) throw notProgram('an object file', 'link it first');
    if (this.type === ElfType.Core) throw notProgram('a core dump');
    if (this.type !== ElfType.Executable && this.type !== ElfType.Dynamic) throw malformed(`its type is ${this.type}`);
  }

  private checkEntry(): void {
    if (!this.segments.some(({ address, memorySize }) => this.entry >= address && this.entry < address + memorySize)) {
      throw malformed(`its entry point 0x${this.entry.toString(16)} is in no segment`);
    }
  }

  private get sections(): Sections {
    return (this.parsedSections ??= new Sections(this.reader, this.sectionTable));
  }

  private checkSegments(): void {
    let end = 0;
    for (const segment of this.segments) {
      const name = `the segment at 0x${segment.address.toString(16)}`;
      this.reader.slice(segment.offset, segment.fileSize, name);
      if (segment.fileSize > segment.memorySize) throw malformed(`${name} is larger in the file than in memory`);
      if (segment.address < end) throw malformed(`${name} overlaps another`);
      end = segment.address + segment.memorySize;
    }
  }

  private isPositionIndependentProgram(): boolean {
    const dynamic = this.findHeader(SegmentType.Dynamic);
    // A library cannot do without a dynamic section, but a hand-made program can.
    if (!dynamic) return true;
    const entries = this.bytesOf(dynamic).subarray(0, MAX_DYNAMIC_BYTES);
    return this.reader
      .records(entries, 2 * this.wordSize, (fields) => ({ tag: fields.word(), value: fields.word() }))
      .some(({ tag, value }) => tag === DT_FLAGS_1 && value & DF_1_PIE);
  }
}

function parseProgramHeader32(fields: Cursor): ProgramHeader {
  const [type, offset, address] = [fields.u32(), fields.word(), fields.word()];
  return { type, offset, address, fileSize: fields.skip(4).word(), memorySize: fields.word(), flags: fields.u32() };
}

function parseProgramHeader64(fields: Cursor): ProgramHeader {
  const [type, flags, offset, address] = [fields.u32(), fields.u32(), fields.word(), fields.word()];
  return { type, flags, offset, address, fileSize: fields.skip(8).word(), memorySize: fields.word() };
}

function fullName({ machine, wordSize, bigEndian }: ElfTarget): string {
  return `${8 * wordSize}-bit ${bigEndian ? 'big' : 'little'}-endian ${machineName(machine)}`;
}

function notProgram(what: string, advice?: string): RejectedError {
  return new RejectedError('not-executable', `this is ${what}, not a program${advice ? `: ${advice}` : ''}`);
}
