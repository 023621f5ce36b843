// What listings, faults and debuggers need to know of a linked program.
import { sourceLine, type Origin } from '../../../../asm/origin.js';
import type { AssembledProgram, ProgramSymbol, Segment, SourceLine } from '../../../../asm/program.js';
import { partitionPoint } from '../../../../os/partition-point.js';
import type { Expression } from '../core/expression.js';
import type { ObjectFile } from '../core/object-file.js';
import type { Section } from '../core/section.js';
import type { ObjectSymbol } from '../core/symbols.js';
import type { Bits } from '../encoder/instruction.js';
import type { OutputSection } from './output-section.js';

/** Bytes that one line made. */
export interface LineRange {
  address: number;
  end: number;
  origin: Origin;
  /** Undefined for data. */
  bits: Bits | undefined;
}

export interface Label {
  symbol: ObjectSymbol;
  section: Section;
  address: number;
}

const shownAddress = (section: Section): number =>
  section.placement.segmented ? section.loadAddress : section.address;

function placeOf(value: Expression | undefined): { section: Section; offset: number } | undefined {
  if (typeof value !== 'object') return undefined;
  if (value.kind === 'location') return { section: value.fragment.section, offset: value.fragment.end + value.offset };
  if (value.kind !== 'sum' || value.terms.length !== 1) return undefined;
  const [{ base, factor }] = value.terms;
  if (base.kind !== 'fragment' || factor !== 1n) return undefined;
  return { section: base.section, offset: base.end + Number(value.offset) };
}

export function labelsOf({ allSymbols }: ObjectFile): Label[] {
  const labels: Label[] = [];
  for (const symbol of allSymbols) {
    const isReplaced = symbol.linkedTo !== undefined && symbol.linkedTo !== symbol.value;
    const place = symbol.unlisted || isReplaced ? undefined : placeOf(symbol.value);
    if (!place?.section.allocated) continue;
    labels.push({ symbol, section: place.section, address: shownAddress(place.section) + place.offset });
  }
  return labels;
}

/** Most runs ask for none of it, so each part is made when it is first wanted. */
export class SourceMap implements AssembledProgram {
  private knownSegments: Segment[] | undefined;
  private knownSymbols: ProgramSymbol[] | undefined;
  private knownRanges: LineRange[] | undefined;

  /** `objects` are those whose source the user has. */
  constructor(
    private readonly objects: ObjectFile[],
    private readonly sections: OutputSection[],
    readonly warnings: string[],
  ) {}

  get segments(): Segment[] {
    this.knownSegments ??= this.sections
      .filter(({ nobits, size }) => !nobits && size > 0)
      .map((section) => this.segmentOf(section))
      .filter(({ bytes }) => bytes.length > 0)
      .sort((a, b) => a.address - b.address);
    return this.knownSegments;
  }

  get symbols(): ProgramSymbol[] {
    return (this.knownSymbols ??= this.objects.flatMap(labelsOf).map(({ symbol, address }) => ({
      name: symbol.name,
      address,
      global: symbol.binding !== 'local',
      file: symbol.definedAt!.origin.file.name,
    })));
  }

  /** In ascending order. */
  get ranges(): LineRange[] {
    return (this.knownRanges ??= this.ownSections()
      .flatMap(rangesOf)
      .sort((a, b) => a.address - b.address));
  }

  lineAt(address: number): SourceLine | undefined {
    const origin = this.rangeAt(address)?.origin;
    if (origin === undefined) return undefined;
    return origin.caller === undefined ? sourceLine(origin) : { ...sourceLine(origin), caller: origin.caller };
  }

  /** The mode of the instruction at the address; undefined for data. */
  bitsAt(address: number): Bits | undefined {
    return this.rangeAt(address)?.bits;
  }

  private rangeAt(address: number): LineRange | undefined {
    const { ranges } = this;
    const range = ranges[partitionPoint(ranges, (each) => each.address <= address) - 1] as LineRange | undefined;
    return range && address < range.end ? range : undefined;
  }

  private ownSections(): Section[] {
    return this.objects.flatMap(({ sections }) => [...sections.values()].filter(({ allocated }) => allocated));
  }

  /** Without the library's part, which comes last. */
  private segmentOf(section: OutputSection): Segment {
    const bytes = new Uint8Array(section.size);
    section.copyTo(bytes, 0);
    const last = section.parts.findLast((part) =>
      this.objects.some(({ sections }) => sections.get(part.name) === part),
    );
    const length = last ? last.address + last.length - section.address : 0;
    const name = section.name.replace(/^\./, '');
    return { section: name, address: shownAddress(section.parts[0]), bytes: bytes.subarray(0, length) };
  }
}

function rangesOf(section: Section): LineRange[] {
  const base = shownAddress(section);
  const marks = section.lines.all();
  const starts = marks.map(({ fragment, offset }) => base + section.fragments[fragment].end + offset);
  return marks
    .map(({ origin, bits }, i) => ({ address: starts[i], end: starts[i + 1] ?? base + section.length, origin, bits }))
    .filter(({ address, end }) => end > address);
}
