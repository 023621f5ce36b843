// Directives that steer the assembler itself.
import { FatalSourceError, SourceError } from '../../../../asm/diagnostics.js';
import { shorten } from '../../../../asm/excerpt.js';
import type { Directives } from './assembler.js';
import type { Cursor } from './cursor.js';
import { statementsOf } from './statements.js';

const MAX_MESSAGE_LENGTH = 500;

/** For listings, debuggers, dynamic linkers and other object formats. So are all that start with `.cfi_` or `.seh_`. */
const IGNORED = `.addrsig .addrsig_sym .arch .att_mnemonic .def .dim .eject .endef .endfunc .extern .file .func
  .gnu_attribute .ident .intel_mnemonic .line .linkonce .list .ln .loc .loc_mark_labels .nolist
  .operand_check .print .psize .sbttl .scl .sse_check .stabd .stabn .stabs .symver .tag .title .val .version`;

export const isIgnored = (directive: string): boolean => directive.startsWith('.cfi_') || directive.startsWith('.seh_');

const messageOf = (cursor: Cursor, fallback: string): string =>
  cursor.atEnd ? fallback : shorten(cursor.string(), MAX_MESSAGE_LENGTH);

const syntax =
  (name: 'att' | 'intel'): Directives[string] =>
  (cursor, { instructions }) => {
    const naked = cursor.take(/(?:no)?prefix\b/y) === 'noprefix';
    instructions.setSyntax(name, naked);
  };

export const CONTROL_DIRECTIVES: Directives = {
  ...Object.fromEntries(IGNORED.split(/\s+/).map((name) => [name, (cursor: Cursor) => void cursor.rest()])),
  '.att_syntax': syntax('att'),
  '.intel_syntax': syntax('intel'),
  '.code16': (_, { instructions }) => instructions.setMode(16),
  '.code16gcc': (_, { instructions }) => instructions.setMode(16, true),
  '.code32': (_, { instructions }) => instructions.setMode(32),
  '.code64': (_, { instructions }) => instructions.setMode(64),
  '.warning': (cursor, { object }) => object.warn(messageOf(cursor, '.warning was reached')),

  '.end'(cursor, { input }) {
    cursor.rest();
    input.end();
  },

  '.include'(cursor, { object, input }) {
    const file = object.readInclude(cursor.string());
    object.budget.readFile(file);
    input.enter(statementsOf(file, { origin: object.place.origin }), 'file');
  },

  '.err'() {
    throw new SourceError('.err was reached');
  },

  '.error'(cursor) {
    throw new SourceError(messageOf(cursor, '.error was reached'));
  },

  '.abort'() {
    throw new FatalSourceError('.abort was reached');
  },
};
