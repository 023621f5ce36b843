// The whole meaning of the IEEE operations. Both engines do the ordinary cases natively, and come here for the rest.

import { NOT_EXACT, exactResult } from '../ir/exact-floats';
import { FloatLane, NEVER_INEXACT, detailOf, floatLaneOf } from '../ir/lanes';
import {
  FLOAT_TRAP_SHIFT,
  Float,
  Op,
  Relation,
  Rounding,
  Type,
  isFloatLanes,
  operandType,
  signatureOf,
} from '../ir/ops';
import { SoftFloat, roundToIntegral } from '../ir/soft-float';
import { FLOAT_ENVIRONMENT } from '../layout';
import { guest } from './guest';

const soft = new SoftFloat();

/** The Float flags of the last operation if it must trap, or 0. Its result is then not to be used. */
export let floatTrapped: u32 = 0;

/** Operands and result are bits, zero-extended; of a vector op, one lane's. Updates the environment's sticky flags. */
export function slowFloat(op: Op, flags: u32, a: u64, b: u64): u64 {
  const environment = load<u32>(FLOAT_ENVIRONMENT);
  soft.rounding = environment & Float.RoundingMask;
  soft.flushToZero = (environment & Float.FlushToZero) != 0;
  soft.flushesAfterRounding = (environment & Float.FlushAfterRounding) != 0;
  soft.raised = 0;
  soft.tiny = false;

  const result = isFloatLanes(op) ? evaluateLane(op == Op.LanesF64, flags, a, b) : evaluateScalar(op, flags, a, b);

  const enabled = (environment >> FLOAT_TRAP_SHIFT) & Float.AllFlags;
  if (soft.tiny) soft.raised |= enabled & Float.Underflow;
  floatTrapped = (soft.raised & enabled) != 0 ? soft.raised : 0;
  if (floatTrapped == 0) store<u32>(FLOAT_ENVIRONMENT, environment | soft.raised);
  return result;
}

function evaluateLane(isDouble: bool, flags: u32, a: u64, b: u64): u64 {
  const lane = floatLaneOf(flags);
  const detail = detailOf(flags);
  const type = isDouble ? Type.F64 : Type.F32;
  const compare = isDouble ? Op.CompareF64 : Op.CompareF32;
  switch (lane) {
    case FloatLane.Min:
    case FloatLane.Max: {
      const isMin = lane == FloatLane.Min;
      const isFirst = evaluateScalar(compare, Relation.Less | Relation.Signaling, isMin ? a : b, isMin ? b : a) != 0;
      return asOperand(isFirst ? a : b, type);
    }
    case FloatLane.Compare:
      return evaluateScalar(compare, detail, a, b) * (isDouble ? u64.MAX_VALUE : u64(u32.MAX_VALUE));
    case FloatLane.Sqrt:
      return evaluateScalar(isDouble ? Op.SqrtF64 : Op.SqrtF32, 0, a, 0);
    case FloatLane.Round:
      soft.isDouble = isDouble;
      return toWhole(widen(a, type), detail);
    case FloatLane.ToI32:
      return evaluateScalar(Op.F32ToI32, detail, a, 0);
    case FloatLane.FromI32:
      return evaluateScalar(Op.I32ToF32, 0, a, 0);
    default:
      return evaluateScalar((isDouble ? Op.AddF64 : Op.AddF32) + lane, 0, a, b);
  }
}

function evaluateScalar(op: Op, flags: u32, a: u64, b: u64): u64 {
  if ((load<u32>(FLOAT_ENVIRONMENT) & (Float.RoundingMask | Float.DenormalsAreZero)) == 0) {
    const exact = exactResult(op, a, b);
    if (exact != NOT_EXACT) return exact;
  }
  const signature = signatureOf(op);
  soft.isDouble = operandType(signature, 0) == Type.F64;
  return evaluate(op, flags, widen(a, operandType(signature, 1)), widen(b, operandType(signature, 2)));
}

function evaluate(op: Op, flags: u32, a: u64, b: u64): u64 {
  const x = reinterpret<f64>(a);
  const y = reinterpret<f64>(b);
  if (op >= Op.F32ToI32) return toInteger(x, flags, op >= Op.F32ToI64);
  if (op >= Op.I32ToF32) return soft.fromInteger(i64(a));

  const unordered = isNaN(x) || isNaN(y);
  if ((isNaN(x) && guest.isSignalingNan(a)) || (isNaN(y) && guest.isSignalingNan(b))) soft.raised |= Float.Invalid;
  if (op == Op.CompareF32 || op == Op.CompareF64) {
    if (unordered && (flags & Relation.Signaling) != 0) soft.raised |= Float.Invalid;
    return u64((flags & (unordered ? Relation.Unordered : x < y ? Relation.Less : x == y ? Relation.Equal : 0)) != 0);
  }
  if (!unordered) {
    const result = op >= Op.F32ToF64 ? soft.convert(x) : soft.arithmetic(doubleForm(op), x, y);
    if ((soft.raised & Float.Invalid) == 0) return result;
  }
  const nan = guest.nanResult(a, b);
  return soft.isDouble ? nan : ((nan >> 63) << 31) | ((nan >> 29) & 0x7fff_ffff);
}

function doubleForm(op: Op): Op {
  if (op <= Op.DivF32) return op + (Op.AddF64 - Op.AddF32);
  return op == Op.SqrtF32 ? Op.SqrtF64 : op;
}

/** Applies Float.DenormalsAreZero. */
function asOperand(bits: u64, type: Type): u64 {
  if ((load<u32>(FLOAT_ENVIRONMENT) & Float.DenormalsAreZero) == 0) return bits;
  if (type == Type.F32) return (bits & 0x7f80_0000) == 0 ? bits & 0x8000_0000 : bits;
  return (bits & 0x7ff0_0000_0000_0000) == 0 ? bits & 0x8000_0000_0000_0000 : bits;
}

/** Gives every operand 64 bits. A float's NaN is moved by hand, as the host's conversion would make it quiet. */
function widen(bits: u64, type: Type): u64 {
  if (type == Type.None) return 0;
  if (type == Type.I32) return u64(i64(i32(bits)));
  if (type == Type.I64) return bits;
  bits = asOperand(bits, type);
  if (type == Type.F64) return bits;
  const value = reinterpret<f32>(u32(bits));
  if (!isNaN(value)) return reinterpret<u64>(f64(value));
  return ((bits >> 31) << 63) | 0x7ff0_0000_0000_0000 | ((bits & 0x7f_ffff) << 29);
}

function roundBy(rounding: Rounding, value: f64): f64 {
  return roundToIntegral(value, rounding == Rounding.Current ? soft.rounding : rounding);
}

function toWhole(bits: u64, detail: u32): u64 {
  const value = reinterpret<f64>(bits);
  // A NaN fares as in any other operation.
  if (isNaN(value)) return evaluate(Op.SqrtF64, 0, bits, 0);
  const rounded = roundBy(detail & ~NEVER_INEXACT, value);
  if (rounded != value && (detail & NEVER_INEXACT) == 0) soft.raised |= Float.Inexact;
  return soft.convert(rounded);
}

function toInteger(value: f64, flags: u32, is64Bits: bool): u64 {
  const rounded = roundBy(flags & ~Rounding.Saturate, value);
  const bound = is64Bits ? -f64(i64.MIN_VALUE) : -f64(i32.MIN_VALUE);
  if (rounded >= -bound && rounded < bound) {
    if (rounded != value) soft.raised |= Float.Inexact;
  } else {
    soft.raised |= Float.Invalid;
    if ((flags & Rounding.Saturate) == 0) return guest.invalidInteger(is64Bits);
  }
  // These conversions saturate.
  return is64Bits ? u64(i64(rounded)) : u64(u32(i32(rounded)));
}
