// %IMP, %IBF and %ASM_ONCE. Paths are relative to the base file, whichever file names them.

import { FatalSourceError, SourceError, limitError } from '../../../asm/diagnostics.js';
import { quote } from '../../../asm/excerpt.js';
import { MAX_INCLUDES } from '../../../asm/limits.js';
import { decodeSource } from '../../../asm/source-text.js';
import type { IncludedFile } from '../../../machine/guest.js';
import type { Assembly, Directive } from './assembly.js';
import type { FileVisit, Line } from './lines.js';
import { expectOperands, type Word } from './statement.js';

export interface ResolvedImport {
  address: number;
  written: string;
  path: string;
}

export class Imports {
  readonly resolved: ResolvedImport[] = [];
  /** A file that is being imported into itself. That is allowed only if it reaches %ASM_ONCE before doing anything. */
  private circular?: FileVisit;
  private readonly files = new Map<string, IncludedFile>();
  private readonly linesByPath = new Map<string, Line[]>();
  private readonly firstVisits = new Map<string, FileVisit>();

  read(assembly: Assembly, name: string, operands: Word[]): [written: string, file: IncludedFile] {
    expectOperands(name, operands, 1);
    const written = assembly.string(operands[0]);
    const known = this.files.get(written);
    if (known) return [written, known];
    if (this.files.size === MAX_INCLUDES) throw limitError(`more than the limit of ${MAX_INCLUDES} files are imported`);
    try {
      // Programs written on Windows may part folders with backslashes.
      this.files.set(written, assembly.readFile(written.replaceAll('\\', '/')));
    } catch (error) {
      const message = `cannot read ${quote(operands[0].text)}: ${(error as Error).message}`;
      throw new FatalSourceError(message, operands[0].index, 'unreadable-file');
    }
    return [written, this.files.get(written)!];
  }

  enter(assembly: Assembly, written: string, { name, path, bytes }: IncludedFile): void {
    const { lines, origin } = assembly.reader;
    this.checkNotCircular();
    const visit = { path, depth: lines.visit.depth + 1, importer: lines.visit };
    for (let outer: FileVisit | undefined = lines.visit; outer; outer = outer.importer) {
      if (outer.path !== path) continue;
      this.circular = visit;
      if (outer.depth === 0) this.firstVisits.set(path, outer);
    }
    if (!this.firstVisits.has(path)) this.firstVisits.set(path, visit);
    if (!this.linesByPath.has(path)) this.linesByPath.set(path, lines.split({ name, text: decodeSource(bytes, name) }));
    this.resolved.push({ address: assembly.output.length, written, path });
    lines.insert(this.linesByPath.get(path)!, { origin }, visit);
  }

  /** Whether the file was read before, and so should be left now. */
  isRepeated(visit: FileVisit): boolean {
    if (this.circular === visit) this.circular = undefined;
    return this.firstVisits.get(visit.path) !== visit;
  }

  checkNotCircular(): void {
    if (!this.circular) return;
    const message = `${quote(this.circular.path)} imports itself; put %ASM_ONCE at its top, or break the circle`;
    throw new FatalSourceError(message, undefined, 'circular-import');
  }
}

export const IMPORT_DIRECTIVES: Record<string, Directive> = {
  '%IMP'(assembly, operands) {
    const [written, file] = assembly.imports.read(assembly, '%IMP', operands);
    assembly.analyzer.flow.beginImport();
    assembly.imports.enter(assembly, written, file);
  },

  '%IBF'(assembly, operands) {
    const [, { bytes }] = assembly.imports.read(assembly, '%IBF', operands);
    assembly.addData('other', () => assembly.output.addBytes(bytes));
  },

  '%ASM_ONCE'({ reader: { lines }, imports, blocks, analyzer }, operands) {
    expectOperands('%ASM_ONCE', operands, 0);
    if (lines.visit.depth === 0) throw new SourceError('%ASM_ONCE is for imported files, not for the base file');
    analyzer.guard(lines.visit);
    if (!imports.isRepeated(lines.visit)) return;
    blocks.abandon(lines.visit);
    lines.skipFile();
  },
};
