// The MIPS guest's registers, settings and events. AssemblyScript and TypeScript both compile this file,
// so it imports nothing. Registers are byte offsets from REGISTERS, and settings from SETTINGS.

export const GPR: u32 = 0;
/** LO and HI are also one 64-bit register, as the multiplier sees them. */
export const LO: u32 = 128;
export const HI: u32 = 132;
/** Where control goes after the delay slot, while the context has Context.DelaySlot. */
export const BRANCH_TARGET: u32 = 136;
/** What `rdhwr $29` reads: Linux's thread pointer. */
export const USER_LOCAL: u32 = 140;
/** The value on its way to the register that the context names. */
export const LOADED_VALUE: u32 = 144;
/** The cause field of FCSR, in place. */
export const FLOAT_CAUSE: u32 = 152;
/**
 * In the simulators, the address of the last jump to a register, so that a wild one can be named.
 * A branch over nothing but its own delay slot also leaves its address here, if it is taken.
 */
export const LAST_JUMP: u32 = 156;
/** The eight condition flags, each a word that is 0 or 1. */
export const FLOAT_CONDITIONS: u32 = 160;
/** Set by the host when a signal or another thread interrupts this one, and cleared by `ll`. */
export const LINK_BROKEN: u32 = 192;
/** 32 words, of which an even one and the next are a double; with Setting.WideFloatRegisters, 32 doubles. */
export const FPR: u32 = 256;
/** 32 words: in SPIM, a floating-point control register that does not exist keeps what is written to it. */
export const SPARE_FLOAT_CONTROLS: u32 = 512;

export const SETTING_FLAGS: u32 = 0;
/** If not zero: only the ranges that follow hold instructions. A zero word outside them is a gap, not a no-op. */
export const TEXT_RANGE_COUNT: u32 = 4;
/** Pairs of words: the first address and the one after the last. */
export const TEXT_RANGES: u32 = 8;
export const MAX_TEXT_RANGES: u32 = 1000;

export enum Setting {
  BigEndian = 1,
  DelayedBranches = 2,
  DelayedLoads = 4,
  WideFloatRegisters = 8,
  /** SPIM or MARS, where they depart from the processor. With neither, the guest is a MIPS32 release 2 processor. */
  Spim = 16,
  Mars = 32,
}

/** The bits of a block's context. */
export enum Context {
  DelaySlot = 1,
  /** The delayed load is of eight bytes. */
  LoadIsDouble = 2,
  /** The address of the register that a delayed load has yet to reach, or 0. */
  LoadTarget = 0x3fc,
}

export enum MipsTrap {
  Overflow = 8,
  Break,
  TrapInstruction,
  Reserved,
  CoprocessorUnusable,
  /** The simulators' floating-point exception, and a write to FCSR that enables a pending cause. */
  FloatException,
  OddDoubleRegister,
  UnalignedFetch,
  NoInstruction,
  /** Not an exception: the host completes the instruction, which changes nothing. */
  IgnoredDivision,
  /** Nor is this: the host completes an `sc` that must fail. */
  BrokenLink,
}

export enum Service {
  SystemCall,
  /** The host decodes and runs the instruction: these are rare, and depend on time and on devices. */
  Coprocessor0,
}

export enum Helper {
  ReadFloatControl,
  /** Gives 1 if the write must trap. */
  WriteFloatControl,
}

/** The control register that is FCSR. */
export const FCSR: u32 = 31;
