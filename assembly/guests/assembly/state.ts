// The AssEmbly guest's registers, settings and events. AssemblyScript and TypeScript both compile this file,
// so it imports nothing. Registers are byte offsets from REGISTERS, and settings from SETTINGS.

/** Register number n has the eight bytes at 8n. Those of rpo are unused. */
export enum Register {
  rpo,
  rso,
  rsb,
  rsf,
  rrv,
  rfp,
  rg0,
  rg1,
  rg2,
  rg3,
  rg4,
  rg5,
  rg6,
  rg7,
  rg8,
  rg9,
}
export const REGISTER_COUNT: u32 = 16;

// What the arithmetic flags would be computed from: see FlagSource. rsf itself holds the other bits.
export const FLAG_SOURCE: u32 = 128;
export const FLAG_LEFT: u32 = 136;
export const FLAG_RIGHT: u32 = 144;
export const FLAG_TESTED: u32 = 152;

/** 32 bits: the end of the highest heap block, or of the program. The stack may not grow below it. */
export const STACK_LIMIT: u32 = 160;
export const RANDOM_STATE: u32 = 168;
/** The address, or the value of rso, that caused the last Fault. */
export const FAULT_VALUE: u32 = 176;
/** For a service, whose kind is its Operation: the value of each operand, or the address that it names. */
export const ARGUMENTS: u32 = 184;
/** 32 bits each: the register that is a service's first operand, and the number of its operands. */
export const SERVICE_REGISTER: u32 = 200;
export const ARGUMENT_COUNT: u32 = 204;

export const MEMORY_SIZE: u32 = 0;
export const SETTING_FLAGS: u32 = 4;

/** Keeps every address, and the difference of any two, within a signed word. */
export const MAX_MEMORY_SIZE: u32 = 0x7fff_ffff;

export enum Setting {
  V1CallStack = 1,
  UnmappedStack = 2,
  HasPlugins = 4,
}

export enum Flag {
  Zero = 1,
  Carry = 2,
  FileEnd = 4,
  Sign = 8,
  Overflow = 16,
  AutoEcho = 32,
}

/**
 * How zero, carry, sign and overflow follow from FLAG_LEFT and FLAG_RIGHT. Unless it says otherwise, left is the
 * result, which gives zero and sign, and the other two are clear.
 */
export enum FlagSource {
  /** rsf holds all the flags. */
  Register,
  Logic,
  /** Right was added, or subtracted. */
  Sum,
  Difference,
  /** The flags of left - right. */
  Comparison,
  /** Carry is left < right. */
  Product,
  /** Carry is whether right, the bits that were lost, is not zero. */
  Shift,
  Float,
  /** Carry is whether the result is below, or above, right. */
  FloatBelow,
  FloatAbove,
  FloatComparison,
  /** Combines with the others: zero and sign come from FLAG_TESTED. */
  Tested = 16,
}

/** The bits of a block's context. */
export enum Context {
  /** One more than what FLAG_SOURCE is known to hold, or 0. */
  KnownSource = 31,
  /** rso may lie outside the stack's room: the stack is unmapped, or the host put it there. */
  LooseStack = 32,
}

/** The guest's traps. */
export enum Fault {
  UnknownOpcode = 8,
  UnknownRegister,
  WriteToRpo,
  Fetch,
  Read,
  Write,
  DivisionByZero,
  DivisionOverflow,
  StackOverflow,
  StackUnderflow,
  EmptyStack,
  /** A jump that is complete but for its target, which is outside memory. The fault is the next fetch's. */
  WildJump,
}

/** A helper whose number is a Fault keeps its operand in FAULT_VALUE, and raises that fault. */
export enum Helper {
  ReadFlags = 32,
  ReverseBytes,
  /** Plus the distance of a floating-point Operation from FLPT_ADD. */
  FirstOfFloat,
}

// What EXTD_QPV and EXTD_QPF give. Executables carry the same numbers.
export const MAJOR_VERSION: u32 = 4;
export const MINOR_VERSION: u32 = 1;

export enum Feature {
  V1CallStack = 1,
  Signed = 2,
  FloatingPoint = 4,
  Extended = 8,
  Gzip = 16,
  External = 32,
  Heap = 64,
  FileSystem = 128,
  Terminal = 256,
  Displacement = 512,
  All = 1023,
}
