import type { SourceFile, SourceLine } from './program.js';

/** The line that a statement was written on, and how the assembler came to it. */
export interface Origin {
  file: SourceFile;
  line: number;
  /** The index of the line's first character in the file's text. */
  start: number;
  caller: Caller | undefined;
}

/** A macro call, or without `macro` an include directive. */
export interface Caller {
  origin: Origin;
  macro?: string;
}

export function sourceLine({ file, line, start }: Omit<Origin, 'caller'>): SourceLine {
  const end = file.text.indexOf('\n', start);
  return { file: file.name, line, text: file.text.slice(start, end < 0 ? undefined : end) };
}

export function describeOrigin({ file, line }: Origin): string {
  return `${file.name}:${line}`;
}
