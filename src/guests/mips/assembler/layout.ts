import type { Budget } from '../../../asm/budget.js';
import { SourceError } from '../../../asm/diagnostics.js';
import { Section, type SectionKind } from '../../../asm/section.js';
import type { AsmSymbol } from '../../../asm/symbols.js';
import { hex32 } from '../../../machine/errors.js';
import type { MipsAssemblyOptions, Settings } from './options.js';

const TEXT = { name: 'text', lowest: 0x00400000, limit: 0x10000000, code: true };
const DATA = { name: 'data', lowest: 0x10000000, limit: 0x80000000, code: false };
const KERNEL_TEXT = { name: 'ktext', lowest: 0x80000000, limit: 0x90000000, code: true };
const KERNEL_DATA = { name: 'kdata', lowest: 0x90000000, limit: 0xffff0000, code: false };
const DEVICES = { name: 'device', lowest: 0xffff0000, limit: 0x100000000, code: false };

/** Below it lies the area that `$gp` points into, for `.extern` and small `.lcomm`. */
const DATA_ORIGIN = 0x10010000;

/** The address space as the source fills it. */
export class Layout {
  readonly text: Section;
  readonly data: Section;
  readonly kernelText: Section;
  readonly kernelData: Section;
  /** Programs name the console's registers by laying data over them. Only its labels are kept. */
  readonly devices: Section;
  current: Section;
  /** Whether data aligns itself; `.align 0` turns that off. */
  aligning = true;
  /** Labels with nothing after them yet, which move with any alignment. */
  private floating: AsmSymbol[] = [];
  private nextSmall = DATA.lowest;
  private readonly smallLimit: number;

  constructor({ bare, bigEndian }: Settings, { origins }: MipsAssemblyOptions, budget: Budget) {
    const section = (kind: SectionKind, origin = kind.lowest): Section => new Section(kind, origin, bigEndian, budget);
    this.smallLimit = bare ? DATA.lowest : DATA_ORIGIN;
    this.current = this.text = section(TEXT, origins?.text);
    this.data = section(DATA, this.smallLimit);
    this.kernelText = section(KERNEL_TEXT, origins?.ktext);
    this.kernelData = section(KERNEL_DATA, origins?.kdata);
    this.devices = section(DEVICES);
  }

  /** Those that make up the program, in ascending order. */
  get sections(): Section[] {
    return [this.text, this.data, this.kernelText, this.kernelData];
  }

  enter(section: Section): void {
    this.settleLabels();
    this.current = section;
    if (!section.kind.code) this.aligning = true;
  }

  /** The address decides between user and kernel, whichever directive gave it. */
  enterAt(code: boolean, address: number, index: number): void {
    const candidates = [...this.sections, this.devices].filter(({ kind }) => kind.code === code);
    const section = candidates.find(({ kind }) => address >= kind.lowest && address < kind.limit);
    if (section === undefined) {
      const ranges = candidates.slice(0, 2).map(({ kind }) => `from ${hex32(kind.lowest)} to ${hex32(kind.limit - 1)}`);
      throw new SourceError(`expected an address ${ranges.join(' or ')}, but found ${hex32(address)}`, index);
    }
    if (code && address % 4 !== 0)
      throw new SourceError(`the code address ${hex32(address)} is not a multiple of 4`, index);
    this.enter(section);
    section.moveTo(address);
  }

  addLabel(label: AsmSymbol): void {
    this.floating.push(label);
  }

  /** Fixes the labels where they are, because something is about to follow them. */
  settleLabels(): void {
    if (this.floating.length > 0) this.floating = [];
  }

  /** Skips to a multiple of `size`. */
  align(size: number): void {
    const padding = paddingTo(this.current.address, size);
    if (padding === 0) return;
    this.current.skip(padding);
    this.moveLabels();
  }

  /** Brings the labels along to the current address, after padding. */
  moveLabels(): void {
    for (const label of this.floating) label.value = this.current.address;
  }

  /** Reserves bytes near `$gp`, if there is room. */
  reserveSmall(size: number): number | undefined {
    if (this.nextSmall + size > this.smallLimit) return undefined;
    this.nextSmall += size;
    return this.nextSmall - size;
  }

  /** Reserves bytes in `.data`, whichever section is the current one. */
  reserveData(size: number): number {
    this.settleLabels();
    this.data.skip(paddingTo(this.data.address, 4) + size);
    return this.data.address - size;
  }
}

export function paddingTo(address: number, size: number): number {
  return (size - (address % size)) % size;
}
