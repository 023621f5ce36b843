// Decides which loads and stores test their page. Accesses near one base share a test, made at the first of them,
// and what one block has tested serves the blocks after it. A test that fails early costs nothing but speed:
// the interpreter takes over at that op, and tests each access by itself.

import { Op, accessSize, isStore } from '../../../assembly/ir/ops.js';
import { PAGE_SIZE, WINDOW } from '../../../assembly/layout.js';
import { Habit } from '../profile.js';
import { Ending } from '../region.js';
import { ZERO, forgetResult, traceAddresses, type Access, type Values } from './addresses.js';
import { callsFallbacks } from './fallbacks.js';
import type { FlowGraph } from './flow-graph.js';

export interface AccessCheck {
  /** Bits of the op's address that must be clear. */
  alignmentMask: number;
  /** Offsets from the op's address whose pages must allow its kind of access. An Op.Narrow has one if it must test. */
  probes: number[];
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
  /** The base has 64 bits, and with some offset NEARBY it is below 2^31. */
  isNarrow?: boolean;
}

interface Knowledge {
  values: Values;
  facts: Map<number, Facts>;
}

/** Two offsets within this differ by less than WINDOW, so an Op.Narrow that passes for one cannot trap for the other. */
const NEARBY = WINDOW / 2;

/** Gives, for each node, the checks by op index. */
export function planAccessChecks(graph: FlowGraph): Map<number, AccessCheck>[] {
  let bases = ZERO;
  const plans: Map<number, AccessCheck>[] = [];
  const after: Knowledge[] = [];
  for (const node of graph.order) {
    const known = knowledgeAt(graph, node, after);
    const besideCode = (graph.region[node].habits & Habit.StoresBesideCode) !== 0;
    const accesses = traceAddresses(graph.region[node].block.ops, known.values, () => ++bases);
    plans[node] = new Map(
      accesses.map((access, at) => [access.index, checkFor(access, accesses.slice(at + 1), known, besideCode)]),
    );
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

function checkFor(access: Access, later: Access[], known: Knowledge, besideCode: boolean): AccessCheck {
  const { base, offset, op } = access;
  const facts = { ...known.facts.get(base) };
  known.facts.set(base, facts);

  if (op.op === Op.Narrow) {
    const isNearby = Math.abs(offset) < NEARBY;
    const probes = isNearby && facts.isNarrow ? [] : [0];
    facts.isNarrow ||= isNearby;
    return { alignmentMask: 0, probes };
  }

  const alignmentMask = isAligned(facts, offset, op.flags) ? 0 : op.flags;
  if (alignmentMask !== 0) facts.aligned = { offset, mask: alignmentMask };

  const stores = isStore(op.op);
  const isAllowed = (range: Range): boolean =>
    contains(facts.writable, range) || (!stores && contains(facts.readable, range));
  let range = extentOf(access);
  if (isAllowed(range)) return { alignmentMask, probes: [] };
  if (stores && besideCode) {
    const last = range.high - offset;
    return { alignmentMask, probes: isAligned(facts, offset, last) ? [0] : [0, last], besideCode };
  }
  for (const other of later) {
    if (other.base !== base || other.op.op === Op.Narrow) continue;
    if (isStore(other.op.op) !== stores || isAllowed(extentOf(other))) continue;
    range = joined(range, extentOf(other)) ?? range;
  }

  // An end that a range already tested contains needs no test, and an aligned unit lies within one page.
  const kind = stores ? 'writable' : 'readable';
  const mask = facts.aligned?.mask ?? 0;
  const unitOf = (at: number): number => (at - (facts.aligned?.offset ?? 0)) & ~mask;
  const ends = unitOf(range.low) === unitOf(range.high) ? [range.low] : [range.low, range.high];
  const probes = ends.filter((end) => !isAllowed({ low: end, high: end })).map((end) => end - offset);
  const before = facts[kind];
  facts[kind] = (before && joined(before, range)) ?? range;
  return { alignmentMask, probes };
}
