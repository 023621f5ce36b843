// Coprocessor 1, apart from its branches, loads and stores.

import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op, Relation, Rounding } from '../../ir/ops';
import { Cop1, Cop1x, FloatFunction, Instruction } from './instruction';
import { lowerFloatAccess } from './load-store';
import { double, floatCondition, isOddHalf, readGpr, single, writeGpr } from './registers';
import { has, isSimulator } from './settings';
import { Helper, MipsTrap, Setting } from './state';

/** Single or double precision, or by the same token a word or a long. */
class Format {
  constructor(readonly isDouble: bool) {}

  pick(forSingle: Op, forDouble: Op): Op {
    return this.isDouble ? forDouble : forSingle;
  }

  register(index: u32): Value {
    return this.isDouble ? double(index) : single(index);
  }

  write(ir: Builder, index: u32, value: Value): void {
    if (this.isDouble) ir.set64(double(index), value);
    else ir.set32(single(index), value);
  }

  /** Traps unless the registers, ORed together, suit the format. */
  accepts(ir: Builder, registers: u32): bool {
    if (this.isDouble && isOddHalf(registers)) ir.trap(MipsTrap.OddDoubleRegister);
    return !ir.ended;
  }

  one(ir: Builder): Value {
    return this.isDouble ? ir.const64(reinterpret<u64>(1.0)) : ir.const32(reinterpret<u32>(<f32>1));
  }
}

const SINGLE = new Format(false);
const DOUBLE = new Format(true);

export function lowerCop1(ir: Builder, insn: Instruction): void {
  switch (insn.rs) {
    case Cop1.Mf:
      return writeGpr(ir, insn.rt, single(insn.fs));
    case Cop1.Mt:
      return ir.set32(single(insn.fs), readGpr(ir, insn.rt));
    case Cop1.Mfh:
      return writeGpr(ir, insn.rt, double(insn.fs) + 4);
    case Cop1.Mth:
      return ir.set32(double(insn.fs) + 4, readGpr(ir, insn.rt));
    case Cop1.Cf: {
      const value = ir.helper(Helper.ReadFloatControl, ir.const64(insn.fs), ir.const64(0));
      return writeGpr(ir, insn.rt, ir.compute(Op.Low32, value));
    }
    case Cop1.Ct: {
      const value = ir.compute(Op.ExtendU32, readGpr(ir, insn.rt));
      const traps = ir.helper(Helper.WriteFloatControl, ir.const64(insn.fs), value);
      return ir.trapIf(ir.compute(Op.Low32, traps), MipsTrap.FloatException);
    }
    case Cop1.S:
      return lowerFormatted(ir, insn, SINGLE);
    case Cop1.D:
      return lowerFormatted(ir, insn, DOUBLE);
    case Cop1.W:
      return lowerFromInteger(ir, insn, SINGLE);
    case Cop1.L:
      return lowerFromInteger(ir, insn, DOUBLE);
    default:
      return ir.trap(MipsTrap.Reserved);
  }
}

function lowerFormatted(ir: Builder, insn: Instruction, format: Format): void {
  const funct: FloatFunction = insn.funct;
  if (funct >= FloatFunction.FirstCompare) return lowerCompare(ir, insn, format);
  if (funct >= FloatFunction.RoundL && funct <= FloatFunction.FloorW) {
    // The low two bits name the rounding, in the order of the IR's.
    return lowerToInteger(ir, insn, format, funct < FloatFunction.RoundW ? DOUBLE : SINGLE, funct & 3);
  }
  switch (funct) {
    case FloatFunction.CvtS:
      return format.isDouble ? lowerConvert(ir, insn, DOUBLE, SINGLE, Op.F64ToF32) : ir.trap(MipsTrap.Reserved);
    case FloatFunction.CvtD:
      return format.isDouble ? ir.trap(MipsTrap.Reserved) : lowerConvert(ir, insn, SINGLE, DOUBLE, Op.F32ToF64);
    case FloatFunction.CvtW:
      return lowerToInteger(ir, insn, format, SINGLE, cvtRounding());
    case FloatFunction.CvtL:
      return lowerToInteger(ir, insn, format, DOUBLE, cvtRounding());
  }
  if (!format.accepts(ir, insn.fd | insn.fs | (funct <= FloatFunction.Div ? insn.ft : 0))) return;
  const result = arithmetic(ir, insn, format);
  if (!ir.ended) format.write(ir, insn.fd, result);
}

function arithmetic(ir: Builder, insn: Instruction, format: Format): Value {
  const fs = format.register(insn.fs);
  const ft = format.register(insn.ft);
  const divide = format.pick(Op.DivF32, Op.DivF64);
  const squareRoot = format.pick(Op.SqrtF32, Op.SqrtF64);
  switch (insn.funct) {
    case FloatFunction.Add:
      return ir.compute(format.pick(Op.AddF32, Op.AddF64), fs, ft);
    case FloatFunction.Sub:
      return ir.compute(format.pick(Op.SubF32, Op.SubF64), fs, ft);
    case FloatFunction.Mul:
      return ir.compute(format.pick(Op.MulF32, Op.MulF64), fs, ft);
    case FloatFunction.Div:
      return ir.compute(divide, fs, ft);
    case FloatFunction.Sqrt:
      return ir.compute(squareRoot, fs);
    case FloatFunction.Abs:
      return ir.compute(format.pick(Op.AbsF32, Op.AbsF64), fs);
    case FloatFunction.Mov:
      return fs;
    case FloatFunction.Neg:
      return ir.compute(format.pick(Op.NegF32, Op.NegF64), fs);
    case FloatFunction.Recip:
      return ir.compute(divide, format.one(ir), fs);
    case FloatFunction.Rsqrt:
      return ir.compute(divide, format.one(ir), ir.compute(squareRoot, fs));
    case FloatFunction.Movcf:
      return moveIf(ir, insn, format, floatCondition(insn.rt >> 2), (insn.rt & 1) != 0);
    case FloatFunction.Movz:
      return moveIf(ir, insn, format, readGpr(ir, insn.rt), false);
    case FloatFunction.Movn:
      return moveIf(ir, insn, format, readGpr(ir, insn.rt), true);
    default:
      ir.trap(MipsTrap.Reserved);
      return 0;
  }
}

function moveIf(ir: Builder, insn: Instruction, format: Format, condition: Value, movesIfSet: bool): Value {
  const source = format.register(insn.fs);
  const old = format.register(insn.fd);
  const select = format.pick(Op.Select32, Op.Select64);
  return movesIfSet ? ir.compute(select, condition, source, old) : ir.compute(select, condition, old, source);
}

/** The function's low four bits are the IR's Relations. */
function lowerCompare(ir: Builder, insn: Instruction, format: Format): void {
  if (!format.accepts(ir, insn.fs | insn.ft)) return;
  const compare = format.pick(Op.CompareF32, Op.CompareF64);
  const fs = format.register(insn.fs);
  const ft = format.register(insn.ft);
  if (has(Setting.Spim) && (insn.funct & Relation.Signaling) != 0) {
    ir.trapIf(ir.compute(compare, fs, ft, 0, Relation.Unordered), MipsTrap.FloatException);
  }
  ir.set32(floatCondition(insn.fd >> 2), ir.compute(compare, fs, ft, 0, insn.funct & 15));
}

function lowerConvert(ir: Builder, insn: Instruction, from: Format, to: Format, op: Op, flags: u32 = 0): void {
  if (!from.accepts(ir, insn.fs) || !to.accepts(ir, insn.fd)) return;
  to.write(ir, insn.fd, ir.compute(op, from.register(insn.fs), 0, 0, flags));
}

function cvtRounding(): u32 {
  if (has(Setting.Mars)) return Rounding.Zero | Rounding.Saturate;
  return isSimulator() ? Rounding.Zero : Rounding.Current;
}

function lowerToInteger(ir: Builder, insn: Instruction, from: Format, to: Format, rounding: u32): void {
  if (to.isDouble && !has(Setting.WideFloatRegisters)) return ir.trap(MipsTrap.Reserved);
  const op = to.isDouble ? from.pick(Op.F32ToI64, Op.F64ToI64) : from.pick(Op.F32ToI32, Op.F64ToI32);
  lowerConvert(ir, insn, from, to, op, rounding);
}

function lowerFromInteger(ir: Builder, insn: Instruction, from: Format): void {
  if (from.isDouble && !has(Setting.WideFloatRegisters)) return ir.trap(MipsTrap.Reserved);
  if (insn.funct == FloatFunction.CvtS)
    return lowerConvert(ir, insn, from, SINGLE, from.pick(Op.I32ToF32, Op.I64ToF32));
  if (insn.funct == FloatFunction.CvtD)
    return lowerConvert(ir, insn, from, DOUBLE, from.pick(Op.I32ToF64, Op.I64ToF64));
  ir.trap(MipsTrap.Reserved);
}

export function lowerCop1x(ir: Builder, insn: Instruction): void {
  const funct: Cop1x = insn.funct;
  if (funct >= Cop1x.Madd) return lowerMultiplyAdd(ir, insn);
  const address = ir.compute(Op.Add32, readGpr(ir, insn.rs), readGpr(ir, insn.rt));
  switch (funct) {
    case Cop1x.Lwxc1:
      return lowerFloatAccess(ir, Op.Load32, insn.fd, address, 0);
    case Cop1x.Ldxc1:
      return lowerFloatAccess(ir, Op.Load64, insn.fd, address, 0);
    case Cop1x.Luxc1:
      return lowerFloatAccess(ir, Op.Load64, insn.fd, ir.withImmediate(Op.And32, address, ~7), 0);
    case Cop1x.Swxc1:
      return lowerFloatAccess(ir, Op.Store32, insn.fs, address, 0);
    case Cop1x.Sdxc1:
      return lowerFloatAccess(ir, Op.Store64, insn.fs, address, 0);
    case Cop1x.Suxc1:
      return lowerFloatAccess(ir, Op.Store64, insn.fs, ir.withImmediate(Op.And32, address, ~7), 0);
    case Cop1x.Prefx:
      return;
    default:
      return ir.trap(MipsTrap.Reserved);
  }
}

/** Release 2 rounds the product, and then the sum. The addend is in the rs field. */
function lowerMultiplyAdd(ir: Builder, insn: Instruction): void {
  if ((insn.funct & 7) > 1) return ir.trap(MipsTrap.Reserved);
  const format = (insn.funct & 1) != 0 ? DOUBLE : SINGLE;
  if (!format.accepts(ir, insn.fd | insn.fs | insn.ft | insn.rs)) return;
  const kind: Cop1x = insn.funct & ~7;
  const product = ir.compute(format.pick(Op.MulF32, Op.MulF64), format.register(insn.fs), format.register(insn.ft));
  const subtracts = kind == Cop1x.Msub || kind == Cop1x.Nmsub;
  const combine = subtracts ? format.pick(Op.SubF32, Op.SubF64) : format.pick(Op.AddF32, Op.AddF64);
  const sum = ir.compute(combine, product, format.register(insn.rs));
  format.write(ir, insn.fd, kind >= Cop1x.Nmadd ? ir.compute(format.pick(Op.NegF32, Op.NegF64), sum) : sum);
}
