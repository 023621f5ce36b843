// Cuts source into statements, and drops its comments.
import { isBlank } from '../../../../asm/characters.js';
import type { Caller, Origin } from '../../../../asm/origin.js';
import type { SourceFile } from '../../../../asm/program.js';

export interface Statement {
  readonly text: string;
  readonly origin: Origin;
  /** Where the text starts in its line. */
  readonly index: number;
  /** A macro changed the text, so a position in it says nothing of the line. */
  readonly rewritten?: boolean;
}

/** Gives statements until it has no more. */
export type StatementSource = () => Statement | undefined;

const NEEDS_SCANNING = /[#;"'/\u0080-\uffff]/;
const CHARACTER = /'(?:\\.|.)?'?/y;

/** The end of the string or character constant that starts at `start`. */
export function endOfQuoted(text: string, start: number): number {
  if (text[start] === '"') {
    let end = start + 1;
    while (end < text.length && text[end] !== '"') end += text[end] === '\\' ? 2 : 1;
    return Math.min(end + 1, text.length);
  }
  CHARACTER.lastIndex = start;
  CHARACTER.test(text);
  return CHARACTER.lastIndex;
}

/** Splits lines, and remembers a comment that goes on to the next. */
export class LineSplitter {
  private inComment = false;

  split(line: string, origin: Origin, rewritten?: boolean): Statement[] {
    const statements: Statement[] = [];
    const add = (part: string, start: number): void => {
      const text = part.trim();
      if (text !== '') statements.push({ text, origin, index: start + part.indexOf(text[0]), rewritten });
    };
    if (!this.inComment && !NEEDS_SCANNING.test(line)) {
      add(line, 0);
      return statements;
    }
    // Comments become spaces, so that columns stay right.
    let [text, start, at, isEmpty] = ['', 0, 0, true];
    while (at < line.length) {
      const character = line[at];
      if (this.inComment || line.startsWith('/*', at)) {
        const close = line.indexOf('*/', this.inComment ? at : at + 2);
        this.inComment = close < 0;
        if (this.inComment) break;
        text += ' '.repeat(close + 2 - at);
        at = close + 2;
      } else if (character === '#' || (character === '/' && isEmpty)) break;
      else if (character === ';') {
        add(text, start);
        [text, start, isEmpty] = ['', ++at, true];
      } else if (isBlank(line.charCodeAt(at))) {
        text += ' ';
        at++;
      } else {
        const end = character === '"' || character === "'" ? endOfQuoted(line, at) : at + 1;
        text += line.slice(at, end);
        at = end;
        isEmpty = character === ':';
      }
    }
    add(text, start);
    return statements;
  }
}

export function statementsOf(file: SourceFile, caller: Caller | undefined): StatementSource {
  const { text } = file;
  const splitter = new LineSplitter();
  let pending: Statement[] = [];
  let [taken, start, line] = [0, 0, 0];
  return () => {
    while (taken === pending.length) {
      if (start >= text.length) return undefined;
      const newline = text.indexOf('\n', start);
      const end = newline < 0 ? text.length : newline;
      pending = splitter.split(text.slice(start, end), { file, line: ++line, start, caller });
      taken = 0;
      start = end + 1;
    }
    return pending[taken++];
  };
}

export function replay(statements: readonly Statement[], times = 1): StatementSource {
  let given = 0;
  return () => (given < statements.length * times ? statements[given++ % statements.length] : undefined);
}
