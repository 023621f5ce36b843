import { Resume } from '../../../assembly/layout.js';
import { Op, Type, isLoad, isPure } from '../../../assembly/ir/ops.js';
import { isTemporary, resultType, sourceType, type MicroOp } from '../ir.js';
import type { RegionNode } from '../region.js';
import type { Cells } from './cells.js';
import { resumeAt, type Exits } from './exits.js';
import { Registers } from './registers.js';
import { refunded, type Residence } from './residence.js';
import type { Expression, Local, Locals, Wasm } from './wasm.js';

/** What all the nodes of one function share. */
export interface FunctionParts {
  wasm: Wasm;
  locals: Locals;
  cells: Cells;
  exits: Exits;
}

/** The code of one node as it is written, op by op. */
export class NodeEmitter {
  readonly wasm: Wasm;
  readonly code: Expression[] = [];
  readonly registers: Registers;
  /** The index of the op being emitted. */
  position = 0;
  /** Whether this node has already made sure of the float environment. */
  floatsAreNative = false;
  private live?: Set<number>[];

  constructor(
    private readonly parts: FunctionParts,
    readonly node: RegionNode,
    residence: Residence,
  ) {
    this.wasm = parts.wasm;
    this.registers = new Registers(parts.wasm, parts.locals, parts.cells, this.code, { ...residence });
  }

  get op(): MicroOp {
    return this.node.block.ops[this.position];
  }

  source(index: number, type = sourceType(this.op, index)): Expression {
    return this.registers.read(this.op.sources[index], type);
  }

  setResult(value: Expression, type = resultType(this.op)): void {
    this.registers.write(this.op.d, type, value);
  }

  local(name: string, type: Type): Local {
    return this.parts.locals.named(name, type);
  }

  /** Keeps a value until the next of that name. */
  keep(name: string, type: Type, value: Expression): Local {
    const local = this.local(name, type);
    this.code.push(local.set(value));
    return local;
  }

  get locals(): Locals {
    return this.parts.locals;
  }

  /** `onward` is as for `Exits.leave`. */
  leave(result: Expression, unrun = 0, onward?: Expression): Expression {
    return this.wasm.sequence(this.parts.exits.leave(refunded(this.registers.residence, unrun), result, onward));
  }

  /** Has the interpreter run the block from an op, which must not have had any effect yet. */
  handOver(position = this.position, onward?: Expression): Expression {
    const code: Expression[] = [];
    const result = this.prepareHandOver(position, code);
    return this.wasm.sequence([...code, this.leave(result, 0, onward)]);
  }

  /** Adds to `code` what must precede a hand-over, and gives the region's result for it. */
  prepareHandOver(position: number, code: Expression[]): Expression {
    const from = this.rewound(position);
    code.push(...this.registers.storeTemporaries(this.liveTemporaries(from)));
    return resumeAt(this.wasm, this.node.block.key, Resume.FirstOp + from);
  }

  /** The current op's first source is a condition. Kept out of the exit, it fuses with the branch in V8. */
  handOverIfSet(): void {
    const [condition, ...others] = this.op.sources;
    const isReadAgain = others.includes(condition) || this.liveTemporaries(this.position + 1).has(Number(condition));
    if (!isTemporary(condition) || isReadAgain || this.rewound(this.position) < this.position)
      return this.handOverIf(this.source(0));
    const live = [...this.liveTemporaries(this.position)].filter((temporary) => temporary !== condition);
    const { wasm } = this;
    const exit = [
      ...this.registers.storeTemporaries(live),
      wasm.store(Type.I32, condition, wasm.i32.const(1)),
      this.leave(resumeAt(wasm, this.node.block.key, Resume.FirstOp + this.position)),
    ];
    this.when(this.source(0), wasm.sequence(exit));
  }

  handOverIf(condition: Expression): void {
    this.when(condition, this.handOver());
  }

  when(condition: Expression, statement: Expression): void {
    this.code.push(this.wasm.module.if(condition, statement));
  }

  /** An earlier op that needs no temporaries, if running on from there again does no harm; or else the same op. */
  private rewound(position: number): number {
    let from = position;
    while (this.liveTemporaries(from).size > 0) {
      const { op, d } = this.node.block.ops[--from];
      if (!isTemporary(d) || !(isPure(op) || isLoad(op) || op === Op.Narrow)) return position;
    }
    return from;
  }

  private liveTemporaries(position: number): ReadonlySet<number> {
    return (this.live ??= liveTemporariesOf(this.node.block.ops))[position];
  }
}

/** Before each op, and after the last. */
function liveTemporariesOf(ops: MicroOp[]): Set<number>[] {
  let live = new Set<number>();
  const sets = [live];
  for (const op of ops.toReversed()) {
    if (live.size > 0 || op.sources.some(isTemporary)) {
      live = new Set(live);
      if (resultType(op) !== Type.None) live.delete(op.d);
      for (const source of op.sources) if (isTemporary(source)) live.add(source);
    }
    sets.push(live);
  }
  return sets.reverse();
}
