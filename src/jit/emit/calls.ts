// A guest call is a Wasm call. The callee returns where the guest goes next. If that is not the return address,
// the core's dispatcher runs the guest until it is, so the caller survives whatever its callee could not finish.
//
// A call through the table gives the callee its instance, and so its memory, only after several dependent loads, and all
// that it does waits for them. So a callee is named, or at least its place in the table is, wherever that is known.

import { Op, Type } from '../../../assembly/ir/ops.js';
import { Resume } from '../../../assembly/layout.js';
import { pcOf, type Key } from '../ir.js';
import { isOn } from '../passes.js';
import { withEntry } from './entries.js';
import { resumeAt } from './exits.js';
import type { NodeEmitter } from './node-emitter.js';
import { IN_MEMORY } from './residence.js';
import type { Expression, Local, Wasm } from './wasm.js';

/** A function of the same module. */
export interface Sibling {
  name: string;
  isInstalled(): Expression;
}

/** The function being emitted. */
export interface Caller {
  entry: Key;
  depthLeft: Local;
  /** By their entries. It is one of them. */
  siblings: ReadonlyMap<Key, Sibling>;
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
  const { module, i64 } = wasm;
  const expected = resumeAt(wasm, returnTo, Resume.Enter);
  const finish = (from: Expression): Expression =>
    module.if(
      i64.ne(module.call('dispatch', [from, expected, depthOf(wasm, caller)], wasm.type(Type.I64)), expected),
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
  const site = new CallSite(out, caller, next);
  out.code.push(...(isDirect ? site.toKnown(op.immediate) : site.toOneOf(out.node.callees ?? [])));
  out.when(i64.ne(next.get(), expected), finish(next.get()));
}

function depthOf({ i32 }: Wasm, { depthLeft }: Caller): Expression {
  return i32.sub(depthLeft.get(), i32.const(1));
}

/** Statements that call the region at the key in `next`, if there is one, and put its result there. */
class CallSite {
  private readonly wasm: Wasm;
  private readonly operands: Expression[];

  constructor(
    private readonly out: NodeEmitter,
    private readonly caller: Caller,
    private readonly next: Local,
  ) {
    this.wasm = out.wasm;
    this.operands = [depthOf(out.wasm, caller)];
  }

  toKnown(key: Key): Expression[] {
    const { wasm } = this;
    const sibling = this.siblingAt(key);
    const throughTable = (): Expression[] => this.throughTable(resumeAt(wasm, key, Resume.Enter));
    if (!sibling) return throughTable();
    if (key === this.caller.entry) return [this.byName(sibling)];
    return [wasm.module.if(sibling.isInstalled(), this.byName(sibling), wasm.sequence(throughTable()))];
  }

  toOneOf(likely: Key[]): Expression[] {
    const { wasm, next } = this;
    const { module, i32 } = wasm;
    const toAny = this.throughTable(next.get());
    if (likely.length === 0 || !isOn('likely-callees')) return toAny;

    const search = (keys: Key[]): Expression[] => {
      const middle = keys.length >> 1;
      if (middle > 0) {
        const isBelow = i32.lt_u(i32.wrap(next.get()), i32.const(pcOf(keys[middle]) | 0));
        return [module.if(isBelow, wasm.sequence(search(keys.slice(0, middle)))), ...search(keys.slice(middle))];
      }
      const key = resumeAt(wasm, keys[0], Resume.Enter);
      const sibling = this.siblingAt(keys[0]);
      const call = sibling
        ? [module.br('any', i32.eqz(sibling.isInstalled())), this.byName(sibling)]
        : this.throughTable(key);
      return [module.br('any', wasm.i64.ne(next.get(), key)), ...call, module.br('called')];
    };
    const sorted = likely.toSorted((a, b) => pcOf(a) - pcOf(b));
    return [wasm.labelled('called', [wasm.labelled('any', search(sorted)), ...toAny])];
  }

  private siblingAt(key: Key): Sibling | undefined {
    return isOn('calls-by-name') ? this.caller.siblings.get(key) : undefined;
  }

  private byName({ name }: Sibling): Expression {
    return this.next.set(this.wasm.module.call(name, this.operands, this.wasm.type(Type.I64)));
  }

  private throughTable(key: Expression): Expression[] {
    const { wasm } = this;
    const [depthType, keyType] = [wasm.type(Type.I32), wasm.type(Type.I64)];
    return withEntry(wasm, this.out.locals, key, (slot) =>
      this.next.set(wasm.module.call_indirect(wasm.table, slot, this.operands, depthType, keyType)),
    );
  }
}
