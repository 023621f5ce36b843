// Nests a graph's nodes in Wasm blocks and loops. A node follows a block that bears its label, and that block holds
// every node that can jump forward to it: its immediate dominator, and that one's earlier followers.

import type { FlowGraph } from './flow-graph.js';
import type { Expression, Wasm } from './wasm.js';

/** The label by which `from` reaches `to`. */
export function labelOf(graph: FlowGraph, from: number, to: number): string {
  return graph.rank[to] > graph.rank[from] ? `node${to}` : `loop${to}`;
}

/** `code` has each node's statements, which end in a jump. Every loop of the graph must have one entry. */
export function nest(wasm: Wasm, graph: FlowGraph, code: Expression[][]): Expression[] {
  const dominators = immediateDominators(graph);
  const afterNode: number[][] = code.map(() => []);
  const afterLoop: number[][] = code.map(() => []);
  for (const node of graph.order.slice(1)) {
    // What follows a loop is kept out of it, since V8 unrolls only small loops.
    const left = [...graph.loops].find(([, body]) => body.has(dominators[node]) && !body.has(node));
    (left ? afterLoop[left[0]] : afterNode[dominators[node]]).push(node);
  }

  const followedBy = (statements: Expression[], followers: number[]): Expression[] =>
    followers.reduce((before, node) => [wasm.labelled(`node${node}`, before), ...tree(node)], statements);
  const tree = (node: number): Expression[] => {
    const statements = followedBy(code[node], afterNode[node]);
    if (!graph.loops.has(node)) return statements;
    return followedBy([wasm.module.loop(`loop${node}`, wasm.labelled(null, statements))], afterLoop[node]);
  };
  return tree(0);
}

function immediateDominators(graph: FlowGraph): number[] {
  const { rank } = graph;
  const dominators: number[] = [];
  const common = (a: number, b: number): number => {
    while (a !== b) {
      if (rank[a] > rank[b]) a = dominators[a];
      else b = dominators[b];
    }
    return a;
  };
  for (const node of graph.order.slice(1)) dominators[node] = graph.forwardPredecessors(node).reduce(common);
  return dominators;
}
