// A Wasm loop can be entered only at its head. Where guest code jumps into the middle of a loop, the way from there
// to the head is copied out of the loop. That costs nothing at run time, unlike a variable that says where to go on.

import { copyOfNode, sizeOfRegion, type Region } from '../region.js';
import { MAX_OPS_WITH_COPIES } from '../tunables.js';
import { FlowGraph } from './flow-graph.js';

/** Changes the region so that every loop has one entry, and gives its graph. */
export function withSingleEntryLoops(region: Region): FlowGraph {
  for (let room = MAX_OPS_WITH_COPIES - sizeOfRegion(region); ;) {
    const graph = new FlowGraph(region);
    const loop = findSideEntries(graph);
    if (!loop) return graph;

    const { head, body, entries } = loop;
    const toCopy = [
      ...graph.reach(
        entries.map(({ node }) => node!),
        (node) => node !== head && body.has(node),
      ),
    ];
    const size = sizeOfRegion(toCopy.map((node) => region[node]));
    if (size > room) {
      // Such a jump leaves the region instead.
      for (const entry of entries) entry.node = undefined;
      continue;
    }
    room -= size;
    const copies = new Map(toCopy.map((node) => [node, region.push(copyOfNode(region[node])) - 1]));
    for (const successor of [...entries, ...[...copies.values()].flatMap((copy) => region[copy].successors)]) {
      successor.node = copies.get(successor.node!) ?? successor.node;
    }
  }
}

interface SideEntries {
  head: number;
  body: Set<number>;
  entries: Region[number]['successors'];
}

function findSideEntries({ loops, predecessors, region }: FlowGraph): SideEntries | undefined {
  for (const [head, body] of loops) {
    const isInside = (node?: number): boolean => node !== undefined && node !== head && body.has(node);
    const outsiders = [...body]
      .filter(isInside)
      .flatMap((node) => predecessors[node].filter((previous) => !body.has(previous)));
    const entries = [...new Set(outsiders)].flatMap((node) =>
      region[node].successors.filter((next) => isInside(next.node)),
    );
    if (entries.length > 0) return { head, body, entries };
  }
  return undefined;
}
