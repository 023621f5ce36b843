import { SourceError } from '../../../../asm/diagnostics.js';
import type { Origin } from '../../../../asm/origin.js';
import type { SourceFile } from '../../../../asm/program.js';
import { describe } from '../core/word-reader.js';
import type { Space } from './output.js';
import type { Quantity } from './values.js';
import { isInstruction, isReserved } from './words.js';

/** A label or a numeric constant. It outlives a pass: the next one starts from its value. */
export class FasmSymbol {
  value: Quantity = 0n;
  /** Of the data that it labels, or 0. */
  size = 0;
  /** The space that a label lies in, or that `name::` stands for. */
  space: Space | undefined = undefined;
  isLabel = false;
  /** It is written with `::`. */
  marksSpace = false;
  origin: Origin | undefined = undefined;
  // The latest pass in which each of these happened.
  definedIn = -1;
  redefinedIn = -1;
  usedIn = -1;
  /** It was read before it was defined. */
  guessedIn = -1;

  constructor(readonly name: string) {}
}

/** Finds symbols by their names as written. Local and anonymous names go by the order of the text, not of the run. */
export class Symbols {
  readonly all = new Map<string, FasmSymbol>();
  /** That of the line being read, whose encoding its strings keep. */
  file: SourceFile | undefined = undefined;
  private prefix = '';
  private anonymous = 0;

  find(written: string): FasmSymbol {
    let name = written;
    if (name[0] === '.' && name[1] !== '.') name = this.prefix + name;
    else if (/^@[brf]$/i.test(name)) name = `@@?${this.anonymous + (/f/i.test(name) ? 1 : 0)}`;
    let symbol = this.all.get(name);
    if (symbol === undefined) {
      checkName(written);
      this.all.set(name, (symbol = new FasmSymbol(name)));
    }
    return symbol;
  }

  /** One that is being defined as a label, which local names then belong to. */
  label(written: string): FasmSymbol {
    if (written === '@@') return this.find(`@@?${++this.anonymous}`);
    const symbol = this.find(written);
    if (written[0] !== '.') this.prefix = written;
    return symbol;
  }
}

function checkName(name: string): void {
  if (/^(\d|\$|%$|\?$|@@$)/.test(name)) throw new SourceError(`${describe(name)} cannot be a name`);
  const word = name.toLowerCase();
  if (!isReserved(word)) return;
  throw new SourceError(
    `${describe(name)} is ${isInstruction(word) ? 'an instruction' : 'a reserved word'}, and cannot be a name`,
  );
}
