import { SourceError } from '../../asm/diagnostics.js';
import { quote } from '../../asm/excerpt.js';

const BLANKS = /[^\S\n]*/y;

/** Reads one line from left to right. */
export class LineScanner {
  index = 0;

  constructor(readonly text: string) {}

  get next(): string | undefined {
    return this.text[this.index];
  }

  /** What a sticky pattern matches here, if anything. */
  take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.index;
    if (!pattern.test(this.text)) return undefined;
    return this.text.slice(this.index, (this.index = pattern.lastIndex));
  }

  accept(character: string): boolean {
    const isThere = this.next === character;
    if (isThere) this.index++;
    return isThere;
  }

  /** Returns whether there were any. */
  skipBlanks(): boolean {
    return this.take(BLANKS) !== '';
  }

  expected(what: string, index = this.index): SourceError {
    const found = /^(?:[^\s,;]{1,64}|.)/su.exec(this.text.slice(index))?.[0];
    const described = found === undefined ? 'the end of the line' : found.trim() === '' ? 'a blank' : quote(found);
    return new SourceError(`expected ${what}, but found ${described}`, index);
  }
}
