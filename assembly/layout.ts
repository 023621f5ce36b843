// The map of a core's linear memory, and the values that cross between core and host.
// AssemblyScript and TypeScript both compile this file, so it imports nothing.

/** The guest's registers, laid out as its front end likes. They come first, where addresses encode shortest. */
export const REGISTERS: u32 = 0;
/** Described in ir/ops.ts. Only helpers may touch it: it is not an operand. */
export const FLOAT_ENVIRONMENT: u32 = 0xff0;
/** Instructions that may still run in this slice; signed. */
export const BUDGET: u32 = 0xff8;

export const TEMPORARIES: u32 = 0x1000;
export const TEMPORARY_SIZE: u32 = 16;
const TEMPORARY_COUNT: u32 = 128;
/** An operand below this is a register or a temporary. Any other is the address of a constant. */
export const VARIABLES_END: u32 = TEMPORARIES + TEMPORARY_SIZE * TEMPORARY_COUNT;

/** Where the guest is while the host has control. Together they are the block key `context << 32 | pc`. */
export const PC: u32 = 0x1800;
export const CONTEXT: u32 = 0x1804;
/** The kind of the last trap or service, and for a memory trap its address. */
export const EVENT_KIND: u32 = 0x1808;
export const EVENT_ADDRESS: u32 = 0x180c;
/** Eight bytes on their way to or from a device. */
export const DEVICE_DATA: u32 = 0x1810;
/** The 64-bit address that an Op.Narrow refused. */
export const FAR_ADDRESS: u32 = 0x1818;
/** A hooked access: up to 16 bytes, which are a number in little-endian order, and how many. */
export const HOOKED_VALUE: u32 = 0x1820;
export const HOOKED_SIZE: u32 = 0x1830;
/** A word for each kind of Hooked. */
export const HOOKED_RANGE_COUNTS: u32 = 0x1834;
/** The front end's settings, fixed before the first instruction. */
export const SETTINGS: u32 = 0x2000;
/** All that precedes this is zero in a fresh core. AssemblyScript's static data follows: see asconfig.json. */
export const STATE_END: u32 = 0x4000;

export const PAGE_SHIFT: u32 = 12;
export const PAGE_SIZE: u32 = 1 << PAGE_SHIFT;

/** A direct-mapped table through which translated code finds its callees: an 8-byte tag, then a function slot. */
export const ENTRY_TABLE: u32 = 0x20000;
export const ENTRY_SIZE: u32 = 16;
export const ENTRY_BITS: u32 = 13;
/** Set in the high word of a tag, so that an empty entry matches no key. */
export const ENTRY_TAG_HIGH: u32 = 0x40000000;
/** 2^32 divided by the golden ratio: the top bits of a product with it make a good hash. */
export const HASH_MULTIPLIER: u32 = 0x9e3779b1;

export const BLOCK_BUCKETS: u32 = 0x40000;
export const EDGE_BUCKETS: u32 = 0x60000;
export const CONSTANT_BUCKETS: u32 = 0x68000;
/** Addresses of blocks that have become hot, for the host to collect; plus 1 if it is their side exits that are. */
export const HOT_QUEUE: u32 = 0x70000;
export const HOT_QUEUE_LENGTH: u32 = 8192;
export const USED_CHUNKS: u32 = 0x78000;
export const BUILDER_SPACE: u32 = 0x80000;
/** The bytes that a page with code on it is about to get from a snapshot. */
export const PAGE_COPY: u32 = 0xbf000;
export const STEP_BLOCK: u32 = 0xc0000;
/** What no reset clears: the most of the arena ever used, how many pages were ever written, and a bit for each. */
export const ARENA_PEAK: u32 = 0xdfff8;
export const TOUCHED_COUNT: u32 = 0xdfffc;
export const TOUCHED_PAGES: u32 = 0xe0000;
/** A byte of Page flags for each page of the 32-bit address space. */
export const PAGE_MAP: u32 = 0x100000;
/** For each page with Page.Code, the address of a record that has, at CODE_MARKS, a bit for each byte that is code. */
export const CODE_PAGES: u32 = 0x200000;
export const CODE_MARKS: u32 = 16;
/** A direct-mapped table for each kind of access that a guest tells apart. memory/tlb.ts describes an entry. */
export const TLB: u32 = 0x600000;
export const TLB_KINDS: u32 = 4;
export const TLB_BITS: u32 = 14;
export const TLB_ENTRY_SIZE: u32 = 8;
export const TLB_FILLED: u32 = 0x680000;
/** For each page, those of its HIDDEN_RIGHTS that PAGE_MAP does not show. memory/page-map.ts says why. */
export const PAGE_NOTES: u32 = 0x7c0000;
/** The numbers of the pages that have changed since the last snapshot was taken or restored. */
export const JOURNAL: u32 = 0x8c0000;
/** For each kind of Hooked, room for this many ranges: a first and a last address each. */
export const HOOKED_RANGES: u32 = 0xcc0000;
export const MAX_HOOKED_RANGES: u32 = 1 << 16;
/**
 * For each page, the address that a load, or a plain store, which starts in it must stay below: 0, its own end, or the
 * next page's. One comparison thus clears an access that may straddle pages, and the top half of a 64-bit address too.
 */
export const READ_LIMITS: u32 = 0xe40000;
export const WRITE_LIMITS: u32 = 0x1240000;
/** Decoded blocks and all that refers to them. One to three million instructions fit; then all are dropped. */
export const ARENA: u32 = 0x1640000;
/** From here to the window, memory is the host's: a compiled program's runtime lives here (see standalone/asconfig.json). */
export const HOST_SPACE: u32 = 0x7f00000;
/** Guest address + WINDOW is the Wasm address. Only addresses whose page flags allow it are ever added. */
export const WINDOW: u32 = 0x8000000;

/** The two flags that an access needs are the highest, so that translated code tests either with one comparison. */
export enum Page {
  Mapped = 1,
  Write = 2,
  Execute = 4,
  /** Written since the last reset. */
  Dirty = 8,
  Device = 16,
  /** Holds decoded code, or page-table entries that the TLB has read. */
  Code = 32,
  /** Readable, writable, already dirty, and without decoded code: a store needs nothing but this. */
  PlainWrite = 64,
  Read = 128,
}

export const HIDDEN_RIGHTS: u32 = Page.Read | Page.Write;

export enum Hooked {
  Code,
  Read,
  Write,
}

/**
 * A service of this kind plus a Hooked calls hooks, before the instruction at PC. EVENT_ADDRESS holds the address of an
 * access, or the length of an instruction, with ENDS_BLOCK unless control simply goes on to the next.
 */
export const FIRST_HOOK_EVENT: u32 = 0x100;
export const ENDS_BLOCK: u32 = 0x10000;

/** Why a slice ended. */
export enum Exit {
  None,
  Budget,
  /** See EVENT_KIND. The instruction at PC has not run. */
  Trap,
  /** The host asked for it, in a service or a device. */
  Host,
  /** The block at PC is waiting for its translation; only when the core is set to wait. */
  Untranslated,
  ArenaFull,
  /** Never seen by the host: the Wasm stack is too deep, or may hold stale code. */
  Unwind,
}

/** The traps that the engine raises. A guest numbers its own from FirstOfGuest. */
export enum Trap {
  UnalignedLoad = 1,
  UnalignedStore,
  RefusedLoad,
  RefusedStore,
  RefusedFetch,
  MemoryLimit,
  /** EVENT_ADDRESS holds the Float flags raised. */
  Float,
  FirstOfGuest,
}

/** Translated code returns a block key with one of these in its top 16 bits. */
export enum Resume {
  /** Go to the block. */
  Enter,
  /** The region could not be sure of its budget or its stack depth. */
  Declined,
  /** Interpret the block from micro-op number (value - FirstOp). Its instructions are already charged. */
  FirstOp,
  /** The slice is over, and PC says where. */
  Stopped = 0x7fff,
}

// The fields of a decoded block, for the host. engine/block.ts has the same as a class.
export const BLOCK_PC: u32 = 0;
export const BLOCK_CONTEXT: u32 = 4;
export const BLOCK_INSTRUCTIONS: u32 = 12;
export const BLOCK_SPAN_COUNT: u32 = 16;
export const BLOCK_OP_COUNT: u32 = 20;
export const BLOCK_SLOW_FLOATS: u32 = 24;
export const BLOCK_STORES_BESIDE_CODE: u32 = 28;
export const BLOCK_SIDE_EXITS: u32 = 48;
export const BLOCK_CHECKS_LOADS: u32 = 55;
export const BLOCK_FALLBACKS: u32 = 56;
/** After the ops come a record for each instruction, and then the spans: each starts with an address and a length. */
export const BLOCK_OPS: u32 = 64;
export const INSTRUCTION_RECORD_SIZE: u32 = 8;
export const SPAN_SIZE: u32 = 16;

// The fields of an edge: a target that an indirect jump has taken. A jump's `c` is its first edge.
export const EDGE_PC: u32 = 0;
export const EDGE_CONTEXT: u32 = 4;
export const EDGE_COUNT: u32 = 8;
export const EDGE_NEXT: u32 = 12;
