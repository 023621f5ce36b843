import { Type, accessSize, isBigEndian, isSignedLoad, isStore } from '../../../assembly/ir/ops.js';
import {
  CODE_MARKS,
  CODE_PAGES,
  PAGE_MAP,
  PAGE_SHIFT,
  PAGE_SIZE,
  Page,
  READ_LIMITS,
  WINDOW,
  WRITE_LIMITS,
} from '../../../assembly/layout.js';
import { isTemporary, resultType, sourceType } from '../ir.js';
import type { AccessCheck } from './access-checks.js';
import type { Anchor } from './anchors.js';
import type { NodeEmitter } from './node-emitter.js';
import type { Expression } from './wasm.js';

export function emitAccess(out: NodeEmitter, check: AccessCheck | undefined): void {
  if (check) emitCheck(out, check);
  const place = placeOf(out, check?.anchor);
  if (isStore(out.op.op)) emitStore(out, place);
  else emitLoad(out, place);
}

/** The two parts of a Wasm address. */
interface Place {
  offset: number;
  address: Expression;
}

function placeOf(out: NodeEmitter, anchor: Anchor | undefined): Place {
  if (!anchor) return { offset: WINDOW, address: address(out) };
  const local = out.local(`anchor${anchor.number}`, Type.I32);
  if (anchor.isNew) out.code.push(local.set(address(out, -anchor.distance)));
  return { offset: WINDOW + anchor.distance, address: local.get() };
}

/** V8 computes each of these once, however often it is written. */
function address(out: NodeEmitter, plus = 0): Expression {
  const { i32 } = out.wasm;
  const offset = (out.op.immediate + plus) | 0;
  return offset === 0 ? out.source(0) : i32.add(out.source(0), i32.const(offset));
}

function flagsAt(out: NodeEmitter, probe: number): Expression {
  const { i32 } = out.wasm;
  return i32.load8_u(PAGE_MAP, 1, i32.shr_u(address(out, probe), i32.const(PAGE_SHIFT)));
}

function limitAt({ wasm }: NodeEmitter, first: Expression, writes: boolean): Expression {
  const { i32 } = wasm;
  const entry = i32.and(i32.shr_u(first, i32.const(PAGE_SHIFT - 2)), i32.const(~3));
  return wasm.load(Type.I32, writes ? WRITE_LIMITS : READ_LIMITS, entry);
}

function emitCheck(out: NodeEmitter, { alignmentMask, probes, writes, besideCode }: AccessCheck): void {
  const { i32 } = out.wasm;
  if (alignmentMask !== 0) out.handOverIf(i32.and(address(out), i32.const(alignmentMask)));
  if (probes.length === 0) return;
  const refused =
    probes.length === 1
      ? i32.lt_u(flagsAt(out, probes[0]), i32.const(writes ? Page.Read | Page.PlainWrite : Page.Read))
      : i32.ge_u(address(out, probes[1]), limitAt(out, address(out, probes[0]), writes));
  out.when(refused, besideCode ? handOverUnlessBesideCode(out) : out.handOver());
}

/** Lets a store through that lies within one dirty, writable page, and misses all the code on it. */
function handOverUnlessBesideCode(out: NodeEmitter): Expression {
  const { wasm } = out;
  const { i32, module } = wasm;
  const size = accessSize(out.op.op);
  const inPage = (): Expression => i32.and(address(out), i32.const(PAGE_SIZE - 1));
  const lacksFlag = i32.and(i32.xor(flagsAt(out, 0), i32.const(-1)), i32.const(Page.Write | Page.Dirty | Page.Code));
  const straddles = i32.gt_u(inPage(), i32.const(PAGE_SIZE - size));
  // Without Page.Code the record is at 0, and the marks are whatever registers lie there: the store is refused anyway.
  const record = wasm.load(Type.I32, CODE_PAGES, i32.shl(i32.shr_u(address(out), i32.const(PAGE_SHIFT)), i32.const(2)));
  const marks = wasm.load(Type.I32, CODE_MARKS, i32.add(record, i32.shr_u(inPage(), i32.const(3))));
  const hitsCode = i32.and(i32.shr_u(marks, i32.and(address(out), i32.const(7))), i32.const(2 ** size - 1));
  return module.if(i32.or(i32.or(lacksFlag, straddles), hitsCode), out.handOver());
}

/** Either test is stricter than the op's, and is one comparison. */
export function emitNarrow(out: NodeEmitter, { mayBeFar, probes: [low, high], writes }: AccessCheck): void {
  const { i32, i64 } = out.wasm;
  const [, right] = out.op.sources;
  const sum = (plus = 0): Expression => {
    const base = typeof right === 'bigint' ? out.source(0) : i64.add(out.source(0), out.source(1));
    const constant = BigInt.asIntN(64, (typeof right === 'bigint' ? right : 0n) + BigInt(plus));
    return constant === 0n ? base : i64.add(base, i64.const(constant));
  };
  if (low !== undefined) out.handOverIf(i64.ge_u(sum(high), i64.extend_u(limitAt(out, i32.wrap(sum(low)), writes))));
  else if (mayBeFar) out.handOverIf(i64.gt_u(sum(), i64.const(2n ** 31n - 1n)));
  out.setResult(i32.wrap(sum()));
}

function emitLoad(out: NodeEmitter, { offset, address }: Place): void {
  const { wasm, op } = out;
  const size = accessSize(op.op);
  const signed = isSignedLoad(op.op);
  const big = isBigEndian(op.op);
  const type = big || size < 4 || isTemporary(op.d) ? resultType(op) : out.registers.heldAs(op.d, resultType(op));
  let value: Expression;
  if (size === 1) value = (signed ? wasm.i32.load8_s : wasm.i32.load8_u)(offset, 1, address);
  else if (size === 2) value = (signed && !big ? wasm.i32.load16_s : wasm.i32.load16_u)(offset, 1, address);
  else value = wasm.load(type, offset, address);
  if (big) value = swapBytes(out, value, size);
  out.setResult(big && signed ? wasm.i32.extend16_s(value) : value, type);
}

function emitStore(out: NodeEmitter, { offset, address }: Place): void {
  const { wasm, op } = out;
  const size = accessSize(op.op);
  const big = isBigEndian(op.op);
  const type = big || size < 4 ? sourceType(op, 1) : out.registers.heldAs(op.sources[1], sourceType(op, 1));
  const value = big ? swapBytes(out, out.source(1), size) : out.source(1, type);
  if (size >= 4) out.code.push(wasm.store(type, offset, value, address));
  else out.code.push((size === 1 ? wasm.i32.store8 : wasm.i32.store16)(offset, 1, address, value));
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
