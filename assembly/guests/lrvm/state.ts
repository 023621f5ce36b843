// What the front end and the host agree on. AssemblyScript and TypeScript both compile this file.
//
// The machine moves only whole, aligned words, so memory holds each in the host's byte order and no access swaps
// bytes. Only the host's views of memory as bytes are big-endian.

// Offsets from REGISTERS. The guest's own registers come first, by their codes; the place of `pc` is unused.

/**
 * `af` is worked out only when it is read. CF and OF are those of FLAG_LEFT - FLAG_RIGHT, to which every
 * operation's can be brought, and the other flags describe FLAG_RESULT.
 */
export const FLAG_RESULT: u32 = 0x80;
export const FLAG_LEFT: u32 = 0x84;
export const FLAG_RIGHT: u32 = 0x88;
/** A result that sets no flag. */
export const FLAGLESS_RESULT: u32 = 0x10001;
/** Not zero while `af` holds a value from the host, which no operation need be able to give. */
export const FLAGS_ARE_EXPLICIT: u32 = 0x8c;
/** For LrvmTrap.Exception, the low 24 bits of `et`. */
export const CAUSE: u32 = 0x90;
export const RESET_MODE: u32 = 0x94;
export const FETCHED_WORD: u32 = 0x98;
/** Cycles before the running slice. */
export const EARLIER_CYCLES: u32 = 0x9c;
/** What Helper.UpdateContext found. */
export const NEXT_CONTEXT: u32 = 0xa0;
/** The directory from which the TLB was filled. */
export const TLB_DIRECTORY: u32 = 0xa4;
/** A word for each address-space number: see address-spaces.ts. */
export const ADDRESS_SPACES: u32 = 0x400;

/** All but Fetched follow from the registers. */
export enum Context {
  Userland = 1,
  Paging = 2,
  ExplicitFlags = 4,
  /** The instruction came from a device or from nothing, and is in FETCHED_WORD. */
  Fetched = 8,
}
/** With Context.Paging, the address space's number lies above the flags. */
export const SPACE_SHIFT: u32 = 4;

/** They follow the engine's own. */
export enum LrvmTrap {
  Exception = 32,
  DivisionByZero,
  DivisionOverflow,
  /** FETCHED_WORD is ready. */
  Fetched,
}

export enum Service {
  Halt,
  Reset,
}

export enum Helper {
  UpdateContext,
  Fetch,
  HardwareInfo,
  Cycles,
  /** For messages: where the code at virtual address a lies, in userland if b is not 0. */
  LocateCode,
}

// Offsets from SETTINGS.

/** Not zero if an exception goes to `ev` even when that is 0. */
export const VECTOR_AT_ZERO: u32 = 0;
/** The host's AddressMap: its bias, how many cuts it has, and for each cut an address and a padding. */
export const ADDRESS_BIAS: u32 = 4;
export const CUT_COUNT: u32 = 8;
export const CUTS: u32 = 12;
export const CUT_SIZE: u32 = 8;
/** Each costs every load and store a comparison. */
export const MAX_CUTS: u32 = 8;
export const DEVICE_COUNT: u32 = CUTS + MAX_CUTS * CUT_SIZE;
export const DEVICE_TABLE: u32 = DEVICE_COUNT + 4;

/** The words of a row of DEVICE_TABLE. */
export enum DeviceWord {
  UidUpper,
  UidLower,
  NameLength,
  FirstNameWord,
  Size = 11,
  Category,
  Type,
  IsMapped,
  MapStart,
  Count,
}
/** As many rows as the settings hold, rounded down. */
export const MAX_DEVICES: u32 = 120;
