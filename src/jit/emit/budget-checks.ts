import { Ending } from '../region.js';
import type { FlowGraph } from './flow-graph.js';

/**
 * The nodes that look at the budget, each with the most instructions that can run before the next that does.
 * Every cycle passes a loop's head, and a callee leaves an unknown budget.
 */
export function planBudgetChecks(graph: FlowGraph): Map<number, number> {
  const { region, order } = graph;
  const afterCalls = order
    .filter((node) => region[node].ending === Ending.Call)
    .flatMap((node) => graph.successors(node));
  const checking = new Set([0, ...graph.loops.keys(), ...afterCalls]);
  const ahead: number[] = [];
  for (const node of order.toReversed()) {
    const rest = graph.successors(node).map((next) => (checking.has(next) ? 0 : ahead[next]));
    ahead[node] = region[node].block.instructions + Math.max(0, ...rest);
  }
  return new Map(Array.from(checking, (node) => [node, ahead[node]]));
}
