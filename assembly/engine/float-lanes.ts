// The interpreter's Op.LanesF32 and Op.LanesF64.

import { FloatLane, NEVER_INEXACT, detailOf, floatLaneOf } from '../ir/lanes';
import { MicroOp } from '../ir/micro-op';
import { Float, NATIVE_FLOAT_MASK, Relation, Rounding } from '../ir/ops';
import { FLOAT_ENVIRONMENT } from '../layout';
import { floatTrapped, slowFloat } from './float-unit';

const RESULT = memory.data(16, 16);

/** Returns false, having done nothing, unless the environment and every lane are ordinary. T is f32 or f64. */
export function runNativeLanes<T>(op: MicroOp): bool {
  const lane = floatLaneOf(op.flags);
  const detail = detailOf(op.flags);
  const a = load<v128>(op.a);
  const b = load<v128>(op.b);
  const environment = load<u32>(FLOAT_ENVIRONMENT);
  const isNative = (environment & NATIVE_FLOAT_MASK) == Float.Inexact;
  if (isExact(lane, detail) ? (environment & Float.DenormalsAreZero) != 0 : !isNative) return false;
  const result = compute<T>(lane, detail, a, b);
  if (v128.any_true(doubtfulLanes<T>(lane, a, b, result))) return false;
  store<v128>(op.d, result);
  return true;
}

/** Returns the Float flags raised if the op must trap, or 0. T is u32 or u64. */
export function runSlowLanes<T>(op: MicroOp): u32 {
  const before = load<u32>(FLOAT_ENVIRONMENT);
  let trapped: u32 = 0;
  for (let at: u32 = 0; at < 16; at += sizeof<T>()) {
    store<T>(RESULT + at, <T>slowFloat(op.op, op.flags, u64(load<T>(op.a + at)), u64(load<T>(op.b + at))));
    trapped |= floatTrapped;
  }
  if (trapped != 0) store<u32>(FLOAT_ENVIRONMENT, before);
  else store<v128>(op.d, load<v128>(RESULT));
  return trapped;
}

function isExact(lane: FloatLane, detail: u32): bool {
  if (lane == FloatLane.Round) return (detail & (NEVER_INEXACT | Rounding.Current)) == NEVER_INEXACT;
  return lane >= FloatLane.Min && lane <= FloatLane.Compare;
}

function compute<T>(lane: FloatLane, detail: u32, a: v128, b: v128): v128 {
  switch (lane) {
    case FloatLane.Add:
      return v128.add<T>(a, b);
    case FloatLane.Sub:
      return v128.sub<T>(a, b);
    case FloatLane.Mul:
      return v128.mul<T>(a, b);
    case FloatLane.Div:
      return v128.div<T>(a, b);
    case FloatLane.Min:
      return v128.pmin<T>(b, a);
    case FloatLane.Max:
      return v128.pmax<T>(b, a);
    case FloatLane.Compare: {
      const less = detail & Relation.Less ? v128.lt<T>(a, b) : i32x4.splat(0);
      return detail & Relation.Equal ? v128.or(less, v128.eq<T>(a, b)) : less;
    }
    case FloatLane.Sqrt:
      return v128.sqrt<T>(a);
    case FloatLane.Round:
      return rounded<T>(a, detail & ~NEVER_INEXACT);
    case FloatLane.ToI32:
      return i32x4.trunc_sat_f32x4_s(rounded<f32>(a, detail & ~Rounding.Saturate));
    default:
      return f32x4.convert_i32x4_s(a);
  }
}

/** Rounding.Current is to nearest while floats are native. */
function rounded<T>(a: v128, rounding: Rounding): v128 {
  if (rounding == Rounding.Zero) return v128.trunc<T>(a);
  return rounding == Rounding.Up ? v128.ceil<T>(a) : rounding == Rounding.Down ? v128.floor<T>(a) : v128.nearest<T>(a);
}

/** Not zero in the lanes that the float unit must decide. */
function doubtfulLanes<T>(lane: FloatLane, a: v128, b: v128, result: v128): v128 {
  const zero = i32x4.splat(0);
  if (lane == FloatLane.FromI32) return zero;
  if (lane == FloatLane.ToI32) return v128.not(f32x4.lt(f32x4.abs(a), f32x4.splat(-f32(i32.MIN_VALUE))));
  if (lane == FloatLane.Round) return v128.ne<T>(a, a);
  if (lane >= FloatLane.Min && lane <= FloatLane.Compare) return v128.or(v128.ne<T>(a, a), v128.ne<T>(b, b));
  const notFinite = v128.sub<T>(result, result);
  if (lane != FloatLane.Mul && lane != FloatLane.Div) return notFinite;
  const least = sizeof<T>() == 4 ? f32x4.splat(f32.MIN_NORMAL_VALUE) : f64x2.splat(f64.MIN_NORMAL_VALUE);
  const isExactZero = v128.or(v128.eq<T>(a, zero), v128.eq<T>(b, zero));
  return v128.or(notFinite, v128.andnot(v128.le<T>(v128.abs<T>(result), least), isExactZero));
}
