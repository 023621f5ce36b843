/** Entries after which a block is hot. Translating a block costs about as much as interpreting it this often. */
export const HOT_ENTRIES = 2000;

/** The same for a block that some region already contains: it is interpreted mostly after a slice ends inside that region. */
export const HOT_ENTRIES_IF_COVERED = 10_000;

/** Interpreted instructions before the disk cache is opened, which takes as long as they do. */
export const INSTRUCTIONS_BEFORE_CACHE = 200_000;

/** Binaryen is loaded once this many instructions were interpreted, and they are more than this share of all. */
export const INSTRUCTIONS_BEFORE_COMPILER = 3_000_000;
export const SHARE_BEFORE_COMPILER = 0.003;

/** What it costs to hand a block over to the interpreter and come back, in interpreted instructions. */
export const INSTRUCTIONS_PER_SIDE_EXIT = 30;

/** A region is formed again once it has left at one place this often for each block that would be translated anew. */
export const SIDE_EXITS_PER_BLOCK = 16;

/**
 * V8's optimising compiler takes more than linear time in a function's size. From about 50 KB of Wasm, which is 2,000
 * ops, it may also change to a register allocator that keeps almost nothing in registers.
 */
export const MAX_REGION_OPS = 1400;

/** Beyond this many ops, a region takes no block that runs less than this share as often as its hottest. */
export const SMALL_REGION_OPS = 400;
export const RARE_SHARE = 1 / 100;

/** A large region copies another's entry only to keep whole a loop of up to this many ops through its own. */
export const MAX_SHARED_OPS = 250;

/** Ops of other regions that a large one may repeat. Where it stops, a block gets hot and becomes an entry for them all. */
export const MAX_COPIED_FROM_NEIGHBOURS = 400;

/** A region may grow to this, to give each of its loops a single entry. */
export const MAX_OPS_WITH_COPIES = 2000;

/** Without a profile every entry gets a region, and they overlap, so they are kept small. */
export const MAX_UNPROFILED_REGION_OPS = 150;

/** A callee of up to this many ops is copied into its caller, to this depth. */
export const MAX_INLINED_OPS = 64;
export const MAX_INLINING_DEPTH = 2;

/** A call through a pointer looks for this many of its commonest targets, and has a call of its own for each. */
export const MAX_CALL_SITES = 8;

/** A jump through a pointer looks for this many of its commonest targets in other regions. */
export const MAX_CASES_OUTSIDE = 8;

/** A function of up to this many ops calls itself by a jump, and returns by a switch, so its registers stay in locals. */
export const MAX_RECURSIVE_OPS = 800;

/** Regions go into one module until it has this many ops. Smaller modules arrive sooner; fewer cost less in all. */
export const MODULE_OPS = 3000;

/** A function gets its region before any loop that has not run this many times as often, and so usually holds its loops. */
export const FUNCTION_PRIORITY = 64;

/** Modules that are sent to be compiled at once. The rest wait, so that what is hottest by then goes first. */
export const MODULES_PER_ROUND = 3;

/** A translation counts once more towards the next limit for each of this many ops. */
export const OPS_PER_EXTRA_TRANSLATION = 700;

/** Times that one entry is translated, whether its region grew or its code changed. After that it stays as it is. */
export const MAX_TRANSLATIONS_PER_ENTRY = 12;

/**
 * V8 keeps a copy of the function table for each module that calls through it. Translation stops when modules times
 * regions reaches this, which bounds what a guest that generates code without end can cost: about 150 MB.
 */
export const MAX_TABLE_COPIES = 6_000_000;

/** A slow path that a block takes in this share of its runs is a habit, and gets code of its own in the region. */
export const HABIT_SHARE = 1 / 64;

/** A loop keeps in locals the registers of those of its blocks that run at least this share as often as its head. */
export const HOT_IN_LOOP_SHARE = 1 / 4;

/** Ways back to a loop's head that together are taken at most this share of the time make a loop of their own. */
export const OUTER_LOOP_SHARE = 1 / 8;

/** A page test also covers an access from the same base in a later block that runs at least this share as often. */
export const LIKELY_ACCESS_SHARE = 1 / 4;
