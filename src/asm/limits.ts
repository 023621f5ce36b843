const MIB = 2 ** 20;

/** Characters in all of a program's files. A million commented lines take about 60 MiB. */
export const MAX_SOURCE_LENGTH = 256 * MIB;

/** Tokens in one statement, after substitution: enough for a generated table on a single line. */
export const MAX_STATEMENT_TOKENS = MIB;

/** Characters in a name or a number. */
export const MAX_WORD_LENGTH = 1024;

/** Operators and parentheses in one expression, which bounds the recursion that reads and evaluates it. */
export const MAX_EXPRESSION_OPERATORS = 256;

/** Macro calls and includes inside one another; and, counted apart, substitutions inside one another. */
export const MAX_NESTING = 100;

/** Include directives carried out. Each may read a file. */
export const MAX_INCLUDES = 4096;

/**
 * Text that macros, substitutions and repeated includes may produce, in characters: a fixed allowance, and more for
 * each character of source. Time thus stays linear in the source, and a short bomb ends in a fraction of a second.
 */
export const EXPANSION_ALLOWANCE = 4 * MIB;
export const EXPANSION_PER_SOURCE_CHARACTER = 64;

/** What a produced token counts for beyond its characters, since handling it takes time however short it is. */
export const TOKEN_EXPANSION_COST = 12;

/** Bytes of code and initialised data, which the assembler has to hold. */
export const MAX_STORED_BYTES = 80 * MIB;

/** Bytes of a program, with the space that it only reserves, unless the caller sets another limit. */
export const DEFAULT_MAX_PROGRAM_BYTES = 1024 * MIB;

/** Assembly stops at this many errors. */
export const MAX_ERRORS = 20;

/** Further warnings are only counted. */
export const MAX_WARNINGS = 50;

/** Names that are compared with a misspelt one. */
export const MAX_SUGGESTION_CANDIDATES = 5000;
