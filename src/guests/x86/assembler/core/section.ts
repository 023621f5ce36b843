import { SourceError } from '../../../../asm/diagnostics.js';
import type { Origin } from '../../../../asm/origin.js';
import type { Bits } from '../encoder/instruction.js';
import { computeAtLink, type Expression, type LoadAddress, type Location } from './expression.js';
import type { Fixup } from './fixups.js';
import { Fragment } from './fragments.js';
import { MAX_ALIGNMENT } from './limits.js';
import { LineMarks } from './line-marks.js';
import type { Place } from './symbols.js';

/** What a real-mode segment register counts. */
export const PARAGRAPH = 16;

const NO_BYTES = new Uint8Array(0);
const FIRST_CAPACITY = 256;

export interface SectionAttributes {
  executable: boolean;
  writable: boolean;
  /** It is in memory when the program runs, as debugging information is not. */
  allocated: boolean;
  /** It takes addresses but holds no bytes. */
  nobits: boolean;
  /** Thread-local: `.tdata` and `.tbss`. */
  threadLocal: boolean;
}

/** NASM's attributes for flat output. "Virtual" is said of the addresses that labels get. */
export interface FlatPlacement {
  start?: number;
  follows?: string;
  virtualStart?: number;
  virtualFollows?: string;
  virtualAlignment?: number;
  /** A real-mode segment: labels count from `virtualStart`, but listings and faults use the load address. */
  segmented?: boolean;
}

export function checkAlignment(boundary: number): void {
  if (boundary >= 1 && boundary <= MAX_ALIGNMENT && (boundary & (boundary - 1)) === 0) return;
  throw new SourceError(`expected a power of two up to ${MAX_ALIGNMENT} as the alignment, but found ${boundary}`);
}

/** Whether `name` is `family`, or one such as `.text.startup` that the linker puts with it. */
export function belongsTo(name: string, family: string): boolean {
  return name.startsWith(family) && (name.length === family.length || name[family.length] === '.');
}

/** One file's part of a section: bytes whose size is fixed, and among them the fragments whose size is not. */
export class Section implements SectionAttributes {
  executable: boolean;
  writable: boolean;
  allocated = true;
  nobits: boolean;
  threadLocal: boolean;
  /** Undefined until the source asks for one; then flat output takes 4, and ELF output 1. */
  alignment: number | undefined = undefined;
  /** In ELF output it becomes a segment of its own at this address, as in FASM's executables. */
  fixedAddress: number | undefined = undefined;
  readonly placement: FlatPlacement = {};

  /** The fixed bytes, which a `nobits` section only counts. Once the file is finished, all of the bytes. */
  bytes = NO_BYTES;
  length = 0;
  readonly fragments: Fragment[];
  last: Fragment;
  readonly fixups: Fixup[] = [];
  readonly lines = new LineMarks();
  readonly start: Location;
  readonly loadStart: LoadAddress = { kind: 'load-address', section: this };
  /** Its segment in a DOS program. A field that holds this gets an entry in the table of relocations. */
  readonly paragraph: Expression;

  /** Set by the linker. */
  address = 0;
  loadAddress = 0;

  /** The usual names bring their usual attributes; any other section is read-only data. */
  constructor(
    readonly name: string,
    readonly declaredAt: Place,
  ) {
    const isOneOf = (...families: string[]): boolean => families.some((family) => belongsTo(name, family));
    this.executable = isOneOf('.text');
    this.nobits = isOneOf('.bss', '.tbss');
    this.threadLocal = isOneOf('.tdata', '.tbss');
    this.writable = this.nobits || isOneOf('.data', '.tdata', '.init_array', '.fini_array');
    this.last = new Fragment(this, declaredAt);
    this.fragments = [this.last];
    this.start = this.here();
    // Another file's part of the segment may come first.
    this.paragraph = computeAtLink((address, offset) => (address - offset) >> 4n, this.loadStart, this.start);
  }

  here(): Location {
    return { kind: 'location', fragment: this.last, offset: this.length - this.last.position };
  }

  /** As far as it is known. */
  get offset(): number {
    return this.last.end + this.length - this.last.position;
  }

  alignAtLeast(alignment: number): void {
    this.alignment = Math.max(this.alignment ?? 1, alignment);
  }

  /** Makes it a real-mode segment, which starts on a paragraph and counts its labels from there. */
  makeSegment(): void {
    this.alignment = PARAGRAPH;
    Object.assign(this.placement, { virtualStart: 0, segmented: true });
  }

  /** Takes `size` bytes, all zero, and returns their index in `bytes`. */
  claim(size: number): number {
    this.length += size;
    if (this.length > this.bytes.length && !this.nobits) {
      const larger = new Uint8Array(Math.max(this.length, 2 * this.bytes.length, FIRST_CAPACITY));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    return this.length - size;
  }

  /** The fragment has its first size already. */
  append(fragment: Fragment): void {
    fragment.end = this.offset + fragment.size;
    this.fragments.push((this.last = fragment));
  }

  markLine(origin: Origin, bits: Bits | undefined): void {
    this.lines.add(this.last.index, this.length - this.last.position, origin, bits);
  }

  /** A field `offset` bytes from the end of what is there so far. */
  addFixup(offset: number, size: number, expression: Expression, place: Place, use?: Fixup['use']): void {
    const fragment = this.last;
    this.fixups.push({ fragment, offset: this.length - fragment.position + offset, size, expression, place, use });
  }
}
