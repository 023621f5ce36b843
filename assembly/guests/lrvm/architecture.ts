// The numbers that the architecture fixes. AssemblyScript and TypeScript both compile this file, so it imports nothing.

export const WORD: u32 = 4;

export enum Opcode {
  Cpy = 1,
  Ex,
  Add,
  Sub,
  Mul,
  Div,
  Mod,
  And,
  Bor,
  Xor,
  Shl,
  Shr,
  Cmp,
  Jpr,
  Lsm,
  Itr,
  If,
  Ifn,
  If2,
  Lsa,
  Lea,
  Wsa,
  Wea,
  Srm,
  Push,
  Pop,
  Call,
  Hwd,
  Cycles,
  Halt,
  Reset,
}
export const OPCODE_SHIFT: u32 = 27;

/** The codes of the registers that have a meaning to the processor. Those below are general. */
export enum Reg {
  Avr = 0x15,
  Pc,
  Af,
  Ssp,
  Usp,
  Et,
  Era,
  Ev,
  Mtt,
  Pda,
  Smt,
  Count,
}

/** Flag n is `ZERO_FLAG_BIT >> n` in `af`. */
export enum Flag {
  Zero,
  Carry,
  Overflow,
  Sign,
  Even,
  ZeroUpper,
  ZeroLower,
  Count,
}
export const ZERO_FLAG_BIT: u32 = 0x80;

/** How IF2 combines its two flags. */
export enum Condition {
  Or = 1,
  And,
  Xor,
  Nor,
  Nand,
  Left,
  Right,
}

/** A division's mode holds a Rule for an overflow, above it one for a zero divisor, and then this bit. */
export const SIGNED_DIVISION: u32 = 0x10;
export const ZERO_RULE_SHIFT: u32 = 2;
export enum Rule {
  Forbid,
  Minimum,
  Zero,
  Maximum,
}

/** What HWD can ask. */
export enum Info {
  Count,
  UidUpper,
  UidLower,
  NameLength = 0x10,
  FirstNameWord,
  LastNameWord = 0x18,
  Size = 0x20,
  Category,
  Type,
  Model,
  DataUpper,
  DataLower,
  IsMapped = 0xa0,
  MapStart,
  MapEnd,
}

export enum Exception {
  UnknownOpcode = 1,
  UnknownRegister,
  UnreadableRegister,
  UnwritableRegister,
  Unaligned,
  RefusedRead,
  RefusedWrite,
  RefusedFetch,
  Privileged,
  DivisionByZero,
  DivisionOverflow,
  UnknownFlag,
  UnknownCondition,
  UnknownDevice = 0x10,
  UnknownInfo,
  UnmappedDevice,
  Hardware = 0xa0,
  Interruption = 0xf0,
}

/** `et` is this bit if the exception came from supervisor mode, an Exception, and 16 bits of data. */
export const FROM_SUPERVISOR: u32 = 1 << 24;
export const EXCEPTION_SHIFT: u32 = 16;
export const EXCEPTION_DATA: u32 = 0xffff;

/** The low 24 bits of `et`. */
export function causeOf(exception: Exception, data: u32): u32 {
  return (exception << EXCEPTION_SHIFT) | (data & EXCEPTION_DATA);
}

/** The bit that makes operand 1, 2 or 3 a register. */
export function registerBit(position: u32): u32 {
  return 1 << (OPCODE_SHIFT - position);
}

/** Operand n starts at byte n of the word. */
export function operandShift(position: u32, bytes: u32): u32 {
  return 8 * (WORD - position - bytes);
}
