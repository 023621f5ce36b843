// The checks of a number's width. Where they fail by habit, leaving the region each time would cost more than
// interpreting the block, so the region calls the helper itself.

import { FALLBACK_SKIP_SHIFT, Op, Type, fallbackWidth, isFallback, isPure } from '../../../assembly/ir/ops.js';
import { Habit } from '../profile.js';
import type { RegionNode } from '../region.js';
import type { NodeEmitter } from './node-emitter.js';
import { IN_MEMORY } from './residence.js';
import type { Expression } from './wasm.js';

export function checksWidth(op: Op): boolean {
  return op === Op.FallbackIfWideU || op === Op.FallbackIfWideS;
}

/** Not beside accesses or floats, whose checks count on every earlier op having run. */
export function callsFallbacks({ block, habits }: RegionNode): boolean {
  if (!(habits & Habit.Fallbacks) || !block.ops.some(({ op }) => checksWidth(op))) return false;
  return block.ops.slice(0, block.end).every(({ op }) => isPure(op) || isFallback(op));
}

export function isTooWide(out: NodeEmitter): Expression {
  const { i64 } = out.wasm;
  const isSigned = out.op.op === Op.FallbackIfWideS;
  const [a, b] = [0, 1].map((index) => {
    const bits = i64.const(BigInt(fallbackWidth(out.op.d, index + 1)));
    // What is left of a signed number that fits is -1 or 0.
    return isSigned ? i64.add(i64.shr_s(out.source(index), bits), i64.const(1n)) : i64.shr_u(out.source(index), bits);
  });
  return i64.gt_u(i64.or(a, b), i64.const(isSigned ? 1n : 0n));
}

/** Emits a width check and the ops that it guards. Both ways through leave the registers in memory. */
export function emitCalledFallback(out: NodeEmitter, emitOp: (out: NodeEmitter) => void): void {
  const { wasm, code, registers } = out;
  registers.moveTo(IN_MEMORY);
  const condition = isTooWide(out);
  const operands = [wasm.i32.const(out.op.flags), out.source(2), wasm.i64.const(0n)];
  const trap = wasm.i32.wrap(wasm.module.call('helper', operands, wasm.type(Type.I64)));
  const called = wasm.module.if(trap, out.handOver());

  const start = code.length;
  for (const last = out.position + (out.op.d >> FALLBACK_SKIP_SHIFT) - 1; out.position < last;) {
    out.position++;
    emitOp(out);
  }
  registers.moveTo(IN_MEMORY);
  const guarded = wasm.labelled(null, code.splice(start));
  code.push(wasm.module.if(condition, called, guarded));
}
