import { findRegister, isMnemonic, isPrefix, type Register } from '../encoder/index.js';

/** The encoder knows these for GAS. */
const FOREIGN_PREFIX = /^(?:data|addr|rex|notrack)/;

/** An identifier. There is one for each spelling, so what it means is worked out once, and it can key a Map. */
export class Word {
  /** The same in lower case, as keywords are compared. */
  readonly folded: Word;
  readonly lower: string;
  readonly register: Register | undefined;
  /** Some macro has been defined under this spelling. Most words never are, and are passed over at once. */
  mayBeMacro = false;
  private knownRole: 'mnemonic' | 'prefix' | 'none' | undefined = undefined;

  constructor(
    readonly text: string,
    words: Words,
  ) {
    this.lower = text.toLowerCase();
    this.folded = this.lower === text ? this : words.get(this.lower);
    this.register = findRegister(this.lower);
  }

  get role(): 'mnemonic' | 'prefix' | 'none' {
    return (this.knownRole ??= roleOf(this.lower));
  }
}

function roleOf(name: string): Word['role'] {
  if (isPrefix(name) && !FOREIGN_PREFIX.test(name)) return 'prefix';
  return isMnemonic(name, 'nasm') ? 'mnemonic' : 'none';
}

export class Words {
  private readonly known = new Map<string, Word>();

  get(text: string): Word {
    let word = this.known.get(text);
    if (word === undefined) this.known.set(text, (word = new Word(text, this)));
    return word;
  }
}
