import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import {
  add,
  subtract,
  type Expression,
  type ObjectFile,
  type Section,
  type SectionAttributes,
} from '../core/index.js';
import type { Directives } from './assembler.js';
import type { Cursor } from './cursor.js';

/** Only debuggers and loaders read these, so their data is passed over. */
const FOR_TOOLS = /^\.(?:z?debug|note|comment|eh_frame|gcc_except_table|stab|llvm|gnu\.lto|drectve)/;
const KNOWN = /^\.(?:text|data1?|bss|rodata1?|rdata|tdata|tbss|(?:pre)?init_array|fini_array|init|fini)(?:[.$]|$)/;
const MAX_SUBSECTION = 8192;

/** A subsection is a section of its own, named so that the linker puts it with its section. */
const SUBSECTION = /\.~(\d+)$/;

/** Which section bytes go to, and the ways back to earlier ones. */
export class Sections {
  /** Their global symbols may be defined by several files. */
  readonly shared = new Set<Section>();
  private previous: Section | undefined;
  private readonly stack: [Section, Section | undefined][] = [];
  /** For `.struct`: labels here are numbers, counted from `base`. */
  private layout: { section: Section; base: Expression } | undefined;

  constructor(private readonly object: ObjectFile) {}

  get isForTools(): boolean {
    const { section } = this.object;
    return !section.allocated && !section.nobits;
  }

  /** The value of a label. */
  here(): Expression {
    const { object, layout } = this;
    if (object.section !== layout?.section) return object.here();
    return add(layout.base, subtract(object.here(), layout.section.start));
  }

  enter(section: Section): void {
    this.previous = this.object.section;
    this.object.section = section;
  }

  enterLayout(base: bigint): void {
    const name = `.struct ${this.object.sections.size}`;
    this.layout = { section: this.object.sectionNamed(name, { allocated: false, nobits: true }), base };
    this.enter(this.layout.section);
  }

  subsection(of: Section, number: number): Section {
    if (number < 0 || number > MAX_SUBSECTION) throw new SourceError(`a subsection is from 0 to ${MAX_SUBSECTION}`);
    const name = of.name.replace(SUBSECTION, '');
    const { executable, writable, allocated, nobits, threadLocal } = of;
    const attributes = { executable, writable, allocated, nobits, threadLocal };
    const section = this.object.sectionNamed(number === 0 ? name : `${name}.~${number}`, attributes);
    if (number > 0) section.alignAtLeast(1);
    return section;
  }

  push(): void {
    this.stack.push([this.object.section, this.previous]);
  }

  pop(): void {
    const saved = this.stack.pop();
    if (saved) [this.object.section, this.previous] = saved;
    else this.object.warn('.popsection has no .pushsection, and is ignored');
  }

  swap(): void {
    if (this.previous) this.enter(this.previous);
    else this.object.warn('.previous has no earlier section, and is ignored');
  }

  /** Puts subsections after their sections, in the order of their numbers. */
  sort(): void {
    const { sections } = this.object;
    const numberOf = ({ name }: Section): number => Number(SUBSECTION.exec(name)?.[1] ?? 0);
    for (const section of [...sections.values()].filter(numberOf).sort((a, b) => numberOf(a) - numberOf(b))) {
      sections.delete(section.name);
      sections.set(section.name, section);
    }
  }
}

/** ELF's letters, and the few of COFF that MinGW writes. A usual name keeps its usual rights, whatever is said. */
function attributesOf(name: string, flags: string, type: string | undefined): Partial<SectionAttributes> {
  if (FOR_TOOLS.test(name)) return { allocated: false };
  const attributes: Partial<SectionAttributes> = {};
  if (flags.includes('w') || (flags.includes('d') && !flags.includes('r'))) attributes.writable = true;
  if (flags.includes('x')) attributes.executable = true;
  if (flags.includes('T')) attributes.threadLocal = true;
  if (type === 'nobits' || flags.includes('b')) attributes.nobits = true;
  return attributes;
}

function readSection(cursor: Cursor, object: ObjectFile, sections: Sections, subsection?: () => number): Section {
  const written = cursor.next === '"' ? cursor.string() : cursor.take(/[^\s,]+/y);
  if (written === undefined) throw cursor.expected("a section's name");
  const name = written.replace(/^\.rdata\b/, '.rodata').replace('$', '.');
  let hasMore = cursor.accept(',');
  let number = 0;
  if (hasMore && subsection && cursor.next !== '"') [number, hasMore] = [subsection(), cursor.accept(',')];
  const start = cursor.position;
  const flags = hasMore ? cursor.string() : '';
  const unknown = /[^awxeoMSGTRdrbnsy?\d]/.exec(flags);
  if (unknown) throw cursor.error(`${quote(unknown[0])} is not a flag of a section`, start);
  const type = hasMore ? /^,\s*[@%"](\w+)/.exec(cursor.rest())?.[1] : undefined;
  if (!object.sections.has(name) && !/[adrb]/.test(flags) && !KNOWN.test(name) && !FOR_TOOLS.test(name)) {
    object.warn(`the section ${quote(name)} lacks the flag "a", without which GNU ld would not load it`);
  }
  const section = object.sectionNamed(name, attributesOf(name, flags, type));
  if (flags.includes('G') || name.startsWith('.gnu.linkonce')) sections.shared.add(section);
  return sections.subsection(section, number);
}

const usualSection =
  (name: string): Directives[string] =>
  (cursor, { object, sections, expressions }) => {
    const number = cursor.atEnd ? 0 : Number(expressions.constant(cursor));
    sections.enter(sections.subsection(object.sectionNamed(name), number));
  };

const section: Directives[string] = (cursor, { object, sections }) =>
  sections.enter(readSection(cursor, object, sections));

const layout: Directives[string] = (cursor, { sections, expressions }) =>
  sections.enterLayout(cursor.atEnd ? 0n : expressions.constant(cursor));

export const SECTION_DIRECTIVES: Directives = {
  '.text': usualSection('.text'),
  '.data': usualSection('.data'),
  '.bss': usualSection('.bss'),
  '.section': section,
  '.sect': section,
  '.struct': layout,
  '.offset': layout,
  '.previous': (_, { sections }) => sections.swap(),
  '.popsection': (_, { sections }) => sections.pop(),
  '.pushsection'(cursor, { object, sections, expressions }) {
    const section = readSection(cursor, object, sections, () => Number(expressions.constant(cursor)));
    sections.push();
    sections.enter(section);
  },
  '.subsection'(cursor, { object, sections, expressions }) {
    sections.enter(sections.subsection(object.section, Number(expressions.constant(cursor))));
  },
};
