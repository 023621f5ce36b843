// In threaded code every handler ends in its own jump to every other, and no loop has a single entry.
// Sending all those jumps through one switch makes it the head of one ordinary loop.

import { Op } from '../../../assembly/ir/ops.js';
import { Ending, type Region, type RegionNode, type Successor } from '../region.js';
import { emptyNode } from './empty-node.js';

/** Changes the region. */
export function shareSwitches(region: Region): void {
  const groups: { members: RegionNode[]; cases: Map<number, Successor> }[] = [];
  for (const node of region) {
    if (node.ending !== Ending.Switch || node.block.ops[node.block.end].op !== Op.JumpIndirect) continue;
    const cases = node.successors.flatMap((next): [number, Successor][] =>
      next.node === undefined ? [] : [[next.node, next]],
    );
    const group = { members: [node], cases: new Map(cases) };
    for (const other of groups.filter((other) => cases.some(([target]) => other.cases.has(target)))) {
      groups.splice(groups.indexOf(other), 1);
      group.members.push(...other.members);
      other.cases.forEach((next, target) => group.cases.set(target, next));
    }
    groups.push(group);
  }

  for (const { members, cases } of groups) {
    if (members.length === 1) continue;
    const weight = members.reduce((sum, member) => sum + member.weight, 0);
    const outside = members.flatMap(({ successors }) => successors.filter(({ node }) => node === undefined));
    const all = new Map([...outside, ...cases.values()].map((next) => [next.key, next]));
    const shared = region.push(emptyNode(members[0], weight, Ending.SharedSwitch, [...all.values()])) - 1;
    for (const member of members) {
      member.ending = Ending.ToSharedSwitch;
      member.successors = [{ key: member.block.key, node: shared, cold: false }];
    }
  }
}
