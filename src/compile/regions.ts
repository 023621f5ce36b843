// Cuts the code that was found into regions: one for each function, and one for each loop. A slice ends at a loop's head,
// and the next goes on in that loop's own region, and then in those of the loops around it.

import { Op } from '../../assembly/ir/ops.js';
import type { Core } from '../jit/core.js';
import type { Key } from '../jit/ir.js';
import { Habit, Profile, directSuccessors, type ProfiledBlock } from '../jit/profile.js';
import { Ending, formRegion, sizeOfRegion, type Region } from '../jit/region.js';
import { MAX_INLINED_OPS } from '../jit/tunables.js';
import type { FoundBlock, FoundCode } from './discovery.js';
import type { CodeHints } from './target.js';
import {
  MAX_COPIED_LOOP_OPS,
  MAX_FUNCTION_BLOCKS,
  MAX_REGION_BLOCKS,
  MAX_TINY_OPS,
  MAX_TRANSLATED_OPS,
} from './tunables.js';
import { guessWeights } from './weights.js';

interface GuestFunction {
  weights: Map<Key, number>;
  /** By their heads. */
  loops: Map<Key, Set<Key>>;
  size: number;
}

/** Shows the region former only the blocks that it may take. */
class GuessedProfile extends Profile {
  constructor(
    core: Core,
    private readonly lookUp: (key: Key) => ProfiledBlock | undefined,
    staysSmall: boolean,
  ) {
    super(core, new Map(), staysSmall);
  }

  override get(key: Key): ProfiledBlock | undefined {
    return this.lookUp(key);
  }
}

export function formRegions(core: Core, code: FoundCode, hints: CodeHints): Region[] {
  return new Planner(core, code, hints.storesBesideCode ? Habit.StoresBesideCode : 0).plan();
}

function successorsOf({ block, targets }: FoundBlock): Key[] {
  return block.ops[block.end].op === Op.JumpIndirect ? targets : directSuccessors(block);
}

function calleeOf({ block, targets }: FoundBlock): Key | undefined {
  const { op, immediate } = block.ops[block.end];
  return op === Op.Call ? immediate : op === Op.CallIndirect ? targets[0] : undefined;
}

class Planner {
  private readonly functions = new Map<Key, GuestFunction>();
  private readonly regions = new Map<Key, Region>();
  private room = MAX_TRANSLATED_OPS;

  constructor(
    private readonly core: Core,
    private readonly code: FoundCode,
    private readonly habits: number,
  ) {}

  plan(): Region[] {
    for (const entry of this.code.entries) {
      if (this.room <= 0) break;
      this.addFunction(entry, this.functionAt(entry));
    }
    return [...this.regions.values()];
  }

  /** A small loop is also part of the regions around it. A large one is not, and is reached by a tail call. */
  private addFunction(entry: Key, owner: GuestFunction): void {
    const sizeOf = (body: Set<Key>): number =>
      [...body].reduce((ops, key) => ops + this.code.blocks.get(key)!.block.size, 0);
    const large = [...owner.loops].filter(([, body]) => sizeOf(body) > MAX_COPIED_LOOP_OPS);
    const parts = new Map([...owner.weights.keys()].map((key) => [key, entry]));
    for (const [head, body] of large) for (const key of body) parts.set(key, head);

    const starts = new Set([entry, ...large.map(([head]) => head)]);
    const heads = new Set(starts);
    for (const start of starts) {
      // Any other start is one that a part lacks room for, or that another part leads to.
      const isFree = (key: Key): boolean => key === start || heads.has(start) || !starts.has(key);
      const has = (key: Key): boolean => parts.get(key) === parts.get(start) && isFree(key);
      const staysSmall = !heads.has(start) && !owner.loops.has(start);
      for (const key of this.add(start, owner, { has }, staysSmall)) starts.add(key);
    }
    for (const [head, body] of owner.loops) this.add(head, owner, body);
  }

  /** Forms a region of the blocks in `scope`, unless the entry has one. Gives the owner's blocks that it leaves for. */
  private add(entry: Key, owner: GuestFunction, scope: Pick<Set<Key>, 'has'>, staysSmall = false): Key[] {
    if (this.regions.has(entry) || this.room <= 0) return [];
    const copied = new Map<Key, number>();
    const shown = new Set<Key>();
    const lookUp = (key: Key): ProfiledBlock | undefined => {
      const executions = scope.has(key) ? owner.weights.get(key) : copied.get(key);
      if (executions === undefined || (shown.size === MAX_REGION_BLOCKS && !shown.has(key))) return undefined;
      shown.add(key);
      const found = this.code.blocks.get(key)!;
      const callee = calleeOf(found);
      if (callee !== undefined && this.code.entries.has(callee) && !copied.has(callee) && !owner.weights.has(callee)) {
        const { size, weights } = this.functionAt(callee);
        const isHot = copied.has(key) || [...owner.loops.values()].some((body) => body.has(key));
        if (size <= (isHot ? MAX_INLINED_OPS : MAX_TINY_OPS)) weights.forEach((weight, at) => copied.set(at, weight));
      }
      const { block, address, targets } = found;
      return { block, address, targets, executions, habits: this.habits };
    };
    const region = formRegion(new GuessedProfile(this.core, lookUp, staysSmall), entry);
    guessWeights(region);
    this.regions.set(entry, region);
    this.room -= sizeOfRegion(region);
    const exits = region.flatMap(({ successors }) => successors).filter(({ node }) => node === undefined);
    // No region will grow, so there is nothing to report.
    for (const exit of exits) exit.cold = false;
    return exits.map(({ key }) => key).filter((key) => owner.weights.has(key));
  }

  /** The blocks that the entry reaches, short of other functions. */
  private functionAt(entry: Key): GuestFunction {
    const known = this.functions.get(entry);
    if (known) return known;
    const { blocks, entries } = this.code;
    const indices = new Map([[entry, 0]]);
    const outline: Region = [];
    for (const key of indices.keys()) {
      const found = blocks.get(key)!;
      const successors = successorsOf(found).map((next) => {
        const isNew = blocks.has(next) && !indices.has(next) && !entries.has(next);
        if (isNew && indices.size < MAX_FUNCTION_BLOCKS) indices.set(next, indices.size);
        return { key: next, node: indices.get(next), cold: false };
      });
      outline.push({ block: found.block, weight: 0, habits: 0, ending: Ending.Jump, successors });
    }
    const keyAt = (index: number): Key => outline[index].block.key;
    const { loops } = guessWeights(outline);
    const analysed = {
      weights: new Map(outline.map(({ block, weight }) => [block.key, weight])),
      loops: new Map([...loops].map(([head, body]) => [keyAt(head), new Set([...body].map(keyAt))])),
      size: outline.reduce((ops, { block }) => ops + block.size - (block.ops.length - block.end - 1), 0),
    };
    this.functions.set(entry, analysed);
    return analysed;
  }
}
