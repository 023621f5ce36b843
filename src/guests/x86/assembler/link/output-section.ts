import { alignUp } from '../../../../os/alignment.js';
import { NOP } from '../core/nops.js';
import type { Section } from '../core/section.js';

/** The files' sections of one name, end to end. */
export class OutputSection {
  readonly parts: Section[] = [];
  /** That of its labels. */
  address = 0;
  loadAddress = 0;
  size = 0;
  executable = false;
  writable = false;
  nobits = true;
  /** Undefined if no part asks for one. */
  alignment: number | undefined = undefined;
  private readonly offsets: number[] = [];

  constructor(readonly name: string) {}

  get end(): number {
    return this.address + this.size;
  }

  add(part: Section): void {
    const offset = alignUp(this.size, part.alignment ?? 1);
    this.parts.push(part);
    this.offsets.push(offset);
    this.size = offset + part.length;
    this.executable ||= part.executable;
    this.writable ||= part.writable;
    this.nobits &&= part.nobits;
    if (part.alignment !== undefined) this.alignment = Math.max(this.alignment ?? 1, part.alignment);
  }

  placeAt(address: number, loadAddress = address): void {
    this.address = address;
    this.loadAddress = loadAddress;
    this.parts.forEach((part, index) => {
      part.address = address + this.offsets[index];
      part.loadAddress = loadAddress + this.offsets[index];
    });
  }

  /** Code may run on from one file's part into the next, so the gaps in it are nops. */
  copyTo(bytes: Uint8Array, at: number): void {
    if (this.nobits) return;
    if (this.executable) bytes.fill(NOP, at, at + this.size);
    this.parts.forEach((part, index) => {
      const start = at + this.offsets[index];
      if (part.nobits) bytes.fill(0, start, start + part.length);
      else bytes.set(part.bytes, start);
    });
  }
}

/** In the order in which the names first come. */
export function mergeSections(sections: Section[], nameOf: (section: Section) => string): OutputSection[] {
  const merged = new Map<string, OutputSection>();
  for (const section of sections) {
    const name = nameOf(section);
    if (!merged.has(name)) merged.set(name, new OutputSection(name));
    merged.get(name)!.add(section);
  }
  return [...merged.values()];
}
