// Gives every fragment its size. The number of sweeps is bounded, so the time is linear in the number of fragments.
import type { Budget } from '../../../../asm/budget.js';
import { SourceError } from '../../../../asm/diagnostics.js';
import type { Evaluator } from './evaluator.js';
import type { Fragment, Sweep } from './fragments.js';
import type { Dialect } from './front-end.js';
import { JumpFragment } from './jumps.js';
import { FAITHFUL_VISITS, MAX_STAGE_SWEEPS, STAGE_SWEEPS } from './limits.js';
import type { Section } from './section.js';

/** The bytes that a short jump can span. */
const SHORT_REACH = 128;

/** A fragment that fails keeps its error and a stand-in size: a later sweep may mend it. */
export function measure(fragment: Fragment, start: number, sweep: Sweep): number {
  try {
    fragment.error = undefined;
    return fragment.measure(start, sweep);
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    fragment.error = error;
    return fragment.size;
  }
}

export function relax(sections: readonly Section[], evaluator: Evaluator, dialect: Dialect, budget: Budget): void {
  const anticipate = dialect.relaxation === 'jumps';
  const sweepAll = (sizeOf: (fragment: Fragment, start: number) => number): Fragment | undefined => {
    evaluator.forget();
    let changed: Fragment | undefined;
    for (const { fragments } of sections) {
      budget.work(fragments.length);
      const first = layOut(fragments, sizeOf);
      changed ??= first;
    }
    return changed;
  };

  if (anticipate) {
    const sweep = { evaluator, anticipate, mayShrink: true };
    sweepAll((fragment, start) =>
      fragment instanceof JumpFragment ? measureAtLeast(fragment, sweep) : measure(fragment, start, sweep),
    );
  }
  let changed: Fragment | undefined;
  const settles = (sweeps: number, sweep: Sweep, between?: () => void): boolean => {
    for (let count = 0; count < sweeps; count++) {
      changed = sweepAll((fragment, start) => measure(fragment, start, sweep));
      if (changed === undefined) return true;
      between?.();
    }
    return false;
  };
  const total = sections.reduce((sum, { fragments }) => sum + fragments.length, 0);
  const faithfulSweeps = Math.max(STAGE_SWEEPS, Math.min(FAITHFUL_VISITS / total, MAX_STAGE_SWEEPS));
  const mayShrink = !anticipate;
  const followChains = (): void => sections.forEach(({ fragments }) => growChains(fragments));
  const hasSettled =
    settles(faithfulSweeps, { evaluator, anticipate, mayShrink }) ||
    settles(STAGE_SWEEPS, { evaluator, anticipate: true, mayShrink }) ||
    settles(faithfulSweeps + STAGE_SWEEPS, { evaluator, anticipate: true, mayShrink: false }, followChains);
  if (!hasSettled) changed!.error = new SourceError('the size of this statement depends on itself, and never settles');
  evaluator.forget();
}

function measureAtLeast(jump: JumpFragment, sweep: Sweep): number {
  try {
    return jump.measureAtLeast(sweep);
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    return jump.size;
  }
}

/** Returns the first fragment whose size changed. */
function layOut(fragments: Fragment[], sizeOf: (fragment: Fragment, start: number) => number): Fragment | undefined {
  let changed: Fragment | undefined;
  let growth = 0;
  for (const fragment of fragments) {
    const before = fragment.size;
    const size = sizeOf(fragment, fragment.position + growth);
    if (size !== before) changed ??= fragment;
    growth += size;
    fragment.size = size;
    fragment.end = fragment.position + growth;
  }
  return changed;
}

/**
 * A jump that grows may push another out of range, and that one a third: a sweep for each would take quadratic time.
 * Only a jump within reach of the one that grew can be affected, so the whole chain is followed here at once.
 */
function growChains(fragments: Fragment[]): void {
  const distances = new Map<JumpFragment, number>();
  const growing: JumpFragment[] = [];
  const note = (jump: JumpFragment, distance: number): void => {
    if (distance >= -SHORT_REACH && distance < SHORT_REACH) return void distances.set(jump, distance);
    distances.delete(jump);
    growing.push(jump);
  };
  for (const jump of fragments) {
    if (jump instanceof JumpFragment && jump.isShort && jump.distance !== undefined) note(jump, jump.distance);
  }
  // In the order of their places; unlike the fragments, no more than 64 of them lie within reach of one another.
  const jumps = fragments.filter((jump) => jump instanceof JumpFragment);
  const indexOf = new Map(jumps.map((jump, index) => [jump, index]));
  for (const grown of growing) {
    const growth = grown.choose(false) - grown.size;
    const middle = indexOf.get(grown)!;
    for (const jump of jumps.slice(Math.max(0, middle - SHORT_REACH / 2), middle + SHORT_REACH / 2 + 1)) {
      const distance = distances.get(jump);
      if (distance === undefined) continue;
      const target = jump.end + jump.distance!;
      if (jump.end < grown.end && grown.end <= target) note(jump, distance + growth);
      else if (target < grown.end && grown.end < jump.end) note(jump, distance - growth);
    }
  }
  const grown = new Set<Fragment>(growing);
  layOut(fragments, (each) => (grown.has(each) ? (each as JumpFragment).choose(false) : each.size));
}
