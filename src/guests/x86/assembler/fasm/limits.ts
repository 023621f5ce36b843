import { statementLimit } from '../core/index.js';

/** Passes over the source, as in FASM itself. */
export const MAX_PASSES = 100;

/** Macros and includes inside one another. Libraries of macros nest a `match` for each thing that they decide. */
export const MAX_MACRO_DEPTH = 400;

/** Parentheses, unary operators, `dup` and `times` inside one another. */
const MAX_PARSE_DEPTH = 200;

/** Operators in one expression or condition, which bounds the recursion that evaluates it. */
const MAX_OPERATORS = 2000;

/** Steps that loops may take in one pass, and in all passes together. A statement is a step, and a long one several. */
export const MAX_REPEATED_IN_PASS = 2 ** 21;
export const MAX_REPEATED = 2 ** 23;
export const TOKENS_PER_STEP = 16;

/** Bits of a number while it is being calculated. */
export const MAX_NUMBER_BITS = 128;

/** Ways to divide its text that one `match` may try. */
export const MAX_MATCH_STEPS = 2 ** 20;

export function checkDepth(depth: number): void {
  if (depth <= MAX_PARSE_DEPTH) return;
  throw statementLimit(`this line nests more than ${MAX_PARSE_DEPTH} deep`);
}

export function checkOperators(count: number): void {
  if (count <= MAX_OPERATORS) return;
  throw statementLimit(`an expression may have at most ${MAX_OPERATORS} operators`);
}
