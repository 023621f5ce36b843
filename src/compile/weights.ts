import { FlowGraph } from '../jit/emit/flow-graph.js';
import type { Region } from '../jit/region.js';
import { LOOP_TURNS } from './tunables.js';

/** The emitter takes a register whose uses weigh 0 to be unused, and a long chain of branches would round to that. */
const WEIGHT_RANGE = 2 ** 100;

/** Guesses from its shape how often each of a region's nodes runs, and gives its graph. */
export function guessWeights(region: Region): FlowGraph {
  for (const node of region) node.weight = 0;
  const graph = new FlowGraph(region);
  const innermost: (Set<number> | undefined)[] = [];
  for (const body of graph.loops.values()) for (const node of body) innermost[node] = body;

  region[0].weight = 1;
  for (const index of graph.order) {
    const node = region[index];
    if (graph.loops.has(index)) node.weight *= LOOP_TURNS;
    node.weight = Math.min(Math.max(node.weight, 1 / WEIGHT_RANGE), WEIGHT_RANGE);
    const shares = node.successors.map((next) => (innermost[index]?.has(next.node!) ? LOOP_TURNS - 1 : 1));
    const total = shares.reduce((sum, share) => sum + share, 0);
    node.successors.forEach((next, side) => {
      if (graph.rank[next.node!] > graph.rank[index]) region[next.node!].weight += (node.weight * shares[side]) / total;
    });
  }
  return graph;
}
