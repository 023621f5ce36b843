// A program that computes only with whole numbers never sets the inexact flag, so each of its results must be shown to
// have needed no rounding. These tests do that for a result that is finite, and for a product that is normal or zero.

import { FloatLane, floatLaneOf } from '../../../assembly/ir/lanes.js';
import { Op, Type, isFloatLanes } from '../../../assembly/ir/ops.js';
import { sourceType } from '../ir.js';
import type { NodeEmitter } from './node-emitter.js';
import { integerType, type Expression, type Local } from './wasm.js';

/** The bits that follow a significand's leading one. */
const fractionBits = (type: Type): bigint => (type === Type.F32 ? 23n : 52n);

/** Conditions of which one holds if the op may have rounded. Undefined for an op that has no such test. */
export function signsOfRounding(out: NodeEmitter, result: Local): Expression[] | undefined {
  const { wasm } = out;
  const { op } = out.op;
  if (isFloatLanes(op)) return signsInLanes(out, result);
  const from = sourceType(out.op, 0);
  const floats = wasm.floats(from);
  const [a, b] = [0, 1].map((index) => () => out.source(index));
  // Unlike a test for equality, this is one branch on x86.
  const differ = (x: Expression, y: Expression): Expression => floats.gt(floats.abs(floats.sub(x, y)), floats.const(0));

  switch (op) {
    // Taking the larger operand away again never rounds.
    case Op.AddF32:
    case Op.AddF64:
      return [differ(floats.sub(result.get(), a()), b()), differ(floats.sub(result.get(), b()), a())];
    case Op.SubF32:
    case Op.SubF64:
      return [differ(floats.sub(a(), result.get()), b()), differ(floats.add(result.get(), b()), a())];
    case Op.MulF32:
    case Op.MulF64:
      return [hasTooManyBits(out, from)];
    case Op.F64ToF32:
      return [differ(wasm.module.f64.promote(result.get()), a())];
    case Op.I32ToF32:
    case Op.I64ToF32:
    case Op.I64ToF64: {
      const { add, gt_u } = from === Type.I32 ? wasm.i32 : wasm.i64;
      const greatest = 2n << fractionBits(result.type);
      return [gt_u(add(a(), wasm.constant(from, greatest)), wasm.constant(from, 2n * greatest))];
    }
    case Op.F32ToI32:
    case Op.F64ToI32:
    case Op.F32ToI64:
    case Op.F64ToI64:
      return [differ(floats.trunc(a()), a())];
    default:
      return undefined;
  }
}

/** Whether the two significands, without their trailing zeros, have more bits together than one can hold. */
function hasTooManyBits(out: NodeEmitter, float: Type): Expression {
  const { wasm } = out;
  const type = integerType(float);
  const { add, ctz, or, le_u } = type === Type.I32 ? wasm.i32 : wasm.i64;
  const zeros = (index: number): Expression =>
    ctz(or(out.source(index, type), wasm.constant(type, 1n << fractionBits(float))));
  return le_u(add(zeros(0), zeros(1)), wasm.constant(type, fractionBits(float)));
}

function signsInLanes(out: NodeEmitter, result: Local): Expression[] | undefined {
  const { wasm, op } = out;
  const { v128, f32x4, f64x2, i32x4, i64x2 } = wasm.module;
  const [float, { add, sub, ne }, { shl }] =
    op.op === Op.LanesF32 ? [Type.F32, f32x4, i32x4] : [Type.F64, f64x2, i64x2];
  const [a, b] = [0, 1].map((index) => () => out.source(index));

  switch (floatLaneOf(op.flags)) {
    case FloatLane.Add:
      return [v128.any_true(v128.or(ne(sub(result.get(), a()), b()), ne(sub(result.get(), b()), a())))];
    case FloatLane.Sub:
      return [v128.any_true(v128.or(ne(sub(a(), result.get()), b()), ne(add(result.get(), b()), a())))];
    case FloatLane.Mul: {
      // Vectors cannot count zeros, so each operand may have half of the bits.
      const lowBits = Number(fractionBits(float) / 2n) + 1;
      return [v128.any_true(shl(v128.or(a(), b()), wasm.i32.const((float === Type.F32 ? 32 : 64) - lowBits)))];
    }
    default:
      return undefined;
  }
}
