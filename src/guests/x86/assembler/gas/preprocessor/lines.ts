import { forEachLine, type Caller, type Origin } from '../../../../../asm/origin.js';
import type { SourceFile } from '../../../../../asm/program.js';

const STRING_OR_COMMENT = /"(?:\\.|[^"\\])*"?|'(?:\\.|[^\\'])'|\/\/.*|\/\*.*?(?:\*\/|$)/g;

/** Lines as the C preprocessor sees them: joined at backslashes, and without C's comments. */
export function logicalLines(file: SourceFile, caller: Caller | undefined): [text: string, origin: Origin][] {
  const lines: [string, Origin][] = [];
  let isContinued = false;
  forEachLine(file, caller, (text, origin) => {
    if (!isContinued) lines.push(['', origin]);
    isContinued = text.trimEnd().endsWith('\\');
    lines.at(-1)![0] += isContinued ? text.trimEnd().slice(0, -1) : text;
  });
  let inComment = false;
  return lines.map(([joined, origin]) => {
    const whole = inComment ? `/*${joined}` : joined;
    inComment = false;
    const text = whole.replace(STRING_OR_COMMENT, (found) => {
      if (found[0] !== '/') return found;
      inComment = found[1] === '*' && !found.slice(2).endsWith('*/');
      return ' '.repeat(found.length);
    });
    return [text, origin];
  });
}
