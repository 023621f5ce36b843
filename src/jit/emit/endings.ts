// How control leaves a node: to another node, out of the region, or through a call.

import { Op, Type } from '../../../assembly/ir/ops.js';
import { Resume } from '../../../assembly/layout.js';
import { pcOf, sourceType } from '../ir.js';
import { isOn } from '../passes.js';
import { Ending, type Region, type Successor } from '../region.js';
import { MAX_CASES_OUTSIDE } from '../tunables.js';
import { emitCall, indirectTarget, type Caller } from './calls.js';
import { resumeAt } from './exits.js';
import type { NodeEmitter } from './node-emitter.js';
import type { Expression, Local } from './wasm.js';

export interface Surroundings {
  region: Region;
  caller: Caller;
  /** A statement that goes from the node being emitted to another, without running its last `unrun` instructions. */
  jumpTo(node: number, unrun?: number): Expression;
}

export function emitEnding(out: NodeEmitter, around: Surroundings): void {
  const { ending, successors, block } = out.node;
  // A refund needs the budget in its local, which a helper may have left in memory.
  if (block.ops.some(({ op, flags }) => op === Op.Jump && flags > 0)) out.registers.charge(0);
  switch (ending) {
    case Ending.Jump:
      return void out.code.push(goTo(out, around, successors[0], out.position));
    case Ending.Branch:
      return emitBranch(out, around);
    case Ending.Switch: {
      // A hand-over lets the region grow by a successor that had not run.
      const leaves = out.op.op === Op.Return && !successors.some(({ cold }) => cold);
      const onward = out.op.op === Op.JumpIndirect ? indirectTarget(out) : undefined;
      const otherwise = leaves ? out.leave(indirectTarget(out)) : out.handOver(out.position, onward);
      return emitSwitch(out, around, out.keep('pc', Type.I32, out.source(0)), otherwise);
    }
    case Ending.ToSharedSwitch:
      // It would have entered a loop from the side.
      if (successors[0].node === undefined) return void out.code.push(out.handOver(out.position, indirectTarget(out)));
      out.keep('pc', Type.I32, out.source(0));
      out.keep('target', Type.I64, indirectTarget(out));
      out.keep('site', Type.I64, out.prepareHandOver(out.position, out.code));
      return void out.code.push(around.jumpTo(successors[0].node!));
    case Ending.SharedSwitch: {
      const otherwise = out.leave(out.local('site', Type.I64).get(), 0, out.local('target', Type.I64).get());
      return emitSwitch(out, around, out.local('pc', Type.I32), otherwise);
    }
    case Ending.Call:
      emitCall(out, around.caller, successors[0].key);
      return void out.code.push(goTo(out, around, successors[0], out.position + 1));
    case Ending.Return: {
      const onward = out.op.op === Op.JumpIndirect ? indirectTarget(out) : undefined;
      return void out.code.push(out.leave(indirectTarget(out), 0, onward));
    }
    case Ending.Interpret:
      return void out.code.push(out.handOver());
  }
}

/** `jump` is the place of the op that goes to the successor, if there is one. */
function goTo(out: NodeEmitter, around: Surroundings, { node, key, cold }: Successor, jump: number): Expression {
  const op = out.node.block.ops[jump];
  const unrun = op?.flags ?? 0;
  if (node !== undefined) return around.jumpTo(node, unrun);
  const target = (): Expression => resumeAt(out.wasm, key, Resume.Enter);
  if (!cold || !op) return out.leave(target(), unrun, target());
  // It is the interpreter that makes the refund of a jump which it is handed.
  return out.handOver(jump, unrun === 0 ? target() : undefined);
}

function emitBranch(out: NodeEmitter, around: Surroundings): void {
  const { successors } = out.node;
  const [takenWeight, otherWeight] = successors.map(({ node }) =>
    node === undefined ? 0 : around.region[node].weight,
  );
  const rarer = takenWeight <= otherWeight ? 0 : 1;
  const condition = branchCondition(out, rarer === 0);
  const [toRarer, toCommoner] = [rarer, 1 - rarer].map((side) =>
    goTo(out, around, successors[side], out.position + 1 + side),
  );
  out.when(condition, toRarer);
  out.code.push(toCommoner);
}

function branchCondition(out: NodeEmitter, taken: boolean): Expression {
  const { wasm, op } = out;
  const type = sourceType(op, 0);
  const { eq, lt_s, lt_u, ge_s, ge_u } = type === Type.I32 ? wasm.i32 : wasm.i64;
  const [a, b] = [out.source(0), out.source(1)];
  if (op.op === Op.BranchEq32 || op.op === Op.BranchEq64) return taken ? eq(a, b) : wasm.differ(type, a, b);
  const signed = op.op === Op.BranchLtS32 || op.op === Op.BranchLtS64;
  return (taken ? (signed ? lt_s : lt_u) : signed ? ge_s : ge_u)(a, b);
}

/**
 * A search over the known targets, which reaches the commonest first. It measured twice as fast as a `br_table`, which
 * needs a hash of the scattered addresses, and then an indirect jump that many virtual machines do not predict.
 */
function emitSwitch(out: NodeEmitter, around: Surroundings, pc: Local, otherwise: Expression): void {
  const { wasm } = out;
  const { i32, module } = wasm;
  const { successors, ending } = out.node;
  const inside = successors.flatMap(({ key, node }) =>
    node === undefined ? [] : { pc: pcOf(key), weight: around.region[node].weight, go: around.jumpTo(node) },
  );
  // With a constant for its key, the next region need not wait for the guest's data: see calls.ts.
  const chains = isOn('likely-jumps') && (ending === Ending.SharedSwitch || out.op.op === Op.JumpIndirect);
  const outside = successors
    .filter(({ node, cold }) => chains && node === undefined && !cold)
    .sort((a, b) => b.weight! - a.weight!)
    .slice(0, MAX_CASES_OUTSIDE)
    .map(({ key, weight = 0 }) => {
      const target = resumeAt(wasm, key, Resume.Enter);
      return { pc: pcOf(key), weight, go: out.leave(target, 0, target) };
    });
  const cases = [...inside, ...outside].sort((a, b) => a.pc - b.pc);

  const search = (candidates: typeof cases): Expression[] => {
    const split = balancedSplit(candidates.map(({ weight }) => weight));
    const pivot = i32.const(candidates[split].pc | 0);
    if (candidates.length === 1) {
      return [module.br('unknown', wasm.differ(Type.I32, pc.get(), pivot)), candidates[0].go];
    }
    const below = module.if(i32.lt_u(pc.get(), pivot), wasm.sequence(search(candidates.slice(0, split))));
    return [below, ...search(candidates.slice(split))];
  };
  if (cases.length > 0) out.code.push(wasm.labelled('unknown', search(cases)));
  out.code.push(otherwise);
}

/** How many weights go before a cut that makes the two sides most alike. Neither is empty, unless there is only one. */
function balancedSplit(weights: number[]): number {
  const half = weights.reduce((sum, weight) => sum + weight) / 2;
  let count = 1;
  for (let before = weights[0]; before + weights[count] / 2 < half; count++) before += weights[count];
  return Math.min(count, weights.length - 1);
}
