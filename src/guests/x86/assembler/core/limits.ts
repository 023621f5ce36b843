/** Operators and definitions inside one another, which bounds the evaluator's recursion. */
export const MAX_EVALUATION_DEPTH = 1000;

/** Different addresses that one expression adds up. */
export const MAX_TERMS = 64;

/** In one file. With `-ffunction-sections` a compiler writes one for each function. */
export const MAX_SECTIONS = 30_000;

export const MAX_ALIGNMENT = 2 ** 30;

/**
 * Fragments visited while relaxation follows the real assembler sweep for sweep. NASM's way takes time in the square of
 * the source's length, so past this a quicker way takes over, which may differ on a jump at the edge of its range.
 */
export const FAITHFUL_VISITS = 2_000_000;

/** Sweeps in each stage of relaxation, however long the source. */
export const STAGE_SWEEPS = 12;

/** Sweeps in a stage, however short the source. */
export const MAX_STAGE_SWEEPS = 2000;

/** Readings of a whole source whose conditions or counts depend on its own layout. */
export const MAX_READINGS = 16;

/** Copies that `repeat` makes one by one in a file, since they name a label. */
export const MAX_SEPARATE_COPIES = 2 ** 20;
