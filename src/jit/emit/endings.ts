// How control leaves a node: to another node, out of the region, or through a call.

import { Type } from '../../../assembly/ir/ops.js';
import { Resume } from '../../../assembly/layout.js';
import { pcOf } from '../ir.js';
import { Ending, type Region, type Successor } from '../region.js';
import { emitCall, indirectTarget, type Caller } from './calls.js';
import { resumeAt } from './exits.js';
import { formula } from './integer-ops.js';
import type { NodeEmitter } from './node-emitter.js';
import { planSwitchTable } from './switch-table.js';
import type { Expression } from './wasm.js';

/** Up to this many targets are compared one by one; more go through a `br_table`. */
const MAX_COMPARED_TARGETS = 3;

export interface Surroundings {
  region: Region;
  caller: Caller;
  /** A statement that goes from the node being emitted to another. */
  jumpTo(node: number): Expression;
}

export function emitEnding(out: NodeEmitter, around: Surroundings): void {
  const { ending, successors } = out.node;
  switch (ending) {
    case Ending.Jump:
      return void out.code.push(goTo(out, around, successors[0], out.position));
    case Ending.Branch:
      return emitBranch(out, around);
    case Ending.Switch:
      return emitSwitch(out, around);
    case Ending.Call:
      emitCall(out, around.caller, successors[0].key);
      return void out.code.push(goTo(out, around, successors[0], out.position + 1));
    case Ending.Return:
      return void out.code.push(out.leave(indirectTarget(out)));
    case Ending.Interpret:
      return void out.code.push(out.handOver());
  }
}

/** `jump` is the place of the op that goes to the successor, if there is one. */
function goTo(out: NodeEmitter, around: Surroundings, { node, key, cold }: Successor, jump: number): Expression {
  if (node !== undefined) return around.jumpTo(node);
  return cold && jump < out.node.block.ops.length
    ? out.handOver(jump)
    : out.leave(resumeAt(out.wasm, key, Resume.Enter));
}

function emitBranch(out: NodeEmitter, around: Surroundings): void {
  const { successors } = out.node;
  const [takenWeight, otherWeight] = successors.map(({ node }) =>
    node === undefined ? 0 : around.region[node].weight,
  );
  const rarer = takenWeight <= otherWeight ? 0 : 1;
  const condition = formula(out);
  const [toRarer, toCommoner] = [rarer, 1 - rarer].map((side) =>
    goTo(out, around, successors[side], out.position + 1 + side),
  );
  out.when(rarer === 0 ? condition : out.wasm.i32.eqz(condition), toRarer);
  out.code.push(toCommoner);
}

function emitSwitch(out: NodeEmitter, around: Surroundings): void {
  const { wasm, code } = out;
  const { i32, module } = wasm;
  const cases = out.node.successors.filter(({ node }) => node !== undefined);
  const pc = out.keep('pc', Type.I32, out.source(0));
  const pcs = cases.map(({ key }) => pcOf(key) | 0);
  // The last candidate is tested in the negative, so that V8 lays it out as the straight path.
  const choose = (candidates: number[], otherwise: Expression): Expression[] => {
    if (candidates.length === 0) return [otherwise];
    const last = candidates.at(-1)!;
    return [
      ...candidates
        .slice(0, -1)
        .map((index) => module.if(i32.eq(pc.get(), i32.const(pcs[index])), around.jumpTo(cases[index].node!))),
      module.if(i32.ne(pc.get(), i32.const(pcs[last])), otherwise),
      around.jumpTo(cases[last].node!),
    ];
  };
  if (cases.length <= MAX_COMPARED_TARGETS) return void code.push(...choose([...cases.keys()], out.handOver()));

  const { multiplier, shift, buckets } = planSwitchTable(pcs);
  const unknown = 'unknown';
  const labels = buckets.map((members, bucket) => (members.length > 0 ? `bucket${bucket}` : unknown));
  let statements = [
    module.switch(labels, unknown, i32.shr_u(i32.mul(pc.get(), i32.const(multiplier)), i32.const(shift))),
  ];
  buckets.forEach((members, bucket) => {
    if (members.length > 0)
      statements = [wasm.labelled(labels[bucket], statements), ...choose(members, module.br(unknown))];
  });
  code.push(wasm.labelled(unknown, statements), out.handOver());
}
