// Gives what the last pass made to the object file, for the linker.
import { SourceError } from '../../../../asm/diagnostics.js';
import { PAGE_SIZE } from '../../../../machine/guest-memory.js';
import { alignUp } from '../../../../os/alignment.js';
import { PARAGRAPH, add, type Expression, type ObjectFile, type Section } from '../core/index.js';
import type { Part } from './formats.js';
import { bindImports } from './imports.js';
import type { Pass } from './pass.js';
import { anchorIn, numberIn, plain, type Anchor, type Quantity } from './values.js';

const USUAL_DOS_STACK = 4096n;

export class Handover {
  private readonly object: ObjectFile;
  private readonly hasImports: boolean;
  /** One for each part. */
  private readonly sections: Section[] = [];

  constructor(private readonly pass: Pass) {
    this.object = pass.object;
    this.hasImports = pass.output.parts.some(({ name }) => name === 'dynamic') && pass.output.format === 'executable';
  }

  run(): void {
    const { object, pass } = this;
    const { parts, publics } = pass.output;
    if (this.hasImports) bindImports(pass.output, object.context.bits);
    for (const part of parts) {
      object.at(part.origin);
      this.sections.push(this.sectionFor(part));
    }
    parts.forEach((part, index) => this.write(part, this.sections[index]));
    for (const { name, value, origin } of publics) {
      object.at(origin);
      const symbol = object.symbol(name);
      symbol.binding = 'global';
      if (symbol.definedAt === undefined) object.define(symbol, this.expressionOf(value));
    }
    this.listLabels();
    this.setEntry();
  }

  private sectionFor(part: Part): Section {
    const { object } = this;
    const { format } = this.pass.output;
    const { area, executable, writable } = part;
    const isEmpty = part.implied && area.length === 0;
    let name = format === 'object' ? part.name : executable ? '.text' : writable ? '.data' : '.rodata';
    if (isEmpty && format !== 'flat') name = '.flat';
    // The linker joins `.text.2` to `.text`, and the library's code too, but leaves `.text-2` alone.
    const isTaken = object.sections.has(name) || this.hasImports;
    if (isTaken) name += `${format === 'object' ? '.' : '-'}${object.sections.size}`;
    const nobits = format === 'object' && area.stored === 0 && area.length > 0 && writable && !executable;
    const allocated = name !== '.note.GNU-stack' && !(isEmpty && format === 'executable');
    const section = object.sectionNamed(name, { executable, writable, nobits, allocated });
    section.alignment = format === 'object' ? part.alignment : 1;
    if (format === 'executable' && allocated) section.fixedAddress = part.address;
    if (format === 'flat') object.flatOrigin = part.address;
    if (format === 'mz') section.makeSegment();
    return section;
  }

  private write(part: Part, section: Section): void {
    const { object } = this;
    const { area, address } = part;
    object.section = section;
    for (const { offset, size, anchor, addend, use, origin } of area.relocations) {
      object.at(origin);
      section.addFixup(offset, size, add(this.anchored(anchor), addend), object.place, use);
    }
    const { marks, stored } = area;
    marks.forEach(({ offset, origin, bits }, index) => {
      const end = Math.min(marks[index + 1]?.offset ?? stored, stored);
      if (offset >= end) return;
      object.at(origin);
      object.bits = bits ?? object.bits;
      object.bytes(area.bytes.subarray(offset, end), bits !== undefined);
    });
    const { format } = this.pass.output;
    if (format === 'flat') return;
    // Whole pages of an executable's reserved space need no bytes in the file.
    const pageEnd = alignUp(address + stored, PAGE_SIZE) - address;
    const kept = format === 'executable' ? Math.min(area.length, pageEnd) : area.length;
    object.fill(BigInt(kept - stored));
    if (kept === area.length) return;
    const { executable, writable } = part;
    object.section = object.sectionNamed(`.bss-${object.sections.size}`, { executable, writable, nobits: true });
    object.section.fixedAddress = address + kept;
    object.fill(BigInt(area.length - kept));
  }

  private anchored(anchor: Anchor | undefined): Expression {
    if (anchor === undefined) return 0n;
    if (anchor.kind === 'external') return Object.assign(this.object.symbol(anchor.name), { binding: 'global' });
    const section = this.sections[Number(anchor.name)];
    return anchor.kind === 'section' ? section.start : section.paragraph;
  }

  private expressionOf(value: Quantity): Expression {
    return add(this.anchored(anchorIn(value)), numberIn(value));
  }

  /** For listings, faults and the debugger. */
  private listLabels(): void {
    const { object, pass } = this;
    const starts = new Map(pass.output.parts.map(({ area }, index) => [area, this.sections[index].start]));
    for (const { name, definedIn, value, space, origin } of pass.symbols.all.values()) {
      const start = definedIn === pass.number && space !== undefined ? starts.get(space.area) : undefined;
      if (start === undefined || name.includes('?') || object.symbols.has(name)) continue;
      object.at(origin!);
      const offset = numberIn(value) - numberIn(space!.base) + BigInt(space!.start);
      object.define(object.symbol(name), add(start, offset));
    }
  }

  private setEntry(): void {
    const { object, pass, sections } = this;
    const { format, entry, stack, parts, isDeclared } = pass.output;
    if (entry !== undefined) object.at(entry.origin);
    if (format === 'executable') object.entry = entry === undefined ? BigInt(parts[0].address) : plain(entry.offset);
    if (format === 'object' && !isDeclared && !object.symbols.has('_start') && !object.symbols.has('main')) {
      object.entry = object.symbols.get('start') ?? sections[0].start;
    }
    if (format !== 'mz') return;
    const code = this.segmentOf(entry?.segment) ?? sections[0];
    object.entry = add(code.start, plain(entry?.offset ?? 0n));
    object.dos = {
      code,
      data: undefined,
      stack: this.segmentOf(stack?.segment) ?? this.newStack(plain(stack?.offset ?? USUAL_DOS_STACK)),
    };
  }

  private segmentOf(value: Quantity | undefined): Section | undefined {
    if (value === undefined || value === 0n) return undefined;
    const index = this.pass.output.parts.findLastIndex(
      ({ address }) => address === PARAGRAPH * Number(numberIn(value)),
    );
    if (index < 0 || anchorIn(value) === undefined) throw new SourceError("expected a segment's name before the ':'");
    return this.sections[index];
  }

  private newStack(size: bigint): Section {
    const { object } = this;
    object.section = object.sectionNamed('.stack', { nobits: true, writable: true });
    object.section.makeSegment();
    object.fill(size);
    return object.section;
  }
}
