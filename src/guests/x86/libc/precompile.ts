// For the build, which keeps the whole library as machine code, so that no program waits for it to be compiled.
import { Library } from './library.js';

/** A line for each definition and width: the bits, the name and the routine as JSON, with tabs between. */
export function precompiledLibrary(): string {
  const lines = ([32, 64] as const).flatMap((bits) => {
    const library = new Library(bits);
    const routines = library.closure(library.names.map((name) => library.resolve(name)!));
    return [...routines].map(([name, routine]) => `${bits}\t${name}\t${JSON.stringify(routine)}`);
  });
  return lines.join('\n');
}
