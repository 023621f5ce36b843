// From x86 source files to a linked program. Each syntax is loaded only for a source that is in it.
import { decodeSourceFile } from '../../../asm/source-text.js';
import type { BuildContext, ProgramFile } from '../../../machine/guest.js';
import { lazily } from '../../../machine/lazily.js';
import type { Syntax, X86Options } from '../options.js';
import { BOOT_ADDRESS, type AssemblyContext, type FrontEnd } from './core/front-end.js';
import type { ObjectFile } from './core/object-file.js';
import { Linker, type ElfProgram, type FlatProgram } from './link/index.js';
import { recogniseSyntax, recogniseTarget, refuseUnsupported, type Target } from './recognition.js';

const FRONT_ENDS: Record<Syntax, () => Promise<{ assemble: FrontEnd }>> = {
  nasm: lazily(() => import('./nasm/index.js')),
  gas: lazily(() => import('./gas/index.js')),
  fasm: lazily(() => import('./fasm/index.js')),
  masm: lazily(() => import('./masm/index.js')),
};

const loadLibrary = lazily(() => import('../libc/index.js'));

export interface Assembly extends Target {
  /** Of the first file. */
  syntax: Syntax;
  linked: FlatProgram | ElfProgram;
}

export async function assembleX86(files: ProgramFile[], options: X86Options, build: BuildContext): Promise<Assembly> {
  const sources = files.map(({ name, contents }) => {
    const file = decodeSourceFile(contents, name);
    refuseUnsupported(file);
    return { file, syntax: options.syntax ?? recogniseSyntax(file) };
  });
  const target = recogniseTarget(sources, options, build.readInclude);
  const context: AssemblyContext = {
    ...target,
    memoryLimit: build.memoryLimit,
    deadline: build.deadline,
    readInclude: build.readInclude,
    readBinary: (name, from) => build.readIncludedFile(name, from).bytes,
  };
  const objects: ObjectFile[] = [];
  for (const { file, syntax } of sources) objects.push((await FRONT_ENDS[syntax]()).assemble(file, context));

  const [{ syntax }] = sources;
  const linker = new Linker(objects, context);
  if (target.format === 'bin') {
    // GAS has no origin of its own.
    const origin = syntax === 'gas' && target.machine === 'pc' ? BOOT_ADDRESS : undefined;
    return { ...target, syntax, linked: linker.linkFlat(origin) };
  }
  if (target.machine === 'linux') await addLibrary(linker, context);
  return { ...target, syntax, linked: linker.linkElf() };
}

async function addLibrary(linker: Linker, context: AssemblyContext): Promise<void> {
  const main = linker.hasEntry() ? undefined : (linker.globals.findEntry('main') ?? linker.globals.findEntry('_main'));
  const missing = [...linker.globals.missingNames(), ...(main ? ['_start'] : [])];
  if (missing.length === 0) return;
  const { libraryFor, libraryObject } = await loadLibrary();
  const library = libraryFor(context.bits === 64 ? 64 : 32);
  linker.useLibrary(libraryObject(library, missing, context, main?.name), library.names);
}
