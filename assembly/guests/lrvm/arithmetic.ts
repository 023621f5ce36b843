// CPY, and opcodes 0x03 to 0x0D, each of which reads its operands and then its target, sets `af`, and writes the target.

import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { Op } from '../../ir/ops';
import { Opcode, Rule, SIGNED_DIVISION, ZERO_RULE_SHIFT } from './architecture';
import { LEFT, RIGHT, SIGN_BIT, setCarryAndOverflow, setResultFlags } from './flags';
import { choose, compute, equals, isAtLeast, trapIf, withNumber } from './fold';
import { Instruction } from './instruction';
import { isGeneral, readOperand, readRegister, register, writeRegister } from './registers';
import { LrvmTrap } from './state';

const RULE_MASK: u32 = 3;

/** Whether only its registers can make it raise an exception or jump. */
export function isPlainOperation(opcode: Opcode): bool {
  const isArithmetic = opcode >= Opcode.Add && opcode <= Opcode.Cmp;
  return opcode == Opcode.Cpy || (isArithmetic && opcode != Opcode.Div && opcode != Opcode.Mod);
}

// prettier-ignore
export function lowerPlainOperation(ir: Builder, insn: Instruction): void {
  switch (insn.opcode) {
    case Opcode.Cpy: return writeRegister(ir, insn, insn.registerCode(1), readOperand(ir, insn, 2, 2));
    case Opcode.Add: return lowerAdd(ir, insn);
    case Opcode.Sub: case Opcode.Cmp: return lowerSubtraction(ir, insn);
    case Opcode.Mul: return lowerMul(ir, insn);
    case Opcode.And: return lowerBitwise(ir, insn, Op.And32);
    case Opcode.Bor: return lowerBitwise(ir, insn, Op.Or32);
    case Opcode.Xor: return lowerBitwise(ir, insn, Op.Xor32);
    case Opcode.Shl: return lowerShift(ir, insn, Op.Shl32);
    default: return lowerShift(ir, insn, Op.ShrU32);
  }
}

function readTarget(ir: Builder, insn: Instruction): Value {
  return readRegister(ir, insn, insn.registerCode(1));
}

/**
 * A general register is written before the flags, which nothing can tell. Where they are dead, the instruction is then
 * a single op.
 */
function finish(ir: Builder, insn: Instruction, result: Value): void {
  const code = insn.registerCode(1);
  if (isGeneral(code)) {
    ir.set32(register(code), result);
    result = register(code);
  }
  // A sum carries and overflows exactly when taking the addend off again does.
  if (insn.opcode == Opcode.Add) ir.set32(LEFT, result);
  setResultFlags(ir, result, insn.opcode == Opcode.Sub);
  if (!isGeneral(code)) writeRegister(ir, insn, code, result);
}

function lowerAdd(ir: Builder, insn: Instruction): void {
  const addend = readOperand(ir, insn, 2, 2);
  const target = readTarget(ir, insn);
  ir.set32(RIGHT, addend);
  finish(ir, insn, compute(ir, Op.Add32, target, addend));
}

/** SUB and CMP. */
function lowerSubtraction(ir: Builder, insn: Instruction): void {
  const right = readOperand(ir, insn, 2, 2);
  const left = readTarget(ir, insn);
  ir.set32(LEFT, left);
  ir.set32(RIGHT, right);
  const difference = compute(ir, Op.Sub32, left, right);
  if (insn.opcode == Opcode.Cmp) setResultFlags(ir, difference, true);
  else finish(ir, insn, difference);
}

function lowerMul(ir: Builder, insn: Instruction): void {
  const factor = readOperand(ir, insn, 2, 2);
  const target = readTarget(ir, insn);
  const exact = ir.compute(Op.MulWideS32, target, factor);
  const fits = ir.compute(Op.Eq64, exact, ir.compute(Op.ExtendS32, ir.compute(Op.Low32, exact)));
  setCarryAndOverflow(ir, equals(ir, fits, 0));
  finish(ir, insn, compute(ir, Op.Mul32, target, factor));
}

function lowerBitwise(ir: Builder, insn: Instruction, op: Op): void {
  const mask = readOperand(ir, insn, 2, 2);
  const target = readTarget(ir, insn);
  setCarryAndOverflow(ir, ir.const32(0));
  finish(ir, insn, compute(ir, op, target, mask));
}

function lowerShift(ir: Builder, insn: Instruction, op: Op): void {
  const count = readOperand(ir, insn, 2, 1);
  const target = readTarget(ir, insn);
  setCarryAndOverflow(ir, isAtLeast(ir, count, 32));
  finish(ir, insn, compute(ir, op, target, count));
}

/** DIV and MOD. */
export function lowerDivision(ir: Builder, insn: Instruction): void {
  const divisor = readOperand(ir, insn, 2, 1);
  const mode = readOperand(ir, insn, 3, 1);
  const dividend = readTarget(ir, insn);

  const signed = withNumber(ir, Op.And32, mode, SIGNED_DIVISION);
  const byZero = equals(ir, divisor, 0);
  const isExtreme = compute(ir, Op.And32, equals(ir, dividend, SIGN_BIT), equals(ir, divisor, u32.MAX_VALUE));
  const overflows = choose(ir, signed, isExtreme, ir.const32(0));
  const zeroRule = ruleFor(ir, byZero, withNumber(ir, Op.ShrU32, mode, ZERO_RULE_SHIFT), LrvmTrap.DivisionByZero);
  const rule = compute(ir, Op.Or32, zeroRule, ruleFor(ir, overflows, mode, LrvmTrap.DivisionOverflow));
  setCarryAndOverflow(ir, rule);

  let result = choose(ir, signed, ir.compute(Op.DivS32, dividend, divisor), ir.compute(Op.DivU32, dividend, divisor));
  if (insn.opcode == Opcode.Mod) result = ir.compute(Op.Sub32, dividend, ir.compute(Op.Mul32, result, divisor));
  result = choose(ir, equals(ir, rule, Rule.Minimum), ir.const32(SIGN_BIT), result);
  result = choose(ir, equals(ir, rule, Rule.Zero), ir.const32(0), result);
  finish(ir, insn, choose(ir, equals(ir, rule, Rule.Maximum), ir.const32(SIGN_BIT - 1), result));
}

/** The Rule in the low bits of `field` if the case arises, or else 0. Traps if the rule forbids it. */
function ruleFor(ir: Builder, arises: Value, field: Value, trap: LrvmTrap): Value {
  const rule = withNumber(ir, Op.And32, field, RULE_MASK);
  trapIf(ir, choose(ir, equals(ir, rule, Rule.Forbid), arises, ir.const32(0)), trap);
  return choose(ir, arises, rule, ir.const32(0));
}
