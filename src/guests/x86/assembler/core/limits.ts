/** Operators and definitions inside one another, which bounds the evaluator's recursion. */
export const MAX_EVALUATION_DEPTH = 1000;

/** Different addresses that one expression adds up. */
export const MAX_TERMS = 64;

/** In one file. With `-ffunction-sections` a compiler writes one for each function. */
export const MAX_SECTIONS = 30_000;

export const MAX_ALIGNMENT = 2 ** 30;

/** Sweeps of relaxation in which sizes are free to follow their assembler's habits. Real sources need under 20. */
export const FREE_SWEEPS = 48;

/** After this many, a size that still changes is taken never to settle. */
export const MAX_SWEEPS = 96;

/** Readings of a whole source whose conditions or counts depend on its own layout. */
export const MAX_READINGS = 16;

/** Copies that `repeat` makes one by one in a file, since they name a label. */
export const MAX_SEPARATE_COPIES = 2 ** 20;
