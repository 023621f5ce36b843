import { limitError } from '../../../../../asm/diagnostics.js';
import { MAX_OVERLOADS } from '../limits.js';
import type { Word } from '../words.js';

export interface Named {
  readonly name: Word;
  /** It was defined with `%idefine` or `%imacro`. */
  readonly ignoresCase: boolean;
}

const NONE: readonly never[] = [];

/** Macros by name. One name may have several, the latest first. */
export class NameTable<Entry extends Named> {
  private readonly entries = new Map<Word, Entry[]>();

  find(word: Word): readonly Entry[] {
    if (!word.folded.mayBeMacro) return NONE;
    const all = this.entries.get(word.folded) ?? NONE;
    return all.length === 1 && all[0].name === word
      ? all
      : all.filter((entry) => entry.ignoresCase || entry.name === word);
  }

  /** Drops the entries of that name for which `replaces` holds. */
  add(entry: Entry, replaces: (other: Entry) => boolean): void {
    const { name } = entry;
    const kept = this.without(name, replaces);
    if (kept.length === MAX_OVERLOADS) throw limitError(`a name may have at most ${MAX_OVERLOADS} macros`);
    name.folded.mayBeMacro = true;
    this.entries.set(name.folded, [entry, ...kept]);
  }

  remove(word: Word, matches: (entry: Entry) => boolean = () => true): void {
    this.entries.set(word.folded, this.without(word, matches));
  }

  clear(): void {
    this.entries.clear();
  }

  private without(word: Word, matches: (entry: Entry) => boolean): Entry[] {
    const all = this.entries.get(word.folded) ?? [];
    return all.filter((entry) => !((entry.ignoresCase || entry.name === word) && matches(entry)));
  }
}
