import type { Origin } from '../../../../asm/origin.js';
import type { Expression } from './expression.js';

/** The linker defines it. */
export const GOT = '_GLOBAL_OFFSET_TABLE_';

/** Where something stands in the source. */
export interface Place {
  readonly origin: Origin;
  /** In the line, from 0. */
  readonly index: number;
}

/** A label or a named value of one file. It exists from its first mention. */
export class ObjectSymbol {
  readonly kind = 'symbol';
  /** Set by `ObjectFile.define`. */
  value: Expression | undefined = undefined;
  definedAt: Place | undefined = undefined;
  /** `extern` is `global` without a definition. An undefined weak symbol is 0. */
  binding: 'local' | 'global' | 'weak' = 'local';
  /** Space in `.bss`, shared by the files that ask for it, unless one defines the name. */
  common: { size: number; alignment: number } | undefined = undefined;
  /** For the executable's symbol table. */
  type: 'function' | 'object' | undefined = undefined;
  size: Expression | undefined = undefined;
  /** Left out of listings and symbol tables, as `.L` and numeric labels are. */
  unlisted = false;
  /** Its value is needed, and this file does not give it. */
  wanted = false;
  /** What the linker found for it in another file. */
  linkedTo: Expression | undefined = undefined;

  constructor(
    /** As messages show it. */
    readonly name: string,
    readonly mentionedAt: Place,
  ) {}
}
