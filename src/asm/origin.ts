import { printable, quote, shorten } from './excerpt.js';
import type { SourceFile, SourceLine } from './program.js';

/** Of a longer chain of macro calls and includes, the middle is left out. */
const MAX_CALLERS_SHOWN = 6;

const MAX_LINE_SHOWN = 120;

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

/** `text` has no line end. */
export function forEachLine(
  file: SourceFile,
  caller: Caller | undefined,
  visit: (text: string, origin: Origin) => void,
): void {
  for (let start = 0, line = 1; start < file.text.length; line++) {
    const text = lineFrom(file, start);
    visit(text, { file, line, start, caller });
    start += text.length + 1;
  }
}

function lineFrom({ text }: SourceFile, start: number): string {
  const end = text.indexOf('\n', start);
  return text.slice(start, end < 0 ? undefined : end);
}

export function sourceLine({ file, line, start }: Omit<Origin, 'caller'>): SourceLine {
  return { file: file.name, line, text: lineFrom(file, start) };
}

export function describeOrigin({ file, line }: Origin): string {
  return `${file.name}:${line}`;
}

/** Innermost first. */
export function callersOf(line: Origin | SourceLine): Caller[] {
  const callers: Caller[] = [];
  for (let caller = line.caller; caller !== undefined; caller = caller.origin.caller) callers.push(caller);
  return callers;
}

export function macroCallsOf(line: SourceLine): Caller[] {
  return callersOf(line).filter(({ macro }) => macro !== undefined);
}

/** A line's text, made short and safe to show. */
export function shownText({ text }: SourceLine): string {
  return printable(shorten(text.trim(), MAX_LINE_SHOWN));
}

/** For a fault: the line's number and text, and the macro calls that led to it. */
export function showLine(line: SourceLine): string[] {
  return [`${line.line} | ${shownText(line)}`, ...describeCallers(macroCallsOf(line))];
}

/** A line for each. */
export function describeCallers(callers: Caller[]): string[] {
  const lines = callers.map(({ macro, origin }) => {
    const how = macro === undefined ? 'in a file included' : `in macro ${quote(macro)}, called`;
    return printable(`${how} from ${describeOrigin(origin)}`);
  });
  const omitted = lines.length - MAX_CALLERS_SHOWN;
  if (omitted > 1) lines.splice(MAX_CALLERS_SHOWN / 2, omitted, `... ${omitted} more`);
  return lines;
}
