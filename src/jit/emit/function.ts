// Turns a region into a Wasm function. Binaryen's Relooper finds the loops and blocks in its graph.

import type binaryen from 'binaryen';
import { Type, isIeee, isLoad, isStore } from '../../../assembly/ir/ops.js';
import { Resume } from '../../../assembly/layout.js';
import { pcOf } from '../ir.js';
import { Ending, type Region, type Successor } from '../region.js';
import { planAccessChecks, type AccessCheck } from './access-checks.js';
import { emitCall, indirectTarget, type Caller } from './calls.js';
import { Cells } from './cells.js';
import { Exits, resumeAt } from './exits.js';
import { emitFloatOp } from './float-ops.js';
import { FlowGraph } from './flow-graph.js';
import { emitPlainOp, formula } from './integer-ops.js';
import { emitAccess } from './memory-ops.js';
import { NodeEmitter, type FunctionParts } from './node-emitter.js';
import { transition } from './registers.js';
import { IN_MEMORY, residenceAt, type Residence } from './residence.js';
import { planSwitchTable } from './switch-table.js';
import { Local, Locals, type Expression, type Wasm } from './wasm.js';

/** Up to this many targets are compared one by one; more go through a `br_table`. */
const MAX_COMPARED_TARGETS = 3;
const ALWAYS = 0;

type Vertex = binaryen.RelooperBlockRef;

/** An edge that waits for its target to be emitted. */
interface Edge {
  from: Vertex;
  residence: Residence;
  to: number;
  condition: Expression;
}

/** The function takes the call depth that is left, and returns a key with a Resume. */
export function emitFunction(wasm: Wasm, name: string, region: Region): void {
  new FunctionEmitter(wasm, name, region).emit();
}

class FunctionEmitter {
  private readonly graph: FlowGraph;
  private readonly parts: FunctionParts;
  private readonly caller: Caller;
  private readonly relooper: binaryen.Relooper;
  private readonly edges: Edge[] = [];

  constructor(
    private readonly wasm: Wasm,
    name: string,
    private readonly region: Region,
  ) {
    const locals = new Locals(wasm, 1);
    const cells = new Cells(region, locals);
    this.graph = new FlowGraph(region);
    this.parts = { wasm, locals, cells, exits: new Exits(wasm, cells, locals) };
    this.caller = { name, entry: region[0].block.key, depthLeft: new Local(wasm, 0, Type.I32) };
    this.relooper = new wasm.binaryen.Relooper(wasm.module);
  }

  emit(): void {
    const { wasm, graph, relooper } = this;
    const { cells, locals, exits } = this.parts;
    const checks = planAccessChecks(graph);
    const before: Residence[] = [];
    const after: Residence[] = [];
    const vertices: Vertex[] = [];

    const prologue = relooper.addBlock(this.depthCheck());
    this.edges.push({ from: prologue, residence: IN_MEMORY, to: 0, condition: ALWAYS });
    for (const node of graph.order) {
      before[node] = residenceAt(node, graph, cells, after);
      const out = new NodeEmitter(this.parts, this.region[node], before[node]);
      this.emitBody(out, graph.budgetChecks.get(node), checks[node]);
      vertices[node] = this.emitEnding(out);
      after[node] = out.registers.residence;
    }
    for (const { from, residence, to, condition } of this.edges) {
      const code = transition(wasm, cells, residence, before[to]);
      relooper.addBranch(from, vertices[to], condition, code.length > 0 ? wasm.sequence(code) : 0);
    }

    const body = exits.around(relooper.renderAndDispose(prologue, locals.named('label', Type.I32).index));
    const declared = locals.declared.map((type) => wasm.type(type));
    wasm.module.addFunction(this.caller.name, wasm.type(Type.I32), wasm.type(Type.I64), declared, body);
  }

  private depthCheck(): Expression {
    const { module, i32 } = this.wasm;
    if (!this.region.some(({ ending }) => ending === Ending.Call)) return module.nop();
    const decline = module.return(resumeAt(this.wasm, this.caller.entry, Resume.Declined));
    return module.if(i32.lt_s(this.caller.depthLeft.get(), i32.const(0)), decline);
  }

  private emitBody(out: NodeEmitter, budgetNeeded: number | undefined, checks: Map<number, AccessCheck>): void {
    const { block } = out.node;
    if (budgetNeeded !== undefined) {
      const { i32 } = this.wasm;
      const { budget } = this.parts.cells;
      out.registers.load(budget.bit);
      const isShort = i32.lt_s(budget.local.get(), i32.const(budgetNeeded + out.registers.residence.uncharged));
      out.when(isShort, out.leave(resumeAt(this.wasm, block.key, Resume.Declined)));
    }
    out.registers.charge(block.instructions);
    for (; out.position < block.end; out.position++) {
      const { op } = out.op;
      if (isLoad(op) || isStore(op)) emitAccess(out, checks.get(out.position)!);
      else if (isIeee(op)) emitFloatOp(out);
      else emitPlainOp(out);
    }
  }

  private emitEnding(out: NodeEmitter): Vertex {
    const { ending, successors } = out.node;
    switch (ending) {
      case Ending.Jump:
        return this.goTo(out, successors[0], this.leaveFor(out, successors[0]));
      case Ending.Branch:
        return this.emitBranch(out);
      case Ending.Switch:
        return this.emitSwitch(out);
      case Ending.Call:
        emitCall(out, this.caller, successors[0].key);
        return this.goTo(out, successors[0], this.leaveFor(out, successors[0], out.position + 1));
      case Ending.Return:
        out.code.push(out.leave(indirectTarget(out)));
        return this.close(out);
      case Ending.Interpret:
        out.code.push(out.handOver());
        return this.close(out);
    }
  }

  /** The way out for a successor that is not in the region. `jump` is the op that goes there. */
  private leaveFor(out: NodeEmitter, { key, cold }: Successor, jump = out.position): () => Expression {
    const reported = cold && jump < out.node.block.ops.length;
    return () => (reported ? out.handOver(jump) : out.leave(resumeAt(this.wasm, key, Resume.Enter)));
  }

  private close(out: NodeEmitter): Vertex {
    return this.relooper.addBlock(this.wasm.sequence(out.code));
  }

  private connect(out: NodeEmitter, from: Vertex, to: number, condition = ALWAYS): void {
    this.edges.push({ from, residence: out.registers.residence, to, condition });
  }

  private goTo(out: NodeEmitter, { node }: Successor, leave: () => Expression): Vertex {
    if (node === undefined) out.code.push(leave());
    const vertex = this.close(out);
    if (node !== undefined) this.connect(out, vertex, node);
    return vertex;
  }

  private emitBranch(out: NodeEmitter): Vertex {
    const [taken, other] = out.node.successors;
    const leaveTaken = this.leaveFor(out, taken, out.position + 1);
    const leaveOther = this.leaveFor(out, other, out.position + 2);
    const condition = formula(out);
    if (taken.node === undefined) {
      out.when(condition, leaveTaken());
      return this.goTo(out, other, leaveOther);
    }
    if (other.node === undefined) {
      out.when(this.wasm.i32.eqz(condition), leaveOther());
      return this.goTo(out, taken, leaveTaken);
    }
    const vertex = this.close(out);
    this.connect(out, vertex, taken.node, condition);
    this.connect(out, vertex, other.node);
    return vertex;
  }

  private emitSwitch(out: NodeEmitter): Vertex {
    const { i32 } = this.wasm;
    const { relooper } = this;
    const cases = out.node.successors.filter(({ node }) => node !== undefined);
    const pc = out.keep('pc', Type.I32, out.source(0));
    if (cases.length === 1) {
      out.handOverIf(i32.ne(pc.get(), i32.const(pcOf(cases[0].key) | 0)));
      return this.goTo(out, cases[0], () => out.handOver());
    }

    const unknown = relooper.addBlock(out.handOver());
    const compareFrom = (from: Vertex, candidates: Successor[]): Vertex => {
      for (const { key, node } of candidates)
        this.connect(out, from, node!, i32.eq(pc.get(), i32.const(pcOf(key) | 0)));
      relooper.addBranch(from, unknown, ALWAYS, 0);
      return from;
    };
    if (cases.length <= MAX_COMPARED_TARGETS) return compareFrom(this.close(out), cases);

    const { multiplier, shift, buckets } = planSwitchTable(cases.map(({ key }) => pcOf(key)));
    const bucketOfPc = i32.shr_u(i32.mul(pc.get(), i32.const(multiplier)), i32.const(shift));
    const vertex = relooper.addBlockWithSwitch(this.wasm.sequence(out.code), bucketOfPc);
    buckets.forEach((members, bucket) => {
      if (members.length === 0) return;
      const comparison = compareFrom(
        relooper.addBlock(this.wasm.module.nop()),
        members.map((index) => cases[index]),
      );
      relooper.addBranchForSwitch(vertex, comparison, [bucket], 0);
    });
    relooper.addBranchForSwitch(vertex, unknown, [], 0);
    return vertex;
  }
}
