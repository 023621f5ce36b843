import { Type } from '../../../assembly/ir/ops.js';
import type { Resume } from '../../../assembly/layout.js';
import type { Key } from '../ir.js';
import type { CellSet, Cells } from './cells.js';
import { chargeBudget, storeCells } from './registers.js';
import type { Residence } from './residence.js';
import type { Expression, Local, Locals, Wasm } from './wasm.js';

/** What a region returns: see Resume. */
export function resumeAt(wasm: Wasm, key: Key, resume: Resume): Expression {
  return wasm.i64.const(BigInt(key) | (BigInt(resume) << 48n));
}

/** The ways out of a region. Those that find the same cells dirty share the code that stores them. */
export class Exits {
  private readonly labels = new Map<CellSet, string>();
  private readonly result: Local;

  constructor(
    private readonly wasm: Wasm,
    private readonly cells: Cells,
    locals: Locals,
  ) {
    this.result = locals.named('result', Type.I64);
  }

  leave({ dirty, uncharged }: Residence, result: Expression): Expression[] {
    if (!this.labels.has(dirty)) this.labels.set(dirty, `exit${this.labels.size}`);
    const jump = this.wasm.module.br(this.labels.get(dirty)!);
    return [...chargeBudget(this.wasm, this.cells, uncharged), this.result.set(result), jump];
  }

  /** The function's body: `code`, which never falls through, followed by the shared exits. */
  around(code: Expression[]): Expression {
    const { module } = this.wasm;
    let statements = [...code, module.unreachable()];
    for (const [dirty, label] of this.labels) {
      const stores = storeCells(this.wasm, this.cells, dirty);
      statements = [this.wasm.labelled(label, statements), ...stores, module.return(this.result.get())];
    }
    return module.block(null, statements, this.wasm.type(Type.I64));
  }
}
