// Conditional assembly.
import { Conditionals, type ConditionalWording } from '../core/index.js';
import { expandTexts } from './equates.js';
import { constantOf } from './expressions.js';
import type { Reading } from './reading.js';
import { literalOf, splitArguments } from './text.js';

const TESTS = /^(else)?if(e|n?def|n?b|idni?|difi?|1|2)?$/;

const WORDING: ConditionalWording = {
  withoutIf: (directive) => `this '${directive}' has no 'if'`,
  afterElse: (directive) => `'${directive}' cannot follow 'else'`,
};

export class MasmConditionals extends Conditionals {
  constructor(
    private readonly reading: Reading,
    private readonly isMacro: (word: string) => boolean,
  ) {
    super(reading.object, WORDING);
  }

  /** Returns false if the word is none of these directives. */
  handle(word: string, rest: string): boolean {
    const [match, isBranch, kind = ''] = TESTS.exec(word) ?? [];
    if (isBranch) this.branch(word, () => this.holds(kind, rest));
    else if (match) this.begin(() => this.holds(kind, rest));
    else if (word === 'else') this.branch(word);
    else if (word === 'endif') this.end(word);
    else return false;
    return true;
  }

  /** `kind` is what follows `if` or `.err`. */
  holds(kind: string, text: string): boolean {
    if (kind === '1' || kind === '2') return true;
    if (kind.endsWith('def'))
      return (this.reading.names.isDefined(text) || this.isMacro(text.toLowerCase())) === (kind === 'def');
    if (kind === '' || kind === 'e' || kind === 'nz')
      return (constantOf(expandTexts(text, this.reading), this.reading) === 0) === (kind === 'e');
    const [first = '', second = ''] = splitArguments(text).map((each) =>
      literalOf(each.startsWith('<') ? each : expandTexts(each, this.reading)).trim(),
    );
    if (kind.endsWith('b')) return (first === '') === (kind === 'b');
    const areSame = kind.endsWith('i') ? first.toLowerCase() === second.toLowerCase() : first === second;
    return areSame === kind.startsWith('idn');
  }
}
