import { Budget } from '../../../asm/budget.js';
import { Diagnostics, SourceError } from '../../../asm/diagnostics.js';
import type { AssembledProgram, SourceFile } from '../../../asm/program.js';
import { Section } from '../../../asm/section.js';
import type { BuildContext } from '../../../machine/guest.js';
import { toHex } from '../../../machine/integer-text.js';
import { ADDRESS_SPACE } from '../board/placement.js';
import { Layout } from './layout.js';
import { Parser } from './parser.js';
import { Symbols } from './symbols.js';

/** The only section: code and data share it. */
export const SECTION = 'rom';

export interface LasmProgram extends AssembledProgram {
  instructionAddresses: ReadonlySet<number>;
}

/** Assembles the files as if they were one. Throws AssemblyError. */
export function assembleLasm(files: readonly SourceFile[], { readInclude, deadline }: BuildContext): LasmProgram {
  const budget = new Budget(undefined, deadline);
  const diagnostics = new Diagnostics();
  const symbols = new Symbols(budget);
  const parser = new Parser(symbols, diagnostics, budget, readInclude);
  for (const file of files) parser.parseFile(file);
  diagnostics.throwIfFailed();

  const section = new Section({ name: SECTION, lowest: 0, limit: ADDRESS_SPACE, code: true }, 0, true, budget);
  const layout = new Layout(parser.statements, symbols, diagnostics);
  layout.emitInto(section);
  const segments = section.segments((address, origin) =>
    diagnostics.report(new SourceError(`address ${toHex(address)} already holds code or data`), origin, 0),
  );
  diagnostics.throwIfFailed();
  return {
    segments,
    symbols: symbols.labels(),
    warnings: diagnostics.warnings,
    lineAt: (address) => section.lines.lineAt(address),
    instructionAddresses: layout.instructionAddresses,
  };
}
