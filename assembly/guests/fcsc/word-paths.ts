// Inline code for operands that fit a machine word. Each path first leaves to `execute` whatever could fault,
// or give a result that is not small, so none of them has a rule of its own.

import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { REGISTERS } from '../../layout';
import { Helper, WORD_BITS, fallBackIf, largestOf, requireNatural, requireSigned } from './fallback';
import { Opcode, Reg, codeOf, destinationOf, leftOf, rightOf } from './instruction-set';
import { cell } from './registers';
import { followsReference, registerBits } from './settings';
import { C_TEST, Z_TEST } from './state';

const Z: Value = REGISTERS + Z_TEST;
const C: Value = REGISTERS + C_TEST;

/** A count of up to 32 or so: the operand and the result must both be small. */
const SHIFT_COUNT_BITS: i32 = 5;

/** The bits that a result may have here. */
function resultBits(): i32 {
  return min(WORD_BITS, registerBits());
}

/** Returns false, having emitted nothing, if the instruction has no such path. */
export function lowerOnWords(ir: Builder, instruction: u32): bool {
  const code = codeOf(instruction);
  const d = cell(destinationOf(instruction));
  const a = cell(leftOf(instruction));
  const b = cell(rightOf(instruction));
  const bits = resultBits();
  switch (code) {
    case Opcode.MOV:
      requireSigned(ir, instruction, b, b, bits - 1);
      ir.set64(d, b);
      return true;
    case Opcode.ADD:
      requireSigned(ir, instruction, a, b, bits - 2);
      ir.set64(d, ir.compute(Op.Add64, a, b));
      return true;
    case Opcode.SUB:
    case Opcode.CMP:
      requireSigned(ir, instruction, a, b, bits - 1);
      ir.set64(C, ir.compute(Op.Sub64, a, b));
      if (code == Opcode.SUB) ir.set64(d, C);
      return true;
    case Opcode.MUL:
      requireSigned(ir, instruction, a, b, (bits - 1) / 2);
      ir.set64(d, ir.compute(Op.Mul64, a, b));
      ir.set64(Z, d);
      return true;
    case Opcode.AND:
    case Opcode.OR:
    case Opcode.XOR:
      requireNatural(ir, instruction, a, bits, b, bits);
      ir.set64(d, ir.compute(code == Opcode.AND ? Op.And64 : code == Opcode.OR ? Op.Or64 : Op.Xor64, a, b));
      return true;
    case Opcode.SLL:
    case Opcode.SRL:
      ir.set64(d, shift(ir, instruction, a, b));
      return true;
    case Opcode.BTL:
      requireNatural(ir, instruction, b, bits, b, bits);
      ir.set64(d, ir.compute(Op.Sub64, ir.const64(64), ir.compute(Op.Clz64, b)));
      return true;
    case Opcode.DIV:
      ir.set64(d, quotient(ir, instruction, a, b));
      return true;
    case Opcode.MOD:
      ir.set64(
        d,
        ir.compute(Op.Sub64, b, ir.compute(Op.Mul64, quotient(ir, instruction, b, cell(Reg.RD)), cell(Reg.RD))),
      );
      return true;
    default:
      return false;
  }
}

/** One less is natural only for what is positive. It is 2^63 - 1 for a number in a slot, so allow fewer bits. */
function lessOne(ir: Builder, value: Value): Value {
  return ir.compute(Op.Sub64, value, ir.const64(1));
}

function shift(ir: Builder, instruction: u32, value: Value, count: Value): Value {
  requireNatural(
    ir,
    instruction,
    value,
    resultBits(),
    followsReference() ? lessOne(ir, count) : count,
    SHIFT_COUNT_BITS,
  );
  if (codeOf(instruction) == Opcode.SRL) return ir.compute(Op.ShrU64, value, count);
  const most = ir.compute(Op.ShrU64, ir.const64(largestOf(resultBits())), count);
  fallBackIf(ir, ir.compute(Op.LtU64, most, value), Helper.Execute, instruction);
  return ir.compute(Op.Shl64, value, count);
}

function quotient(ir: Builder, instruction: u32, dividend: Value, divisor: Value): Value {
  requireNatural(ir, instruction, dividend, resultBits(), lessOne(ir, divisor), WORD_BITS - 1);
  return ir.compute(Op.DivU64, dividend, divisor);
}
