// Places sections in a flat file, by the rules of NASM's `bin` format.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { MAX_STORED_BYTES } from '../../../../asm/limits.js';
import { alignUp } from '../../../../os/alignment.js';
import type { FlatPlacement, Section } from '../core/section.js';
import type { Place } from '../core/symbols.js';
import { mergeSections, type OutputSection } from './output-section.js';

const DEFAULT_ALIGNMENT = 4;

export interface FlatLayout {
  sections: OutputSection[];
  origin: number;
  /** Of the file. */
  size: number;
}

/** A mistake that belongs to a place other than a statement at hand. */
export class PlacedError extends SourceError {
  constructor(
    message: string,
    readonly place: Place,
  ) {
    super(message, undefined, 'link-error');
  }
}

const placementOf = (section: OutputSection): FlatPlacement => section.parts[0].placement;

function refusal({ name, parts }: OutputSection, cause: string): PlacedError {
  return new PlacedError(`the section ${quote(name)} ${cause}`, parts[0].declaredAt);
}

export function layOutFlat(parts: Section[], givenOrigin: number | undefined): FlatLayout {
  const isText = ({ name }: OutputSection): number => Number(name === '.text');
  const sections = mergeSections(parts, ({ name }) => name).sort((a, b) => isText(b) - isText(a));
  const stored = orderInFile(sections.filter(({ nobits }) => !nobits));
  const origin = givenOrigin ?? (stored[0] && placementOf(stored[0]).start) ?? 0;

  let end = origin;
  let previous: OutputSection | undefined;
  for (const section of stored) {
    const alignment = section.alignment ?? (section === stored[0] ? 1 : DEFAULT_ALIGNMENT);
    section.loadAddress = placementOf(section).start ?? alignUp(end, alignment);
    if (section.size === 0) continue;
    if (section.loadAddress < end) {
      throw refusal(section, previous ? `overlaps ${quote(previous.name)}` : "begins before the program's origin");
    }
    end = section.loadAddress + section.size;
    if (end - origin > MAX_STORED_BYTES) throw refusal(section, `ends past the limit of ${MAX_STORED_BYTES} bytes`);
    previous = section;
  }
  const ordered = [...stored, ...sections.filter(({ nobits }) => nobits)];
  assignAddresses(ordered, origin);
  return { sections: ordered, origin, size: end - origin };
}

/** A section with `start` or `follows` takes with it the plain ones that are declared after it. */
function orderInFile(sections: OutputSection[]): OutputSection[] {
  const followers = new Map<string, OutputSection[]>();
  const anchored: OutputSection[][] = [];
  const names = new Set(sections.map(({ name }) => name));
  let group: OutputSection[] | undefined;
  for (const section of sections) {
    const { start, follows } = placementOf(section);
    if (follows === undefined) {
      if (start !== undefined || group === undefined) anchored.push((group = []));
    } else if (start !== undefined) throw refusal(section, 'cannot have both start and follows');
    else if (!names.has(follows)) throw refusal(section, `follows ${quote(follows)}, which is no section with bytes`);
    else if (followers.has(follows)) throw refusal(section, `is the second to follow ${quote(follows)}`);
    else followers.set(follows, (group = []));
    group.push(section);
  }
  const startOf = ([first]: OutputSection[]): number => placementOf(first).start ?? -1;
  const pending = anchored
    .sort((a, b) => startOf(a) - startOf(b))
    .flat()
    .reverse();
  const ordered = new Set<OutputSection>();
  for (let section = pending.pop(); section; section = pending.pop()) {
    ordered.add(section);
    pending.push(...(followers.get(section.name) ?? []).toReversed());
  }
  const stray = sections.find((section) => !ordered.has(section));
  if (stray) throw refusal(stray, 'follows itself, by way of other sections');
  return [...ordered];
}

function assignAddresses(sections: OutputSection[], origin: number): void {
  const indexOf = new Map(sections.map(({ name }, index) => [name, index]));
  const leaderOf = (index: number): number | undefined => {
    const section = sections[index];
    const { start, follows, virtualStart, virtualFollows, virtualAlignment, segmented } = placementOf(section);
    if (segmented && section.nobits) return index > 0 ? index - 1 : undefined;
    if ((section.nobits ? (virtualStart ?? start) : virtualStart) !== undefined) return undefined;
    const name = virtualFollows ?? (section.nobits ? follows : undefined);
    if (name === undefined) return (section.nobits || virtualAlignment) && index > 0 ? index - 1 : undefined;
    if (!indexOf.has(name)) throw refusal(section, `follows ${quote(name)}, which is no section`);
    return indexOf.get(name);
  };

  const placed = new Set<number>();
  sections.forEach((_, first) => {
    const waiting = new Set<number>();
    for (let index: number | undefined = first; index !== undefined && !placed.has(index); index = leaderOf(index)) {
      if (waiting.has(index)) throw refusal(sections[index], 'follows itself, by way of other sections');
      waiting.add(index);
    }
    for (const index of [...waiting].reverse()) {
      place(sections[index], sections[leaderOf(index) ?? -1], origin);
      placed.add(index);
    }
  });
}

function place(section: OutputSection, leader: OutputSection | undefined, origin: number): void {
  const { start, virtualStart, virtualAlignment, segmented } = placementOf(section);
  const alignment = virtualAlignment ?? section.alignment ?? DEFAULT_ALIGNMENT;
  if (!section.nobits) {
    section.placeAt(
      leader ? alignUp(leader.end, alignment) : (virtualStart ?? section.loadAddress),
      section.loadAddress,
    );
  } else if (segmented) {
    section.placeAt(virtualStart ?? 0, alignUp(leader ? leader.loadAddress + leader.size : origin, alignment));
  } else section.placeAt(virtualStart ?? start ?? alignUp(leader?.end ?? origin, alignment));
}
