// From object files to a program: flat bytes, a DOS executable's parts, or a static ELF executable.
import { Diagnostics, SourceError } from '../../../../asm/diagnostics.js';
import { MAX_STORED_BYTES } from '../../../../asm/limits.js';
import { RejectedError } from '../../../../machine/errors.js';
import { PAGE_SIZE } from '../../../../machine/guest-memory.js';
import { SegmentFlag } from '../../../../os/elf/elf.js';
import type { DosExecutable } from '../../pc/dos/executable.js';
import type { Expression } from '../core/expression.js';
import { maxProgramBytes, type AssemblyContext } from '../core/front-end.js';
import type { ObjectFile } from '../core/object-file.js';
import type { Section } from '../core/section.js';
import { Addresses } from './addresses.js';
import { dosExecutable } from './dos.js';
import { debugSections } from './dwarf.js';
import { layOutElf } from './elf-layout.js';
import { writeElf, type ElfContents } from './elf-writer.js';
import { PlacedError, layOutFlat } from './flat-layout.js';
import { GlobalSymbols } from './global-symbols.js';
import { SourceMap, labelsOf } from './source-map.js';

/** Where GNU ld puts `.text`, by the size of a word; and where Multiboot kernels are usually linked. */
const TEXT_ADDRESS = { 4: 0x804_9000, 8: 0x40_1000 };
const KERNEL_ADDRESS = 0x10_0000;

/** Entry points of other systems and tutorials, tried when there is neither `_start` nor `main`. */
const OTHER_ENTRIES = ['start', '__start', 'loader'];

export interface FlatProgram {
  format: 'bin';
  bytes: Uint8Array;
  origin: number;
  source: SourceMap;
  dos: DosExecutable | undefined;
}

export interface ElfProgram {
  format: 'elf';
  bytes: Uint8Array;
  source: SourceMap;
  /** The program's own code. */
  text(): Uint8Array;
  /** With line information, whose files are named from `directory`. */
  withLines(directory: string): Uint8Array;
  /** Of the built-in library's code. */
  library: { start: number; end: number } | undefined;
  /** Every file ends in 16-bit mode, so it was not meant for Linux. */
  is16Bit: boolean;
  /** Set if the entry point is a guess. */
  entryWarning: string | undefined;
}

export class Linker {
  readonly globals: GlobalSymbols;
  private readonly diagnostics: Diagnostics;
  private library: ObjectFile | undefined;
  private libraryNames: Iterable<string> = [];

  constructor(
    private readonly objects: ObjectFile[],
    private readonly context: AssemblyContext,
  ) {
    this.diagnostics = new Diagnostics(objects.flatMap(({ diagnostics }) => diagnostics.warnings));
    this.globals = new GlobalSymbols(this.diagnostics);
    for (const object of objects) this.globals.add(object);
  }

  /** Whether the source says where to start, rather than leave that to the C library. */
  hasEntry(): boolean {
    return this.givenEntry() !== undefined;
  }

  /** `names` are all that the library could have given, for advice. */
  useLibrary(library: ObjectFile | undefined, names: Iterable<string>): void {
    this.library = library;
    this.libraryNames = names;
    if (library) this.globals.add(library);
  }

  linkFlat(defaultOrigin: number | undefined): FlatProgram {
    const origin = this.objects.find(({ flatOrigin }) => flatOrigin !== undefined)?.flatOrigin ?? defaultOrigin;
    const parts = this.allocatedSections();
    const layout = this.attempt(() => layOutFlat(parts, origin));
    const addresses = new Addresses(this.objects.every(({ dialect }) => dialect.undefinedIsExternal));
    this.relocate(parts, new Map(), addresses);
    const bytes = new Uint8Array(layout.size);
    for (const section of layout.sections)
      if (section.size > 0) section.copyTo(bytes, section.loadAddress - layout.origin);
    const dos = this.objects.find((object) => object.dos)?.dos;
    const entry = dos && Number(this.attempt(() => addresses.valueOf(this.givenEntry() ?? dos.code.start)));
    return {
      ...{ format: 'bin', bytes, origin: layout.origin },
      source: new SourceMap(this.objects, layout.sections, this.diagnostics.warnings),
      dos: dos && dosExecutable(dos, entry!, bytes, layout),
    };
  }

  linkElf(): ElfProgram {
    const wordSize = this.context.bits === 64 ? 8 : 4;
    const isKernel = this.context.machine === 'pc';
    const textAddress = isKernel ? KERNEL_ADDRESS : TEXT_ADDRESS[wordSize];
    const parts = this.allocatedSections();
    const layout = layOutElf(parts, textAddress, wordSize, isKernel);
    const addresses = new Addresses(true);
    this.relocate(parts, layout.symbols, addresses);

    const code = layout.sections.find(({ name, executable, size }) => size > 0 && (executable || name === '.text'));
    const entry = this.givenEntry() ?? OTHER_ENTRIES.map((name) => this.globals.findEntry(name)).find(Boolean);
    const numberOf = (value: Expression): number =>
      this.attempt(() => Number(BigInt.asUintN(8 * wordSize, addresses.valueOf(value))));
    const isFixed = parts.some(({ fixedAddress }) => fixedAddress !== undefined);
    const contents: ElfContents = {
      ...layout,
      wordSize,
      entry: entry === undefined ? (code?.address ?? textAddress) : numberOf(entry),
      labels: this.globals.objects
        .flatMap(labelsOf)
        .map((label) => ({ ...label, size: numberOf(label.symbol.size ?? 0n) })),
      stackFlags: stackFlagsOf(this.objects),
      headerAddress: isFixed || isKernel ? undefined : textAddress - PAGE_SIZE,
    };
    const source = new SourceMap(this.objects, layout.sections, this.diagnostics.warnings);
    const library = this.library?.sections.get('.text');
    return {
      format: 'elf',
      bytes: writeElf(contents),
      source,
      text: () => source.segments.find(({ address }) => address === code?.address)?.bytes ?? new Uint8Array(0),
      withLines: (directory) => writeElf(contents, debugSections(source.ranges, wordSize, directory)),
      library: library && { start: library.address, end: library.address + library.length },
      is16Bit: this.objects.every(({ bits }) => bits === 16),
      entryWarning:
        entry === undefined ? 'there is no _start or main, so the program starts at its first instruction' : undefined,
    };
  }

  private givenEntry(): Expression | undefined {
    return this.objects.find(({ entry }) => entry !== undefined)?.entry ?? this.globals.findEntry('_start');
  }

  private allocatedSections(): Section[] {
    const own = this.globals.objects.flatMap(({ sections }) => [...sections.values()]);
    const parts = [...own.filter(({ allocated }) => allocated), ...this.globals.allocateCommons()];
    const check = (sections: Section[], limit: number, what: string): void => {
      const total = sections.reduce((sum, { length }) => sum + length, 0);
      if (total <= limit) return;
      throw new RejectedError('assembly-limit', `${what} ${total} bytes, more than the limit of ${limit}`);
    };
    check(parts, maxProgramBytes(this.context), 'the program needs');
    check(
      parts.filter(({ nobits }) => !nobits),
      MAX_STORED_BYTES,
      'code and initialised data take',
    );
    return parts;
  }

  private relocate(parts: Section[], provided: Map<string, number>, addresses: Addresses): void {
    this.globals.resolve(provided, this.libraryNames);
    this.diagnostics.throwIfFailed();
    for (const section of parts) addresses.relocate(section, this.diagnostics);
    this.diagnostics.throwIfFailed();
  }

  private attempt<Result>(step: () => Result): Result {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      const { origin, index } = error instanceof PlacedError ? error.place : this.objects[0].place;
      this.diagnostics.report(error, origin, index);
      this.diagnostics.throwIfFailed();
      throw error;
    }
  }
}

/** As with ld, the stack's rights are stated only if every file has a note about them. */
function stackFlagsOf(objects: ObjectFile[]): number | undefined {
  const notes = objects.map(({ sections }) => sections.get('.note.GNU-stack'));
  if (notes.includes(undefined)) return undefined;
  return SegmentFlag.Read | SegmentFlag.Write | (notes.some((note) => note!.executable) ? SegmentFlag.Execute : 0);
}
