import { Type } from '../../../assembly/ir/ops.js';
import type { Resume } from '../../../assembly/layout.js';
import type { Key } from '../ir.js';
import type { CellSet, Cells } from './cells.js';
import { withEntry } from './entries.js';
import { chargeBudget, storeCells } from './registers.js';
import type { Residence } from './residence.js';
import type { Expression, Local, Locals, Wasm } from './wasm.js';

/** What a region returns: see Resume. */
export function resumeAt(wasm: Wasm, key: Key, resume: Resume): Expression {
  return wasm.i64.const(BigInt(key) | (BigInt(resume) << 48n));
}

/** The ways out of a region. Those that find the same cells dirty share the code that stores them. */
export class Exits {
  private readonly returning = new Map<CellSet, string>();
  private readonly chaining = new Map<CellSet, string>();
  private readonly result: Local;
  private readonly onward: Local;

  constructor(
    private readonly wasm: Wasm,
    private readonly cells: Cells,
    private readonly locals: Locals,
  ) {
    this.result = locals.named('result', Type.I64);
    this.onward = locals.named('onward', Type.I64);
  }

  get chains(): boolean {
    return this.chaining.size > 0;
  }

  /** If a region starts at the key `onward`, it takes this one's place by a tail call, and `result` is not used. */
  leave({ dirty, uncharged }: Residence, result: Expression, onward?: Expression): Expression[] {
    const labels = onward === undefined ? this.returning : this.chaining;
    if (!labels.has(dirty)) labels.set(dirty, `exit${this.returning.size + this.chaining.size}`);
    return [
      ...chargeBudget(this.wasm, this.cells, uncharged),
      this.result.set(result),
      ...(onward === undefined ? [] : [this.onward.set(onward)]),
      this.wasm.module.br(labels.get(dirty)!),
    ];
  }

  /** The function's body: `code`, which never falls through, followed by the shared exits. */
  around(code: Expression[], depthLeft: Local): Expression {
    const { wasm } = this;
    const { module } = wasm;
    let statements = [...code, module.unreachable()];
    const add = (label: string, ...exit: Expression[]): void =>
      void (statements = [wasm.labelled(label, statements), ...exit]);
    const finish = (): Expression => module.return(this.result.get());
    for (const [dirty, label] of this.returning) add(label, ...storeCells(wasm, this.cells, dirty), finish());
    for (const [dirty, label] of this.chaining) add(label, ...storeCells(wasm, this.cells, dirty), module.br('chain'));
    if (this.chains) {
      const tailCall = (slot: Expression): Expression =>
        module.return_call_indirect(wasm.table, slot, [depthLeft.get()], wasm.type(Type.I32), wasm.type(Type.I64));
      add('chain', ...withEntry(wasm, this.locals, this.onward.get(), tailCall), finish());
    }
    return module.block(null, statements, wasm.type(Type.I64));
  }
}
