// The IR's operations. AssemblyScript and TypeScript both compile this file, so it imports nothing.
//
// A micro-op is 16 bytes: op (u8), flags (u8), d (u16), a, b, c (u32). It computes d from a, b and c.
// An operand is the address of a register, a temporary or a constant, so every op has its immediate forms.
// Registers may overlap: a narrower operand is a view of part of a wider one. A temporary lives within one
// guest instruction (or one fused pair), and is read at the width at which it was written.

export const OP_SIZE: u32 = 16;

/** A fallback's d holds the widths of a and b, in six bits each. Above them the simplifier puts the ops that it skips. */
export const FALLBACK_WIDTH_BITS: u32 = 6;
export const FALLBACK_SKIP_SHIFT: u32 = 12;

/** Keep each op within its group: `signatureOf` goes by the groups' last members. */
export enum Op {
  // Shift counts are taken modulo the width. A division by zero, or one that overflows, gives the dividend.
  Add32,
  Sub32,
  Mul32,
  DivS32,
  DivU32,
  And32,
  Or32,
  Xor32,
  Nor32,
  Shl32,
  ShrU32,
  ShrS32,
  Rotr32,
  Eq32,
  LtS32,
  LtU32,
  // Signed overflow raises the trap named in flags, and leaves d alone.
  AddChecked32,
  SubChecked32,

  Move32,
  Clz32,
  ExtendS8,
  ExtendS16,

  Add64,
  Sub64,
  Mul64,
  MulHighU64,
  DivS64,
  DivU64,
  And64,
  Or64,
  Xor64,
  Shl64,
  ShrU64,
  ShrS64,
  Rotr64,
  /** The guest's helper number `flags`. It may read and write any register. */
  Helper,
  /** The same, for a helper whose result depends only on a and b, and that changes nothing. */
  PureHelper,

  Eq64,
  LtS64,
  LtU64,

  Move64,
  Ctz64,
  Popcnt64,
  Clz64,

  MulWideS32,
  MulWideU32,

  ExtendS32,
  ExtendU32,

  Low32,
  High32,

  /** a ? b : c */
  Select32,
  Select64,

  // Vectors. The flags of the first two are declared in lanes.ts.
  Lanes,
  ShiftLanes,
  /** Each byte of c is the index of one of the 32 bytes of a and b. A greater index gives 0. */
  Shuffle,
  Move128,
  /** The top bit of each lane. Flags hold the bytes in a lane. */
  SignBits,
  // Flags hold the lane's index.
  Lane32,
  Lane64,
  /** a, and three lanes of zeros. */
  VectorOf32,
  /** a, and b above it. */
  VectorOf64,

  // Bit operations, exact for every operand.
  NegF32,
  AbsF32,
  NegF64,
  AbsF64,
  I32ToF64,

  // IEEE 754 operations under the float environment.
  AddF32,
  SubF32,
  MulF32,
  DivF32,
  AddF64,
  SubF64,
  MulF64,
  DivF64,
  SqrtF32,
  SqrtF64,
  /** 1 if the operands stand in one of the Relations in flags. */
  CompareF32,
  CompareF64,
  F32ToF64,
  F64ToF32,
  I32ToF32,
  I64ToF32,
  I64ToF64,
  // Flags hold a Rounding.
  F32ToI32,
  F64ToI32,
  F32ToI64,
  F64ToI64,
  // Flags hold a FloatLane of lanes.ts. If any lane must trap, none has an effect.
  LanesF32,
  LanesF64,

  /**
   * The low half of a + b, as the address of an access. If the sum is not from -WINDOW to 2^32 - WINDOW - 1, it is put in
   * FAR_ADDRESS and the trap named in flags is raised. A negative sum gives an address beyond any memory.
   */
  Narrow,
  /**
   * The physical address of a, for the guest's kind of access in flags. c is a `translation`, and if that is wide, b is the
   * address's upper half. A guest must empty the TLB between wide translations and others.
   */
  Translate,

  // The address is a + c, where c is a plain number. An address with any bit of flags set raises a trap.
  LoadU8,
  LoadS8,
  LoadU16,
  LoadS16,
  LoadU16Big,
  LoadS16Big,
  Load32,
  Load32Big,
  Load64,
  Load64Big,
  Load128,
  // These store b.
  Store8,
  Store16,
  Store16Big,
  Store32,
  Store32Big,
  Store64,
  Store64Big,
  Store128,

  /**
   * If a is not zero, the guest's helper number `flags` runs on b, in place of the instruction's remaining ops (but for
   * those that end the block). It may read and write any register, and returns a trap to raise, or 0.
   * At most 14 ops may remain.
   */
  FallbackIf,
  /**
   * The same on c, if a or b has more bits than its width in d, from 0 to 63; for the signed form, besides
   * its sign. This is the check of tagged or unbounded integers, before arithmetic that then cannot overflow.
   * Translated code may call this helper itself. So it must leave guest memory alone, and if it returns a trap, it must
   * have changed nothing, and return that trap again when the interpreter calls it.
   */
  FallbackIfWideU,
  FallbackIfWideS,
  /** Raises the trap named in flags if a is not zero. */
  TrapIf,

  // The rest end a block. Two Jumps follow a branch: where it goes if taken, and if not.
  BranchEq32,
  BranchLtS32,
  BranchLtU32,
  BranchEq64,
  BranchLtS64,
  BranchLtU64,
  // These go to pc a in context b. A call differs from a jump only in what it tells the translator:
  // that control is likely to come back, by a Return, to the Jump that follows the call.
  JumpIndirect,
  CallIndirect,
  Return,
  /** Asks the host for service number `flags` on the way. */
  Service,
  // Here a and b are plain numbers, and c links to the target's block. Flags count the block's last instructions that
  // this way out does not run, and that are given back to the budget: a skip and the jump that it skips are one branch.
  Jump,
  Call,
  /** Raises the trap named in flags. */
  Trap,
  /** The interpreter's own: stands in for the first op of an instruction that must not start. */
  Pause,
}

/** A load's b, which is not an operand, may be this: see `Builder.loadReadable`. */
export const KNOWN_READABLE: u32 = 1;

const WIDE_TRANSLATION: u32 = 0x80;
const REACH_SHIFT: u32 = 8;

/** Pages have 2^pageShift bytes. If the `size` is more than 1, the access must be the next op, and little-endian. */
export function translation(pageShift: u32, size: u32, isWide: boolean): u32 {
  return pageShift | (isWide ? WIDE_TRANSLATION : 0) | ((size - 1) << REACH_SHIFT);
}

export function pageShiftOf(translation: u32): u32 {
  return translation & 31;
}

/** From the access's first byte to its last. */
export function reachOf(translation: u32): u32 {
  return translation >> REACH_SHIFT;
}

export function isWideTranslation(translation: u32): boolean {
  return (translation & WIDE_TRANSLATION) != 0;
}

export enum Type {
  None,
  I32,
  I64,
  F32,
  F64,
  V128,
}

export enum Relation {
  Unordered = 1,
  Equal = 2,
  Less = 4,
  /** Not a relation: makes a quiet NaN an invalid operand too. */
  Signaling = 8,
}

export enum Rounding {
  Nearest,
  Zero,
  Up,
  Down,
  /** As the float environment says. */
  Current,
  /** Combines with the others. Out of range gives the nearest integer and NaN gives 0; otherwise the guest chooses. */
  Saturate = 8,
}

/** The float environment: a Rounding, the sticky exception flags, and the same flags shifted for those that trap. */
export enum Float {
  RoundingMask = 3,
  Inexact = 4,
  Underflow = 8,
  Overflow = 16,
  DivisionByZero = 32,
  Invalid = 64,
  AllFlags = 124,
  FlushToZero = 0x1000,
  /** With FlushToZero: a result that rounds up to the normal range is kept. */
  FlushAfterRounding = 0x2000,
  /** An operand below the normal range counts as a zero. */
  DenormalsAreZero = 0x4000,
}
export const FLOAT_TRAP_SHIFT: u32 = 5;

/**
 * In the flags of an IEEE op from AddF32 to I64ToF64: the guest started the environment as Float.Inexact, and never reads
 * or changes it. Any result but a NaN then stands.
 */
export const FIXED_ENVIRONMENT: u32 = 16;

/**
 * When the environment's bits under this mask are just Float.Inexact, an ordinary result from the host's own
 * floating point is right as it stands, and changes no flag.
 */
export const NATIVE_FLOAT_MASK: u32 =
  Float.RoundingMask |
  Float.Inexact |
  Float.FlushToZero |
  Float.DenormalsAreZero |
  ((Float.Inexact | Float.Underflow) << FLOAT_TRAP_SHIFT);

function signature(d: Type, a: Type, b: Type = Type.None, c: Type = Type.None): u32 {
  return d | (a << 4) | (b << 8) | (c << 12);
}

/** The types of d, a, b and c, to be taken apart by `operandType`. */
export function signatureOf(op: Op): u32 {
  if (op <= Op.SubChecked32) return signature(Type.I32, Type.I32, Type.I32);
  if (op <= Op.ExtendS16) return signature(Type.I32, Type.I32);
  if (op <= Op.PureHelper) return signature(Type.I64, Type.I64, Type.I64);
  if (op <= Op.LtU64) return signature(Type.I32, Type.I64, Type.I64);
  if (op <= Op.Clz64) return signature(Type.I64, Type.I64);
  if (op <= Op.MulWideU32) return signature(Type.I64, Type.I32, Type.I32);
  if (op <= Op.ExtendU32) return signature(Type.I64, Type.I32);
  if (op <= Op.High32) return signature(Type.I32, Type.I64);
  if (op <= Op.Select32) return signature(Type.I32, Type.I32, Type.I32, Type.I32);
  if (op <= Op.Select64) return signature(Type.I64, Type.I32, Type.I64, Type.I64);
  if (op <= Op.VectorOf64) return vectorSignatureOf(op);
  if (op <= Op.AbsF32) return signature(Type.F32, Type.F32);
  if (op <= Op.AbsF64) return signature(Type.F64, Type.F64);
  if (op <= Op.I32ToF64) return signature(Type.F64, Type.I32);
  if (op <= Op.DivF32) return signature(Type.F32, Type.F32, Type.F32);
  if (op <= Op.DivF64) return signature(Type.F64, Type.F64, Type.F64);
  if (op <= Op.SqrtF32) return signature(Type.F32, Type.F32);
  if (op <= Op.SqrtF64) return signature(Type.F64, Type.F64);
  if (op <= Op.CompareF32) return signature(Type.I32, Type.F32, Type.F32);
  if (op <= Op.CompareF64) return signature(Type.I32, Type.F64, Type.F64);
  if (op <= Op.F32ToF64) return signature(Type.F64, Type.F32);
  if (op <= Op.F64ToF32) return signature(Type.F32, Type.F64);
  if (op <= Op.I32ToF32) return signature(Type.F32, Type.I32);
  if (op <= Op.I64ToF32) return signature(Type.F32, Type.I64);
  if (op <= Op.I64ToF64) return signature(Type.F64, Type.I64);
  if (op <= Op.F32ToI32) return signature(Type.I32, Type.F32);
  if (op <= Op.F64ToI32) return signature(Type.I32, Type.F64);
  if (op <= Op.F32ToI64) return signature(Type.I64, Type.F32);
  if (op <= Op.F64ToI64) return signature(Type.I64, Type.F64);
  if (op <= Op.LanesF64) return signature(Type.V128, Type.V128, Type.V128);
  if (op <= Op.Narrow) return signature(Type.I32, Type.I64, Type.I64);
  if (op <= Op.Translate) return signature(Type.I32, Type.I32, Type.I32);
  if (op <= Op.Load32Big) return signature(Type.I32, Type.I32);
  if (op <= Op.Load64Big) return signature(Type.I64, Type.I32);
  if (op <= Op.Load128) return signature(Type.V128, Type.I32);
  if (op <= Op.Store32Big) return signature(Type.None, Type.I32, Type.I32);
  if (op <= Op.Store64Big) return signature(Type.None, Type.I32, Type.I64);
  if (op <= Op.Store128) return signature(Type.None, Type.I32, Type.V128);
  if (op <= Op.FallbackIf) return signature(Type.None, Type.I32, Type.I64);
  if (op <= Op.FallbackIfWideS) return signature(Type.None, Type.I64, Type.I64, Type.I64);
  if (op <= Op.TrapIf) return signature(Type.None, Type.I32);
  if (op <= Op.BranchLtU32) return signature(Type.None, Type.I32, Type.I32);
  if (op <= Op.BranchLtU64) return signature(Type.None, Type.I64, Type.I64);
  if (op <= Op.Service) return signature(Type.None, Type.I32, Type.I32);
  return signature(Type.None, Type.None);
}

function vectorSignatureOf(op: Op): u32 {
  if (op <= Op.Lanes) return signature(Type.V128, Type.V128, Type.V128);
  if (op <= Op.ShiftLanes) return signature(Type.V128, Type.V128, Type.I32);
  if (op <= Op.Shuffle) return signature(Type.V128, Type.V128, Type.V128, Type.V128);
  if (op <= Op.Move128) return signature(Type.V128, Type.V128);
  if (op <= Op.Lane32) return signature(Type.I32, Type.V128);
  if (op <= Op.Lane64) return signature(Type.I64, Type.V128);
  return op == Op.VectorOf32 ? signature(Type.V128, Type.I32) : signature(Type.V128, Type.I64, Type.I64);
}

/** Operand 0 is d; 1, 2 and 3 are a, b and c. */
export function operandType(signature: u32, operand: u32): Type {
  return (signature >> (operand * 4)) & 15;
}

export function sizeOf(type: Type): u32 {
  if (type == Type.None) return 0;
  if (type == Type.V128) return 16;
  return type == Type.I32 || type == Type.F32 ? 4 : 8;
}

export function isMove(op: Op): boolean {
  return op == Op.Move32 || op == Op.Move64 || op == Op.Move128;
}

export function isChecked(op: Op): boolean {
  return op == Op.AddChecked32 || op == Op.SubChecked32;
}

export function isIeee(op: Op): boolean {
  return op >= Op.AddF32 && op <= Op.LanesF64;
}

export function isFloatLanes(op: Op): boolean {
  return op == Op.LanesF32 || op == Op.LanesF64;
}

export function isLoad(op: Op): boolean {
  return op >= Op.LoadU8 && op <= Op.Load128;
}

export function isStore(op: Op): boolean {
  return op >= Op.Store8 && op <= Op.Store128;
}

export function isFallback(op: Op): boolean {
  return op >= Op.FallbackIf && op <= Op.FallbackIfWideS;
}

/** Of operand 1 or 2. */
export function fallbackWidth(d: u32, operand: u32): u32 {
  return (d >> ((operand - 1) * FALLBACK_WIDTH_BITS)) & 63;
}

export function isBranch(op: Op): boolean {
  return op >= Op.BranchEq32 && op <= Op.BranchLtU64;
}

/** Whether the op does nothing but compute d. Any other op may show all registers to the host. */
export function isPure(op: Op): boolean {
  return op <= Op.I32ToF64 && op != Op.Helper && !isChecked(op);
}

export function accessSize(op: Op): u32 {
  if (op == Op.LoadU8 || op == Op.LoadS8 || op == Op.Store8) return 1;
  if ((op >= Op.LoadU16 && op <= Op.LoadS16Big) || op == Op.Store16 || op == Op.Store16Big) return 2;
  return sizeOf(operandType(signatureOf(op), isLoad(op) ? 0 : 2));
}

export function isBigEndian(op: Op): boolean {
  if (isStore(op)) return op == Op.Store16Big || op == Op.Store32Big || op == Op.Store64Big;
  return op == Op.LoadU16Big || op == Op.LoadS16Big || op == Op.Load32Big || op == Op.Load64Big;
}

export function isSignedLoad(op: Op): boolean {
  return op == Op.LoadS8 || op == Op.LoadS16 || op == Op.LoadS16Big;
}
