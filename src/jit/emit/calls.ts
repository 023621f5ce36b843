// A guest call is a Wasm call. The callee returns where the guest goes next. If that is not the return address,
// the core's dispatcher runs the guest until it is, so the caller survives whatever its callee could not finish.

import { Op, Type } from '../../../assembly/ir/ops.js';
import { Resume } from '../../../assembly/layout.js';
import type { Key } from '../ir.js';
import { withEntry } from './entries.js';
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
    const call = (slot: Expression): Expression =>
      next.set(module.call_indirect(wasm.table, slot, [depth()], wasm.type(Type.I32), keyType));
    out.code.push(...withEntry(wasm, out.locals, next, call));
  }
  out.when(i64.ne(next.get(), expected()), finish(next.get()));
}
