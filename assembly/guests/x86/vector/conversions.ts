import { FloatLane } from '../../../ir/lanes';
import { Value } from '../../../ir/micro-op';
import { Op, operandType, signatureOf, sizeOf } from '../../../ir/ops';
import { ir } from '../builder';
import { Instruction } from '../decode/instruction';
import { DWORD, QWORD } from '../width';
import { floatLanes } from './floats';
import { joined, laneOf, vectorOf } from './lanes';
import { UPPER_DETAIL_SHIFT, Vector } from './mnemonics';
import { readScalar, readVector, writeScalar, writeVector } from './operands';

export function lowerConversion(insn: Instruction): void {
  const target = insn.first;
  const op: Op = u8(insn.form.detail);
  const rounding = insn.form.detail >> UPPER_DETAIL_SHIFT;
  if (insn.mnemonic == Vector.ConvertOne) {
    return writeScalar(
      target,
      ir.compute(insn.hasRexW ? forWideInteger(op) : op, readScalar(insn.second), 0, 0, rounding),
    );
  }
  const source = readVector(insn.second);
  if (insn.mnemonic == Vector.ConvertFour) {
    return writeVector(
      target,
      floatLanes(4, op == Op.I32ToF32 ? FloatLane.FromI32 : FloatLane.ToI32, source, source, rounding),
    );
  }
  const low = ir.compute(op, laneOf(sizeOfOperand(op, 1), source, 0), 0, 0, rounding);
  const high = ir.compute(op, laneOf(sizeOfOperand(op, 1), source, 1), 0, 0, rounding);
  if (sizeOfOperand(op, 0) == 8) writeVector(target, joined(low, high));
  else if (target.size == 8) writeScalar(target, pairOf(low, high));
  else writeVector(target, vectorOf(8, pairOf(low, high)));
}

function forWideInteger(op: Op): Op {
  if (op == Op.I32ToF32) return Op.I64ToF32;
  if (op == Op.I32ToF64) return Op.I64ToF64;
  if (op == Op.F32ToI32) return Op.F32ToI64;
  return op == Op.F64ToI32 ? Op.F64ToI64 : op;
}

function sizeOfOperand(op: Op, operand: u32): u32 {
  return sizeOf(operandType(signatureOf(op), operand));
}

function pairOf(low: Value, high: Value): Value {
  return QWORD.or(QWORD.from(DWORD, low), QWORD.shl(QWORD.from(DWORD, high), ir.const64(32)));
}
