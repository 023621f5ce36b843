// Where the registers are: which cells' locals are up to date, and which of those memory has not seen.
// Any choice for a node's start is correct, as each edge makes up the difference. A good one keeps a hot loop's
// registers in locals and leaves the others in memory, which spares V8's register allocator.

import { isOn } from '../passes.js';
import { HOT_IN_LOOP_SHARE } from '../tunables.js';
import type { Cell, CellSet, Cells } from './cells.js';
import type { FlowGraph } from './flow-graph.js';

export interface Residence {
  loaded: CellSet;
  /** Some of `loaded`. */
  dirty: CellSet;
  /** Instructions begun that the budget's cell does not show yet. Putting them off leaves one subtraction in a loop. */
  uncharged: number;
}

export const IN_MEMORY: Readonly<Residence> = { loaded: 0n, dirty: 0n, uncharged: 0 };

export function refunded(residence: Residence, instructions: number): Residence {
  return { ...residence, uncharged: residence.uncharged - instructions };
}

/** `after` has the state at the end of each of the node's forward predecessors. */
export function residenceAt(node: number, graph: FlowGraph, cells: Cells, after: Residence[]): Residence {
  if (graph.loops.has(node)) return residenceInLoop(node, graph, cells);
  const previous = graph.forwardPredecessors(node);
  if (previous.length === 0) return { ...IN_MEMORY };

  // The commonest way in sets the state, and the rarer ones adapt.
  const { weight } = graph.region[node];
  const weightOf = (other: number): number => graph.region[other].weight;
  const heaviest = previous.reduce((best, other) => (weightOf(other) > weightOf(best) ? other : best));
  const common = previous.filter((other) => other === heaviest || weightOf(other) >= weight * HOT_IN_LOOP_SHARE);
  const loaded = common.reduce((set, other) => set & after[other].loaded, after[heaviest].loaded);
  const dirty = previous.reduce((set, other) => set | (common.includes(other) ? after[other].dirty : 0n), 0n) & loaded;
  return { loaded, dirty, uncharged: (dirty & cells.budget.bit) === 0n ? 0 : after[heaviest].uncharged };
}

function residenceInLoop(head: number, graph: FlowGraph, cells: Cells): Residence {
  const threshold = graph.region[head].weight * HOT_IN_LOOP_SHARE;
  const isHot = (node: number): boolean => graph.region[node].weight >= threshold;
  const callWeight = (body: Set<number>): number =>
    [...body].reduce((sum, node) => sum + (graph.callsOut(node) ? graph.region[node].weight : 0), 0);

  let body = graph.loops.get(head)!;
  // A call sends every register to memory, so nothing would stay in its local for long.
  if (callWeight(body) > graph.region[head].weight / 2 || !isOn('loop-registers')) return { ...IN_MEMORY };
  // A loop that goes round only a few times takes the registers of the loop around it, to save moving them each time.
  for (const [outerHead, outer] of graph.loops) {
    if (outer.has(head) && outer.size > body.size && isHot(outerHead) && callWeight(outer) < threshold) body = outer;
  }

  // The cases of a switch are each rare, and hot only together.
  const usedOften = (uses: Cell[][]): CellSet => {
    const weights = new Map<Cell, number>();
    for (const node of body)
      for (const cell of uses[node]) weights.set(cell, (weights.get(cell) ?? 0) + graph.region[node].weight);
    return [...weights].reduce((set, [{ bit }, weight]) => (weight >= threshold ? set | bit : set), 0n);
  };
  return { loaded: usedOften(cells.touched), dirty: usedOften(cells.written), uncharged: 0 };
}
