import { Builder } from '../../ir/builder';
import { Value } from '../../ir/micro-op';
import { FIXED_ENVIRONMENT, Op, Rounding } from '../../ir/ops';
import { keepOperand, recordFlags } from './flags';
import { Instruction } from './instruction';
import { finish, lowerLogic } from './integer';
import { Operation } from './opcodes';
import { writeRegister } from './registers';
import { FlagSource, Helper, Register } from './state';
import { lowWord, truncate, withNumber } from './values';

/** `a` is the value of the first operand, and `b` of the last. */
export function lowerFloat(ir: Builder, insn: Instruction, a: Value, b: Value): void {
  const operation = insn.operation;
  const to = insn.first.register;
  switch (operation) {
    case Operation.FLPT_ADD:
      return withCarry(ir, Op.AddF64, to, a, b, FlagSource.FloatBelow);
    case Operation.FLPT_SUB:
      return withCarry(ir, Op.SubF64, to, a, b, FlagSource.FloatAbove);
    case Operation.FLPT_MUL:
      return withCarry(ir, Op.MulF64, to, a, b, FlagSource.FloatBelow);
    case Operation.FLPT_DIV:
      return finish(ir, to, ieee(ir, Op.DivF64, a, b), FlagSource.Float);
    case Operation.FLPT_DVR: {
      const quotient = ieee(ir, Op.DivF64, a, b);
      writeRegister(ir, insn.second.register, call(ir, Operation.FLPT_REM, a, b));
      return finish(ir, to, quotient, FlagSource.Float);
    }
    case Operation.FLPT_POW:
    case Operation.FLPT_LOG: {
      const right = keepOperand(ir, to, a);
      const source = operation == Operation.FLPT_POW ? FlagSource.FloatBelow : FlagSource.FloatAbove;
      return finish(ir, to, call(ir, operation, a, b), source, right);
    }
    case Operation.FLPT_EXH:
    case Operation.FLPT_SHH:
      return lowerLogic(ir, to, call(ir, operation, a, b));
    case Operation.FLPT_EXS:
      return lowerLogic(ir, to, ieee(ir, Op.F32ToF64, ir.compute(Op.Move32, lowWord(ir, a))));
    case Operation.FLPT_SHS:
      return lowerLogic(ir, to, ir.compute(Op.ExtendU32, ieee(ir, Op.F64ToF32, a)));
    case Operation.FLPT_NEG:
      return finish(ir, to, ir.compute(Op.NegF64, a), FlagSource.Float);
    case Operation.FLPT_UTF:
      return finish(ir, to, fromUnsigned(ir, a), FlagSource.Float);
    case Operation.FLPT_STF:
      return finish(ir, to, ieee(ir, Op.I64ToF64, a), FlagSource.Float);
    case Operation.FLPT_FTS:
      return toInteger(ir, to, a, Rounding.Zero);
    case Operation.FLPT_FCS:
      return toInteger(ir, to, a, Rounding.Up);
    case Operation.FLPT_FFS:
      return toInteger(ir, to, a, Rounding.Down);
    case Operation.FLPT_FNS:
      return toInteger(ir, to, a, Rounding.Nearest);
    case Operation.FLPT_CMP:
      return recordFlags(ir, FlagSource.FloatComparison, a, b);
    default:
      return finish(ir, to, call(ir, operation, a, b), FlagSource.Float);
  }
}

function ieee(ir: Builder, op: Op, a: Value, b: Value = 0): Value {
  return ir.compute(op, a, b, 0, FIXED_ENVIRONMENT);
}

function call(ir: Builder, operation: Operation, a: Value, b: Value): Value {
  return ir.pureHelper(Helper.FirstOfFloat + operation - Operation.FLPT_ADD, a, b);
}

/** Carry compares the result with the value that it replaces. */
function withCarry(ir: Builder, op: Op, to: Register, a: Value, b: Value, source: FlagSource): void {
  const right = keepOperand(ir, to, a);
  finish(ir, to, ieee(ir, op, a, b), source, right);
}

/** Each half converts exactly, so only the sum is rounded. */
function fromUnsigned(ir: Builder, value: Value): Value {
  const upper = ieee(ir, Op.I64ToF64, withNumber(ir, Op.ShrU64, value, 32));
  const scaled = ieee(ir, Op.MulF64, upper, ir.const64(reinterpret<u64>(4294967296.0)));
  return ieee(ir, Op.AddF64, scaled, ieee(ir, Op.I64ToF64, truncate(ir, value, 4)));
}

function toInteger(ir: Builder, to: Register, value: Value, rounding: Rounding): void {
  lowerLogic(ir, to, ir.compute(Op.F64ToI64, value, 0, 0, rounding | Rounding.Saturate));
}
