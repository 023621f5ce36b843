// An inner loop and the loop around it can share a head: always so in a region that is entered at the inner one.
// Giving the outer loop an empty head of its own lets the inner keep only its own registers, and lets V8 unroll it.

import { Ending } from '../region.js';
import { OUTER_LOOP_SHARE } from '../tunables.js';
import { emptyNode } from './empty-node.js';
import { FlowGraph } from './flow-graph.js';

/** Changes the graph's region, and gives its new graph. */
export function withNestedLoops(graph: FlowGraph): FlowGraph {
  const { region } = graph;
  const splits = [...graph.loops].flatMap(([head, body]) => {
    const sources = graph.predecessors[head];
    const back = sources.filter((node) => body.has(node)).sort((a, b) => region[a].weight - region[b].weight);
    let weight = 0;
    const common = back.filter((node) => (weight += region[node].weight) > region[head].weight * OUTER_LOOP_SHARE);
    if (common.length === 0 || common.length === back.length) return [];
    const rareWeight = back.reduce((sum, node) => sum + (common.includes(node) ? 0 : region[node].weight), 0);
    const innerEdges = common.flatMap((node) => region[node].successors.filter((next) => next.node === head));
    return [{ head, innerEdges, rareWeight }];
  });

  // The empty node takes the head's place, so that all other edges, and the region's entry, lead to it.
  for (const { head, innerEdges, rareWeight } of splits) {
    const inner = region.push(region[head]) - 1;
    region[head] = emptyNode(region[inner], rareWeight, Ending.Jump, [
      { key: region[inner].block.key, node: inner, cold: false },
    ]);
    for (const edge of innerEdges) edge.node = inner;
  }
  return splits.length === 0 ? graph : new FlowGraph(region);
}
