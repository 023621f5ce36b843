// A region is the blocks that have run, reachable from one entry, with small callees copied in.

import { Op, isBranch } from '../../assembly/ir/ops.js';
import { contextOf, type Block, type Key } from './ir.js';
import { isOn } from './passes.js';
import { directSuccessors, type Profile, type ProfiledBlock } from './profile.js';
import {
  MAX_CALL_SITES,
  MAX_COPIED_FROM_NEIGHBOURS,
  MAX_INLINED_OPS,
  MAX_INLINING_DEPTH,
  MAX_RECURSIVE_OPS,
  MAX_REGION_OPS,
  MAX_SHARED_OPS,
  MAX_UNPROFILED_REGION_OPS,
  RARE_SHARE,
  SMALL_REGION_OPS,
} from './tunables.js';

export interface Successor {
  key: Key;
  /** Its index, if it is in the region. */
  node?: number;
  /** It had never run. Leaving for it is reported, so that the region can grow. */
  cold: boolean;
  /** Of its block, wherever that is reached from. */
  weight?: number;
}

export enum Ending {
  /** To the only successor. */
  Jump,
  /** To the first successor if the branch is taken, else to the second. */
  Branch,
  /** To the successor that the indirect target equals. Any other is the interpreter's, or after a return the caller's. */
  Switch,
  /** To the only successor, a node that ends in a SharedSwitch, which goes on as this node's Switch would. */
  ToSharedSwitch,
  SharedSwitch,
  /** Through a Wasm call, of the callee or of the host's service, and then to the only successor. */
  Call,
  /** Out of the region, to the indirect target. */
  Return,
  /** The interpreter runs the last op. */
  Interpret,
}

export interface RegionNode {
  block: Block;
  /** How often it is expected to run, relative to the others. */
  weight: number;
  /** Habit flags. */
  habits: number;
  ending: Ending;
  successors: Successor[];
  /** Of a call through a pointer: the commonest functions that it has gone to. */
  callees?: Key[];
}

/** The first node is the entry. */
export type Region = RegionNode[];

/** One activation of a guest function within the region. A block has a node for each frame that reaches it. */
interface Frame {
  caller?: { frame: Frame; returnTo: Key };
  depth: number;
  /** Turns a block's executions into its weight in this frame. */
  scale: number;
  nodes: Map<Key, number>;
}

type WayOut = Pick<RegionNode, 'ending' | 'successors' | 'callees'>;

interface OpenEnd {
  successor: Successor;
  frame: Frame;
  weight: number;
  /** It is a target of an indirect jump. */
  isCase: boolean;
}

/** What other regions already have. */
export interface Neighbours {
  isEntry(key: Key): boolean;
  isCovered(key: Key): boolean;
}

/**
 * A region takes in all that it can reach, unless that is too much, or is mostly a copy of another that it leads to.
 * It then leaves to its neighbours what they have, and goes to them by tail calls.
 */
export function formRegion(profile: Profile, entry: Key, neighbours?: Neighbours): Region {
  const whole = new RegionFormer(profile, entry).form();
  const size = sizeOfRegion(whole);
  if (!neighbours || size <= 2 * MAX_SHARED_OPS) return whole;
  const reachesNeighbour = whole.some(({ block }) => block.key !== entry && neighbours.isEntry(block.key));
  if (size < MAX_REGION_OPS && !reachesNeighbour) return whole;
  return new RegionFormer(profile, entry, neighbours).form(startsWithSmallLoop(whole) ? MAX_SHARED_OPS : 0);
}

function startsWithSmallLoop(region: Region): boolean {
  let size = 0;
  return region.some(
    ({ block, successors }) => (size += block.size) <= MAX_SHARED_OPS && successors.some(({ node }) => node === 0),
  );
}

export function copyOfNode(node: RegionNode): RegionNode {
  return { ...node, successors: node.successors.map((next) => ({ ...next })) };
}

export function sizeOfRegion(region: Region): number {
  return region.reduce((ops, node) => ops + node.block.size, 0);
}

class RegionFormer {
  private readonly region: Region = [];
  /** Lightest first. */
  private readonly open: OpenEnd[] = [];

  /** Where the entry's calls of itself return to, if they are made as jumps. */
  private readonly recursiveReturns: Key[];

  constructor(
    private readonly profile: Profile,
    private readonly entry: Key,
    private readonly neighbours?: Neighbours,
  ) {
    this.recursiveReturns = this.recursiveReturnsOf(entry);
  }

  /** A neighbour's entry is copied only among the first `sharedOps`. */
  form(sharedOps = 0): Region {
    const { entry } = this;
    const maxSize = this.profile.speculative ? MAX_UNPROFILED_REGION_OPS : MAX_REGION_OPS;
    let size = 0;
    let copied = 0;
    let heaviest = 0;
    this.follow(entry, { depth: 0, scale: 1, nodes: new Map() });
    for (let end = this.open.pop(); end; end = this.open.pop()) {
      const { successor, frame, weight, isCase } = end;
      const { key } = successor;
      if (!frame.nodes.has(key) && size < maxSize) {
        const neighbours = frame.caller || key === entry ? undefined : this.neighbours;
        const isCopy = neighbours?.isCovered(key);
        if (isCopy && (isCase || copied > MAX_COPIED_FROM_NEIGHBOURS)) continue;
        if (size > sharedOps && neighbours?.isEntry(key)) continue;
        if (size > SMALL_REGION_OPS && weight < heaviest * RARE_SHARE && isOn('lean-regions')) continue;
        heaviest = Math.max(heaviest, weight);
        const added = this.add(key, frame, weight);
        size += added;
        if (isCopy) copied += added;
      }
      successor.node = frame.nodes.get(key);
    }
    return this.region;
  }

  /** Gives the block's size. */
  private add(key: Key, frame: Frame, weight: number): number {
    const profiled = this.profile.get(key)!;
    const { block, habits } = profiled;
    frame.nodes.set(key, this.region.length);
    this.region.push({ block, weight, habits, ...this.endingOf(profiled, frame, weight) });
    return block.size;
  }

  private follow(key: Key, frame: Frame, isCase = false): Successor {
    const profiled = this.profile.get(key);
    const successor: Successor = { key, cold: !profiled };
    if (profiled) {
      const weight = (successor.weight = profiled.executions * frame.scale);
      const place = this.open.findLastIndex((end) => end.weight < weight) + 1;
      this.open.splice(place, 0, { successor, frame, weight, isCase });
    }
    return successor;
  }

  private endingOf(profiled: ProfiledBlock, frame: Frame, weight: number): WayOut {
    const { block, targets } = profiled;
    const { op, sources, immediate } = block.ops[block.end];
    const direct = directSuccessors(block);
    const to = (ending: Ending, keys: Key[], within = frame): WayOut => ({
      ending,
      successors: keys.map((key) => this.follow(key, within, op === Op.JumpIndirect)),
    });
    // A switch compares only the pc.
    const comparable = (key: Key): boolean => BigInt(contextOf(key)) === sources[1];

    if (op === Op.Jump) return to(Ending.Jump, direct);
    if (isBranch(op)) return direct[0] === direct[1] ? to(Ending.Jump, [direct[0]]) : to(Ending.Branch, direct);
    if (op === Op.JumpIndirect) {
      const known = targets.filter(comparable);
      return to(known.length > 0 ? Ending.Switch : Ending.Return, known);
    }
    if (op === Op.Return) {
      const { caller } = frame;
      const known = (caller ? [caller.returnTo] : this.recursiveReturns).filter(comparable);
      return to(known.length > 0 ? Ending.Switch : Ending.Return, known, caller?.frame);
    }
    if (op === Op.Call && immediate === this.entry && !frame.caller && this.recursiveReturns.includes(direct[0])) {
      return to(Ending.Jump, [immediate]);
    }
    if (op === Op.Call || op === Op.CallIndirect) {
      const callee = op === Op.Call ? immediate : targets.length === 1 ? targets.find(comparable) : undefined;
      if (callee !== undefined && frame.depth < MAX_INLINING_DEPTH && this.isSmall(callee)) {
        const scale = Math.min(weight / this.profile.get(callee)!.executions, frame.scale);
        const inlined = { caller: { frame, returnTo: direct[0] }, depth: frame.depth + 1, scale, nodes: new Map() };
        return to(op === Op.Call ? Ending.Jump : Ending.Switch, [callee], inlined);
      }
    }
    const callees = op === Op.CallIndirect ? targets.slice(0, MAX_CALL_SITES) : undefined;
    return { ...to(direct.length > 0 ? Ending.Call : Ending.Interpret, direct), callees };
  }

  private isSmall(callee: Key): boolean {
    if (!isOn('inlining')) return false;
    return this.bodyOf(callee, MAX_INLINED_OPS).length > 0 && this.recursiveReturnsOf(callee).length === 0;
  }

  private recursiveReturnsOf(entry: Key): Key[] {
    if (!isOn('recursion-as-jumps')) return [];
    const returns = this.bodyOf(entry, MAX_RECURSIVE_OPS)
      .filter(({ ops, end }) => ops[end].op === Op.Call && ops[end].immediate === entry)
      .flatMap(directSuccessors);
    return [...new Set(returns)];
  }

  /** The blocks of a function that have run; none if they have more than `maxOps`. */
  private bodyOf(entry: Key, maxOps: number): Block[] {
    const keys = new Set([entry]);
    const blocks: Block[] = [];
    let ops = 0;
    for (const key of keys) {
      const profiled = this.profile.get(key);
      if (!profiled) continue;
      const { block, targets } = profiled;
      if ((ops += block.size - (block.ops.length - block.end - 1)) > maxOps) return [];
      blocks.push(block);
      for (const next of block.ops[block.end].op === Op.JumpIndirect ? targets : directSuccessors(block))
        keys.add(next);
    }
    return blocks;
  }
}
