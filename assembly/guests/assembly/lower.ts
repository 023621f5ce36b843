// From an operation to the function that lowers it.

import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { maskedFlags } from './conditions';
import { lowerCall, lowerConditionalJump, lowerJump, lowerReturn, lowerService } from './control-flow';
import { recordFlags, recordTest } from './flags';
import { lowerFloat } from './float';
import { Instruction } from './instruction';
import { lowerLogic, lowerMultiply, lowerShift, lowerSum, nextRandom, quotientOf, remainderOf } from './integer';
import { Kind, Operation, fixedSizeOf, isConditionalJump } from './opcodes';
import { addressOf, read, readPart, writeMemory } from './operands';
import { writeRegister } from './registers';
import { frameSize, has } from './settings';
import { lowerPop, lowerPush } from './stack';
import { Fault, Feature, Flag, FlagSource, Helper, MAJOR_VERSION, MINOR_VERSION, Register, Setting } from './state';
import { cellOf, extendSign, withNumber } from './values';

const insn = new Instruction();

export function lowerInstruction(ir: Builder): void {
  insn.decode(ir.pc);
  if (insn.fault == Fault.Fetch) return ir.refuseFetch(Fault.Fetch);
  ir.begin(insn.end - ir.pc);
  if (insn.fault != 0) return ir.trap(insn.fault);

  if (isConditionalJump(insn.operation)) return lowerConditionalJump(ir, insn);
  if (!isArithmetic(insn.operation)) return lowerOther(ir);
  if (isFlagTest()) return recordTest(ir, maskedFlags(ir, insn.second.number));
  const a = read(ir, insn, insn.first);
  const b = insn.operandCount == 1 ? a : read(ir, insn, insn.operand(insn.operandCount - 1));
  if (insn.operation >= Operation.FLPT_ADD) lowerFloat(ir, insn, a, b);
  else lowerInteger(ir, insn.first.register, a, b);
}

function isFlagTest(): bool {
  return insn.operation == Operation.TST && insn.first.register == Register.rsf && insn.second.kind == Kind.Literal;
}

/** The operations that set zero and sign. */
function isArithmetic(operation: Operation): bool {
  if (operation == Operation.FLPT_WCN || operation == Operation.FLPT_WFN) return false;
  if (operation >= Operation.SIGN_DIV && operation <= Operation.SIGN_SHR) return true;
  if (operation >= Operation.SIGN_EXB && operation <= Operation.FLPT_CMP) return true;
  return operation >= Operation.ADD && operation <= Operation.CMP;
}

function lowerInteger(ir: Builder, to: Register, a: Value, b: Value): void {
  const signed = insn.operation >= Operation.SIGN_DIV;
  switch (insn.operation) {
    case Operation.ADD:
      return lowerSum(ir, Op.Add64, to, a, b);
    case Operation.ICR:
      return lowerSum(ir, Op.Add64, to, a, ir.const64(1));
    case Operation.SUB:
      return lowerSum(ir, Op.Sub64, to, a, b);
    case Operation.DCR:
      return lowerSum(ir, Op.Sub64, to, a, ir.const64(1));
    case Operation.MUL:
      return lowerMultiply(ir, to, a, b);
    case Operation.DIV:
    case Operation.SIGN_DIV:
      return lowerLogic(ir, to, quotientOf(ir, signed, a, b));
    case Operation.DVR:
    case Operation.SIGN_DVR: {
      const quotient = quotientOf(ir, signed, a, b);
      writeRegister(ir, insn.second.register, remainderOf(ir, a, b, quotient));
      return lowerLogic(ir, to, quotient);
    }
    case Operation.REM:
    case Operation.SIGN_REM:
      return lowerLogic(ir, to, remainderOf(ir, a, b, quotientOf(ir, signed, a, b)));
    case Operation.SHL:
      return lowerShift(ir, Op.Shl64, to, a, b);
    case Operation.SHR:
    case Operation.SIGN_SHR:
      return lowerShift(ir, signed ? Op.ShrS64 : Op.ShrU64, to, a, b);
    case Operation.AND:
      return lowerLogic(ir, to, ir.compute(Op.And64, a, b));
    case Operation.ORR:
      return lowerLogic(ir, to, ir.compute(Op.Or64, a, b));
    case Operation.XOR:
      return lowerLogic(ir, to, a == b ? ir.const64(0) : ir.compute(Op.Xor64, a, b));
    case Operation.NOT:
      return lowerLogic(ir, to, withNumber(ir, Op.Xor64, a, u64.MAX_VALUE));
    case Operation.RNG:
      return lowerLogic(ir, to, nextRandom(ir));
    case Operation.TST:
      return recordTest(ir, a == b ? a : ir.compute(Op.And64, a, b));
    case Operation.CMP:
      return recordFlags(ir, FlagSource.Comparison, a, b);
    case Operation.SIGN_NEG:
      return lowerLogic(ir, to, ir.compute(Op.Sub64, ir.const64(0), a));
    default:
      return lowerLogic(ir, to, extendSign(ir, a, 1 << (insn.operation - Operation.SIGN_EXB)));
  }
}

function lowerOther(ir: Builder): void {
  const size = fixedSizeOf(insn.operation);
  const rsf = cellOf(Register.rsf);
  switch (insn.operation) {
    case Operation.NOP:
      return;
    case Operation.JMP:
      return lowerJump(ir, insn);
    case Operation.MVB:
    case Operation.MVW:
    case Operation.MVD:
    case Operation.MVQ:
      if (insn.first.kind == Kind.Register) return move(ir, readPart(ir, insn, insn.second, size));
      return writeMemory(ir, insn, insn.first, size, read(ir, insn, insn.second));
    case Operation.SIGN_MVB:
    case Operation.SIGN_MVW:
    case Operation.SIGN_MVD:
      return move(ir, extendSign(ir, read(ir, insn, insn.second, size), size));
    case Operation.PSH:
      return lowerPush(ir, read(ir, insn, insn.first));
    case Operation.POP:
      return lowerPop(ir, insn.first.register);
    case Operation.CAL:
      return lowerCall(ir, insn);
    case Operation.RET:
      return lowerReturn(ir, insn);
    case Operation.EXTD_BSW:
      return move(ir, ir.pureHelper(Helper.ReverseBytes, read(ir, insn, insn.first), ir.const64(0)));
    case Operation.EXTD_QPF:
      return move(ir, ir.const64(has(Setting.HasPlugins) ? Feature.All : Feature.All & ~Feature.External));
    case Operation.EXTD_QPV:
      move(ir, ir.const64(MAJOR_VERSION));
      if (insn.operandCount == 2) writeRegister(ir, insn.second.register, ir.const64(MINOR_VERSION));
      return;
    case Operation.EXTD_CSS:
      return move(ir, ir.const64(frameSize()));
    case Operation.EXTD_MPA:
      return move(ir, addressOf(ir, insn, insn.second));
    case Operation.TERM_AEE:
      return ir.set64(rsf, withNumber(ir, Op.Or64, rsf, Flag.AutoEcho));
    case Operation.TERM_AED:
      return ir.set64(rsf, withNumber(ir, Op.And64, rsf, ~u64(Flag.AutoEcho)));
    default:
      return lowerService(ir, insn);
  }
}

/** Stores all 64 bits in the first operand. */
function move(ir: Builder, value: Value): void {
  if (insn.first.kind == Kind.Register) writeRegister(ir, insn.first.register, value);
  else writeMemory(ir, insn, insn.first, 8, value);
}
