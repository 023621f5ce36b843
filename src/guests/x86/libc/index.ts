import { ObjectFile, type AssemblyContext } from '../assembler/core/index.js';
import { DIALECT } from '../assembler/gas/index.js';
import { Library } from './library.js';
import { LIBRARY_FILE, placeRoutine } from './routines.js';

/** From precompile.ts, in a build that defines it. */
declare const PRECOMPILED_X86_LIBRARY: string | undefined;

const libraries: Partial<Record<32 | 64, Library>> = {};

export function libraryFor(bits: 32 | 64): Library {
  return (libraries[bits] ??= new Library(
    bits,
    typeof PRECOMPILED_X86_LIBRARY === 'undefined' ? '' : PRECOMPILED_X86_LIBRARY,
  ));
}

/**
 * Defines those of `names` that the library has, with all that they need; undefined if it has none. Nothing else in it
 * is global, so a program's own `strlen` or `write` never replaces the one that `printf` calls.
 */
export function libraryObject(
  library: Library,
  names: readonly string[],
  context: AssemblyContext,
  mainName = 'main',
): ObjectFile | undefined {
  const served = names.filter((name) => library.resolve(name) !== undefined);
  if (served.length === 0) return undefined;
  const object = new ObjectFile({ name: LIBRARY_FILE, text: '' }, context, DIALECT);
  if (mainName !== 'main') object.define(object.symbol('main'), object.symbol(mainName));
  for (const [name, routine] of library.closure(served.map((name) => library.resolve(name)!))) {
    placeRoutine(object, name, routine);
  }
  for (const name of served) {
    const symbol = Object.assign(object.symbol(name), { binding: 'global' });
    if (symbol.value === undefined) object.define(symbol, object.symbol(library.resolve(name)!));
  }
  return object.finish();
}
