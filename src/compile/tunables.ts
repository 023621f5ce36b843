/** A static C program has about 40,000 blocks. Code beyond this many is left to the interpreter. */
export const MAX_BLOCKS = 250_000;

/** So is code beyond this many translated ops, which bounds the time and the memory that compiling takes. */
export const MAX_TRANSLATED_OPS = 1_500_000;

/** Of a function's blocks, those that are searched for loops. */
export const MAX_FUNCTION_BLOCKS = 3000;

/** The emitter recurses once for each block of a chain, so a region of tiny blocks must end before its limit of ops. */
export const MAX_REGION_BLOCKS = 600;

/** The cases that are read from one jump table. */
export const MAX_CASES = 512;

/** How often a loop is taken to go round. */
export const LOOP_TURNS = 8;

/** A loop of up to this many ops is translated again in each region around it, which spares two tail calls. */
export const MAX_COPIED_LOOP_OPS = 200;

/** A callee of up to this many ops is copied into every caller. A larger one is copied only into loops. */
export const MAX_TINY_OPS = 8;

/** The memory that a loaded program may have written. */
export const MAX_IMAGE_BYTES = 256 << 20;
