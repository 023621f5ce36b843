// What can be said of a statement from those before it.

import { Kind, Operation } from '../../../../assembly/guests/assembly/opcodes.js';
import { Register } from '../../../../assembly/guests/assembly/state.js';
import type { Assembly } from '../assembler/assembly.js';
import type { KeptStatement } from '../assembler/kept-statement.js';
import type { FileVisit } from '../assembler/lines.js';
import type { Operand } from '../assembler/operands.js';
import { endsFlow } from '../instruction-set.js';
import type { Analyzer, Suspicion } from './analyzer.js';

export type DataKind = 'string' | 'byte' | 'other';

const BYTES_IN_NUM = 8;

export class FlowChecks {
  /** What made the last bytes: nothing, data, or an instruction that control does or does not pass. */
  private previous: 'nothing' | 'data' | 'open' | 'closed' = 'nothing';
  private isLabelled = false;
  private hasLeftImport = false;
  private singleBytes = 0;
  private zeros = 0;
  private readonly importStarts: number[] = [];
  private offEnd?: Suspicion;
  private unterminated?: Suspicion;
  private move?: { register: Register; suspicion: Suspicion };
  /** Data and imports, which are in the way if their own file has code after them. */
  private readonly beforeCode = new Map<FileVisit, Suspicion[]>();

  constructor(
    private readonly analyzer: Analyzer,
    private readonly assembly: Assembly,
  ) {}

  label(): void {
    this.isLabelled = true;
  }

  instruction(operation: Operation, operands: Operand[]): void {
    const { analyzer, previous, isLabelled, move } = this;
    if (previous === 'closed' && !isLabelled) analyzer.report('unreachable');
    if (previous === 'data' && !isLabelled) analyzer.report('codeAfterData');
    if (previous === 'open' && this.hasLeftImport) analyzer.report('fallsOutOfImport');
    this.unterminated?.();
    const { visit } = this.assembly.reader.lines;
    this.beforeCode.get(visit)?.forEach((confirm) => confirm());
    this.beforeCode.delete(visit);

    const calls = operation === Operation.CAL && operands.length === 1 && move?.register === Register.rfp;
    const returns = operation === Operation.RET && operands.length === 0 && move?.register === Register.rrv;
    if ((calls || returns) && !isLabelled) move.suspicion();

    this.advance(endsFlow(operation) ? 'closed' : 'open');
    this.singleBytes = this.zeros = 0;
    if (this.previous === 'open') this.offEnd = analyzer.suspect('runsOffEnd');
    if (operation === Operation.MVQ && operands[0].kind === Kind.Register) {
      this.move = { register: operands[0].register!, suspicion: analyzer.suspect('moveIntoCall') };
    }
  }

  data(kind: DataKind, { address, size }: KeptStatement): void {
    const { analyzer, isLabelled } = this;
    const { bytes } = this.assembly.output;
    if (this.previous === 'open') analyzer.report('fallsIntoData');
    if (this.previous !== 'data') this.suspectBeforeCode(analyzer.suspect('dataBeforeCode'));

    // A string may go on in the next %DAT.
    const continued = kind !== 'other' && !isLabelled ? this.unterminated : undefined;
    if (!continued && bytes[address] !== 0) this.unterminated?.();
    if (isLabelled || kind !== 'byte') this.singleBytes = this.zeros = 0;
    if (kind === 'byte') {
      this.zeros = bytes[address] === 0 ? this.zeros + 1 : 0;
      if (this.zeros === 2) analyzer.report('zerosAsPad');
      if (++this.singleBytes === BYTES_IN_NUM) analyzer.report('bytesAsNum');
    }
    this.advance('data');
    if (bytes[address + size - 1] === 0) return;
    this.unterminated = kind === 'string' ? analyzer.suspect('unterminatedString') : continued;
  }

  beginImport(): void {
    const { analyzer } = this;
    const { labels, output } = this.assembly;
    if (this.previous === 'open') analyzer.report('fallsIntoImport');
    if (labels.entry?.position === output.length && !labels.entry.override) analyzer.report('entryAtImport');
    this.suspectBeforeCode(analyzer.suspect('importBeforeCode'));
    this.importStarts.push(output.length);
  }

  endImport(): void {
    this.hasLeftImport ||= this.importStarts.pop() !== this.assembly.output.length;
  }

  finish(): void {
    this.offEnd?.();
    this.unterminated?.();
  }

  private advance(previous: FlowChecks['previous']): void {
    this.previous = previous;
    this.isLabelled = this.hasLeftImport = false;
    this.offEnd = this.unterminated = this.move = undefined;
  }

  private suspectBeforeCode(suspicion: Suspicion): void {
    const { visit } = this.assembly.reader.lines;
    if (!this.beforeCode.get(visit)?.push(suspicion)) this.beforeCode.set(visit, [suspicion]);
  }
}
