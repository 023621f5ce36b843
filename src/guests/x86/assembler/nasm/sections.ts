// The `section` directive, whose attributes depend on the output format.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { checkAlignment, type ObjectFile, type Section, type SectionAttributes } from '../core/index.js';
import type { ExpressionReader } from './expressions.js';
import { textOf, type Cursor } from './tokens.js';

type Attributes = Partial<SectionAttributes & { alignment: number }>;

const OTHER: Attributes = { executable: false, writable: false, nobits: false, threadLocal: false };

/** Only these very names have attributes of their own; `.text.x` has none. */
const ELF_SECTIONS = new Map<string, Attributes>([
  ['.text', { alignment: 16 }],
  ...['.rodata', '.data', '.bss', '.tdata', '.tbss'].map((name): [string, Attributes] => [name, { alignment: 4 }]),
  ['.init_array', {}],
  ['.fini_array', {}],
  ['.comment', { allocated: false }],
]);

const FLAGS = new Map<string, Attributes>([
  ['alloc', { allocated: true }],
  ['noalloc', { allocated: false }],
  ['exec', { executable: true }],
  ['noexec', { executable: false }],
  ['write', { writable: true }],
  ['nowrite', { writable: false }],
  ['progbits', { nobits: false }],
  ['nobits', { nobits: true }],
  ['tls', { threadLocal: true }],
]);

const MAX_ADDRESS = 2n ** 48n;

export function sectionNamed(object: ObjectFile, name: string): Section {
  if (object.context.format === 'bin') return object.sectionNamed(name, { ...OTHER, nobits: name === '.bss' });
  return object.sectionNamed(name, ELF_SECTIONS.get(name) ?? OTHER);
}

/** All up to the next white space. */
function readName(cursor: Cursor): string {
  if (cursor.atEnd) throw cursor.unexpected("a section's name");
  const tokens = [cursor.next()];
  while (!cursor.peek().spaced) tokens.push(cursor.next());
  return textOf(tokens);
}

export function readSection(cursor: Cursor, object: ObjectFile, expressions: ExpressionReader): Section {
  const name = readName(cursor);
  const isFlat = object.context.format === 'bin';
  const isNew = !object.sections.has(name) || (name === '.text' && sectionNamed(object, name).offset === 0);
  const section = sectionNamed(object, name);
  const number = (what: string): number => {
    const value = expressions.readCritical(cursor, what);
    if (value < 0n || value > MAX_ADDRESS) throw new SourceError(`${what} cannot be ${value}`);
    return Number(value);
  };
  const alignment = (): number => {
    const boundary = number('the alignment');
    checkAlignment(boundary);
    return boundary;
  };

  while (!cursor.atEnd) {
    const { text, word } = cursor.next();
    const attribute = word?.lower ?? text;
    const flags = FLAGS.get(attribute);
    if (flags && (!isFlat || 'nobits' in flags)) {
      if (isNew) Object.assign(section, flags);
    } else if (attribute === 'align' && cursor.take('=')) {
      if (isNew && section.offset === 0) section.alignment = alignment();
      else section.alignAtLeast(alignment());
    } else if (isFlat && cursor.sees('=') && /^v?(?:start|follows)$|^valign$/.test(attribute)) {
      cursor.position++;
      const { placement } = section;
      if (attribute === 'start') placement.start = number('the start');
      else if (attribute === 'vstart') placement.virtualStart = number('the start');
      else if (attribute === 'valign') placement.virtualAlignment = alignment();
      else placement[attribute === 'follows' ? 'follows' : 'virtualFollows'] = readName(cursor);
    } else {
      object.warn(`the attribute ${quote(text)} means nothing in this output format, and is ignored`);
      while (!cursor.peek().spaced) cursor.position++;
    }
  }
  return section;
}
