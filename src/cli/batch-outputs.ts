// Where a batch's results go: the lines of JSON, and the reports that are made from them.

import { printable } from '../asm/excerpt.js';
import { OutputFile } from '../batch/output-file.js';
import { junitReport } from '../batch/reports/junit.js';
import type { Entry, Report, Write } from '../batch/reports/report.js';
import { gradeSummary, outcomeSummary } from '../batch/reports/summary.js';
import type { JobResult } from '../batch/result.js';
import { RejectedError } from '../machine/errors.js';
import { processConsole } from '../os/node/process-console.js';
import { identityOf } from './write-output.js';

const STANDARD_OUTPUT = '-';

/** Without it, Excel reads a CSV file in the system's code page. */
const BYTE_ORDER_MARK = '\ufeff';

export interface OutputFlags {
  out?: string;
  resume?: boolean;
  overwrite?: boolean;
  csv?: string;
  junit?: string;
  summary?: boolean;
}

interface Destination {
  write(text: string): void;
  flush(): void;
}

export interface OutputContext {
  /** Files that must not be written over. */
  inputs: string[];
  /** In grading, finds the program and the test in a job's id. */
  splitId?(id: string): Omit<Entry, 'result'>;
  beforePrinting(): void;
}

const refusal = (message: string): RejectedError => new RejectedError('bad-option', printable(message));

export class Outputs {
  /** The file of `--out`. */
  journal?: OutputFile;
  /** Whether standard output is written while the jobs run. */
  printsAsItGoes = false;
  private lines?: Destination;
  private readonly reports: Report[] = [];
  private readonly destinations: Destination[] = [];
  private count = 0;

  private constructor(private readonly context: OutputContext) {}

  static async open(flags: OutputFlags, context: OutputContext): Promise<Outputs> {
    const outputs = new Outputs(context);
    await outputs.openAll(flags);
    return outputs;
  }

  addLines(lines: string[]): void {
    this.lines?.write(`${lines.join('\n')}\n`);
    this.lines?.flush();
    if (this.reports.length > 0) this.addToReports(lines.map((line) => JSON.parse(line)));
  }

  addToReports(results: JobResult[]): void {
    for (const result of results) {
      const id = result.id ?? `job ${this.count + 1}`;
      const entry = { result, name: id, ...this.context.splitId?.(id) };
      for (const report of this.reports) report.add(entry);
      this.count++;
    }
    this.flush();
  }

  end(): void {
    for (const report of this.reports) report.end();
    this.flush();
  }

  private flush(): void {
    for (const destination of this.destinations) destination.flush();
  }

  private async openAll({ out, resume, overwrite, csv, junit, summary }: OutputFlags): Promise<void> {
    const isGrading = this.context.splitId !== undefined;
    const paths = [out, csv, junit].filter((path) => path !== undefined);
    const printers = paths.filter((path) => path === STANDARD_OUTPUT).length + Number(summary ?? 0);
    if (printers > 1) throw refusal('only one report can go to standard output');
    if (resume && (out ?? STANDARD_OUTPUT) === STANDARD_OUTPUT) throw refusal('--resume needs --out FILE');
    checkDistinct(
      paths.filter((path) => path !== STANDARD_OUTPUT),
      this.context.inputs,
    );
    if (printers === 0 && isGrading) summary = true;
    else if (printers === 0) out ??= STANDARD_OUTPUT;
    this.printsAsItGoes = [out, csv, junit].includes(STANDARD_OUTPUT);

    if (out === STANDARD_OUTPUT) this.lines = this.standardOutput();
    else if (out !== undefined) this.lines = this.journal = new OutputFile(out);
    if (this.journal?.size && !resume && !overwrite) {
      throw refusal(`${out} is not empty; --resume goes on from it, and --overwrite starts again`);
    }
    if (csv !== undefined) {
      const write = this.openReport(csv);
      if (csv !== STANDARD_OUTPUT) write(BYTE_ORDER_MARK);
      this.reports.push((await import('../batch/reports/csv.js')).csvReport(write, isGrading));
    }
    if (junit !== undefined) this.reports.push(junitReport(this.openReport(junit)));
    if (summary) this.reports.push((isGrading ? gradeSummary : outcomeSummary)(this.openReport(STANDARD_OUTPUT)));
    // Last, so that a mistake in another flag costs nothing.
    for (const file of [...this.destinations, ...(overwrite ? [this.journal] : [])]) {
      if (file instanceof OutputFile) file.truncate(0);
    }
  }

  private openReport(path: string): Write {
    const destination = path === STANDARD_OUTPUT ? this.standardOutput() : new OutputFile(path);
    this.destinations.push(destination);
    return (text) => destination.write(text);
  }

  private standardOutput(): Destination {
    const { stdout, flush } = processConsole();
    const write = (text: string): void => {
      this.context.beforePrinting();
      stdout.write(Buffer.from(text));
    };
    return { write, flush };
  }
}

function checkDistinct(outputs: string[], inputs: string[]): void {
  if (outputs.length === 0) return;
  const taken = new Set(inputs.map(identityOf));
  for (const path of outputs) {
    const identity = identityOf(path);
    if (identity && taken.has(identity)) throw refusal(`${path} is also an input, or another output`);
    taken.add(identity);
  }
}
