/** A mnemonic stands for all the instructions that differ from it only in operands and detail. */
export enum Vector {
  Movaps,
  Movups,
  /** Clears the rest of a vector register. */
  Movq,
  /** The same from memory; between registers it keeps the rest. */
  Movss,
  // The detail has a bit for each operand that is the high half of its register.
  Movhps,
  // The detail is the bytes in a lane.
  Pextr,
  Pinsr,
  Pmovmsk,
  Insertps,
  Maskmov,
  Extrq,
  Insertq,

  // Where instructions differ in the bytes in a lane, that is the detail.
  Punpckl,
  Punpckh,
  Pshuf,
  Pshufhw,
  Shufps,
  Movsldup,
  Movshdup,
  Pblend,
  Pblendv,
  Palignr,
  Pslldq,
  Psrldq,
  Pshufb,

  // The detail is a Lane.
  Lanewise,
  Pandn,
  Pack,
  Phadd,
  Pmulh,
  Pmuldq,
  Pabs,
  Pmovx,
  /** The detail is a Shift. */
  Pshift,
  /** The detail is the bytes in a lane. */
  Psign,
  Pmulhrsw,
  Pmaddubsw,
  Psadbw,
  Mpsadbw,
  Phminposuw,
  Ptest,

  // The detail is the bytes in a lane, with any FloatLane above it. The size of the source tells a scalar form.
  FloatLanewise,
  Hadd,
  Addsub,
  Dp,
  Comis,
  Ucomis,
  Rcp,
  Rsqrt,

  // The detail is the Op that converts a lane, with any Rounding above it.
  ConvertOne,
  ConvertTwo,
  ConvertFour,

  Pcmpestrm,
  Pcmpestri,
  Pcmpistrm,
  Pcmpistri,

  Crc32,
  ThreeDNow,
  Emms,
  Ldmxcsr,
  Stmxcsr,
}

/** The suffix that names a 3DNow! instruction. Its detail is that suffix's place in the list below. */
export enum ThreeDNow {
  Pi2fw = 0x0c,
  Pi2fd = 0x0d,
  Pf2iw = 0x1c,
  Pf2id = 0x1d,
  Pfnacc = 0x8a,
  Pfpnacc = 0x8e,
  Pfcmpge = 0x90,
  Pfmin = 0x94,
  Pfrcp = 0x96,
  Pfrsqrt = 0x97,
  Pfsub = 0x9a,
  Pfadd = 0x9e,
  Pfcmpgt = 0xa0,
  Pfmax = 0xa4,
  Pfrcpit1 = 0xa6,
  Pfrsqit1 = 0xa7,
  Pfsubr = 0xaa,
  Pfacc = 0xae,
  Pfcmpeq = 0xb0,
  Pfmul = 0xb4,
  Pfrcpit2 = 0xb6,
  Pmulhrw = 0xb7,
  Pswapd = 0xbb,
}

// prettier-ignore
export const THREE_D_NOW_SUFFIXES: ThreeDNow[] = [
  ThreeDNow.Pi2fw, ThreeDNow.Pi2fd, ThreeDNow.Pf2iw, ThreeDNow.Pf2id, ThreeDNow.Pswapd, ThreeDNow.Pmulhrw,
  ThreeDNow.Pfadd, ThreeDNow.Pfsub, ThreeDNow.Pfsubr, ThreeDNow.Pfmul, ThreeDNow.Pfmin, ThreeDNow.Pfmax,
  ThreeDNow.Pfacc, ThreeDNow.Pfnacc, ThreeDNow.Pfpnacc, ThreeDNow.Pfcmpeq, ThreeDNow.Pfcmpge, ThreeDNow.Pfcmpgt,
  ThreeDNow.Pfrcp, ThreeDNow.Pfrsqrt, ThreeDNow.Pfrcpit1, ThreeDNow.Pfrsqit1, ThreeDNow.Pfrcpit2,
];

export enum HighHalf {
  First = 1,
  Second = 2,
}

/** For a detail of two parts. */
export const UPPER_DETAIL_SHIFT: u32 = 8;
