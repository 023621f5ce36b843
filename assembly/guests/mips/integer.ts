import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { REGISTERS } from '../../layout';
import { Bshfl, Instruction } from './instruction';
import { readGpr, writeGpr } from './registers';
import { has, isSimulator } from './settings';
import { HI, LO, MipsTrap, Setting, USER_LOCAL } from './state';

export const LO_REGISTER: Value = REGISTERS + LO;
export const HI_REGISTER: Value = REGISTERS + HI;
const HI_AND_LO: Value = REGISTERS + LO;

export function lowerRegisterForm(ir: Builder, insn: Instruction, op: Op): void {
  writeGpr(ir, insn.rd, ir.compute(op, readGpr(ir, insn.rs), readGpr(ir, insn.rt)));
}

export function lowerImmediateForm(ir: Builder, insn: Instruction, op: Op, immediate: u32): void {
  writeGpr(ir, insn.rt, ir.withImmediate(op, readGpr(ir, insn.rs), immediate));
}

export function lowerChecked(ir: Builder, op: Op, destination: u32, left: u32, right: Value): void {
  writeGpr(ir, destination, ir.compute(op, readGpr(ir, left), right, 0, MipsTrap.Overflow));
}

export function lowerShift(ir: Builder, insn: Instruction, op: Op, count: Value): void {
  writeGpr(ir, insn.rd, ir.compute(op, readGpr(ir, insn.rt), count));
}

export function lowerConditionalMove(ir: Builder, insn: Instruction, condition: Value, movesIfSet: bool): void {
  const source = readGpr(ir, insn.rs);
  const old = readGpr(ir, insn.rd);
  writeGpr(ir, insn.rd, movesIfSet ? ir.select32(condition, source, old) : ir.select32(condition, old, source));
}

function product(ir: Builder, insn: Instruction, multiply: Op): Value {
  return ir.compute(multiply, readGpr(ir, insn.rs), readGpr(ir, insn.rt));
}

export function lowerMult(ir: Builder, insn: Instruction, multiply: Op): void {
  ir.set64(HI_AND_LO, product(ir, insn, multiply));
}

export function lowerAccumulate(ir: Builder, insn: Instruction, multiply: Op, accumulate: Op): void {
  ir.set64(HI_AND_LO, ir.compute(accumulate, HI_AND_LO, product(ir, insn, multiply)));
}

export function lowerMul(ir: Builder, insn: Instruction): void {
  if (!isSimulator()) return lowerRegisterForm(ir, insn, Op.Mul32);
  lowerMult(ir, insn, Op.MulWideS32);
  writeGpr(ir, insn.rd, LO_REGISTER);
}

export function lowerDiv(ir: Builder, insn: Instruction, divide: Op): void {
  const dividend = readGpr(ir, insn.rs);
  const divisor = readGpr(ir, insn.rt);
  // The manual leaves these results open. The simulators keep HI and LO, and the host tells the user so.
  if (isSimulator()) ir.trapIf(ir.withImmediate(Op.Eq32, divisor, 0), MipsTrap.IgnoredDivision);
  if (has(Setting.Spim) && divide == Op.DivS32) {
    const isMinimum = ir.withImmediate(Op.Eq32, dividend, 0x8000_0000);
    ir.trapIf(ir.compute(Op.And32, isMinimum, ir.withImmediate(Op.Eq32, divisor, -1)), MipsTrap.IgnoredDivision);
  }
  const quotient = ir.compute(divide, dividend, divisor);
  ir.set32(HI_REGISTER, ir.compute(Op.Sub32, dividend, ir.compute(Op.Mul32, quotient, divisor)));
  ir.set32(LO_REGISTER, quotient);
}

export function lowerCountLeading(ir: Builder, insn: Instruction, ones: bool): void {
  const source = readGpr(ir, insn.rs);
  writeGpr(ir, insn.rd, ir.compute(Op.Clz32, ones ? ir.compute(Op.Nor32, source, source) : source));
}

/** `condition` is the low three bits of the function or rt field, which `tge` ... `tne` and their immediate forms share. */
export function lowerTrap(ir: Builder, condition: u32, left: Value, right: Value): void {
  const compare = (condition & 4) != 0 ? Op.Eq32 : (condition & 1) != 0 ? Op.LtU32 : Op.LtS32;
  const holds = ir.compute(compare, left, right);
  const negated = compare == Op.Eq32 ? (condition & 2) != 0 : (condition & 2) == 0;
  ir.trapIf(negated ? ir.withImmediate(Op.Xor32, holds, 1) : holds, MipsTrap.TrapInstruction);
}

function lowBits(count: u32): u32 {
  return u32.MAX_VALUE >> (32 - count);
}

export function lowerExt(ir: Builder, insn: Instruction): void {
  if (insn.sa + insn.rd > 31) return ir.trap(MipsTrap.Reserved);
  const shifted = ir.withImmediate(Op.ShrU32, readGpr(ir, insn.rs), insn.sa);
  writeGpr(ir, insn.rt, ir.withImmediate(Op.And32, shifted, lowBits(insn.rd + 1)));
}

export function lowerIns(ir: Builder, insn: Instruction): void {
  if (insn.sa > insn.rd) return ir.trap(MipsTrap.Reserved);
  const mask = lowBits(insn.rd - insn.sa + 1) << insn.sa;
  const field = ir.withImmediate(Op.And32, ir.withImmediate(Op.Shl32, readGpr(ir, insn.rs), insn.sa), mask);
  writeGpr(ir, insn.rt, ir.compute(Op.Or32, ir.withImmediate(Op.And32, readGpr(ir, insn.rt), ~mask), field));
}

export function lowerBshfl(ir: Builder, insn: Instruction): void {
  const source = readGpr(ir, insn.rt);
  if (insn.sa == Bshfl.Seb) return writeGpr(ir, insn.rd, ir.compute(Op.ExtendS8, source));
  if (insn.sa == Bshfl.Seh) return writeGpr(ir, insn.rd, ir.compute(Op.ExtendS16, source));
  if (insn.sa != Bshfl.Wsbh) return ir.trap(MipsTrap.Reserved);
  const lowBytes: u32 = 0x00ff_00ff;
  const up = ir.withImmediate(Op.Shl32, ir.withImmediate(Op.And32, source, lowBytes), 8);
  const down = ir.withImmediate(Op.And32, ir.withImmediate(Op.ShrU32, source, 8), lowBytes);
  writeGpr(ir, insn.rd, ir.compute(Op.Or32, up, down));
}

// prettier-ignore
enum HardwareRegister { CpuNumber = 0, SynciStep = 1, UserLocal = 29 }

export function lowerRdhwr(ir: Builder, insn: Instruction): void {
  if (insn.rd == HardwareRegister.UserLocal) return writeGpr(ir, insn.rt, REGISTERS + USER_LOCAL);
  // One processor, and a step of 0 says that no cache needs synchronising.
  if (insn.rd == HardwareRegister.CpuNumber || insn.rd == HardwareRegister.SynciStep) {
    return writeGpr(ir, insn.rt, ir.const32(0));
  }
  ir.trap(MipsTrap.Reserved);
}
