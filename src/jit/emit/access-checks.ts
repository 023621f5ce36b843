// Decides which loads and stores test their page. Accesses near one base share a test, made at the first of them,
// and what one block has tested serves the blocks after it. A test that fails early costs nothing but speed:
// the interpreter takes over at that op, and tests each access by itself.

import { Op, accessSize, isStore } from '../../../assembly/ir/ops.js';
import { PAGE_SIZE, WINDOW } from '../../../assembly/layout.js';
import { isOn } from '../passes.js';
import { Habit } from '../profile.js';
import { LIKELY_ACCESS_SHARE } from '../tunables.js';
import { ZERO, traceRegion, type Access } from './addresses.js';
import { Anchors, type Anchor } from './anchors.js';
import type { FlowGraph } from './flow-graph.js';

export interface AccessCheck {
  /** Bits of the op's address that must be clear. */
  alignmentMask: number;
  /** Offsets from the op's address whose pages must allow the access: none, one, or the ends of a range. */
  probes: number[];
  /** They must allow a store, which a load may test for a store that follows it. */
  writes: boolean;
  /** Of an Op.Narrow: it might trap. Its probes, if it has any, are a range that it tests for the access after it. */
  mayBeFar?: boolean;
  /** The store may go to a page with code on it, if not to the code. The probes are of its own bytes. */
  besideCode?: boolean;
  anchor?: Anchor;
}

/** Offsets from a base, both included. */
interface Range {
  low: number;
  high: number;
}

interface Facts {
  /** Set if (base + aligned.offset) & aligned.mask is 0. */
  aligned?: { offset: number; mask: number };
  readable?: Range;
  writable?: Range;
  /** The base has 64 bits, and with some offset NEARBY it is below 2^31 or in mapped memory. */
  isNarrow?: boolean;
}

/** By base. */
type Knowledge = Map<number, Facts>;

/** The loads and stores from the same base that come after an access. */
interface Followers {
  inBlock: Access[];
  /** Those in later blocks that are likely to run. */
  beyond: Access[];
}

/**
 * Two offsets within this differ by less than WINDOW, so an Op.Narrow that passes for one cannot trap for the other.
 * That takes a guest with 64-bit addresses to map nothing in the last 2 * WINDOW bytes below 2^32.
 */
const NEARBY = WINDOW / 2;

/** Gives, for each node, the checks by op index. */
export function planAccessChecks(graph: FlowGraph): Map<number, AccessCheck>[] {
  const shares = isOn('shared-checks');
  const accesses = traceRegion(graph);
  const followersOf = followersIn(graph, accesses);
  const plans: Map<number, AccessCheck>[] = [];
  const after: Knowledge[] = [];
  for (const node of graph.order) {
    const known = (after[node] = commonKnowledge(
      graph.undisturbedPredecessors(node).map((previous) => after[previous]),
    ));
    const besideCode = (graph.region[node].habits & Habit.StoresBesideCode) !== 0;
    const anchors = new Anchors();
    plans[node] = new Map();
    for (const access of accesses[node]) {
      const facts = shares ? { ...known.get(access.base) } : {};
      known.set(access.base, facts);
      const followers = shares ? followersOf(access) : { inBlock: [], beyond: [] };
      const isNarrow = access.op.op === Op.Narrow;
      const check = (isNarrow ? checkForNarrow : checkForAccess)(access, followers, facts, besideCode);
      if (!isNarrow && isOn('anchors'))
        check.anchor = anchors.anchorFor(access, followers.inBlock, (other) => allows(facts, false, extentOf(other)));
      plans[node].set(access.index, check);
    }
  }
  return plans;
}

function followersIn({ region, order, rank }: FlowGraph, accesses: Access[][]): (access: Access) => Followers {
  const loadsAndStores = accesses.map((ofNode) => ofNode.filter(({ op }) => op.op !== Op.Narrow));
  const byBase = new Map<number, Access[]>();
  for (const access of isOn('checks-ahead') ? order.flatMap((node) => loadsAndStores[node]) : []) {
    // Constants are of unrelated variables.
    if (access.base !== ZERO) (byBase.get(access.base) ?? byBase.set(access.base, []).get(access.base)!).push(access);
  }
  return ({ node, index, base }) => {
    const least = region[node].weight * LIKELY_ACCESS_SHARE;
    const isLikelyLater = (other: Access): boolean =>
      rank[other.node] > rank[node] && region[other.node].weight >= least;
    return {
      inBlock: loadsAndStores[node].filter((other) => other.base === base && other.index > index),
      beyond: byBase.get(base)?.filter(isLikelyLater) ?? [],
    };
  };
}

function commonKnowledge([first, ...others]: Knowledge[]): Knowledge {
  const known = new Map(first);
  for (const other of others) {
    for (const [base, ours] of known) {
      const theirs = other.get(base);
      if (!theirs) known.delete(base);
      else if (theirs !== ours) known.set(base, commonFacts(ours, theirs));
    }
  }
  return known;
}

function commonFacts(ours: Facts, theirs: Facts): Facts {
  return {
    aligned: ours.aligned && isAligned(theirs, ours.aligned.offset, ours.aligned.mask) ? ours.aligned : undefined,
    isNarrow: ours.isNarrow && theirs.isNarrow,
    readable: overlap(ours.readable, theirs.readable),
    writable: overlap(ours.writable, theirs.writable),
  };
}

function overlap(a?: Range, b?: Range): Range | undefined {
  if (!a || !b) return undefined;
  const range = { low: Math.max(a.low, b.low), high: Math.min(a.high, b.high) };
  return range.low <= range.high ? range : undefined;
}

function isAligned({ aligned }: Facts, offset: number, mask: number): boolean {
  return mask === 0 || (aligned !== undefined && aligned.mask >= mask && ((offset - aligned.offset) & mask) === 0);
}

function extentOf({ offset, op }: Access): Range {
  return { low: offset, high: offset + accessSize(op.op) - 1 };
}

function contains(outer: Range | undefined, inner: Range): boolean {
  return outer !== undefined && outer.low <= inner.low && inner.high <= outer.high;
}

/** Two pages at most, so that testing both ends tests all. */
function joined(a: Range, b: Range): Range | undefined {
  const range = { low: Math.min(a.low, b.low), high: Math.max(a.high, b.high) };
  return range.high - range.low < PAGE_SIZE ? range : undefined;
}

function allows({ readable, writable }: Facts, writes: boolean, range: Range): boolean {
  return contains(writable, range) || (!writes && contains(readable, range));
}

function learn(facts: Facts, writes: boolean, range: Range): void {
  const kind = writes ? 'writable' : 'readable';
  const before = facts[kind];
  facts[kind] = (before && joined(before, range)) ?? range;
}

/** What to test so that the later accesses of the same kind need no test. */
function reachOf(access: Access, { inBlock, beyond }: Followers, facts: Facts): { range: Range; writes: boolean } {
  const widened = (start: Range, writes: boolean, accesses: Access[]): Range =>
    accesses
      .filter((other) => isStore(other.op.op) === writes && !allows(facts, writes, extentOf(other)))
      .reduce((range, other) => joined(range, extentOf(other)) ?? range, start);
  const store = [access, ...inBlock].find(({ op }) => isStore(op.op));
  const written = store && widened(extentOf(store), true, inBlock);
  // A load beyond the stored bytes may be on a page that is never written.
  const writes = contains(written, extentOf(access));
  return { range: widened(writes ? written! : widened(extentOf(access), false, inBlock), writes, beyond), writes };
}

function checkForNarrow(
  { offset }: Access,
  { inBlock: [access, ...inBlock], beyond }: Followers,
  facts: Facts,
  besideCode: boolean,
): AccessCheck {
  const isNearby = Math.abs(offset) < NEARBY;
  const check = { alignmentMask: 0, probes: [], writes: false, mayBeFar: !(isNearby && facts.isNarrow) };
  facts.isNarrow ||= isNearby;
  if (!check.mayBeFar || besideCode || access?.offset !== offset) return check;
  const { range, writes } = reachOf(access, { inBlock, beyond }, facts);
  learn(facts, writes, range);
  return { ...check, probes: [range.low - offset, range.high - offset], writes };
}

function checkForAccess(access: Access, followers: Followers, facts: Facts, besideCode: boolean): AccessCheck {
  const { offset, op } = access;
  const alignmentMask = isAligned(facts, offset, op.flags) ? 0 : op.flags;
  if (alignmentMask !== 0) facts.aligned = { offset, mask: alignmentMask };

  const stores = isStore(op.op);
  if (allows(facts, stores, extentOf(access))) return { alignmentMask, probes: [], writes: stores };
  if (stores && besideCode) {
    const last = accessSize(op.op) - 1;
    return { alignmentMask, probes: isAligned(facts, offset, last) ? [0] : [0, last], writes: true, besideCode };
  }
  const inBlock = followers.inBlock.filter((other) => !besideCode || !isStore(other.op.op));
  const { range, writes } = reachOf(access, { inBlock, beyond: followers.beyond }, facts);

  // An end that a range already tested contains needs no test, and an aligned unit lies within one page.
  const mask = facts.aligned?.mask ?? 0;
  const unitOf = (at: number): number => (at - (facts.aligned?.offset ?? 0)) & ~mask;
  const ends = unitOf(range.low) === unitOf(range.high) ? [range.low] : [range.low, range.high];
  const probes = ends.filter((end) => !allows(facts, writes, { low: end, high: end })).map((end) => end - offset);
  learn(facts, writes, range);
  return { alignmentMask, probes, writes };
}
