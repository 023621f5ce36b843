// The output formats: which parts a program has, and at which addresses.
import { SourceError } from '../../../../asm/diagnostics.js';
import type { Origin } from '../../../../asm/origin.js';
import { PAGE_SIZE } from '../../../../machine/guest-memory.js';
import { alignUp } from '../../../../os/alignment.js';
import { PARAGRAPH } from '../core/index.js';
import type { Tokens } from '../core/word-reader.js';
import { Area, Space } from './output.js';
import type { Pass } from './pass.js';
import { numberIn, plus, sumOf, termsIn, type Quantity } from './values.js';

/** `object` is ELF for the linker, and also what a source with no `format` is when it is to run on Linux. */
export type Format = 'flat' | 'object' | 'executable' | 'mz';

/** A section or a segment. */
export interface Part {
  readonly area: Area;
  readonly origin: Origin;
  /** A section's name; for a segment that is not ordinary, its kind. */
  readonly name: string;
  readonly executable: boolean;
  readonly writable: boolean;
  readonly alignment: number;
  /** Of an executable's segment or of flat output; of a DOS segment, from the program's start. */
  address: number;
  /** The source did not ask for it, so it is dropped if it stays empty. */
  readonly implied: boolean;
}

export type PartOptions = Partial<Omit<Part, 'area' | 'origin'>>;

export function checkFormat([, first = '', second = '']: Tokens): void {
  const name = /^MS(64)?$/i.test(first) ? second : first;
  if (!/^(PE(64)?|COFF)$/i.test(name)) return;
  throw new SourceError(
    `${/^PE/i.test(name) ? 'PE output (a Windows program)' : 'COFF output'} is not supported; ` +
      "use 'format ELF64 executable' for Linux, or 'format MZ' for DOS",
  );
}

export class Output {
  format: Format;
  isDeclared = false;
  readonly parts: Part[] = [];
  readonly publics: { name: string; value: Quantity; origin: Origin }[] = [];
  entry: { segment?: Quantity; offset: Quantity; origin: Origin } | undefined;
  /** Of an MZ program: a size, or an address. */
  stack: { segment?: Quantity; offset: Quantity } | undefined;
  /** An executable's program headers, which come before its first byte. */
  headers = 0;
  private wordSize: number;
  private imageBase = 0;
  private fileOffset = 0;
  private wholeSpace: Space | undefined;

  constructor(
    private readonly pass: Pass,
    readonly expectedHeaders: number,
  ) {
    this.format = pass.object.context.format === 'bin' ? 'flat' : 'object';
    this.wordSize = pass.bits === 64 ? 8 : 4;
  }

  get area(): Area {
    return this.parts.at(-1)!.area;
  }

  /** The part that takes what comes before any `section` or `segment`. */
  begin(): Space {
    const [header, entry] = this.wordSize === 8 ? [64, 56] : [52, 32];
    this.fileOffset = header + entry * this.expectedHeaders;
    const address = this.format === 'executable' ? this.imageBase + this.fileOffset : 0;
    const name = this.format === 'executable' ? '' : '.text';
    const space = this.add({ name, executable: true, writable: true, implied: true, address });
    this.wholeSpace = new Space(space.area, 0n, undefined);
    return space;
  }

  declare(format: Format, wordSize: number, imageBase: number): Space {
    if (this.isDeclared || this.parts.length > 1 || this.area.length > 0) {
      throw new SourceError("'format' must come once, before any code or data");
    }
    [this.isDeclared, this.format, this.wordSize, this.imageBase] = [true, format, wordSize, imageBase];
    this.parts.length = 0;
    this.headers = format === 'executable' ? 1 : 0;
    return this.begin();
  }

  /** Begins a section or a segment. */
  open(options: PartOptions): Space {
    if (this.pass.outerSpaces.length > 0) throw new SourceError("expected 'end virtual' before this");
    const last = this.parts.at(-1)!;
    const isUnused = last.implied && last.area.length === 0;
    if (this.format === 'object') return this.add(options);
    if (this.format === 'mz') {
      if (isUnused) this.parts.pop();
      return this.add({ ...options, address: alignUp(last.address + last.area.length, PARAGRAPH) });
    }
    if (isUnused) return this.add({ ...options, address: last.address });
    this.headers++;
    // A segment starts on a new page, at the offset in it that it has in the file.
    this.fileOffset += last.area.stored;
    const address = alignUp(last.address + last.area.length, PAGE_SIZE) + (this.fileOffset % PAGE_SIZE);
    return this.add({ ...options, address });
  }

  whole(): Space {
    if (this.format !== 'flat') throw new SourceError('only flat output can be addressed by its offsets');
    return this.wholeSpace!;
  }

  /** An `org` before the first byte says where flat output is loaded. */
  noteOrigin({ area, base }: Space): void {
    if (this.format === 'object' && !this.isDeclared && area === this.area) {
      throw new SourceError("'org' needs flat output; for Linux, begin with 'format ELF executable' and leave it out");
    }
    if (this.format === 'flat' && area === this.area && area.length === 0)
      this.parts[0].address = Number(numberIn(base));
  }

  checkAlignable(address: Quantity, boundary: number): void {
    const base = termsIn(address).at(0)?.base;
    if (base?.kind !== 'section') return;
    const { alignment } = this.parts[Number(base.name)];
    if (boundary <= alignment) return;
    throw new SourceError(
      `this section is aligned to only ${alignment} bytes; add 'align ${boundary}' to its declaration`,
    );
  }

  relativeAddress(address: Quantity): Quantity {
    if (this.format !== 'executable') throw new SourceError("'rva' is supported only in an ELF executable");
    return plus(address, BigInt(-this.imageBase));
  }

  private add(options: PartOptions): Space {
    const { budget, origin } = this.pass;
    const defaults = {
      name: '',
      executable: false,
      writable: false,
      alignment: this.wordSize,
      address: 0,
      implied: false,
    };
    const part = { ...defaults, ...options, area: new Area(budget), origin };
    const index = this.parts.push(part) - 1;
    const base = this.format === 'object' ? sumOf({ kind: 'section', name: String(index) }) : BigInt(part.address);
    return new Space(part.area, this.format === 'mz' ? 0n : base, index);
  }
}
