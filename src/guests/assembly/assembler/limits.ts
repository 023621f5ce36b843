/** Lines that loops, macros and repeated imports may add to those of the source. Reading them takes about a second. */
export const MAX_ADDED_LINES = 2_500_000;

/** The same in characters. Each single-line expansion counts the whole line that it makes. */
export const MAX_ADDED_CHARACTERS = 64 << 20;

/** Labels overridden with one another, in one chain. */
export const MAX_OVERRIDE_DEPTH = 1000;
