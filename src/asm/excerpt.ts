/** Characters shown on each side of the caret. */
const CONTEXT_LENGTH = 70;
const MAX_QUOTED_LENGTH = 40;
const TAB_WIDTH = 8;

/** Controls and the marks that reorder text: a terminal would obey them. */
// eslint-disable-next-line no-control-regex
const UNPRINTABLE = /[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;
const ZERO_WIDTH = /[\u0300-\u036f]|[\u200b-\u200f\u2060\ufeff]/;
const DOUBLE_WIDTH = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60\u{1f300}-\u{1faff}]/u;

/** Makes users' text safe to show on one line of a terminal. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => (character === '\t' ? ' ' : '\ufffd'));
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}...` : text;
}

/** A piece of source as a message quotes it. */
export function quote(text: string): string {
  const short = shorten(text, MAX_QUOTED_LENGTH);
  return text[0] === '"' || text[0] === "'" ? short : `'${short}'`;
}

/** A source line, cut to the part around `index`, and below it a caret at that place. */
export function excerpt(text: string, lineNumber: number, index: number): string {
  const start = Math.max(0, index - CONTEXT_LENGTH);
  const before = layOut((start > 0 ? '...' : '') + text.slice(start, index), 0);
  const after = layOut(shorten(text.slice(index), CONTEXT_LENGTH), before.end);
  const gutter = String(lineNumber).padStart(5);
  const shown = `${gutter} | ${before.text}${after.text}`.trimEnd();
  return `${shown}\n${' '.repeat(gutter.length)} | ${' '.repeat(before.end)}^`;
}

/** Expands tabs from the screen column `start`, and says at which column the text ends. */
function layOut(source: string, start: number): { text: string; end: number } {
  let text = '';
  let end = start;
  for (const character of source) {
    const width = character === '\t' ? TAB_WIDTH - (end % TAB_WIDTH) : widthOf(character);
    text += character === '\t' ? ' '.repeat(width) : printable(character);
    end += width;
  }
  return { text, end };
}

function widthOf(character: string): number {
  if (character <= '~') return 1;
  if (ZERO_WIDTH.test(character)) return 0;
  return DOUBLE_WIDTH.test(character) ? 2 : 1;
}
