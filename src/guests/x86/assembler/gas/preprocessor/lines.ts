import type { Caller, Origin } from '../../../../../asm/origin.js';
import type { SourceFile } from '../../../../../asm/program.js';

const STRING_OR_COMMENT = /"(?:\\.|[^"\\])*"?|'(?:\\.|[^\\'])'|\/\/.*|\/\*.*?(?:\*\/|$)/g;

/** Lines as the C preprocessor sees them: joined at backslashes, and without C's comments. */
export function* logicalLines(file: SourceFile, caller: Caller | undefined): Generator<[text: string, origin: Origin]> {
  let [start, line, inComment, joined] = [0, 0, false, ''];
  let origin: Origin | undefined;
  for (const physical of `${file.text}\n`.split('\n')) {
    line++;
    origin ??= { file, line, start, caller };
    start += physical.length + 1;
    if (physical.trimEnd().endsWith('\\')) {
      joined += physical.trimEnd().slice(0, -1);
      continue;
    }
    const whole: string = (inComment ? '/*' : '') + joined + physical;
    inComment = false;
    const text = whole.replace(STRING_OR_COMMENT, (found) => {
      if (found[0] !== '/') return found;
      inComment = found[1] === '*' && !found.slice(2).endsWith('*/');
      return ' '.repeat(found.length);
    });
    yield [text, origin];
    [joined, origin] = ['', undefined];
  }
}
