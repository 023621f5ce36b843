/** NASM's own limit on the count of one `%rep`. */
export const MAX_REP_COUNT = 1_000_000;

/**
 * Tokens that macros, `%rep` and includes may produce: a fixed allowance, and more for each character of source.
 * A table of 100,000 entries made by `%rep` takes about half of the allowance.
 */
export const TOKEN_ALLOWANCE = 5_000_000;
export const TOKENS_PER_SOURCE_CHARACTER = 16;

/** What a line counts for beyond its tokens, since handling it takes time however short it is. */
export const LINE_COST = 4;

/** Characters in one token, which `%strcat` and pasting could otherwise double at every step. */
export const MAX_TOKEN_LENGTH = 2 ** 20;

/** Macro calls, `%rep` blocks and includes inside one another; and, counted apart, contexts and `%define`s. */
export const MAX_DEPTH = 1000;

/** Parentheses, unary operators, `dup` lists and macros' arguments inside one another. */
export const MAX_BRACKET_DEPTH = 200;

/** Definitions of one name, with different numbers of parameters. */
export const MAX_OVERLOADS = 256;
