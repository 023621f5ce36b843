// The look into the TLB. assembly/memory/tlb.ts describes an entry.

import { Type, isWideTranslation, pageShiftOf, reachOf } from '../../../assembly/ir/ops.js';
import { TLB, TLB_BITS, TLB_ENTRY_SIZE } from '../../../assembly/layout.js';
import type { NodeEmitter } from './node-emitter.js';
import type { Expression } from './wasm.js';

export function emitTranslate(out: NodeEmitter): void {
  const { wasm } = out;
  const { i32 } = wasm;
  const { flags: kind, immediate } = out.op;
  const pageShift = pageShiftOf(immediate);
  const isWide = isWideTranslation(immediate);
  const entrySize = isWide ? 2 * TLB_ENTRY_SIZE : TLB_ENTRY_SIZE;
  const table = TLB + (kind << TLB_BITS) * TLB_ENTRY_SIZE;
  const scaled = i32.shr_u(out.source(0), i32.const(pageShift - Math.log2(entrySize)));
  const entry = out.keep('entry', Type.I32, i32.and(scaled, i32.const((TLB_ENTRY_SIZE << TLB_BITS) - entrySize)));
  const word = (offset: number): Expression => wasm.load(Type.I32, table + offset, entry.get());
  const last = reachOf(immediate) === 0 ? out.source(0) : i32.add(out.source(0), i32.const(reachOf(immediate)));
  const tag = i32.or(last, i32.const(2 ** pageShift - 1));
  out.handOverIf(wasm.differ(Type.I32, word(0), tag));
  if (isWide) out.handOverIf(wasm.differ(Type.I32, word(4), out.source(1)));
  out.setResult(i32.add(out.source(0), word(entrySize - 4)));
}
