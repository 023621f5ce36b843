import { FloatLane, Lane, Shift } from '../../../ir/lanes';
import { Op, Rounding } from '../../../ir/ops';
import { Bank, Eb, Ed, Ev, Ey, Field, Gd, Gy, Ib, NO_MODRM, R, Size, Table, operand } from '../decode/forms';
import { HighHalf, THREE_D_NOW_SUFFIXES, UPPER_DETAIL_SHIFT, Vector } from './mnemonics';

export { Vector };

const P = operand(Field.Reg, Bank.Mmx, 8);
const Q = operand(Field.Rm, Bank.Mmx, 8);
const Qd = operand(Field.Rm, Bank.Mmx, 4);
const N = operand(Field.RmRegister, Bank.Mmx, 8);
const V = operand(Field.Reg, Bank.Xmm, 16);
const Vq = operand(Field.Reg, Bank.Xmm, 8);
const Vd = operand(Field.Reg, Bank.Xmm, 4);
const W = operand(Field.Rm, Bank.Xmm, 16);
const Wq = operand(Field.Rm, Bank.Xmm, 8);
const Wd = operand(Field.Rm, Bank.Xmm, 4);
const Ww = operand(Field.Rm, Bank.Xmm, 2);
const U = operand(Field.RmRegister, Bank.Xmm, 16);
const Uq = operand(Field.RmRegister, Bank.Xmm, 8);
const Mx = operand(Field.RmMemory, Bank.Xmm, 16);
const Mq = operand(Field.RmMemory, Bank.General, 8);
const Md = operand(Field.RmMemory, Bank.General, 4);
const Mw = operand(Field.RmMemory, Bank.General, 2);
const Mb = operand(Field.RmMemory, Bank.General, 1);
const My = operand(Field.RmMemory, Bank.General, Size.Y);
const Rd = operand(Field.RmRegister, Bank.General, 4);
const Iw = operand(Field.Immediate, Bank.General, 2);

export function addVectorForms(table: Table): void {
  addMoves(table);
  addLaneMoves(table);
  addShuffles(table);
  addSums(table);
  addProducts(table);
  addComparisons(table);
  addSizeChanges(table);
  addShifts(table);
  addFloats(table);
  addConversions(table);
  addThreeDNow(table);
  addOthers(table);
}

function prefixed(prefix: u32, opcode: u32): u32 {
  return opcode + prefix * (opcode > 0xffff ? 0x1000000 : 0x10000);
}

function addXmm(table: Table, bytes: u32, mnemonic: Vector, detail: u32 = 0, third: u32 = 0): void {
  table.add(bytes, R, mnemonic, V, W, third).detailed(detail);
}

/** The MMX form, and with 66h the XMM form. */
function addBoth(table: Table, opcode: u32, mnemonic: Vector, detail: u32 = 0, third: u32 = 0): void {
  table.add(opcode, R, mnemonic, P, Q, third).detailed(detail);
  addXmm(table, prefixed(0x66, opcode), mnemonic, detail, third);
}

/** The ps form, and with 66h the pd form, where they do the same to the bits. */
function addPsAndPd(table: Table, opcode: u32, mnemonic: Vector, first: u32, second: u32, detail: u32 = 0): void {
  table.add(opcode, R, mnemonic, first, second).detailed(detail);
  table.add(prefixed(0x66, opcode), R, mnemonic, first, second).detailed(detail);
}

function addMoves(table: Table): void {
  addPsAndPd(table, 0x0f10, Vector.Movups, V, W);
  addPsAndPd(table, 0x0f11, Vector.Movups, W, V);
  addPsAndPd(table, 0x0f28, Vector.Movaps, V, W);
  addPsAndPd(table, 0x0f29, Vector.Movaps, W, V);
  addPsAndPd(table, 0x0f2b, Vector.Movaps, Mx, V); // movntps
  table.add(0x660f6f, R, Vector.Movaps, V, W); // movdqa
  table.add(0x660f7f, R, Vector.Movaps, W, V);
  table.add(0x660fe7, R, Vector.Movaps, Mx, V); // movntdq
  table.add(0x660f382a, R, Vector.Movaps, V, Mx); // movntdqa
  table.add(0xf30f6f, R, Vector.Movups, V, W); // movdqu
  table.add(0xf30f7f, R, Vector.Movups, W, V);
  table.add(0xf20ff0, R, Vector.Movups, V, Mx); // lddqu

  table.add(0x0f6e, R, Vector.Movq, P, Ey);
  table.add(0x0f7e, R, Vector.Movq, Ey, operand(Field.Reg, Bank.Mmx, Size.Y));
  table.add(0x660f6e, R, Vector.Movq, V, Ey);
  table.add(0x660f7e, R, Vector.Movq, Ey, operand(Field.Reg, Bank.Xmm, Size.Y));
  table.add(0x0f6f, R, Vector.Movq, P, Q);
  table.add(0x0f7f, R, Vector.Movq, Q, P);
  table.add(0xf30f7e, R, Vector.Movq, V, Wq);
  table.add(0x660fd6, R, Vector.Movq, Wq, Vq);
  table.add(0xf30fd6, R, Vector.Movq, V, N); // movq2dq
  table.add(0xf20fd6, R, Vector.Movq, P, Uq); // movdq2q
  table.add(0x0fe7, R, Vector.Movq, Mq, P); // movntq
  table.add(0x0fc3, R, Vector.Movq, My, Gy); // movnti

  table.add(0xf30f10, R, Vector.Movss, Vd, Wd);
  table.add(0xf30f11, R, Vector.Movss, Wd, Vd);
  table.add(0xf30f2b, R, Vector.Movss, Md, Vd); // movntss
  table.add(0xf20f10, R, Vector.Movss, Vq, Wq);
  table.add(0xf20f11, R, Vector.Movss, Wq, Vq);
  table.add(0xf20f2b, R, Vector.Movss, Mq, Vq); // movntsd

  addPsAndPd(table, 0x0f12, Vector.Movhps, Vq, Mq); // movlps
  addPsAndPd(table, 0x0f13, Vector.Movhps, Mq, Vq);
  addPsAndPd(table, 0x0f16, Vector.Movhps, Vq, Mq, HighHalf.First);
  addPsAndPd(table, 0x0f17, Vector.Movhps, Mq, Vq, HighHalf.Second);
  table.add(0x0f12, R, Vector.Movhps, Vq, Uq).detailed(HighHalf.Second); // movhlps
  table.add(0x0f16, R, Vector.Movhps, Vq, Uq).detailed(HighHalf.First); // movlhps

  table.add(0x0ff7, R, Vector.Maskmov, P, N);
  table.add(0x660ff7, R, Vector.Maskmov, V, U);
}

function addLaneMoves(table: Table): void {
  table.add(0x0fc5, R, Vector.Pextr, Gd, N, Ib).detailed(2);
  table.add(0x660fc5, R, Vector.Pextr, Gd, U, Ib).detailed(2);
  table.add(0x660f3a16, R, Vector.Pextr, Ey, V, Ib).detailed(Size.Y);
  table.add(0x660f3a17, R, Vector.Pextr, Ed, V, Ib).detailed(4); // extractps
  table.add(0x660f3a22, R, Vector.Pinsr, V, Ey, Ib).detailed(Size.Y);
  // These take a byte or a word of memory, but a whole register.
  for (let isMemory = 0; isMemory < 2; isMemory++) {
    const byte = isMemory ? Mb : Rd;
    const word = isMemory ? Mw : Rd;
    table.add(0x660f3a14, R, Vector.Pextr, byte, V, Ib).detailed(1);
    table.add(0x660f3a15, R, Vector.Pextr, word, V, Ib).detailed(2);
    table.add(0x660f3a20, R, Vector.Pinsr, V, byte, Ib).detailed(1);
    table.add(0x0fc4, R, Vector.Pinsr, P, word, Ib).detailed(2);
    table.add(0x660fc4, R, Vector.Pinsr, V, word, Ib).detailed(2);
  }
  table.add(0x660f3a21, R, Vector.Insertps, V, Wd, Ib);

  table.add(0x0fd7, R, Vector.Pmovmsk, Gd, N).detailed(1);
  table.add(0x660fd7, R, Vector.Pmovmsk, Gd, U).detailed(1);
  table.add(0x0f50, R, Vector.Pmovmsk, Gd, U).detailed(4); // movmskps
  table.add(0x660f50, R, Vector.Pmovmsk, Gd, U).detailed(8);

  // The two immediates, a length and then a position, are read as one.
  table.add(0x660f78, 0, Vector.Extrq, U, Iw);
  table.add(0x660f79, R, Vector.Extrq, V, U);
  table.add(0xf20f78, R, Vector.Insertq, V, U, Iw);
  table.add(0xf20f79, R, Vector.Insertq, V, U);
}

function addShuffles(table: Table): void {
  for (let step = 0; step < 3; step++) {
    table.add(0x0f60 + step, R, Vector.Punpckl, P, Qd).detailed(1 << step);
    addXmm(table, 0x660f60 + step, Vector.Punpckl, 1 << step);
    addBoth(table, 0x0f68 + step, Vector.Punpckh, 1 << step);
  }
  addXmm(table, 0x660f6c, Vector.Punpckl, 8);
  addXmm(table, 0x660f6d, Vector.Punpckh, 8);
  addXmm(table, 0x0f14, Vector.Punpckl, 4); // unpcklps
  addXmm(table, 0x660f14, Vector.Punpckl, 8);
  addXmm(table, 0x0f15, Vector.Punpckh, 4);
  addXmm(table, 0x660f15, Vector.Punpckh, 8);

  table.add(0x0f70, R, Vector.Pshuf, P, Q, Ib).detailed(2);
  addXmm(table, 0x660f70, Vector.Pshuf, 4, Ib);
  addXmm(table, 0xf20f70, Vector.Pshuf, 2, Ib); // pshuflw
  addXmm(table, 0xf30f70, Vector.Pshufhw, 2, Ib);
  addXmm(table, 0x0fc6, Vector.Shufps, 4, Ib);
  addXmm(table, 0x660fc6, Vector.Shufps, 8, Ib);
  addXmm(table, 0xf30f12, Vector.Movsldup, 4);
  addXmm(table, 0xf30f16, Vector.Movshdup, 4);
  table.add(0xf20f12, R, Vector.Movsldup, V, Wq).detailed(8); // movddup

  addXmm(table, 0x660f3a0c, Vector.Pblend, 4, Ib); // blendps
  addXmm(table, 0x660f3a0d, Vector.Pblend, 8, Ib);
  addXmm(table, 0x660f3a0e, Vector.Pblend, 2, Ib);
  addXmm(table, 0x660f3810, Vector.Pblendv, 1);
  addXmm(table, 0x660f3814, Vector.Pblendv, 4); // blendvps
  addXmm(table, 0x660f3815, Vector.Pblendv, 8);

  addBoth(table, 0x0f3a0f, Vector.Palignr, 1, Ib);
  addBoth(table, 0x0f3800, Vector.Pshufb);
  table.add(0x660f73, 3, Vector.Psrldq, U, Ib);
  table.add(0x660f73, 7, Vector.Pslldq, U, Ib);
}

function addSums(table: Table): void {
  for (let step = 0; step < 3; step++) {
    addBoth(table, 0x0ffc + step, Vector.Lanewise, Lane.Add8 + step);
    addBoth(table, 0x0ff8 + step, Vector.Lanewise, Lane.Sub8 + step);
    addBoth(table, 0x0f381c + step, Vector.Pabs, Lane.Abs8 + step);
    addBoth(table, 0x0f3808 + step, Vector.Psign, 1 << step);
  }
  addBoth(table, 0x0fd4, Vector.Lanewise, Lane.Add64);
  addBoth(table, 0x0ffb, Vector.Lanewise, Lane.Sub64);
  for (let step = 0; step < 2; step++) {
    addBoth(table, 0x0fec + step, Vector.Lanewise, Lane.AddSaturateS8 + step);
    addBoth(table, 0x0fdc + step, Vector.Lanewise, Lane.AddSaturateU8 + step);
    addBoth(table, 0x0fe8 + step, Vector.Lanewise, Lane.SubSaturateS8 + step);
    addBoth(table, 0x0fd8 + step, Vector.Lanewise, Lane.SubSaturateU8 + step);
    addBoth(table, 0x0f3801 + step, Vector.Phadd, Lane.Add16 + step);
    addBoth(table, 0x0f3805 + step, Vector.Phadd, Lane.Sub16 + step);
  }
  addBoth(table, 0x0f3803, Vector.Phadd, Lane.AddSaturateS16);
  addBoth(table, 0x0f3807, Vector.Phadd, Lane.SubSaturateS16);
  addBoth(table, 0x0fe0, Vector.Lanewise, Lane.AverageU8);
  addBoth(table, 0x0fe3, Vector.Lanewise, Lane.AverageU16);
  addBoth(table, 0x0ff6, Vector.Psadbw);
  addXmm(table, 0x660f3a42, Vector.Mpsadbw, 0, Ib);
}

function addProducts(table: Table): void {
  addBoth(table, 0x0fd5, Vector.Lanewise, Lane.Mul16);
  addXmm(table, 0x660f3840, Vector.Lanewise, Lane.Mul32);
  addBoth(table, 0x0fe4, Vector.Pmulh, Lane.MulLowU16);
  addBoth(table, 0x0fe5, Vector.Pmulh, Lane.MulLowS16);
  addBoth(table, 0x0ff4, Vector.Pmuldq, Lane.MulLowU32);
  addXmm(table, 0x660f3828, Vector.Pmuldq, Lane.MulLowS32);
  addBoth(table, 0x0ff5, Vector.Lanewise, Lane.DotS16); // pmaddwd
  addBoth(table, 0x0f3804, Vector.Pmaddubsw);
  addBoth(table, 0x0f380b, Vector.Pmulhrsw);
}

function addComparisons(table: Table): void {
  addBoth(table, 0x0fdb, Vector.Lanewise, Lane.And);
  addBoth(table, 0x0fdf, Vector.Pandn);
  addBoth(table, 0x0feb, Vector.Lanewise, Lane.Or);
  addBoth(table, 0x0fef, Vector.Lanewise, Lane.Xor);
  addPsAndPd(table, 0x0f54, Vector.Lanewise, V, W, Lane.And);
  addPsAndPd(table, 0x0f55, Vector.Pandn, V, W);
  addPsAndPd(table, 0x0f56, Vector.Lanewise, V, W, Lane.Or);
  addPsAndPd(table, 0x0f57, Vector.Lanewise, V, W, Lane.Xor);
  addXmm(table, 0x660f3817, Vector.Ptest);

  for (let step = 0; step < 3; step++) {
    addBoth(table, 0x0f74 + step, Vector.Lanewise, Lane.Eq8 + step);
    addBoth(table, 0x0f64 + step, Vector.Lanewise, Lane.GtS8 + step);
  }
  addXmm(table, 0x660f3829, Vector.Lanewise, Lane.Eq64);
  addXmm(table, 0x660f3837, Vector.Lanewise, Lane.GtS64);

  for (let isMax = 0; isMax < 2; isMax++) {
    const opcode = 4 * isMax;
    const lane = isMax * (Lane.MaxS8 - Lane.MinS8);
    addBoth(table, 0x0fda + opcode, Vector.Lanewise, Lane.MinU8 + lane);
    addBoth(table, 0x0fea + opcode, Vector.Lanewise, Lane.MinS16 + lane);
    addXmm(table, 0x660f3838 + opcode, Vector.Lanewise, Lane.MinS8 + lane);
    addXmm(table, 0x660f3839 + opcode, Vector.Lanewise, Lane.MinS32 + lane);
    addXmm(table, 0x660f383a + opcode, Vector.Lanewise, Lane.MinU16 + lane);
    addXmm(table, 0x660f383b + opcode, Vector.Lanewise, Lane.MinU32 + lane);
  }
  addXmm(table, 0x660f3841, Vector.Phminposuw);
}

function addSizeChanges(table: Table): void {
  addBoth(table, 0x0f63, Vector.Pack, Lane.NarrowS16);
  addBoth(table, 0x0f6b, Vector.Pack, Lane.NarrowS32);
  addBoth(table, 0x0f67, Vector.Pack, Lane.NarrowU16);
  addXmm(table, 0x660f382b, Vector.Pack, Lane.NarrowU32);
  for (let isUnsigned = 0; isUnsigned < 2; isUnsigned++) {
    const opcode = 0x660f3820 + 0x10 * isUnsigned;
    const ofBytes = isUnsigned ? Lane.ExtendU8 : Lane.ExtendS8;
    table.add(opcode, R, Vector.Pmovx, V, Wq).detailed(ofBytes);
    table.add(opcode + 1, R, Vector.Pmovx, V, Wd).detailed(ofBytes);
    table.add(opcode + 2, R, Vector.Pmovx, V, Ww).detailed(ofBytes);
    table.add(opcode + 3, R, Vector.Pmovx, V, Wq).detailed(ofBytes + 1);
    table.add(opcode + 4, R, Vector.Pmovx, V, Wd).detailed(ofBytes + 1);
    table.add(opcode + 5, R, Vector.Pmovx, V, Wq).detailed(ofBytes + 2);
  }
}

function addShifts(table: Table): void {
  for (let step = 0; step < 3; step++) {
    addShift(table, 0x0ff1, 6, Shift.Shl16, step);
    addShift(table, 0x0fd1, 2, Shift.ShrU16, step);
    if (step < 2) addShift(table, 0x0fe1, 4, Shift.ShrS16, step);
  }
}

/** `opcode` and `shift` are those for words, and each step doubles the lane. */
function addShift(table: Table, opcode: u32, digit: i32, shift: Shift, step: i32): void {
  addBoth(table, opcode + step, Vector.Pshift, shift + step);
  table.add(0x0f71 + step, digit, Vector.Pshift, N, Ib).detailed(shift + step);
  table.add(0x660f71 + step, digit, Vector.Pshift, U, Ib).detailed(shift + step);
}

function twoParts(lower: u32, upper: u32): u32 {
  return lower | (upper << UPPER_DETAIL_SHIFT);
}

/** The forms ps, pd, ss and sd. */
function addFloatLanewise(table: Table, opcode: u32, lane: FloatLane, third: u32 = 0): void {
  addXmm(table, opcode, Vector.FloatLanewise, twoParts(4, lane), third);
  addXmm(table, prefixed(0x66, opcode), Vector.FloatLanewise, twoParts(8, lane), third);
  table.add(prefixed(0xf3, opcode), R, Vector.FloatLanewise, Vd, Wd, third).detailed(twoParts(4, lane));
  table.add(prefixed(0xf2, opcode), R, Vector.FloatLanewise, Vq, Wq, third).detailed(twoParts(8, lane));
}

function addFloats(table: Table): void {
  addFloatLanewise(table, 0x0f51, FloatLane.Sqrt);
  addFloatLanewise(table, 0x0f58, FloatLane.Add);
  addFloatLanewise(table, 0x0f59, FloatLane.Mul);
  addFloatLanewise(table, 0x0f5c, FloatLane.Sub);
  addFloatLanewise(table, 0x0f5d, FloatLane.Min);
  addFloatLanewise(table, 0x0f5e, FloatLane.Div);
  addFloatLanewise(table, 0x0f5f, FloatLane.Max);
  addFloatLanewise(table, 0x0fc2, FloatLane.Compare, Ib);
  for (let isDouble = 0; isDouble < 2; isDouble++) {
    const size = isDouble ? 8 : 4;
    const first = isDouble ? Vq : Vd;
    const second = isDouble ? Wq : Wd;
    const round = twoParts(size, FloatLane.Round);
    addXmm(table, 0x660f3a08 + isDouble, Vector.FloatLanewise, round, Ib);
    table.add(0x660f3a0a + isDouble, R, Vector.FloatLanewise, first, second, Ib).detailed(round);
    addXmm(table, isDouble ? 0x660f7c : 0xf20f7c, Vector.Hadd, twoParts(size, FloatLane.Add));
    addXmm(table, isDouble ? 0x660f7d : 0xf20f7d, Vector.Hadd, twoParts(size, FloatLane.Sub));
    addXmm(table, isDouble ? 0x660fd0 : 0xf20fd0, Vector.Addsub, size);
    addXmm(table, 0x660f3a40 + isDouble, Vector.Dp, size, Ib);
    table.add(isDouble ? 0x660f2e : 0x0f2e, R, Vector.Ucomis, first, second).detailed(size);
    table.add(isDouble ? 0x660f2f : 0x0f2f, R, Vector.Comis, first, second).detailed(size);
  }
  addXmm(table, 0x0f52, Vector.Rsqrt, 4);
  addXmm(table, 0x0f53, Vector.Rcp, 4);
  table.add(0xf30f52, R, Vector.Rsqrt, Vd, Wd).detailed(4);
  table.add(0xf30f53, R, Vector.Rcp, Vd, Wd).detailed(4);
}

/** For a general register, the Op is that for 32 bits. */
function addConversions(table: Table): void {
  table.add(0xf30f2a, R, Vector.ConvertOne, Vd, Ey).detailed(Op.I32ToF32);
  table.add(0xf20f2a, R, Vector.ConvertOne, Vq, Ey).detailed(Op.I32ToF64);
  table.add(0xf30f5a, R, Vector.ConvertOne, Vq, Wd).detailed(Op.F32ToF64);
  table.add(0xf20f5a, R, Vector.ConvertOne, Vd, Wq).detailed(Op.F64ToF32);
  table.add(0x0f2a, R, Vector.ConvertTwo, Vq, Q).detailed(Op.I32ToF32);
  table.add(0x660f2a, R, Vector.ConvertTwo, V, Q).detailed(Op.I32ToF64);
  table.add(0xf30fe6, R, Vector.ConvertTwo, V, Wq).detailed(Op.I32ToF64);
  table.add(0x0f5a, R, Vector.ConvertTwo, V, Wq).detailed(Op.F32ToF64);
  addXmm(table, 0x660f5a, Vector.ConvertTwo, Op.F64ToF32);
  addXmm(table, 0x0f5b, Vector.ConvertFour, Op.I32ToF32);
  for (let rounds = 0; rounds < 2; rounds++) {
    const ofFloat = twoParts(Op.F32ToI32, rounds ? Rounding.Current : Rounding.Zero);
    const ofDouble = twoParts(Op.F64ToI32, rounds ? Rounding.Current : Rounding.Zero);
    table.add(0xf30f2c + rounds, R, Vector.ConvertOne, Gy, Wd).detailed(ofFloat);
    table.add(0xf20f2c + rounds, R, Vector.ConvertOne, Gy, Wq).detailed(ofDouble);
    table.add(0x0f2c + rounds, R, Vector.ConvertTwo, P, Wq).detailed(ofFloat);
    table.add(0x660f2c + rounds, R, Vector.ConvertTwo, P, W).detailed(ofDouble);
    addXmm(table, rounds ? 0xf20fe6 : 0x660fe6, Vector.ConvertTwo, ofDouble);
    addXmm(table, rounds ? 0x660f5b : 0xf30f5b, Vector.ConvertFour, ofFloat);
  }
}

function addThreeDNow(table: Table): void {
  for (let index = 0; index < THREE_D_NOW_SUFFIXES.length; index++) {
    table.add(0x0f0f00 + THREE_D_NOW_SUFFIXES[index], R, Vector.ThreeDNow, P, Q).detailed(index);
  }
  table.add(0x0f0fbf, R, Vector.Lanewise, P, Q).detailed(Lane.AverageU8); // pavgusb
  table.add(0x0f0e, NO_MODRM, Vector.Emms); // femms
}

function addOthers(table: Table): void {
  for (let step = 0; step < 4; step++) addXmm(table, 0x660f3a60 + step, Vector.Pcmpestrm + step, 0, Ib);
  table.add(0xf20f38f0, R, Vector.Crc32, Gd, Eb);
  table.add(0xf20f38f1, R, Vector.Crc32, Gd, Ev);
  table.add(0x0f77, NO_MODRM, Vector.Emms);
  table.add(0x0fae, 2, Vector.Ldmxcsr, Md);
  table.add(0x0fae, 3, Vector.Stmxcsr, Md);
}
