// Decides which loads and stores test their page. Accesses near one base share a test, made at the first of them,
// and what one block has tested serves the blocks after it. A test that fails early costs nothing but speed:
// the interpreter takes over at that op, and tests each access by itself.

import { Op, accessSize, isStore } from '../../../assembly/ir/ops.js';
import { PAGE_SIZE, WINDOW } from '../../../assembly/layout.js';
import { isOn } from '../passes.js';
import { Habit } from '../profile.js';
import { Ending } from '../region.js';
import { ZERO, forgetResult, traceAddresses, type Access, type Values } from './addresses.js';
import { callsFallbacks } from './fallbacks.js';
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

interface Knowledge {
  values: Values;
  facts: Map<number, Facts>;
}

/**
 * Two offsets within this differ by less than WINDOW, so an Op.Narrow that passes for one cannot trap for the other.
 * That takes a guest with 64-bit addresses to map nothing in the last 2 * WINDOW bytes below 2^32.
 */
const NEARBY = WINDOW / 2;

/** Gives, for each node, the checks by op index. */
export function planAccessChecks(graph: FlowGraph): Map<number, AccessCheck>[] {
  const shares = isOn('shared-checks');
  let bases = ZERO;
  const plans: Map<number, AccessCheck>[] = [];
  const after: Knowledge[] = [];
  for (const node of graph.order) {
    const known = knowledgeAt(graph, node, after);
    const besideCode = (graph.region[node].habits & Habit.StoresBesideCode) !== 0;
    const accesses = traceAddresses(graph.region[node].block.ops, known.values, () => ++bases);
    plans[node] = new Map();
    accesses.forEach((access, at) => {
      const facts = shares ? { ...known.facts.get(access.base) } : {};
      known.facts.set(access.base, facts);
      const later = accesses.filter(
        ({ base, op }, index) => shares && index > at && base === access.base && op.op !== Op.Narrow,
      );
      const check = access.op.op === Op.Narrow ? checkForNarrow : checkForAccess;
      plans[node].set(access.index, check(access, later, facts, besideCode));
    });
    after[node] = graph.region[node].ending === Ending.Call || callsFallbacks(graph.region[node]) ? nothing() : known;
  }
  return plans;
}

function nothing(): Knowledge {
  return { values: new Map(), facts: new Map() };
}

function knowledgeAt(graph: FlowGraph, node: number, after: Knowledge[]): Knowledge {
  const [first, ...others] = graph.forwardPredecessors(node).map((previous) => after[previous]);
  const loop = [...(graph.loops.get(node) ?? [])];
  if (!first || loop.some((member) => graph.callsOut(member))) return nothing();

  const known = { values: new Map(first.values), facts: new Map(first.facts) };
  for (const other of others) keepCommon(known, other);
  for (const member of loop) for (const op of graph.region[member].block.ops) forgetResult(known.values, op);
  return known;
}

function keepCommon({ values, facts }: Knowledge, other: Knowledge): void {
  for (const [variable, { base, offset }] of values) {
    const theirs = other.values.get(variable);
    if (theirs?.base !== base || theirs.offset !== offset) values.delete(variable);
  }
  for (const [base, ours] of facts) {
    const theirs = other.facts.get(base) ?? {};
    const aligned =
      ours.aligned && isAligned(theirs, ours.aligned.offset, ours.aligned.mask) ? ours.aligned : undefined;
    facts.set(base, {
      aligned,
      isNarrow: ours.isNarrow && theirs.isNarrow,
      readable: overlap(ours.readable, theirs.readable),
      writable: overlap(ours.writable, theirs.writable),
    });
  }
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
function reachOf(access: Access, later: Access[], facts: Facts): { range: Range; writes: boolean } {
  const gather = (first: Access): Range => {
    const writes = isStore(first.op.op);
    const others = later.filter((other) => isStore(other.op.op) === writes && !allows(facts, writes, extentOf(other)));
    return others.reduce((range, other) => joined(range, extentOf(other)) ?? range, extentOf(first));
  };
  const store = [access, ...later].find(({ op }) => isStore(op.op));
  const written = store && gather(store);
  // A load beyond the stored bytes may be on a page that is never written.
  const writes = contains(written, extentOf(access));
  return { range: writes ? written! : gather(access), writes };
}

/** `later` has the loads and stores from the same base. */
function checkForNarrow(
  { offset }: Access,
  [access, ...later]: Access[],
  facts: Facts,
  besideCode: boolean,
): AccessCheck {
  const isNearby = Math.abs(offset) < NEARBY;
  const check = { alignmentMask: 0, probes: [], writes: false, mayBeFar: !(isNearby && facts.isNarrow) };
  facts.isNarrow ||= isNearby;
  if (!check.mayBeFar || besideCode || access?.offset !== offset) return check;
  const { range, writes } = reachOf(access, later, facts);
  learn(facts, writes, range);
  return { ...check, probes: [range.low - offset, range.high - offset], writes };
}

function checkForAccess(access: Access, later: Access[], facts: Facts, besideCode: boolean): AccessCheck {
  const { offset, op } = access;
  const alignmentMask = isAligned(facts, offset, op.flags) ? 0 : op.flags;
  if (alignmentMask !== 0) facts.aligned = { offset, mask: alignmentMask };

  const stores = isStore(op.op);
  if (allows(facts, stores, extentOf(access))) return { alignmentMask, probes: [], writes: stores };
  if (stores && besideCode) {
    const last = accessSize(op.op) - 1;
    return { alignmentMask, probes: isAligned(facts, offset, last) ? [0] : [0, last], writes: true, besideCode };
  }
  const { range, writes } = reachOf(access, besideCode ? later.filter((other) => !isStore(other.op.op)) : later, facts);

  // An end that a range already tested contains needs no test, and an aligned unit lies within one page.
  const mask = facts.aligned?.mask ?? 0;
  const unitOf = (at: number): number => (at - (facts.aligned?.offset ?? 0)) & ~mask;
  const ends = unitOf(range.low) === unitOf(range.high) ? [range.low] : [range.low, range.high];
  const probes = ends.filter((end) => !allows(facts, writes, { low: end, high: end })).map((end) => end - offset);
  learn(facts, writes, range);
  return { alignmentMask, probes, writes };
}
