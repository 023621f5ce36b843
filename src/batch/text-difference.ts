import { printable } from '../asm/excerpt.js';

/** `lines` ignores white space at the end of each line and of the text. `words` ignores how words are parted. */
export const COMPARISONS = ['exact', 'lines', 'words'] as const;
export type Comparison = (typeof COMPARISONS)[number];

/** Characters quoted before and after a difference. */
const [BEFORE, AFTER] = [20, 40];

export interface TextDifference {
  line: number;
  column: number;
  message: string;
}

/** Where `actual` first departs from `expected`. */
export function textDifference(expected: string, actual: string, comparison: Comparison): TextDifference | undefined {
  const offsets = expected === actual ? undefined : FINDERS[comparison](expected, actual);
  if (!offsets) return undefined;
  const [inExpected, inActual] = offsets;
  let line = 1;
  for (let at = actual.indexOf('\n'); at >= 0 && at < inActual; at = actual.indexOf('\n', at + 1)) line++;
  const message = `expected ${around(expected, inExpected)}, found ${around(actual, inActual)}`;
  return { line, column: inActual - lineStart(actual, inActual) + 1, message };
}

type Offsets = [inExpected: number, inActual: number];

const FINDERS: Record<Comparison, (expected: string, actual: string) => Offsets | undefined> = {
  exact(expected, actual) {
    const at = commonLength(expected, actual);
    return [at, at];
  },
  lines: (expected, actual) => firstUnequal(linesOf(expected), linesOf(actual), [expected.length, actual.length]),
  words: (expected, actual) => firstUnequal(wordsOf(expected), wordsOf(actual), [expected.length, actual.length]),
};

type Pieces = Iterator<[text: string, offset: number], void>;

function* linesOf(text: string): Pieces {
  const { length } = text.trimEnd();
  for (let start = 0; start < length;) {
    const newline = text.indexOf('\n', start);
    const end = newline < 0 ? length : newline;
    yield [text.slice(start, end).trimEnd(), start];
    start = end + 1;
  }
}

function* wordsOf(text: string): Pieces {
  for (const match of text.matchAll(/\S+/g)) yield [match[0], match.index];
}

function firstUnequal(expected: Pieces, actual: Pieces, ends: Offsets): Offsets | undefined {
  for (;;) {
    const [wanted, found] = [expected.next().value, actual.next().value];
    if (!wanted && !found) return undefined;
    if (!wanted || !found) return [wanted?.[1] ?? ends[0], found?.[1] ?? ends[1]];
    if (wanted[0] === found[0]) continue;
    const common = commonLength(wanted[0], found[0]);
    return [wanted[1] + common, found[1] + common];
  }
}

export function commonLength(a: ArrayLike<unknown>, b: ArrayLike<unknown>): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

function lineStart(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
}

/** The part of a line that is near `offset`, quoted so that white space shows. */
function around(text: string, offset: number): string {
  const [first, newline] = [lineStart(text, offset), text.indexOf('\n', offset)];
  const last = newline < 0 ? text.length : newline + 1;
  if (first === last) return text === '' ? 'nothing' : 'the end';
  const [start, end] = [Math.max(first, offset - BEFORE), Math.min(last, offset + AFTER)];
  return `${start > first ? '...' : ''}${printable(JSON.stringify(text.slice(start, end)))}${end < last ? '...' : ''}`;
}
