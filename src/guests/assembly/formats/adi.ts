// ADI files: the statements, labels and source lines of an executable, as text.

import type { AssembledProgram, ProgramSymbol, SourceLine } from '../../../asm/program.js';
import { partitionPoint } from '../../../os/partition-point.js';
import type { AssembledSource } from '../assembler/index.js';

const TITLE = 'AssEmbly Debug Information File';
const RULE = '='.repeat(79);
const ENTRY = /^([\dA-F]{16}) @ (.*)$/i;

enum Section {
  Instructions = 1,
  Labels,
  Imports,
  Lines,
}

type Entries = Iterable<[address: number | bigint, text: string]>;

export type DebugInformation = Pick<AssembledProgram, 'symbols' | 'lineAt'>;

export interface Provenance {
  date: Date;
  commandLine: string;
  absolutePath(name: string): string;
}

export function writeAdi(program: AssembledSource, { date, commandLine, absolutePath }: Provenance): string {
  const statements = program.statements.filter(({ size }) => size > 0);
  const labels = new Map<bigint, string>();
  for (const [name, address] of program.labels)
    labels.set(address, labels.has(address) ? `${labels.get(address)},${name}` : name);
  const files = new Set(statements.map(({ origin }) => origin.file.name));
  const paths = new Map(Array.from(files, (name) => [name, absolutePath(name)]));
  const localTime = new Date(date.getTime() - date.getTimezoneOffset() * 60_000);

  const section = (number: Section, title: string, entries: Entries): string[] => [
    ...['', `[${number}]: ${title}`, RULE],
    ...Array.from(entries, ([address, text]) => `${address.toString(16).toUpperCase().padStart(16, '0')} @ ${text}`),
    RULE,
  ];
  return [
    TITLE,
    'Format Version: 1.1',
    `Date: ${localTime.toISOString().slice(0, 19).replace('T', ' ')}`,
    `Command Line: ${commandLine}`,
    `Total Program Size: ${program.executable.bytes.length} bytes`,
    RULE,
    ...section(
      Section.Instructions,
      'Assembled Instructions',
      statements.map(({ address, written }) => [address, written]),
    ),
    ...section(Section.Labels, 'Address Labels', labels),
    // An address has one entry, so of imports that begin together the innermost is kept.
    ...section(
      Section.Imports,
      'Resolved Imports',
      new Map(program.imports.map(({ address, written, path }) => [address, `"${written}" -> "${path}"`])),
    ),
    ...section(
      Section.Lines,
      'File and Line Mapping',
      statements.map(({ address, origin }) => [address, `${origin.line}:${paths.get(origin.file.name)}`]),
    ),
  ].join('\n');
}

/** Throws an Error, whose message is the cause, if the text is not an ADI file for a program of that size. */
export function readAdi(text: string, programSize: number): DebugInformation {
  const lines = text.split('\n');
  if (lines[0] !== TITLE) throw new Error('it is not an ADI file');
  const size = /^Total Program Size: (\d+) bytes$/m.exec(text)?.[1];
  if (Number(size) !== programSize) throw new Error(`it describes a program of ${size} bytes, not of ${programSize}`);

  const sections = new Map<Section, Map<number, string>>();
  let entries = new Map<number, string>();
  for (const line of lines) {
    const heading = /^\[(\d)\]: /.exec(line);
    if (heading) sections.set(Number(heading[1]), (entries = new Map()));
    const entry = ENTRY.exec(line);
    if (entry) entries.set(parseInt(entry[1], 16), entry[2]);
  }

  const statements = [...(sections.get(Section.Instructions) ?? [])].sort(([a], [b]) => a - b);
  const symbols = [...(sections.get(Section.Labels) ?? [])].flatMap(([address, names]) =>
    names.split(',').map((name): ProgramSymbol => ({ name, address, global: true, file: '' })),
  );
  const lineAt = (address: number): SourceLine | undefined => {
    const statement = statements[partitionPoint(statements, ([start]) => start <= address) - 1];
    const place = statement && /^(\d+):(.*)$/.exec(sections.get(Section.Lines)?.get(statement[0]) ?? '');
    return place && address < programSize ? { file: place[2], line: Number(place[1]), text: statement[1] } : undefined;
  };
  return { symbols, lineAt };
}
