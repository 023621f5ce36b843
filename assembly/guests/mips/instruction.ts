/** An instruction word, with its fields by the manual's names. It is the word itself, and points to nothing. */
@unmanaged
export class Instruction {
  @inline get word(): u32 {
    return changetype<u32>(this);
  }
  @inline get opcode(): u32 {
    return this.word >> 26;
  }
  @inline get rs(): u32 {
    return (this.word >> 21) & 31;
  }
  @inline get rt(): u32 {
    return (this.word >> 16) & 31;
  }
  @inline get rd(): u32 {
    return (this.word >> 11) & 31;
  }
  @inline get sa(): u32 {
    return (this.word >> 6) & 31;
  }
  @inline get funct(): u32 {
    return this.word & 63;
  }
  @inline get immediate(): u32 {
    return this.word & 0xffff;
  }
  @inline get signedImmediate(): i32 {
    return i32(i16(this.word));
  }
  @inline get ft(): u32 {
    return this.rt;
  }
  @inline get fs(): u32 {
    return this.rd;
  }
  @inline get fd(): u32 {
    return this.sa;
  }
}

// prettier-ignore
export enum Opcode {
  Special = 0x00, Regimm, J, Jal, Beq, Bne, Blez, Bgtz,
  Addi = 0x08, Addiu, Slti, Sltiu, Andi, Ori, Xori, Lui,
  Cop0 = 0x10, Cop1, Cop2, Cop1x, Beql, Bnel, Blezl, Bgtzl,
  Special2 = 0x1c, Special3 = 0x1f,
  Lb = 0x20, Lh, Lwl, Lw, Lbu, Lhu, Lwr,
  Sb = 0x28, Sh, Swl, Sw, Swr = 0x2e, Cache,
  Ll = 0x30, Lwc1, Lwc2, Pref, Ldc1 = 0x35, Ldc2,
  Sc = 0x38, Swc1, Swc2, Sdc1 = 0x3d, Sdc2,
}

// prettier-ignore
export enum Special {
  Sll = 0x00, Movci, Srl, Sra, Sllv, Srlv = 0x06, Srav,
  Jr = 0x08, Jalr, Movz, Movn, Syscall, Break, Sync = 0x0f,
  Mfhi = 0x10, Mthi, Mflo, Mtlo,
  Mult = 0x18, Multu, Div, Divu,
  Add = 0x20, Addu, Sub, Subu, And, Or, Xor, Nor,
  Slt = 0x2a, Sltu,
  Tge = 0x30, Tgeu, Tlt, Tltu, Teq, Tne = 0x36,
}

// prettier-ignore
export enum Regimm {
  Bltz = 0x00, Bgez, Bltzl, Bgezl,
  Tgei = 0x08, Tgeiu, Tlti, Tltiu, Teqi, Tnei = 0x0e,
  Bltzal = 0x10, Bgezal, Bltzall, Bgezall,
  Synci = 0x1f,
}

// prettier-ignore
export enum Special2 { Madd = 0x00, Maddu, Mul, Msub = 0x04, Msubu, Clz = 0x20, Clo }

// prettier-ignore
export enum Special3 { Ext = 0x00, Ins = 0x04, Bshfl = 0x20, Rdhwr = 0x3b }

// prettier-ignore
export enum Bshfl { Wsbh = 0x02, Seb = 0x10, Seh = 0x18 }

/** The rs field of a coprocessor 1 instruction. */
// prettier-ignore
export enum Cop1 { Mf = 0x00, Cf = 0x02, Mfh, Mt, Ct = 0x06, Mth, Bc, S = 0x10, D, W = 0x14, L }

// prettier-ignore
export enum FloatFunction {
  Add = 0x00, Sub, Mul, Div, Sqrt, Abs, Mov, Neg,
  RoundL = 0x08, TruncL, CeilL, FloorL, RoundW, TruncW, CeilW, FloorW,
  Movcf = 0x11, Movz, Movn, Recip = 0x15, Rsqrt,
  CvtS = 0x20, CvtD, CvtW = 0x24, CvtL,
  FirstCompare = 0x30,
}

// prettier-ignore
export enum Cop1x {
  Lwxc1 = 0x00, Ldxc1, Luxc1 = 0x05,
  Swxc1 = 0x08, Sdxc1, Suxc1 = 0x0d, Prefx = 0x0f,
  Madd = 0x20, Msub = 0x28, Nmadd = 0x30, Nmsub = 0x38,
}
