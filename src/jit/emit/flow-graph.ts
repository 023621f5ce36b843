import { Op } from '../../../assembly/ir/ops.js';
import { Ending, type Region } from '../region.js';

/** The shape of a region. Nodes are named by their indices in it. */
export class FlowGraph {
  /** Reverse postorder: a node comes after all of its `forwardPredecessors`. */
  readonly order: number[] = [];
  readonly forwardPredecessors: number[][];
  /** For each node that an edge goes back to, the nodes on a cycle through it and not before it. */
  readonly loops = new Map<number, Set<number>>();
  /** The loops that can be entered elsewhere than at their head. */
  readonly irreducible = new Set<number>();
  /** For each node that checks the budget, the most instructions that can run before the next check. */
  readonly budgetChecks = new Map<number, number>();

  constructor(readonly region: Region) {
    this.forwardPredecessors = region.map(() => []);
    this.sort();
    this.findLoops();
    this.placeBudgetChecks();
  }

  successors(node: number): number[] {
    return this.region[node].successors.flatMap((successor) => successor.node ?? []);
  }

  /** Whether code other than the region's may change registers or pages while the node runs. */
  callsOut(node: number): boolean {
    const { ending, block } = this.region[node];
    return ending === Ending.Call || block.ops.some(({ op }) => op === Op.Helper);
  }

  private sort(): void {
    const seen = new Set<number>();
    const visit = (node: number): void => {
      seen.add(node);
      for (const next of this.successors(node)) if (!seen.has(next)) visit(next);
      this.order.push(node);
    };
    visit(0);
    this.order.reverse();
  }

  private findLoops(): void {
    const rank: number[] = [];
    this.order.forEach((node, index) => (rank[node] = index));
    const predecessors: number[][] = this.region.map(() => []);
    for (const node of this.order) {
      for (const next of this.successors(node)) {
        predecessors[next].push(node);
        if (rank[next] > rank[node]) this.forwardPredecessors[next].push(node);
      }
    }
    for (const head of this.order) {
      const body = new Set(predecessors[head].filter((node) => rank[node] >= rank[head]));
      if (body.size === 0) continue;
      for (const node of body) {
        if (node === head) continue;
        for (const previous of predecessors[node]) {
          if (rank[previous] >= rank[head]) body.add(previous);
          else this.irreducible.add(head);
        }
      }
      this.loops.set(head, body.add(head));
    }
  }

  /** Every cycle passes a loop's head, and a callee leaves an unknown budget. */
  private placeBudgetChecks(): void {
    const afterCalls = this.order.filter((node) => this.region[node].ending === Ending.Call);
    const checks = new Set([0, ...this.loops.keys(), ...afterCalls.flatMap((node) => this.successors(node))]);
    const ahead: number[] = [];
    for (const node of this.order.toReversed()) {
      const rest = this.successors(node).map((next) => (checks.has(next) ? 0 : ahead[next]));
      ahead[node] = this.region[node].block.instructions + Math.max(0, ...rest);
      if (checks.has(node)) this.budgetChecks.set(node, ahead[node]);
    }
  }
}
