import { Type, accessSize, isBigEndian, isSignedLoad, isStore } from '../../../assembly/ir/ops.js';
import { PAGE_MAP, PAGE_SHIFT, Page, WINDOW } from '../../../assembly/layout.js';
import { resultType, sourceType } from '../ir.js';
import type { AccessCheck } from './access-checks.js';
import type { NodeEmitter } from './node-emitter.js';
import type { Expression } from './wasm.js';

export function emitAccess(out: NodeEmitter, check: AccessCheck): void {
  emitCheck(out, check);
  if (isStore(out.op.op)) emitStore(out);
  else emitLoad(out);
}

/** V8 computes each of these once, however often it is written. */
function address(out: NodeEmitter, plus = 0): Expression {
  const { i32 } = out.wasm;
  const offset = (out.op.immediate + plus) | 0;
  return offset === 0 ? out.source(0) : i32.add(out.source(0), i32.const(offset));
}

function emitCheck(out: NodeEmitter, { alignmentMask, probes }: AccessCheck): void {
  const { i32 } = out.wasm;
  if (alignmentMask !== 0) out.handOverIf(i32.and(address(out), i32.const(alignmentMask)));
  if (probes.length === 0) return;
  const flags = probes
    .map((probe) => i32.load8_u(PAGE_MAP, 1, i32.shr_u(address(out, probe), i32.const(PAGE_SHIFT))))
    .reduce((both, one) => i32.and(both, one));
  out.handOverIf(i32.lt_u(flags, i32.const(isStore(out.op.op) ? Page.Read | Page.PlainWrite : Page.Read)));
}

function emitLoad(out: NodeEmitter): void {
  const { wasm, op } = out;
  const size = accessSize(op.op);
  const signed = isSignedLoad(op.op);
  const big = isBigEndian(op.op);
  const type = big || size < 4 ? resultType(op) : out.registers.heldAs(op.d, resultType(op));
  let value: Expression;
  if (size === 1) value = (signed ? wasm.i32.load8_s : wasm.i32.load8_u)(WINDOW, 1, address(out));
  else if (size === 2) value = (signed && !big ? wasm.i32.load16_s : wasm.i32.load16_u)(WINDOW, 1, address(out));
  else value = wasm.load(type, WINDOW, address(out));
  if (big) value = swapBytes(out, value, size);
  out.setResult(big && signed ? wasm.i32.extend16_s(value) : value, type);
}

function emitStore(out: NodeEmitter): void {
  const { wasm, op } = out;
  const size = accessSize(op.op);
  const big = isBigEndian(op.op);
  const type = big || size < 4 ? sourceType(op, 1) : out.registers.heldAs(op.sources[1], sourceType(op, 1));
  const value = big ? swapBytes(out, out.source(1), size) : out.source(1, type);
  const target = address(out);
  if (size >= 4) out.code.push(wasm.store(type, WINDOW, value, target));
  else out.code.push((size === 1 ? wasm.i32.store8 : wasm.i32.store16)(WINDOW, 1, target, value));
}

/** Wasm has no instruction for this. Of two bytes, the result is zero-extended. */
function swapBytes(out: NodeEmitter, value: Expression, size: number): Expression {
  const { i32, i64 } = out.wasm;
  const swapWord = (word: () => Expression): Expression =>
    i32.or(
      i32.rotr(i32.and(word(), i32.const(0x00ff00ff)), i32.const(8)),
      i32.and(i32.rotl(word(), i32.const(8)), i32.const(0x00ff00ff)),
    );
  const bits = out.keep('unswapped', size === 8 ? Type.I64 : Type.I32, value);
  if (size === 2)
    return i32.shr_u(
      swapWord(() => bits.get()),
      i32.const(16),
    );
  if (size === 4) return swapWord(() => bits.get());
  const high = i64.extend_u(swapWord(() => i32.wrap(bits.get())));
  const low = i64.extend_u(swapWord(() => i32.wrap(i64.shr_u(bits.get(), i64.const(32n)))));
  return i64.or(i64.shl(high, i64.const(32n)), low);
}
