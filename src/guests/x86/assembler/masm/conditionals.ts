// Conditional assembly.
import { SourceError } from '../../../../asm/diagnostics.js';
import type { Origin } from '../../../../asm/origin.js';
import { constantOf } from './expressions.js';
import type { Reading } from './reading.js';
import { literalOf, splitArguments } from './text.js';

const TESTS = /^(else)?if(e|n?def|n?b|idni?|difi?|1|2)?$/;

interface Conditional {
  readonly origin: Origin;
  isActive: boolean;
  /** No later branch may be taken. */
  isDone: boolean;
}

export class Conditionals {
  readonly open: Conditional[] = [];

  constructor(
    private readonly reading: Reading,
    private readonly expand: (text: string) => string,
    private readonly isMacro: (word: string) => boolean,
  ) {}

  get isSkipping(): boolean {
    return this.open.at(-1)?.isActive === false;
  }

  /** Returns false if the word is none of these directives. */
  handle(word: string, rest: string): boolean {
    const test = TESTS.exec(word);
    if (test === null && word !== 'else' && word !== 'endif') return false;
    if (word.startsWith('if'))
      this.open.push({ origin: this.reading.object.place.origin, isActive: false, isDone: this.isSkipping });
    const conditional = word === 'endif' ? this.open.pop() : this.open.at(-1);
    if (conditional === undefined) throw new SourceError(`this '${word}' has no 'if'`);
    conditional.isActive = false;
    if (word === 'endif' || conditional.isDone) return true;
    conditional.isDone = true;
    conditional.isActive = test === null || this.holds(test[2] ?? '', rest);
    conditional.isDone = conditional.isActive;
    return true;
  }

  /** `kind` is what follows `if` or `.err`. */
  holds(kind: string, text: string): boolean {
    if (kind === '1' || kind === '2') return true;
    if (kind.endsWith('def'))
      return (this.reading.names.isDefined(text) || this.isMacro(text.toLowerCase())) === (kind === 'def');
    if (kind === '' || kind === 'e' || kind === 'nz')
      return (constantOf(this.expand(text), this.reading) === 0) === (kind === 'e');
    const [first = '', second = ''] = splitArguments(text).map((each) =>
      literalOf(each.startsWith('<') ? each : this.expand(each)).trim(),
    );
    if (kind.endsWith('b')) return (first === '') === (kind === 'b');
    const areSame = kind.endsWith('i') ? first.toLowerCase() === second.toLowerCase() : first === second;
    return areSame === kind.startsWith('idn');
  }
}
