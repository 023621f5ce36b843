// An IEEE op is computed natively, and the result is kept if the environment and the value are ordinary.
// Otherwise the core's float unit decides: through the interpreter, or inline where that has proved common.

import {
  FIXED_ENVIRONMENT,
  FLOAT_TRAP_SHIFT,
  Float,
  NATIVE_FLOAT_MASK,
  Op,
  Relation,
  Rounding,
  Type,
  isFloatLanes,
  sizeOf,
} from '../../../assembly/ir/ops.js';
import { FLOAT_ENVIRONMENT } from '../../../assembly/layout.js';
import { resultType, sourceType } from '../ir.js';
import { isOn } from '../passes.js';
import { Habit } from '../profile.js';
import { signsOfRounding } from './exact-results.js';
import { attemptLanes, hasDenormalLane } from './float-lanes.js';
import type { NodeEmitter } from './node-emitter.js';
import { integerType, isFloat, type Expression, type Local } from './wasm.js';

/** Conditions that all hold in a rare case. Each is tested only if those before it held. */
export type Doubt = Expression[];

export interface Attempt {
  result: Local;
  /** The result stands unless one of these arises. */
  doubts: Doubt[];
  /** Whether the op neither rounds nor raises a flag when its result stands. */
  exact?: boolean;
}

const FLUSHING = Float.FlushToZero | Float.DenormalsAreZero;

export function emitFloatOp(out: NodeEmitter): void {
  const { module } = out.wasm;
  const isVector = isFloatLanes(out.op.op);
  const isFixed = !isVector && (out.op.flags & FIXED_ENVIRONMENT) !== 0;
  const attempted = isVector ? attemptLanes(out) : attempt(out);
  const { result, doubts, exact } = isFixed ? unlessNan(out, attempted) : attempted;
  const guard = (doubt: Doubt, action: Expression): Expression =>
    doubt.reduceRight((inner, condition) => module.if(condition, inner), action);

  if (!(out.node.habits & Habit.SlowFloats)) {
    if (!isFixed && !out.floatsAreNative)
      out.handOverIf(isUnusual(out, exact ? Float.DenormalsAreZero : NATIVE_FLOAT_MASK));
    for (const doubt of doubts) out.code.push(guard(doubt, out.handOver()));
    out.floatsAreNative ||= !exact;
    return out.setResult(result.get());
  }
  // Programs built for fast mathematics always flush, which matters only near zero.
  if (!isFixed) {
    if (!exact) doubts.push(...doubtsOfRounding(out, result));
    doubts.push(...denormalsAmong(out, result).map((doubt) => [isUnusual(out, FLUSHING), doubt]));
  }
  const tests = out.wasm.labelled('doubted', [
    ...doubts.map((doubt) => guard(doubt, module.br('doubted'))),
    module.br('decided'),
  ]);
  const mayTrap = module.if(environment(out, Float.AllFlags << FLOAT_TRAP_SHIFT), out.handOver());
  const recomputed = result.set(isVector ? recomputeLanes(out) : recompute(out));
  out.code.push(out.wasm.labelled('decided', [tests, mayTrap, recomputed]));
  out.setResult(result.get());
}

function doubtsOfRounding(out: NodeEmitter, result: Local): Doubt[] {
  const mask = NATIVE_FLOAT_MASK & ~FLUSHING;
  const signs = isOn('exact-results') ? signsOfRounding(out, result) : undefined;
  if (!signs) return [[isUnusual(out, mask)]];
  const anySign = [environment(out, mask & ~Float.Inexact), ...signs].reduce((a, b) => out.wasm.i32.or(a, b));
  return [[isUnusual(out, mask), anySign]];
}

/** With no flags to raise, only a NaN needs the float unit: for its bits, or because it is unordered. */
function unlessNan(out: NodeEmitter, { result, doubts }: Attempt): Attempt {
  const { op, flags } = out.op;
  if (op === Op.CompareF32 || op === Op.CompareF64)
    return { result, doubts: flags & Relation.Unordered ? doubts : [], exact: true };
  return { result, doubts: doubts.length === 0 ? [] : [[isNan(out, result.type, () => result.get())]], exact: true };
}

/** Whether the environment's bits under the mask differ from those with which floats are native. */
function isUnusual(out: NodeEmitter, mask: number): Expression {
  const bits = environment(out, mask);
  return mask & Float.Inexact ? out.wasm.differ(Type.I32, bits, out.wasm.i32.const(Float.Inexact)) : bits;
}

/** A condition for each float that the op reads or gives. */
function denormalsAmong(out: NodeEmitter, result: Local): Expression[] {
  const { wasm, op } = out;
  const values = op.sources.map((_, index) => ({ type: sourceType(op, index), get: () => out.source(index) }));
  return [...values, result].flatMap((value) => {
    if (value.type === Type.V128) return hasDenormalLane(out, () => value.get());
    if (!isFloat(value.type)) return [];
    const type = integerType(value.type);
    const { add, sub, lt_u } = type === Type.I32 ? wasm.i32 : wasm.i64;
    const bits = (): Expression => wasm.reinterpret(value.get(), value.type, type);
    const leastNormal = type === Type.I32 ? 1n << 23n : 1n << 52n;
    return lt_u(sub(add(bits(), bits()), wasm.constant(type, 1n)), wasm.constant(type, 2n * leastNormal - 1n));
  });
}

function environment({ wasm }: NodeEmitter, mask: number): Expression {
  return wasm.i32.and(wasm.load(Type.I32, FLOAT_ENVIRONMENT), wasm.i32.const(mask));
}

function recompute(out: NodeEmitter): Expression {
  const { op } = out;
  const operands = op.sources.map((_, index) => {
    const type = integerType(sourceType(op, index));
    return type === Type.I64 ? out.source(index, type) : out.wasm.i64.extend_u(out.source(index, type));
  });
  return callFloatUnit(out, resultType(op), operands);
}

function recomputeLanes(out: NodeEmitter): Expression {
  const { wasm } = out;
  const type = out.op.op === Op.LanesF32 ? Type.I32 : Type.I64;
  const { extract_lane, replace_lane } = wasm.lanes(type);
  let vector = wasm.constant(Type.V128, 0n);
  for (let lane = 0; lane < 16 / sizeOf(type); lane++) {
    const operands = [0, 1].map((index) => extract_lane(out.source(index), lane));
    const bits = type === Type.I64 ? operands : operands.map((operand) => wasm.i64.extend_u(operand));
    vector = replace_lane(vector, lane, callFloatUnit(out, type, bits));
  }
  return vector;
}

function callFloatUnit({ wasm, op }: NodeEmitter, type: Type, [a, b]: Expression[]): Expression {
  const operands = [wasm.i32.const(op.op), wasm.i32.const(op.flags), a, b ?? wasm.i64.const(0n)];
  const bits = wasm.module.call('slowFloat', operands, wasm.type(Type.I64));
  return wasm.reinterpret(sizeOf(type) === 8 ? bits : wasm.i32.wrap(bits), integerType(type), type);
}

function attempt(out: NodeEmitter): Attempt {
  const { wasm, op } = out;
  const type = resultType(op);
  const input = wasm.floats(sourceType(op, 0));
  const { f32, f64 } = wasm.module;
  const keep = (value: Expression): Local => out.keep('float', type, value);
  const isZero = (index: number): Expression => input.eq(out.source(index), input.const(0));
  const finite = (result: Local): Attempt => ({ result, doubts: [[isNotFinite(out, result)]] });
  const normal = (result: Local, isExactZero: Expression): Attempt => ({
    result,
    doubts: [[isNotNormal(out, result), wasm.i32.or(wasm.i32.eqz(isExactZero), isNotFinite(out, result))]],
  });
  const nanOperands = (): Doubt[] =>
    op.sources.map((_, index) => [isNan(out, sourceType(op, 0), () => out.source(index))]);

  switch (op.op) {
    case Op.AddF32:
    case Op.AddF64:
      return finite(keep(input.add(out.source(0), out.source(1))));
    case Op.SubF32:
    case Op.SubF64:
      return finite(keep(input.sub(out.source(0), out.source(1))));
    case Op.SqrtF32:
    case Op.SqrtF64:
      return finite(keep(input.sqrt(out.source(0))));
    case Op.MulF32:
    case Op.MulF64:
      return normal(keep(input.mul(out.source(0), out.source(1))), wasm.i32.or(isZero(0), isZero(1)));
    case Op.DivF32:
    case Op.DivF64:
      return normal(keep(input.div(out.source(0), out.source(1))), isZero(0));
    case Op.F64ToF32:
      return normal(keep(f32.demote(out.source(0))), isZero(0));
    case Op.F32ToF64:
      return { result: keep(f64.promote(out.source(0))), doubts: nanOperands(), exact: true };
    case Op.I32ToF32:
      return { result: keep(f32.convert_s.i32(out.source(0))), doubts: [] };
    case Op.I64ToF32:
    case Op.I64ToF64:
      return { result: keep(wasm.floats(type).convert_s.i64(out.source(0))), doubts: [] };
    case Op.CompareF32:
    case Op.CompareF64:
      return { result: keep(compare(out)), doubts: nanOperands(), exact: true };
    default:
      return toInteger(out);
  }
}

/** Unlike a test for equality, this is one branch on x86. */
function isNan({ wasm }: NodeEmitter, type: Type, value: () => Expression): Expression {
  return wasm.i32.eqz(wasm.floats(type).ge(value(), value()));
}

/** The top 32 bits after the sign, and the unit of the exponent in them. V8 would build a float constant anew at each use. */
function topBits({ wasm: { i32, i64 } }: NodeEmitter, value: Local): [Expression, number] {
  return value.type === Type.F64
    ? [i32.wrap(i64.shr_u(i64.reinterpret(value.get()), i64.const(31n))), 1 << 21]
    : [i32.shl(i32.reinterpret(value.get()), i32.const(1)), 1 << 24];
}

function isNotFinite(out: NodeEmitter, value: Local): Expression {
  const { i32 } = out.wasm;
  const [top, exponentUnit] = topBits(out, value);
  return i32.ge_u(top, i32.const(-exponentUnit));
}

/** The least exponent counts as not normal: a result there may have been rounded up from below the normal range. */
function isNotNormal(out: NodeEmitter, value: Local): Expression {
  const { i32 } = out.wasm;
  const [top, exponentUnit] = topBits(out, value);
  return i32.ge_u(i32.sub(top, i32.const(2 * exponentUnit)), i32.const(-3 * exponentUnit));
}

function compare(out: NodeEmitter): Expression {
  const floats = out.wasm.floats(sourceType(out.op, 0));
  const relations = out.op.flags & (Relation.Less | Relation.Equal);
  if (relations === 0) return out.wasm.i32.const(0);
  const test = relations === Relation.Less ? floats.lt : relations === Relation.Equal ? floats.eq : floats.le;
  return test(out.source(0), out.source(1));
}

function toInteger(out: NodeEmitter): Attempt {
  const { wasm, op } = out;
  const from = sourceType(op, 0);
  const floats = wasm.floats(from);
  const rounding: Rounding = op.flags & ~Rounding.Saturate;
  const round = rounding === Rounding.Up ? floats.ceil : rounding === Rounding.Down ? floats.floor : floats.nearest;
  const rounded = out.keep('rounded', from, rounding === Rounding.Zero ? out.source(0) : round(out.source(0)));
  const type = resultType(op);
  const truncate = (type === Type.I32 ? wasm.i32 : wasm.i64).trunc_s_sat;
  return {
    result: out.keep('float', type, (from === Type.F32 ? truncate.f32 : truncate.f64)(rounded.get())),
    doubts: [[wasm.i32.eqz(floats.lt(floats.abs(rounded.get()), floats.const(2 ** (8 * sizeOf(type) - 1))))]],
  };
}
