import { Op, Type, isMove } from '../../../assembly/ir/ops.js';
import { resultType } from '../ir.js';
import { isTooWide } from './fallbacks.js';
import type { NodeEmitter } from './node-emitter.js';
import { IN_MEMORY } from './residence.js';
import { emitVectorOp, isVectorOp } from './vector-ops.js';
import type { Expression, Wasm } from './wasm.js';

type Formula = (wasm: Wasm, a: Expression, b: Expression) => Expression;

/** The ops that are one Wasm expression of their operands, each used once. */
const FORMULAS: Partial<Record<Op, Formula>> = {
  [Op.Add32]: ({ i32 }, a, b) => i32.add(a, b),
  [Op.Sub32]: ({ i32 }, a, b) => i32.sub(a, b),
  [Op.Mul32]: ({ i32 }, a, b) => i32.mul(a, b),
  [Op.And32]: ({ i32 }, a, b) => i32.and(a, b),
  [Op.Or32]: ({ i32 }, a, b) => i32.or(a, b),
  [Op.Xor32]: ({ i32 }, a, b) => i32.xor(a, b),
  [Op.Nor32]: ({ i32 }, a, b) => i32.xor(i32.or(a, b), i32.const(-1)),
  [Op.Shl32]: ({ i32 }, a, b) => i32.shl(a, b),
  [Op.ShrU32]: ({ i32 }, a, b) => i32.shr_u(a, b),
  [Op.ShrS32]: ({ i32 }, a, b) => i32.shr_s(a, b),
  [Op.Rotr32]: ({ i32 }, a, b) => i32.rotr(a, b),
  [Op.Eq32]: ({ i32 }, a, b) => i32.eq(a, b),
  [Op.LtS32]: ({ i32 }, a, b) => i32.lt_s(a, b),
  [Op.LtU32]: ({ i32 }, a, b) => i32.lt_u(a, b),
  [Op.Clz32]: ({ i32 }, a) => i32.clz(a),
  [Op.ExtendS8]: ({ i32 }, a) => i32.extend8_s(a),
  [Op.ExtendS16]: ({ i32 }, a) => i32.extend16_s(a),

  [Op.Add64]: ({ i64 }, a, b) => i64.add(a, b),
  [Op.Sub64]: ({ i64 }, a, b) => i64.sub(a, b),
  [Op.Mul64]: ({ i64 }, a, b) => i64.mul(a, b),
  [Op.And64]: ({ i64 }, a, b) => i64.and(a, b),
  [Op.Or64]: ({ i64 }, a, b) => i64.or(a, b),
  [Op.Xor64]: ({ i64 }, a, b) => i64.xor(a, b),
  [Op.Shl64]: ({ i64 }, a, b) => i64.shl(a, b),
  [Op.ShrU64]: ({ i64 }, a, b) => i64.shr_u(a, b),
  [Op.ShrS64]: ({ i64 }, a, b) => i64.shr_s(a, b),
  [Op.Rotr64]: ({ i64 }, a, b) => i64.rotr(a, b),
  [Op.Eq64]: ({ i64 }, a, b) => i64.eq(a, b),
  [Op.LtS64]: ({ i64 }, a, b) => i64.lt_s(a, b),
  [Op.LtU64]: ({ i64 }, a, b) => i64.lt_u(a, b),
  [Op.Ctz64]: ({ i64 }, a) => i64.ctz(a),
  [Op.Popcnt64]: ({ i64 }, a) => i64.popcnt(a),
  [Op.Clz64]: ({ i64 }, a) => i64.clz(a),

  [Op.MulWideS32]: ({ i64 }, a, b) => i64.mul(i64.extend_s(a), i64.extend_s(b)),
  [Op.MulWideU32]: ({ i64 }, a, b) => i64.mul(i64.extend_u(a), i64.extend_u(b)),
  [Op.ExtendS32]: ({ i64 }, a) => i64.extend_s(a),
  [Op.ExtendU32]: ({ i64 }, a) => i64.extend_u(a),
  [Op.Low32]: ({ i32 }, a) => i32.wrap(a),
  [Op.High32]: ({ i32, i64 }, a) => i32.wrap(i64.shr_u(a, i64.const(32n))),

  [Op.NegF32]: ({ module }, a) => module.f32.neg(a),
  [Op.AbsF32]: ({ module }, a) => module.f32.abs(a),
  [Op.NegF64]: ({ module }, a) => module.f64.neg(a),
  [Op.AbsF64]: ({ module }, a) => module.f64.abs(a),
  [Op.I32ToF64]: ({ module }, a) => module.f64.convert_s.i32(a),
};

/** Any op but an access, an IEEE operation, or the end of a block. */
export function emitPlainOp(out: NodeEmitter): void {
  const { op, d } = out.op;
  if (isVectorOp(op)) return emitVectorOp(out);
  if (isMove(op)) {
    const type = out.registers.heldAs(out.op.sources[0], resultType(out.op));
    return out.setResult(out.source(0, type), type);
  }
  switch (op) {
    case Op.Select32:
    case Op.Select64: {
      const type = out.registers.heldAs(d, resultType(out.op));
      return out.setResult(out.wasm.module.select(out.source(0), out.source(1, type), out.source(2, type)), type);
    }
    case Op.DivS32:
    case Op.DivS64:
      return emitDivision(out, true);
    case Op.DivU32:
    case Op.DivU64:
      return emitDivision(out, false);
    case Op.MulHighU64:
      return emitHighProduct(out);
    case Op.AddChecked32:
    case Op.SubChecked32:
      return emitChecked(out);
    case Op.Helper:
    case Op.PureHelper:
      return emitHelper(out);
    case Op.FallbackIf:
    case Op.TrapIf:
      return out.handOverIfSet();
    case Op.FallbackIfWideU:
    case Op.FallbackIfWideS:
      return out.handOverIf(isTooWide(out));
    default: {
      const [a, b] = out.op.sources.map((_, index) => out.source(index));
      return out.setResult(FORMULAS[op]!(out.wasm, a, b));
    }
  }
}

/** Wasm traps where the IR gives the dividend, so those cases divide by 1. */
function emitDivision(out: NodeEmitter, signed: boolean): void {
  const { wasm } = out;
  const type = resultType(out.op);
  const integer = type === Type.I32 ? wasm.i32 : wasm.i64;
  let undefinedCase = integer.eqz(out.source(1));
  if (signed) {
    const minimum = wasm.constant(type, type === Type.I32 ? 1n << 31n : 1n << 63n);
    const overflows = wasm.i32.and(
      integer.eq(out.source(0), minimum),
      integer.eq(out.source(1), wasm.constant(type, -1n)),
    );
    undefinedCase = wasm.i32.or(undefinedCase, overflows);
  }
  const quotient = (signed ? integer.div_s : integer.div_u)(out.source(0), out.source(1));
  out.setResult(wasm.module.if(undefinedCase, out.source(0), quotient));
}

function emitHighProduct(out: NodeEmitter): void {
  const { i64 } = out.wasm;
  const low = (value: Expression): Expression => i64.extend_u(out.wasm.i32.wrap(value));
  const high = (value: Expression): Expression => i64.shr_u(value, i64.const(32n));
  const product = (ofA: typeof low, ofB: typeof low): Expression => i64.mul(ofA(out.source(0)), ofB(out.source(1)));
  const middle = out.keep('middle', Type.I64, i64.add(product(high, low), high(product(low, low))));
  const carried = high(i64.add(product(low, high), low(middle.get())));
  out.setResult(i64.add(i64.add(product(high, high), high(middle.get())), carried));
}

function emitChecked(out: NodeEmitter): void {
  const { i32 } = out.wasm;
  const adds = out.op.op === Op.AddChecked32;
  const [, right] = out.op.sources;
  if (adds && typeof right === 'bigint') {
    // With a constant, overflow is one comparison of the other operand.
    const amount = Number(right) | 0;
    if (amount > 0) out.handOverIf(i32.gt_s(out.source(0), i32.const(2 ** 31 - 1 - amount)));
    if (amount < 0) out.handOverIf(i32.lt_s(out.source(0), i32.const(-(2 ** 31) - amount)));
    return out.setResult(i32.add(out.source(0), out.source(1)));
  }
  const result = out.keep('checked', Type.I32, (adds ? i32.add : i32.sub)(out.source(0), out.source(1)));
  const signChanged = i32.xor(result.get(), out.source(0));
  const shouldNotHave = i32.xor(adds ? result.get() : out.source(0), out.source(1));
  out.handOverIf(i32.lt_s(i32.and(signChanged, shouldNotHave), i32.const(0)));
  out.setResult(result.get());
}

function emitHelper(out: NodeEmitter): void {
  const { wasm } = out;
  const operands = [wasm.i32.const(out.op.flags), out.source(0), out.source(1)];
  if (out.op.op === Op.Helper) {
    out.registers.moveTo(IN_MEMORY);
    out.floatsAreNative = false;
  }
  const result = out.keep('helper', Type.I64, wasm.module.call('helper', operands, wasm.type(Type.I64)));
  out.setResult(result.get());
}
