// A guest call is a Wasm call. The callee returns where the guest goes next. If that is not the return address,
// the core's dispatcher runs the guest until it is, so the caller survives whatever its callee could not finish.
//
// A call through the table gives the callee its instance, and so its memory, only after several dependent loads, and all
// that it does waits for them. With a constant for its key, at least those loads do not wait for the guest's data.

import { Op, Type } from '../../../assembly/ir/ops.js';
import { Resume } from '../../../assembly/layout.js';
import { pcOf, type Key } from '../ir.js';
import { isOn } from '../passes.js';
import { withEntry } from './entries.js';
import { resumeAt } from './exits.js';
import type { NodeEmitter } from './node-emitter.js';
import { IN_MEMORY } from './residence.js';
import type { Expression, Local, Wasm } from './wasm.js';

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
  const depth = i32.sub(caller.depthLeft.get(), i32.const(1));
  const expected = resumeAt(wasm, returnTo, Resume.Enter);
  const finish = (from: Expression): Expression =>
    module.if(
      i64.ne(module.call('dispatch', [from, expected, depth], keyType), expected),
      module.return(resumeAt(wasm, 0, Resume.Stopped)),
    );

  if (op.op === Op.Service) {
    out.registers.moveTo(IN_MEMORY);
    out.code.push(finish(resumeAt(wasm, out.node.block.key, Resume.FirstOp + out.position)));
    return;
  }
  const isDirect = op.op === Op.Call;
  const next = out.keep('next', Type.I64, isDirect ? resumeAt(wasm, op.immediate, Resume.Enter) : indirectTarget(out));
  out.registers.moveTo(IN_MEMORY);
  const callTo = (key: Expression): Expression[] =>
    withEntry(wasm, out.locals, key, (slot) =>
      next.set(module.call_indirect(wasm.table, slot, [depth], wasm.type(Type.I32), keyType)),
    );
  if (isDirect && op.immediate === caller.entry) out.code.push(next.set(module.call(caller.name, [depth], keyType)));
  else out.code.push(...callLikely(wasm, next, isOn('likely-callees') ? out.node.callees : undefined, callTo));
  out.when(i64.ne(next.get(), expected), finish(next.get()));
}

/** Searches for `target` among the `likely` keys, each of which has a call of its own. */
function callLikely(
  wasm: Wasm,
  target: Local,
  likely: Key[] = [],
  callTo: (key: Expression) => Expression[],
): Expression[] {
  const { module, i32, i64 } = wasm;
  if (likely.length === 0) return callTo(target.get());

  const search = (keys: Key[]): Expression[] => {
    const middle = keys.length >> 1;
    if (middle === 0) {
      const key = resumeAt(wasm, keys[0], Resume.Enter);
      return [module.br('unlikely', i64.ne(target.get(), key)), ...callTo(key), module.br('called')];
    }
    const isBelow = i32.lt_u(i32.wrap(target.get()), i32.const(pcOf(keys[middle]) | 0));
    return [module.if(isBelow, wasm.sequence(search(keys.slice(0, middle)))), ...search(keys.slice(middle))];
  };
  const sorted = likely.toSorted((a, b) => pcOf(a) - pcOf(b));
  return [wasm.labelled('called', [wasm.labelled('unlikely', search(sorted)), ...callTo(target.get())])];
}
