// Segments, and which registers the source says point to them. Each is a section, which DOS places on a paragraph.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import {
  BOOT_ADDRESS,
  COM_ADDRESS,
  add,
  subtract,
  type Expression,
  type ObjectFile,
  type Section,
} from '../core/index.js';
import { findRegister, type Bits, type Register } from '../encoder/index.js';

export const [CODE, DATA, FAR_DATA, STACK] = ['_text', '_data', 'far_data', 'stack'];
export const SEGMENT_BYTES = 0x1_0000;

export class Segments {
  /** The `.model`, in lower case. */
  model: string | undefined;
  /** The group of each segment that has one. A group is one section, so offsets in it count from its start. */
  readonly groups = new Map<string, string>();
  /** Those whose paragraph the source names, as it does to load a segment register. */
  readonly named = new Set<string>();
  readonly assumed = new Map<string, string>();
  stack: string | undefined;
  /** The address of the first byte, if the program is one image with no header: a COM file or a boot sector. */
  readonly flatOrigin: number | undefined;
  private readonly open: { name: string; bits: Bits }[] = [];
  private readonly widths = new Map<string, Bits>();
  private firstOrigin: number | undefined;
  private isSimplified = false;

  constructor(
    private readonly object: ObjectFile,
    readonly earlier: Segments | undefined,
  ) {
    this.flatOrigin = earlier?.wantedOrigin();
    object.flatOrigin = this.flatOrigin;
  }

  /** The name of the section at hand. */
  get current(): string {
    this.checkOpen();
    return this.homeOf(this.open.at(-1)!.name);
  }

  checkOpen(): void {
    if (!this.isOpen)
      throw new SourceError("this must be inside a segment: put '.code', '.data' or 'NAME segment' before it");
  }

  get isOpen(): boolean {
    return this.open.length > 0;
  }

  homeOf(name: string): string {
    return this.groups.get(name) ?? this.earlier?.groups.get(name) ?? name;
  }

  section(home: string): Section {
    const isNew = !this.object.sections.has(home);
    const section = this.object.sectionNamed(home, { executable: true, writable: true });
    if (isNew && this.flatOrigin === undefined) section.makeSegment();
    else if (isNew) section.alignment = 1;
    return section;
  }

  paragraphOf(home: string): Expression {
    if (this.flatOrigin !== undefined) throw new SourceError("a COM program cannot name a segment's address; use cs");
    this.named.add(home);
    return this.section(home).paragraph;
  }

  setModel(model: string): void {
    this.model = model;
    // `.startup` relies on the stack's following the data.
    for (const name of [CODE, DATA, STACK]) this.section(name);
    this.assumed.set('ds', DATA).set('ss', DATA);
  }

  enter(name: string, bits: Bits | undefined, isSimplified = false): void {
    if (this.isSimplified) this.open.pop();
    this.isSimplified = isSimplified;
    if (bits !== undefined) this.widths.set(name, bits);
    this.open.push({ name, bits: this.widths.get(name) ?? 16 });
    this.resume();
  }

  leave(name: string | undefined): void {
    const segment = this.open.pop();
    this.isSimplified = false;
    if (segment === undefined) throw new SourceError("this 'ends' has no 'segment'");
    if (this.isOpen) this.resume();
    if (name !== undefined && name !== segment.name) {
      throw new SourceError(`the open segment is ${quote(segment.name)}, not ${quote(name)}`);
    }
  }

  org(address: Expression): void {
    const { object } = this;
    const offset = subtract(object.here(), object.section.start);
    const isFirst = [...object.sections.values()].every((section) => section.offset === 0);
    if (isFirst && typeof address === 'bigint') this.firstOrigin = Number(address);
    const target =
      object.estimate(address).state === 'relocatable' ? object.here() : add(offset, BigInt(this.flatOrigin ?? 0));
    object.fill(
      subtract(address, target),
      [0],
      (count) => `'org' cannot go back, and this one goes ${-count} bytes back`,
    );
  }

  /** The prefix that reaches a variable of `home`, where `usual` is the register that the address implies. */
  overrideFor(home: string, usual: string): Register | undefined {
    if (this.flatOrigin !== undefined || this.assumed.get(usual) === home) return undefined;
    const name = ['ds', 'ss', 'es', 'fs', 'gs'].find((each) => this.assumed.get(each) === home);
    return findRegister(name ?? (home === this.current ? 'cs' : usual));
  }

  private resume(): void {
    this.object.section = this.section(this.current);
    this.object.bits = this.open.at(-1)!.bits;
  }

  private wantedOrigin(): number | undefined {
    const { firstOrigin } = this;
    if (this.flatOrigin !== undefined) return this.flatOrigin;
    if (this.model === 'tiny') return firstOrigin ?? COM_ADDRESS;
    const used = [...this.object.sections.values()].filter((section) => section.offset > 0);
    const isOneImage = new Set(used.map(({ name }) => this.homeOf(name))).size === 1 && this.named.size === 0;
    return isOneImage && (firstOrigin === COM_ADDRESS || firstOrigin === BOOT_ADDRESS) ? firstOrigin : undefined;
  }
}
