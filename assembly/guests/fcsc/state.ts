// The FCSC guest's registers, settings and events. AssemblyScript and TypeScript both compile this file,
// so it imports nothing. Registers are byte offsets from REGISTERS, settings from SETTINGS, and areas from WINDOW.

/** Eight bytes for each Reg: its value if the magnitude is below 2^63, or else -2^63, and the value is in its slot. */
export const VALUES: u32 = 0;
/** Z is set if these eight bytes are zero, and C if the next are not negative: they hold a result or a difference. */
export const Z_TEST: u32 = 192;
export const C_TEST: u32 = 200;
/** Where a computed jump goes. */
export const TARGET: u32 = 208;
/** Not zero while the host is to replace a result: the instruction then does all but write it. */
export const DISCARDS_RESULT: u32 = 212;
/** The coprocessor's W, or 0 before FP. */
export const WORKING_BITS: u32 = 216;
/** The address after the last instruction that may have sent RF outside the code, or 0. */
export const AFTER_WILD_JUMP: u32 = 220;
/** See numbers/montgomery.ts. */
export const FP_MODULUS: u32 = 224;
/** The address of each slot. A result reaches its register by an exchange of two of these. */
export const SLOT_ADDRESSES: u32 = 256;
/** Each Reg has the slot of its number. This one is the next. */
export const RESULT_SLOT: u32 = 22;
export const SLOT_COUNT: u32 = 30;

/** A number in a slot: a count of 64-bit limbs, a sign, and the magnitude's limbs, lowest first and the top one not 0. */
export const NUMBER_LENGTH: u32 = 0;
export const NUMBER_NEGATIVE: u32 = 4;
export const NUMBER_LIMBS: u32 = 16;

/** The program's whole words. */
export const WORD_COUNT: u32 = 0;
/** The same, with a last word that lacks some digits. */
export const CODE_LENGTH: u32 = 4;
/** The bits that a register's magnitude may have. */
export const REGISTER_BITS: u32 = 8;
export const FOLLOWS_REFERENCE: u32 = 12;
export const PROFILE: u32 = 16;
/** In bytes: enough for a product of two registers. */
export const SLOT_SIZE: u32 = 20;

/** The code is at address 0, two bytes to a word and high byte first. The pc counts words. */
export const MAX_CODE_BYTES: u32 = 1 << 20;
export const SLOTS_AREA: u32 = 0x110000;
export const COLUMNS_AREA: u32 = 0x200000;
export const POWERS_AREA: u32 = 0x280000;
/** Slots in POWERS_AREA. */
export const POWER_SLOTS: u32 = 35;
export const WINDOW_SIZE: u32 = 0x320000;

/** The pc once RF has left the code. RF's value is then in VALUES. */
export const WILD_PC: u32 = 0x7fffffff;

export const MAX_FP_SIZE: u32 = 1 << 20;
export const MAX_SUPER_RESTRICTED_FP_SIZE: u32 = 1021;

export enum Profile {
  Full,
  Restricted,
  SuperRestricted,
}

/** The bits of a block's context. The lowest two are the Flags that have a value. */
export enum Context {
  /** The next instruction is left to the host, which will inject a fault. */
  Injecting = 4,
  /** A restricted program has used up its additions and shifts. */
  OverBudget = 8,
  /** Z is tested on C_TEST, so that a comparison writes only one. */
  SharedTest = 16,
}

/** Once an instruction has written some Flags: none, Z, or both. */
export function contextAfter(context: u32, flags: u32): u32 {
  return flags == 0 ? context : (context & ~Context.SharedTest) | flags | (flags == 1 ? 0 : Context.SharedTest);
}

export enum FcscTrap {
  /** Not a fault: long arithmetic has used up the slice's time. The instruction has done nothing. */
  Yield = 8,
  /** Not a fault: the host calls `execute` itself, and does what must follow. */
  Supervised,
  /** Not a fault: the operands are valid, and the host computes the result. */
  Hosted,

  OutsideCode,
  InvalidInstruction,
  Truncated,
  UnsetFlag,
  Forbidden,
  OverBudget,
  Overflow,
  NegativeOperand,
  ShiftCount,
  DivisionByZero,
  DivisorNotPositive,
  Inexact,
  ModulusNotPositive,
  NegativeExponent,
  RandomSize,
  ReadOutsideCode,
  WordCount,
  NoCoprocessor,
  FpModulus,
  FpSize,
}
