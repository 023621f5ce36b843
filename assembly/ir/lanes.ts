// What the vector ops do to their lanes, as their flags say. AssemblyScript and TypeScript both compile this file, so it
// imports nothing. Lane 0 is the lowest.

/** For Op.Lanes. The number is the bits in a lane of the operands. Members that differ only in it are in order. */
export enum Lane {
  And,
  Or,
  Xor,
  /** a & ~b */
  AndNot,
  Add8,
  Add16,
  Add32,
  Add64,
  Sub8,
  Sub16,
  Sub32,
  Sub64,
  AddSaturateS8,
  AddSaturateS16,
  AddSaturateU8,
  AddSaturateU16,
  SubSaturateS8,
  SubSaturateS16,
  SubSaturateU8,
  SubSaturateU16,
  MinS8,
  MinS16,
  MinS32,
  MinU8,
  MinU16,
  MinU32,
  MaxS8,
  MaxS16,
  MaxS32,
  MaxU8,
  MaxU16,
  MaxU32,
  // These round up.
  AverageU8,
  AverageU16,
  // All ones where the relation holds.
  Eq8,
  Eq16,
  Eq32,
  Eq64,
  GtS8,
  GtS16,
  GtS32,
  GtS64,
  Mul16,
  Mul32,
  /** Of fractions of 15 bits: rounded, and saturated. */
  MulFractionS16,
  // Whole products, of the lanes in the operands' low or high halves.
  MulLowS16,
  MulHighS16,
  MulLowU16,
  MulHighU16,
  MulLowS32,
  MulLowU32,
  /** The sum of each two neighbouring products. */
  DotS16,
  // The signed lanes of a and then of b, saturated to signed or unsigned lanes of half the size.
  NarrowS16,
  NarrowS32,
  NarrowU16,
  NarrowU32,
  /** Each byte of b is the index of one of a. An index above 15 gives 0. */
  Swizzle,

  // The rest ignore b.
  Abs8,
  Abs16,
  Abs32,
  // The lanes in the low half, at twice the size.
  ExtendS8,
  ExtendS16,
  ExtendS32,
  ExtendU8,
  ExtendU16,
  ExtendU32,
  // The sum of each two neighbours, at twice the size.
  PairSumU8,
  PairSumU16,
}

/** For Op.ShiftLanes. The count is taken modulo the bits in a lane. */
export enum Shift {
  Shl16,
  Shl32,
  Shl64,
  ShrU16,
  ShrU32,
  ShrU64,
  ShrS16,
  ShrS32,
}

/** For Op.LanesF32 and Op.LanesF64, whose flags `floatLaneFlags` makes. */
export enum FloatLane {
  Add,
  Sub,
  Mul,
  Div,
  // a if it is less, or greater; otherwise b as it is. Any NaN is an invalid operand.
  Min,
  Max,
  /** All ones if the lanes stand in one of the Relations in the detail. */
  Compare,

  // The rest ignore b.
  Sqrt,
  /** To a whole number, by the Rounding in the detail, which may have NEVER_INEXACT added. */
  Round,
  // Only for Op.LanesF32. The integers are signed, and the detail of ToI32 is a Rounding.
  ToI32,
  FromI32,
}

export const NEVER_INEXACT: u32 = 8;

export function floatLaneFlags(lane: FloatLane, detail: u32): u32 {
  return lane | (detail << 4);
}

export function floatLaneOf(flags: u32): FloatLane {
  return flags & 15;
}

export function detailOf(flags: u32): u32 {
  return flags >> 4;
}
