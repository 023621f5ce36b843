// A guest call is a Wasm call. The callee returns where the guest goes next. If that is not the return address,
// the core's dispatcher runs the guest until it is, so the caller survives whatever its callee could not finish.

import { Op, Type } from '../../../assembly/ir/ops.js';
import {
  ENTRY_BITS,
  ENTRY_SIZE,
  ENTRY_TABLE,
  ENTRY_TAG_HIGH,
  HASH_MULTIPLIER,
  Resume,
} from '../../../assembly/layout.js';
import type { Key } from '../ir.js';
import { resumeAt } from './exits.js';
import type { NodeEmitter } from './node-emitter.js';
import { IN_MEMORY } from './residence.js';
import type { Expression, Local } from './wasm.js';

/** The function being emitted, which may call itself directly. */
export interface Caller {
  name: string;
  entry: Key;
  depthLeft: Local;
}

/** The key to which the current op, an indirect jump of any kind, goes. */
export function indirectTarget(out: NodeEmitter): Expression {
  const { i64 } = out.wasm;
  const pc = i64.extend_u(out.source(0));
  return out.op.sources[1] === 0n ? pc : i64.or(pc, i64.shl(i64.extend_u(out.source(1)), i64.const(32n)));
}

/** Emits a call or a service, after which the guest is at `returnTo` with all its registers in memory. */
export function emitCall(out: NodeEmitter, caller: Caller, returnTo: Key): void {
  const { wasm, op } = out;
  const { module, i32, i64 } = wasm;
  const keyType = wasm.type(Type.I64);
  const expected = (): Expression => resumeAt(wasm, returnTo, Resume.Enter);
  const depth = (): Expression => i32.sub(caller.depthLeft.get(), i32.const(1));
  const finish = (from: Expression): Expression =>
    module.if(
      i64.ne(module.call('dispatch', [from, expected(), depth()], keyType), expected()),
      module.return(resumeAt(wasm, 0, Resume.Stopped)),
    );

  if (op.op === Op.Service) {
    out.registers.moveTo(IN_MEMORY);
    out.code.push(finish(resumeAt(wasm, out.node.block.key, Resume.FirstOp + out.position)));
    return;
  }
  const next = out.keep(
    'next',
    Type.I64,
    op.op === Op.Call ? resumeAt(wasm, op.immediate, Resume.Enter) : indirectTarget(out),
  );
  out.registers.moveTo(IN_MEMORY);
  if (op.op === Op.Call && op.immediate === caller.entry) {
    out.code.push(next.set(module.call(caller.name, [depth()], keyType)));
  } else {
    const hash = i32.shr_u(i32.mul(i32.wrap(next.get()), i32.const(HASH_MULTIPLIER | 0)), i32.const(32 - ENTRY_BITS));
    const entry = out.keep('entry', Type.I32, i32.mul(hash, i32.const(ENTRY_SIZE)));
    const tag = i64.or(next.get(), i64.const(BigInt(ENTRY_TAG_HIGH) << 32n));
    const slot = wasm.load(Type.I32, ENTRY_TABLE + 8, entry.get());
    const call = module.call_indirect('table', slot, [depth()], wasm.type(Type.I32), keyType);
    out.when(i64.eq(wasm.load(Type.I64, ENTRY_TABLE, entry.get()), tag), next.set(call));
  }
  out.when(i64.ne(next.get(), expected()), finish(next.get()));
}
