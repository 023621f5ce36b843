// The FCSC machine's encoding. AssemblyScript and TypeScript both compile this file, so it imports nothing.

/** Up to MOVRR, the six-bit code of the two-operand forms. From AND, the top seven bits of the three-register form. */
export enum Opcode {
  MOV,
  BTL,
  MOD,
  POW,
  INV,
  RND,
  CMP,
  JZR,
  JZA,
  JNZR,
  JNZA,
  JCR,
  JCA,
  JNCR,
  JNCA,
  JR,
  JA,
  CR,
  CA,
  RET,
  STP,
  MOVC,
  Invalid,
  MOVCW,
  FP,
  MPOW,
  MM1,
  MR,
  MOVRR,

  AND = 0x20,
  OR,
  XOR,
  SLL,
  SRL,
  ADD,
  SUB,
  MUL,
  DIV,
  GCD,
  FPRR = 0x2c,
  MM,
  EDIV,
}

/** A word's top two bits. */
export enum Form {
  TwoRegisters,
  ThreeRegisters,
  SecondWord,
  Offset,
}
export const FORM_SHIFT: u32 = 14;

/** R0 to RB are 0 to 11. Those after RF are not the program's, but hold numbers in the same way. */
export enum Reg {
  RC = 12,
  RD,
  RE,
  RF,
  /** The second word or the offset of the instruction at hand. */
  Immediate,
  FpModulus,
  FpRr,
  // The operands of a power in progress.
  Base,
  Exponent,
  Accumulator,
  Count,
}

export enum Flag {
  Z = 1,
  C = 2,
}

/** A relative branch takes this off an operand of half as much or more. */
export const OFFSET_RANGE: u32 = 256;

export function isBranch(code: Opcode): boolean {
  return code >= Opcode.JZR && code <= Opcode.RET;
}

export function isRelative(code: Opcode): boolean {
  return isBranch(code) && code != Opcode.RET && (code & 1) != 0;
}

export function isCall(code: Opcode): boolean {
  return code == Opcode.CR || code == Opcode.CA;
}

export function writesResult(code: Opcode): boolean {
  if (code == Opcode.CMP || code == Opcode.MR || code == Opcode.FP || code == Opcode.FPRR) return false;
  return !isBranch(code) && code != Opcode.STP && code != Opcode.Invalid;
}

export function flagsWrittenBy(code: Opcode, followsReference: boolean): u32 {
  if (code == Opcode.SUB || code == Opcode.CMP) return Flag.Z | Flag.C;
  return code == Opcode.MUL || code == Opcode.MR || (code == Opcode.POW && followsReference) ? Flag.Z : 0;
}

export function flagTestedBy(code: Opcode): u32 {
  if (code < Opcode.JZR || code > Opcode.JNCA) return 0;
  return code <= Opcode.JNZA ? Flag.Z : Flag.C;
}

/** Whether the restricted profiles count the instruction against their budget. */
export function isRationed(code: Opcode): boolean {
  return code >= Opcode.SLL && code <= Opcode.SUB;
}

export function lengthOf(word: u32): u32 {
  return word >> FORM_SHIFT == Form.SecondWord ? 2 : 1;
}

function pack(code: Opcode, destination: u32, left: u32, right: u32): u32 {
  return code | (destination << 8) | (left << 16) | (right << 24);
}

/** An instruction's first word as an Opcode and three Regs, a byte each, for the functions below to take apart. */
export function decode(word: u32): u32 {
  const form = word >> FORM_SHIFT;
  if (form == Form.ThreeRegisters) {
    const code: Opcode = word >> 9;
    const exists = code <= Opcode.GCD || (code >= Opcode.FPRR && code <= Opcode.EDIV);
    return pack(exists ? code : Opcode.Invalid, word & 7, (word >> 3) & 7, (word >> 6) & 7);
  }
  const code: Opcode = (word >> 8) & 0x3f;
  if (form == Form.Offset) return pack(isRelative(code) ? code : Opcode.Invalid, 0, 0, Reg.Immediate);
  const right = code == Opcode.RET ? Reg.RE : form == Form.SecondWord ? Reg.Immediate : (word >> 4) & 15;
  return pack(code <= Opcode.MOVRR ? code : Opcode.Invalid, word & 15, word & 15, right);
}

export function codeOf(instruction: u32): Opcode {
  return instruction & 0xff;
}

export function destinationOf(instruction: u32): u32 {
  return (instruction >> 8) & 0xff;
}

export function leftOf(instruction: u32): u32 {
  return (instruction >> 16) & 0xff;
}

export function rightOf(instruction: u32): u32 {
  return instruction >> 24;
}
