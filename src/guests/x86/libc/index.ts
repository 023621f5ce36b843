import type { SourceFile } from '../../../asm/program.js';
import { aliasesFor, NAME_PREFIX } from './aliases.js';
import { Compiler } from './compiler/compiler.js';
import { LIBRARY_TEXT } from './source/index.js';

type Bits = 32 | 64;

/** The C library for one width. */
class Library {
  readonly compiler: Compiler;
  readonly aliases: Map<string, string>;

  constructor(bits: Bits) {
    this.compiler = new Compiler(LIBRARY_TEXT, bits / 8);
    this.aliases = aliasesFor(bits);
  }

  /** The definition that serves a program's name. */
  resolve(name: string): string | undefined {
    const exactly = (name: string): string | undefined =>
      this.compiler.exported.has(name) ? name : this.aliases.get(name);
    return exactly(name) ?? exactly(name.replace(NAME_PREFIX, ''));
  }
}

const libraries: Partial<Record<Bits, Library>> = {};
const libraryFor = (bits: Bits): Library => (libraries[bits] ??= new Library(bits));

export function libraryHas(name: string, bits: Bits): boolean {
  return libraryFor(bits).resolve(name) !== undefined;
}

export function libraryNames(bits: Bits): string[] {
  const { compiler, aliases } = libraryFor(bits);
  return [...compiler.exported, ...aliases.keys()];
}

/**
 * GAS source that defines `names`, with all that they need. Nothing else in it is global, so a program's own `strlen`
 * or `write` never replaces the one that `printf` calls.
 */
export function librarySource(names: readonly string[], bits: Bits, mainName = 'main'): SourceFile {
  const library = libraryFor(bits);
  const lines: string[] = [];
  const needed = new Set<string>();
  for (const name of names) {
    const definition = library.resolve(name)!;
    needed.add(definition);
    lines.push(`.globl "${name}"`);
    if (definition !== name) lines.push(`.set "${name}",${definition}`);
  }
  for (const name of needed) {
    const { assembly, uses } = library.compiler.compile(name);
    lines.push(name === '_start' ? assembly.replace('call main', `call ${mainName}`) : assembly);
    for (const used of uses) needed.add(used);
  }
  return { name: 'C library', text: `${lines.join('\n')}\n` };
}
