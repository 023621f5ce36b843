// The native attempt at an Op.LanesF32 or an Op.LanesF64. It stands only if every lane is ordinary.

import { FloatLane, NEVER_INEXACT, detailOf, floatLaneOf } from '../../../assembly/ir/lanes.js';
import { Op, Relation, Rounding, Type } from '../../../assembly/ir/ops.js';
import type { Attempt } from './float-ops.js';
import type { NodeEmitter } from './node-emitter.js';
import type { Expression, Local } from './wasm.js';

export function attemptLanes(out: NodeEmitter): Attempt {
  const { wasm, op } = out;
  const { v128, f32x4, f64x2, i32x4, f32, f64 } = wasm.module;
  const floats = op.op === Op.LanesF32 ? f32x4 : f64x2;
  const detail = detailOf(op.flags);
  const [a, b] = [0, 1].map((index) => out.keep(`lanes${index}`, Type.V128, out.source(index)));
  const zero = (): Expression => wasm.constant(Type.V128, 0n);

  const unless = (value: Expression, doubtfulLanes: (result: Local) => Expression, exact = false): Attempt => {
    const result = out.keep('float', Type.V128, value);
    return { result, isOrdinary: wasm.i32.eqz(v128.any_true(doubtfulLanes(result))), exact };
  };
  const isNan = (operand: Local): Expression => floats.ne(operand.get(), operand.get());
  const eitherIsNan = (): Expression => v128.or(isNan(a), isNan(b));
  const notFinite = (result: Local): Expression => floats.sub(result.get(), result.get());
  const notNormal = (result: Local): Expression => {
    const least = floats.splat(floats === f32x4 ? f32.const(2 ** -126) : f64.const(2 ** -1022));
    const isExactZero = v128.or(floats.eq(a.get(), zero()), floats.eq(b.get(), zero()));
    return v128.or(notFinite(result), v128.andnot(floats.le(floats.abs(result.get()), least), isExactZero));
  };
  const rounded = (rounding: Rounding): Expression =>
    ([floats.nearest, floats.trunc, floats.ceil, floats.floor][rounding] ?? floats.nearest)(a.get());

  switch (floatLaneOf(op.flags)) {
    case FloatLane.Add:
      return unless(floats.add(a.get(), b.get()), notFinite);
    case FloatLane.Sub:
      return unless(floats.sub(a.get(), b.get()), notFinite);
    case FloatLane.Mul:
      return unless(floats.mul(a.get(), b.get()), notNormal);
    case FloatLane.Div:
      return unless(floats.div(a.get(), b.get()), notNormal);
    case FloatLane.Min:
      return unless(floats.pmin(b.get(), a.get()), eitherIsNan, true);
    case FloatLane.Max:
      return unless(floats.pmax(b.get(), a.get()), eitherIsNan, true);
    case FloatLane.Compare: {
      const relations = detail & (Relation.Less | Relation.Equal);
      const test = relations === Relation.Less ? floats.lt : relations === Relation.Equal ? floats.eq : floats.le;
      return unless(relations === 0 ? zero() : test(a.get(), b.get()), eitherIsNan, true);
    }
    case FloatLane.Sqrt:
      return unless(floats.sqrt(a.get()), notFinite);
    case FloatLane.Round: {
      const exact = (detail & (NEVER_INEXACT | Rounding.Current)) === NEVER_INEXACT;
      return unless(rounded(detail & ~NEVER_INEXACT), () => isNan(a), exact);
    }
    case FloatLane.ToI32: {
      const rounding: Rounding = detail & ~Rounding.Saturate;
      const integers = i32x4.trunc_sat_f32x4_s(rounding === Rounding.Zero ? a.get() : rounded(rounding));
      return unless(integers, () => v128.not(f32x4.lt(f32x4.abs(a.get()), f32x4.splat(f32.const(2 ** 31)))));
    }
    case FloatLane.FromI32:
      return { result: out.keep('float', Type.V128, f32x4.convert_i32x4_s(a.get())) };
  }
}
