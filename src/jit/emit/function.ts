import { Op, Type, isIeee, isLoad, isStore } from '../../../assembly/ir/ops.js';
import { Resume } from '../../../assembly/layout.js';
import { isOn } from '../passes.js';
import { Ending, copyOfNode, type Region } from '../region.js';
import { planAccessChecks, type AccessCheck } from './access-checks.js';
import { planBudgetChecks } from './budget-checks.js';
import type { Caller } from './calls.js';
import { Cells } from './cells.js';
import { emitEnding } from './endings.js';
import { Exits, resumeAt } from './exits.js';
import { callsFallbacks, checksWidth, emitCalledFallback } from './fallbacks.js';
import { emitFloatOp } from './float-ops.js';
import { emitPlainOp } from './integer-ops.js';
import { emitAccess, emitNarrow } from './memory-ops.js';
import { withNestedLoops } from './nested-loops.js';
import { NodeEmitter } from './node-emitter.js';
import { transition } from './registers.js';
import { IN_MEMORY, refunded, residenceAt, type Residence } from './residence.js';
import { shareSwitches } from './shared-switches.js';
import { withSingleEntryLoops } from './single-entry-loops.js';
import { labelOf, nest } from './structure.js';
import { emitTranslate } from './translations.js';
import { Local, Locals, type Expression, type Wasm } from './wasm.js';

/**
 * Turns a region into a function that takes the call depth that is left, and returns a key with a Resume.
 * Returns whether the function uses the table.
 */
export function emitFunction(wasm: Wasm, name: string, original: Region): boolean {
  const region = original.map(copyOfNode);
  if (isOn('shared-switches')) shareSwitches(region);
  const reducible = withSingleEntryLoops(region);
  const graph = isOn('nested-loops') ? withNestedLoops(reducible) : reducible;
  const locals = new Locals(wasm, 1);
  const cells = new Cells(region, locals);
  const exits = new Exits(wasm, cells, locals);
  const caller = { name, entry: region[0].block.key, depthLeft: new Local(wasm, 0, Type.I32) };
  const budgetChecks = planBudgetChecks(graph);
  const accessChecks = planAccessChecks(graph);

  const before: Residence[] = [];
  const after: Residence[] = [];
  const emitters: NodeEmitter[] = [];
  const edges: { from: number; to: number; unrun: number; code: Expression }[] = [];
  for (const node of graph.order) {
    before[node] = residenceAt(node, graph, cells, after);
    const out = (emitters[node] = new NodeEmitter({ wasm, locals, cells, exits }, region[node], before[node]));
    if (budgetChecks.get(node)) emitBudgetCheck(out, cells, budgetChecks.get(node)!);
    emitOps(out, accessChecks[node]);
    // What an edge must load and store is known only once its target's other predecessors are done.
    const jumpTo = (to: number, unrun = 0): Expression =>
      edges[edges.push({ from: node, to, unrun, code: wasm.labelled(null, []) }) - 1].code;
    emitEnding(out, { region, caller, jumpTo });
    after[node] = out.registers.residence;
  }
  for (const { from, to, unrun, code } of edges) {
    wasm.fill(code, [
      ...transition(wasm, cells, refunded(after[from], unrun), before[to]),
      wasm.module.br(labelOf(graph, from, to)),
    ]);
  }

  const body = exits.around(
    [
      ...depthCheck(wasm, region, caller),
      ...transition(wasm, cells, IN_MEMORY, before[0]),
      ...nest(
        wasm,
        graph,
        emitters.map(({ code }) => code),
      ),
    ],
    caller.depthLeft,
  );
  const declared = locals.declared.map((type) => wasm.type(type));
  wasm.module.addFunction(name, wasm.type(Type.I32), wasm.type(Type.I64), declared, body);
  return exits.chains || region.some(({ ending }) => ending === Ending.Call);
}

function depthCheck(wasm: Wasm, region: Region, { entry, depthLeft }: Caller): Expression[] {
  const { module, i32 } = wasm;
  if (!region.some(({ ending }) => ending === Ending.Call)) return [];
  return [module.if(i32.lt_s(depthLeft.get(), i32.const(0)), module.return(resumeAt(wasm, entry, Resume.Declined)))];
}

function emitBudgetCheck(out: NodeEmitter, { budget }: Cells, needed: number): void {
  const { wasm, registers } = out;
  registers.load(budget);
  const isShort = wasm.i32.lt_s(budget.local.get(), wasm.i32.const(needed + registers.residence.uncharged));
  // A shared switch has no pc of its own, so it goes back to the jump that led to it.
  const isShared = out.node.ending === Ending.SharedSwitch;
  const result = isShared ? out.local('site', Type.I64).get() : resumeAt(wasm, out.node.block.key, Resume.Declined);
  out.when(isShort, out.leave(result));
}

function emitOps(out: NodeEmitter, checks: Map<number, AccessCheck>): void {
  const { block } = out.node;
  out.registers.charge(block.instructions);
  const isCalling = callsFallbacks(out.node);
  for (; out.position < block.end; out.position++) {
    const { op } = out.op;
    if (isLoad(op) || isStore(op)) emitAccess(out, checks.get(out.position));
    else if (op === Op.Narrow) emitNarrow(out, checks.get(out.position)!);
    else if (op === Op.Translate) emitTranslate(out);
    else if (isIeee(op)) emitFloatOp(out);
    else if (isCalling && checksWidth(op)) emitCalledFallback(out, emitPlainOp);
    else emitPlainOp(out);
  }
}
