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
import { Habit } from '../profile.js';
import { attemptLanes } from './float-lanes.js';
import type { NodeEmitter } from './node-emitter.js';
import { integerType, type Expression, type Local } from './wasm.js';

export interface Attempt {
  result: Local;
  /** Whether the result stands. Undefined if it always does. */
  isOrdinary?: Expression;
  /** Whether the op neither rounds nor raises a flag when its result is ordinary. */
  exact?: boolean;
}

export function emitFloatOp(out: NodeEmitter): void {
  const { i32 } = out.wasm;
  const isVector = isFloatLanes(out.op.op);
  const isFixed = !isVector && (out.op.flags & FIXED_ENVIRONMENT) !== 0;
  const attempted = isVector ? attemptLanes(out) : attempt(out);
  const { result, isOrdinary, exact } = isFixed ? unlessNan(out, attempted) : attempted;
  const doubts = isOrdinary === undefined ? [] : [i32.eqz(isOrdinary)];
  if (!isFixed && !out.floatsAreNative) {
    doubts.push(
      exact
        ? environment(out, Float.DenormalsAreZero)
        : i32.ne(environment(out, NATIVE_FLOAT_MASK), i32.const(Float.Inexact)),
    );
  }

  if (!(out.node.habits & Habit.SlowFloats)) {
    for (const doubt of doubts) out.handOverIf(doubt);
    out.floatsAreNative ||= !exact;
  } else if (doubts.length > 0) {
    const recomputed = result.set(isVector ? recomputeLanes(out) : recompute(out));
    const mayTrap = out.wasm.module.if(environment(out, Float.AllFlags << FLOAT_TRAP_SHIFT), out.handOver());
    out.when(doubts.reduce(i32.or), out.wasm.sequence([mayTrap, recomputed]));
  }
  out.setResult(result.get());
}

/** With no flags to raise, only a NaN needs the float unit: for its bits, or because it is unordered. */
function unlessNan({ wasm, op }: NodeEmitter, { result, isOrdinary }: Attempt): Attempt {
  const compares = op.op === Op.CompareF32 || op.op === Op.CompareF64;
  if (compares) return { result, isOrdinary: op.flags & Relation.Unordered ? isOrdinary : undefined, exact: true };
  // Unlike a test for equality, this is one branch on x86.
  const isNumber = wasm.floats(result.type).ge(result.get(), result.get());
  return { result, isOrdinary: isOrdinary === undefined ? undefined : isNumber, exact: true };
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
  const finite = (result: Local): Attempt => ({ result, isOrdinary: isFinite(out, result) });
  const normal = (result: Local, isExactZero: Expression): Attempt => ({
    result,
    isOrdinary: wasm.module.if(
      isNormal(out, result),
      wasm.i32.const(1),
      wasm.i32.and(isExactZero, isFinite(out, result)),
    ),
  });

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
      return { result: keep(f64.promote(out.source(0))), isOrdinary: isNumber(out, 0), exact: true };
    case Op.I32ToF32:
      return { result: keep(f32.convert_s.i32(out.source(0))) };
    case Op.I64ToF32:
    case Op.I64ToF64:
      return { result: keep(wasm.floats(type).convert_s.i64(out.source(0))) };
    case Op.CompareF32:
    case Op.CompareF64:
      return { result: keep(compare(out)), isOrdinary: wasm.i32.and(isNumber(out, 0), isNumber(out, 1)), exact: true };
    default:
      return toInteger(out);
  }
}

function isNumber(out: NodeEmitter, index: number): Expression {
  return out.wasm.floats(sourceType(out.op, index)).eq(out.source(index), out.source(index));
}

/** An infinity less itself is a NaN. This needs no constant, which V8 would build anew at each use. */
function isFinite({ wasm }: NodeEmitter, value: Local): Expression {
  const floats = wasm.floats(value.type);
  return floats.ge(floats.sub(value.get(), value.get()), floats.const(0));
}

/** Finite, and with an exponent above the least: a result there may have been rounded up from below the normal range. */
function isNormal({ wasm }: NodeEmitter, value: Local): Expression {
  const { i32, i64 } = wasm;
  const isDouble = value.type === Type.F64;
  const top = isDouble
    ? i32.wrap(i64.shr_u(i64.reinterpret(value.get()), i64.const(31n)))
    : i32.shl(i32.reinterpret(value.get()), i32.const(1));
  const exponentUnit = isDouble ? 1 << 21 : 1 << 24;
  return i32.lt_u(i32.sub(top, i32.const(2 * exponentUnit)), i32.const(-3 * exponentUnit));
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
    isOrdinary: floats.lt(floats.abs(rounded.get()), floats.const(2 ** (8 * sizeOf(type) - 1))),
  };
}
