// A batch's programs recur, so the last few that were built are kept.

import { areSameBytes } from './jit/bytes.js';
import type { BuildContext, Guest, Program, ProgramFile } from './machine/guest.js';

const MAX_PROGRAMS = 8;
/** Of a program's files and includes together. A larger one takes longer to load than to parse. */
const MAX_KEPT_BYTES = 16 << 20;

export interface GuestProgram {
  guest: Guest;
  program: Program;
}

interface Entry extends GuestProgram {
  settings: string;
  files: ProgramFile[];
  /** Whether every file that the build included is still the same. */
  includes: ((context: BuildContext) => boolean)[];
}

/** The most recently used come first. */
const entries: Entry[] = [];

function isSame(a: Uint8Array | string, b: Uint8Array | string): boolean {
  if (a === b || typeof a === 'string' || typeof b === 'string') return a === b;
  return areSameBytes(a, b);
}

/** `settings` stands for all that the build and the engine depend on, but the files. */
export function findProgram(settings: string, files: ProgramFile[], context: BuildContext): GuestProgram | undefined {
  const isSameFile = ({ name, contents, isImage }: ProgramFile, index: number): boolean =>
    name === files[index].name && isImage === files[index].isImage && isSame(contents, files[index].contents);
  const index = entries.findIndex(
    (entry) =>
      entry.settings === settings &&
      entry.files.length === files.length &&
      entry.files.every(isSameFile) &&
      entry.includes.every((isUnchanged) => isUnchanged(context)),
  );
  if (index > 0) entries.unshift(...entries.splice(index, 1));
  return index < 0 ? undefined : entries[0];
}

export async function buildAndKeep(
  settings: string,
  files: ProgramFile[],
  context: BuildContext,
  build: (context: BuildContext) => Promise<GuestProgram>,
): Promise<GuestProgram> {
  let size = files.reduce((sum, { contents }) => sum + contents.length, 0);
  const includes: Entry['includes'] = [];
  const watch = <File>(
    read: (context: BuildContext) => File,
    contentsOf: (file: File) => Uint8Array | string,
  ): File => {
    // If the read throws, and the build goes on without the file, the program is not kept.
    const sizeBefore = size;
    size = Infinity;
    const file = read(context);
    size = sizeBefore + contentsOf(file).length;
    includes.push((later) => {
      try {
        return isSame(contentsOf(read(later)), contentsOf(file));
      } catch {
        return false;
      }
    });
    return file;
  };
  const built = await build({
    ...context,
    readInclude: (name, from) =>
      watch(
        (reader) => reader.readInclude(name, from),
        ({ text }) => text,
      ),
    readIncludedFile: (name, from) =>
      watch(
        (reader) => reader.readIncludedFile(name, from),
        ({ bytes }) => bytes,
      ),
  });
  if (size <= MAX_KEPT_BYTES && entries.unshift({ ...built, settings, files, includes }) > MAX_PROGRAMS) entries.pop();
  return built;
}
