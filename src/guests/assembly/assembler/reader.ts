// Turns lines into statements: expands macros, and keeps track of where that is switched off.

import { FatalSourceError, SourceError } from '../../../asm/diagnostics.js';
import type { Origin } from '../../../asm/origin.js';
import type { Line, Lines } from './lines.js';
import type { Macros } from './macros.js';
import { firstWord, splitOperands, trimBlanks } from './statement.js';

/** The directives of releases before 3.2, which had no percent sign. */
const OLD_DIRECTIVES = new Map([
  ['MAC', '%MACRO'],
  ...['DAT', 'PAD', 'NUM', 'IBF', 'IMP', 'ANALYZER', 'MESSAGE', 'DEBUG'].map((name) => [name, `%${name}`] as const),
]);

export function isOldDirective(mnemonic: string): boolean {
  return OLD_DIRECTIVES.has(mnemonic);
}

/** Whether a directive's operands are plain text, in which neither macros nor variables are replaced. */
export function takesText(mnemonic: string): boolean {
  return mnemonic === '%MACRO' || mnemonic === '%DELMACRO';
}

export class Reader {
  /** The line that was read last. */
  line!: Line;
  origin!: Origin;
  private isDisabled = false;

  constructor(
    readonly lines: Lines,
    private readonly macros: Macros,
    private readonly allowOldDirectives: boolean,
  ) {}

  /** The first word in upper case, an old directive under its present name. */
  mnemonicOf(statement: string): string {
    const word = firstWord(statement).toUpperCase();
    return (this.allowOldDirectives && OLD_DIRECTIVES.get(word)) || word;
  }

  /** The next line as it was written. */
  nextLine(): Line | undefined {
    const line = this.lines.next();
    if (!line) return undefined;
    this.origin = { file: line.file, line: line.line, start: line.start, caller: this.lines.caller };
    return (this.line = line);
  }

  /** The next statement, with its macros expanded. */
  next(): string | undefined {
    for (let line; (line = this.nextLine());) {
      const statement = this.expand(line.text);
      if (statement !== '') return statement;
    }
    return undefined;
  }

  /** Passes over statements, up to one of `ends` that is outside any inner block. The last of them closes a block. */
  skipTo(opening: string, ends: string[], origin: Origin): string {
    const closing = ends.at(-1);
    for (let depth = 0, statement; (statement = this.next()) !== undefined;) {
      const mnemonic = this.mnemonicOf(statement);
      if (depth === 0 && ends.includes(mnemonic)) return statement;
      if (!takesText(mnemonic)) splitOperands(statement);
      depth += Number(mnemonic === opening) - Number(mnemonic === closing);
    }
    throw this.unclosed(opening, closing!, origin);
  }

  /** Moves the blame to the line that opened the block. */
  unclosed(opening: string, closing: string, origin: Origin): FatalSourceError {
    this.origin = origin;
    this.line = { ...origin, text: opening };
    return new FatalSourceError(`this ${opening} has no ${closing}`);
  }

  /** Gives '' for a line that is not a statement. */
  private expand(text: string): string {
    if (text === '!>' || text === '<!') {
      if (this.isDisabled === (text === '!>')) {
        throw new SourceError(this.isDisabled ? 'macros are already disabled here' : 'this <! has no !> before it');
      }
      this.isDisabled = !this.isDisabled;
      return '';
    }
    if (text[0] === '!') return trimBlanks(text.slice(1));
    if (this.isDisabled || takesText(this.mnemonicOf(text))) return text;
    const expanded = this.macros.expandWithin(text);
    return this.macros.insertBody(expanded, this.origin) ? '' : expanded;
  }
}
