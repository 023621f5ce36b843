import { Op } from '../../../assembly/ir/ops.js';
import { Ending, type Region } from '../region.js';
import { callsFallbacks } from './fallbacks.js';

/** The shape of a region. Nodes are named by their indices in it. */
export class FlowGraph {
  /** Reverse postorder: a node comes after all of its `forwardPredecessors`. */
  readonly order: number[] = [];
  /** Each node's place in `order`. */
  readonly rank: number[] = [];
  readonly predecessors: number[][];
  /** For each node that an edge goes back to, the nodes on a cycle through it. Outer loops come first. */
  readonly loops = new Map<number, Set<number>>();
  private readonly calling: boolean[] = [];

  constructor(readonly region: Region) {
    this.predecessors = region.map(() => []);
    this.sort();
    for (const node of this.order) for (const next of this.successors(node)) this.predecessors[next].push(node);
    for (const head of this.order) this.findLoop(head);
  }

  successors(node: number): number[] {
    const nodes: number[] = [];
    for (const next of this.region[node].successors) if (next.node !== undefined) nodes.push(next.node);
    return nodes;
  }

  forwardPredecessors(node: number): number[] {
    return this.predecessors[node].filter((previous) => this.rank[previous] < this.rank[node]);
  }

  /** Whether code other than the region's may change registers or pages while the node runs. */
  callsOut(node: number): boolean {
    const { ending, block } = this.region[node];
    return (this.calling[node] ??=
      ending === Ending.Call || block.ops.some(({ op }) => op === Op.Helper) || callsFallbacks(this.region[node]));
  }

  /** Its forward predecessors, or none if a call on some way in may have changed what they knew. */
  undisturbedPredecessors(node: number): number[] {
    const previous = this.forwardPredecessors(node);
    const endsInCall = (other: number): boolean =>
      this.region[other].ending === Ending.Call || callsFallbacks(this.region[other]);
    const isDisturbed =
      previous.some(endsInCall) || [...(this.loops.get(node) ?? [])].some((member) => this.callsOut(member));
    return isDisturbed ? [] : previous;
  }

  /** The nodes that can be reached from `starts` through nodes that pass the test. */
  reach(
    starts: number[],
    passes: (node: number) => boolean,
    neighbours = (node: number) => this.successors(node),
  ): Set<number> {
    const reached = new Set(starts.filter(passes));
    for (const node of reached) for (const next of neighbours(node)) if (passes(next)) reached.add(next);
    return reached;
  }

  /** Heavier successors are visited first, so a loop with several entries gets its commonest as its head. */
  private sort(): void {
    const { region } = this;
    const seen = new Set<number>();
    const visit = (node: number): void => {
      seen.add(node);
      const heaviestFirst = this.successors(node).sort((a, b) => region[b].weight - region[a].weight);
      for (const next of heaviestFirst) if (!seen.has(next)) visit(next);
      this.order.push(node);
    };
    visit(0);
    this.order.reverse().forEach((node, index) => (this.rank[node] = index));
  }

  private findLoop(head: number): void {
    const { rank, predecessors } = this;
    if (predecessors[head].every((node) => rank[node] < rank[head])) return;
    const leadBack = this.reach(
      predecessors[head],
      (node) => rank[node] > rank[head],
      (node) => predecessors[node],
    );
    this.loops.set(
      head,
      this.reach([head], (node) => node === head || leadBack.has(node)),
    );
  }
}
