import type { LineMap } from '../../../asm/line-map.js';
import type { Origin } from '../../../asm/origin.js';
import type { SourceFile, SourceLine } from '../../../asm/program.js';
import { hex32 } from '../../../machine/errors.js';
import { Assembly } from './assembly.js';
import type { MipsAssemblyOptions, MipsProgram } from './options.js';
import { Preprocessor } from './preprocessor.js';
import { StatementAssembler } from './statements.js';

export type { MipsAssemblyOptions, MipsDialect, MipsProgram } from './options.js';

/**
 * Assembles and links the files, in one pass: what names a later label is filled in at the end.
 * Throws an `AssemblyError` with every diagnostic, or `LimitReached` after the deadline.
 */
export function assembleMips(files: readonly SourceFile[], options: MipsAssemblyOptions = {}): MipsProgram {
  const assembly = new Assembly(options);
  const { settings, budget, diagnostics, layout } = assembly;
  const statements = new StatementAssembler(assembly);
  const sink = statements.assemble.bind(statements);
  const preprocessor = new Preprocessor(sink, settings.mars, options.readInclude, budget, diagnostics);
  for (const file of files) {
    preprocessor.process(file);
    statements.endFile();
  }
  // SPIM declares it for the start-up code, which may be in a file of the user's.
  if (!settings.mars && files.length > 1) assembly.symbols.makeGlobalByDefault('main');
  assembly.linker.link();
  diagnostics.throwIfFailed();

  const warnOfOverlap = (address: number, later: Origin): void =>
    diagnostics.warn(`what begins here overwrites what was already put at ${hex32(address)}`, later, 0);
  const segments = layout.sections.flatMap((section) => section.segments(warnOfOverlap));
  return {
    segments,
    symbols: assembly.symbols.programSymbols(),
    warnings: diagnostics.warnings,
    lineAt: lineFinder(layout.sections.map(({ lines }) => lines)),
    bigEndian: settings.bigEndian,
    dataEnd: layout.data.end,
    kernelDataEnd: layout.kernelData.end,
    undefinedLabels: assembly.undefinedLabels,
  };
}

/** Made apart, so that a program keeps only the maps alive and not the whole assembly. */
function lineFinder(maps: readonly LineMap[]): (address: number) => SourceLine | undefined {
  return (address) => maps.map((map) => map.lineAt(address >>> 0)).find((line) => line !== undefined);
}
