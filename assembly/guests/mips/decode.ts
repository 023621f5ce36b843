// Every instruction that is not a jump, a branch or a call on the host: see control-flow.ts for those.

import { Builder } from '../../ir/builder';
import { Op } from '../../ir/ops';
import { lowerCop1, lowerCop1x } from './float';
import { Instruction, Opcode, Regimm, Special, Special2, Special3 } from './instruction';
import {
  HI_REGISTER,
  LO_REGISTER,
  lowerAccumulate,
  lowerBshfl,
  lowerChecked,
  lowerConditionalMove,
  lowerCountLeading,
  lowerDiv,
  lowerExt,
  lowerImmediateForm,
  lowerIns,
  lowerMul,
  lowerMult,
  lowerRdhwr,
  lowerRegisterForm,
  lowerShift,
  lowerTrap,
} from './integer';
import { lowerFloatAccess, lowerLl, lowerLoad, lowerPartialWord, lowerSc, lowerStore } from './load-store';
import { floatCondition, readGpr, writeGpr } from './registers';
import { isSimulator } from './settings';
import { MipsTrap } from './state';

// prettier-ignore
export function lowerOrdinary(ir: Builder, insn: Instruction): void {
  const offset = insn.signedImmediate;
  switch (insn.opcode) {
    case Opcode.Special: return lowerSpecial(ir, insn);
    case Opcode.Regimm: return lowerRegimm(ir, insn);
    case Opcode.Special2: return lowerSpecial2(ir, insn);
    case Opcode.Special3: return lowerSpecial3(ir, insn);
    case Opcode.Cop1: return lowerCop1(ir, insn);
    case Opcode.Cop1x: return lowerCop1x(ir, insn);

    case Opcode.Addi: return lowerChecked(ir, Op.AddChecked32, insn.rt, insn.rs, ir.const32(insn.signedImmediate));
    case Opcode.Addiu: return lowerImmediateForm(ir, insn, Op.Add32, insn.signedImmediate);
    case Opcode.Slti: return lowerImmediateForm(ir, insn, Op.LtS32, insn.signedImmediate);
    case Opcode.Sltiu: return lowerImmediateForm(ir, insn, Op.LtU32, insn.signedImmediate);
    case Opcode.Andi: return lowerImmediateForm(ir, insn, Op.And32, insn.immediate);
    case Opcode.Ori: return lowerImmediateForm(ir, insn, Op.Or32, insn.immediate);
    case Opcode.Xori: return lowerImmediateForm(ir, insn, Op.Xor32, insn.immediate);
    case Opcode.Lui: return writeGpr(ir, insn.rt, ir.const32(insn.immediate << 16));

    case Opcode.Lb: return lowerLoad(ir, insn, Op.LoadS8);
    case Opcode.Lbu: return lowerLoad(ir, insn, Op.LoadU8);
    case Opcode.Lh: return lowerLoad(ir, insn, Op.LoadS16);
    case Opcode.Lhu: return lowerLoad(ir, insn, Op.LoadU16);
    case Opcode.Lw: return lowerLoad(ir, insn, Op.Load32);
    case Opcode.Ll: return lowerLl(ir, insn);
    case Opcode.Lwl: return lowerPartialWord(ir, insn, true, true);
    case Opcode.Lwr: return lowerPartialWord(ir, insn, false, true);
    case Opcode.Sb: return lowerStore(ir, insn, Op.Store8);
    case Opcode.Sh: return lowerStore(ir, insn, Op.Store16);
    case Opcode.Sw: return lowerStore(ir, insn, Op.Store32);
    case Opcode.Sc: return lowerSc(ir, insn);
    case Opcode.Swl: return lowerPartialWord(ir, insn, true, false);
    case Opcode.Swr: return lowerPartialWord(ir, insn, false, false);
    case Opcode.Lwc1: return lowerFloatAccess(ir, Op.Load32, insn.ft, readGpr(ir, insn.rs), offset);
    case Opcode.Ldc1: return lowerFloatAccess(ir, Op.Load64, insn.ft, readGpr(ir, insn.rs), offset);
    case Opcode.Swc1: return lowerFloatAccess(ir, Op.Store32, insn.ft, readGpr(ir, insn.rs), offset);
    case Opcode.Sdc1: return lowerFloatAccess(ir, Op.Store64, insn.ft, readGpr(ir, insn.rs), offset);

    case Opcode.Pref: return;
    case Opcode.Cache: if (!isSimulator()) ir.trap(MipsTrap.CoprocessorUnusable); return;
    case Opcode.Cop2: case Opcode.Lwc2: case Opcode.Ldc2: case Opcode.Swc2: case Opcode.Sdc2:
      return ir.trap(MipsTrap.CoprocessorUnusable);
    default: return ir.trap(MipsTrap.Reserved);
  }
}

// prettier-ignore
function lowerSpecial(ir: Builder, insn: Instruction): void {
  const rs = readGpr(ir, insn.rs);
  const rt = readGpr(ir, insn.rt);
  switch (insn.funct) {
    case Special.Sll: return lowerShift(ir, insn, Op.Shl32, ir.const32(insn.sa));
    case Special.Srl: return lowerShift(ir, insn, (insn.rs & 1) != 0 ? Op.Rotr32 : Op.ShrU32, ir.const32(insn.sa));
    case Special.Sra: return lowerShift(ir, insn, Op.ShrS32, ir.const32(insn.sa));
    case Special.Sllv: return lowerShift(ir, insn, Op.Shl32, rs);
    case Special.Srlv: return lowerShift(ir, insn, (insn.sa & 1) != 0 ? Op.Rotr32 : Op.ShrU32, rs);
    case Special.Srav: return lowerShift(ir, insn, Op.ShrS32, rs);

    case Special.Movz: return lowerConditionalMove(ir, insn, rt, false);
    case Special.Movn: return lowerConditionalMove(ir, insn, rt, true);
    case Special.Movci: return lowerConditionalMove(ir, insn, floatCondition(insn.rt >> 2), (insn.rt & 1) != 0);

    case Special.Mfhi: return writeGpr(ir, insn.rd, HI_REGISTER);
    case Special.Mflo: return writeGpr(ir, insn.rd, LO_REGISTER);
    case Special.Mthi: return ir.set32(HI_REGISTER, rs);
    case Special.Mtlo: return ir.set32(LO_REGISTER, rs);
    case Special.Mult: return lowerMult(ir, insn, Op.MulWideS32);
    case Special.Multu: return lowerMult(ir, insn, Op.MulWideU32);
    case Special.Div: return lowerDiv(ir, insn, Op.DivS32);
    case Special.Divu: return lowerDiv(ir, insn, Op.DivU32);

    case Special.Add: return lowerChecked(ir, Op.AddChecked32, insn.rd, insn.rs, rt);
    case Special.Sub: return lowerChecked(ir, Op.SubChecked32, insn.rd, insn.rs, rt);
    case Special.Addu: return lowerRegisterForm(ir, insn, Op.Add32);
    case Special.Subu: return lowerRegisterForm(ir, insn, Op.Sub32);
    case Special.And: return lowerRegisterForm(ir, insn, Op.And32);
    case Special.Or: return lowerRegisterForm(ir, insn, Op.Or32);
    case Special.Xor: return lowerRegisterForm(ir, insn, Op.Xor32);
    case Special.Nor: return lowerRegisterForm(ir, insn, Op.Nor32);
    case Special.Slt: return lowerRegisterForm(ir, insn, Op.LtS32);
    case Special.Sltu: return lowerRegisterForm(ir, insn, Op.LtU32);

    case Special.Tge: case Special.Tgeu: case Special.Tlt: case Special.Tltu: case Special.Teq: case Special.Tne:
      return lowerTrap(ir, insn.funct & 7, rs, rt);
    case Special.Break: return ir.trap(MipsTrap.Break);
    case Special.Sync: return;
    default: return ir.trap(MipsTrap.Reserved);
  }
}

// prettier-ignore
function lowerRegimm(ir: Builder, insn: Instruction): void {
  switch (insn.rt) {
    case Regimm.Tgei: case Regimm.Tgeiu: case Regimm.Tlti: case Regimm.Tltiu: case Regimm.Teqi: case Regimm.Tnei:
      return lowerTrap(ir, insn.rt & 7, readGpr(ir, insn.rs), ir.const32(insn.signedImmediate));
    case Regimm.Synci: return;
    default: return ir.trap(MipsTrap.Reserved);
  }
}

// prettier-ignore
function lowerSpecial2(ir: Builder, insn: Instruction): void {
  switch (insn.funct) {
    case Special2.Madd: return lowerAccumulate(ir, insn, Op.MulWideS32, Op.Add64);
    case Special2.Maddu: return lowerAccumulate(ir, insn, Op.MulWideU32, Op.Add64);
    case Special2.Msub: return lowerAccumulate(ir, insn, Op.MulWideS32, Op.Sub64);
    case Special2.Msubu: return lowerAccumulate(ir, insn, Op.MulWideU32, Op.Sub64);
    case Special2.Mul: return lowerMul(ir, insn);
    case Special2.Clz: return lowerCountLeading(ir, insn, false);
    case Special2.Clo: return lowerCountLeading(ir, insn, true);
    default: return ir.trap(MipsTrap.Reserved);
  }
}

// prettier-ignore
function lowerSpecial3(ir: Builder, insn: Instruction): void {
  switch (insn.funct) {
    case Special3.Ext: return lowerExt(ir, insn);
    case Special3.Ins: return lowerIns(ir, insn);
    case Special3.Bshfl: return lowerBshfl(ir, insn);
    case Special3.Rdhwr: return lowerRdhwr(ir, insn);
    default: return ir.trap(MipsTrap.Reserved);
  }
}
