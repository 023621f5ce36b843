// Taylor series, each summed to about 2^-75 over the range that it states.

import { Pair, majorOf, negated, over, pair, plus, times } from './double-double';

const TERMS: i32 = 24;

const INVERSE_FACTORIALS = new StaticArray<Pair>(TERMS);
/** 1, 1/3, 1/5, ... */
const INVERSE_ODDS = new StaticArray<Pair>(TERMS);

for (let index = 0; index < TERMS; index++) {
  INVERSE_FACTORIALS[index] = index == 0 ? pair(1) : over(INVERSE_FACTORIALS[index - 1], pair(index));
  INVERSE_ODDS[index] = over(pair(1), pair(2 * index + 1));
}

/**
 * The sum over n below `count` of x^n times `table[first + n * step]`. The terms after the `leading` ones are below
 * 2^-22, so plain doubles serve for them.
 */
function polynomial(x: Pair, table: StaticArray<Pair>, first: i32, step: i32, leading: i32, count: i32): Pair {
  let tail: f64 = 0;
  for (let n = count - 1; n >= leading; n--) tail = tail * majorOf(x) + majorOf(table[first + n * step]);
  let sum = pair(tail);
  for (let n = leading - 1; n >= 0; n--) sum = plus(times(sum, x), table[first + n * step]);
  return sum;
}

// Most of these give f(x) / x, which keeps its precision however small x is.

/** (e^x - 1) / x, up to ln 2. */
function exponentialRatio(x: Pair): Pair {
  return polynomial(x, INVERSE_FACTORIALS, 1, 1, 8, 21);
}

/** Up to π/4. */
function sineRatio(x: Pair): Pair {
  return polynomial(negated(times(x, x)), INVERSE_FACTORIALS, 1, 2, 5, 11);
}

/** Up to π/4. */
function cosine(x: Pair): Pair {
  return polynomial(negated(times(x, x)), INVERSE_FACTORIALS, 0, 2, 5, 12);
}

/** Up to 0.18. */
function arctangentRatio(x: Pair): Pair {
  return polynomial(negated(times(x, x)), INVERSE_ODDS, 0, 1, 4, 15);
}

/** Up to 0.18. */
function hyperbolicArctangentRatio(x: Pair): Pair {
  return polynomial(times(x, x), INVERSE_ODDS, 0, 1, 4, 15);
}

// Listed here because the compiler warns of a vector in any declaration that is marked as exported.
export { arctangentRatio, cosine, exponentialRatio, hyperbolicArctangentRatio, sineRatio };
