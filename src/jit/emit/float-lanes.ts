// The native attempt at an Op.LanesF32 or an Op.LanesF64. It stands only if every lane is ordinary.

import { FloatLane, NEVER_INEXACT, detailOf, floatLaneOf } from '../../../assembly/ir/lanes.js';
import { Op, Relation, Rounding, Type } from '../../../assembly/ir/ops.js';
import type { Attempt } from './float-ops.js';
import type { NodeEmitter } from './node-emitter.js';
import type { Expression, Local } from './wasm.js';

export function attemptLanes(out: NodeEmitter): Attempt {
  const { wasm, op } = out;
  const { v128, f32x4, f64x2, i32x4, i64x2, f32 } = wasm.module;
  const floats = op.op === Op.LanesF32 ? f32x4 : f64x2;
  const detail = detailOf(op.flags);
  const [a, b] = [0, 1].map((index) => out.keep(`lanes${index}`, Type.V128, out.source(index)));
  const zero = (): Expression => wasm.constant(Type.V128, 0n);

  // V8 branches on a lane's top bit in fewer steps than on all its bits.
  const { bitmask } = op.op === Op.LanesF32 ? i32x4 : i64x2;
  /** Each stage gives the doubtful lanes, and is asked only if the one before found some. */
  const unless = (value: Expression, stages: ((result: Local) => Expression)[], exact = false): Attempt => {
    const result = out.keep('float', Type.V128, value);
    return { result, doubts: [stages.map((stage) => bitmask(stage(result)))], exact };
  };
  const isNan = (value: () => Expression): Expression => floats.ne(value(), value());
  const eitherIsNan = (): Expression =>
    v128.or(
      isNan(() => a.get()),
      isNan(() => b.get()),
    );
  const notFinite = (result: Local): Expression => isNan(() => floats.sub(result.get(), result.get()));
  // The exponent's bits are all alike, but for the last. This needs no constant, which V8 would build anew at each use.
  const nearLimits = (result: Local): Expression => {
    const top = (shift: number): Expression =>
      i32x4.shr_s(i32x4.add(result.get(), result.get()), wasm.i32.const(shift));
    return i32x4.eq(top(op.op === Op.LanesF32 ? 25 : 22), top(31));
  };
  const notNormal = (result: Local): Expression => {
    const isExactZero = v128.or(floats.eq(a.get(), zero()), floats.eq(b.get(), zero()));
    return v128.or(notFinite(result), v128.andnot(floats.le(floats.abs(result.get()), leastNormals(out)), isExactZero));
  };
  const rounded = (rounding: Rounding): Expression =>
    ([floats.nearest, floats.trunc, floats.ceil, floats.floor][rounding] ?? floats.nearest)(a.get());

  switch (floatLaneOf(op.flags)) {
    case FloatLane.Add:
      return unless(floats.add(a.get(), b.get()), [notFinite]);
    case FloatLane.Sub:
      return unless(floats.sub(a.get(), b.get()), [notFinite]);
    case FloatLane.Mul:
      return unless(floats.mul(a.get(), b.get()), [nearLimits, notNormal]);
    case FloatLane.Div:
      return unless(floats.div(a.get(), b.get()), [nearLimits, notNormal]);
    case FloatLane.Min:
      return unless(floats.pmin(b.get(), a.get()), [eitherIsNan], true);
    case FloatLane.Max:
      return unless(floats.pmax(b.get(), a.get()), [eitherIsNan], true);
    case FloatLane.Compare: {
      const relations = detail & (Relation.Less | Relation.Equal);
      const test = relations === Relation.Less ? floats.lt : relations === Relation.Equal ? floats.eq : floats.le;
      return unless(relations === 0 ? zero() : test(a.get(), b.get()), [eitherIsNan], true);
    }
    case FloatLane.Sqrt:
      return unless(floats.sqrt(a.get()), [notFinite]);
    case FloatLane.Round: {
      const exact = (detail & (NEVER_INEXACT | Rounding.Current)) === NEVER_INEXACT;
      return unless(rounded(detail & ~NEVER_INEXACT), [() => isNan(() => a.get())], exact);
    }
    case FloatLane.ToI32: {
      const rounding: Rounding = detail & ~Rounding.Saturate;
      const integers = i32x4.trunc_sat_f32x4_s(rounding === Rounding.Zero ? a.get() : rounded(rounding));
      return unless(integers, [() => v128.not(f32x4.lt(f32x4.abs(a.get()), f32x4.splat(f32.const(2 ** 31))))]);
    }
    case FloatLane.FromI32:
      return { result: out.keep('float', Type.V128, f32x4.convert_i32x4_s(a.get())), doubts: [] };
  }
}

export function hasDenormalLane(out: NodeEmitter, vector: () => Expression): Expression {
  const { v128, f32x4, f64x2 } = out.wasm.module;
  const { abs, lt, eq } = out.op.op === Op.LanesF32 ? f32x4 : f64x2;
  return v128.any_true(
    v128.andnot(lt(abs(vector()), leastNormals(out)), eq(vector(), out.wasm.constant(Type.V128, 0n))),
  );
}

function leastNormals({ wasm, op }: NodeEmitter): Expression {
  const half = op.op === Op.LanesF32 ? (1n << 55n) | (1n << 23n) : 1n << 52n;
  return wasm.constant(Type.V128, (half << 64n) | half);
}
