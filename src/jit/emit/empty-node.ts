import { Op } from '../../../assembly/ir/ops.js';
import type { Ending, RegionNode, Successor } from '../region.js';

/** A node that runs no instruction, for giving a graph a better shape. It has the key of `like`. */
export function emptyNode(like: RegionNode, weight: number, ending: Ending, successors: Successor[]): RegionNode {
  const { key } = like.block;
  const jump = { op: Op.Jump, flags: 0, d: 0, sources: [], immediate: key };
  return { block: { key, instructions: 0, ops: [jump], end: 0, size: 0 }, weight, habits: 0, ending, successors };
}
