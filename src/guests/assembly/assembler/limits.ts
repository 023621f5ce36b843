/** Lines that loops, macros and repeated imports may add to those of the source. A runaway gets this far in a few seconds at most. */
export const MAX_ADDED_LINES = 1 << 20;

/** The same in characters. Each single-line expansion counts the whole line that it makes. */
export const MAX_ADDED_CHARACTERS = 64 << 20;

/** Labels overridden with one another, in one chain. */
export const MAX_OVERRIDE_DEPTH = 1000;
