import { Op, isBranch } from '../../assembly/ir/ops.js';
import {
  BLOCK_FALLBACKS,
  BLOCK_PC,
  BLOCK_SLOW_FLOATS,
  BLOCK_STORES_BESIDE_CODE,
  PAGE_MAP,
  PAGE_SHIFT,
  Page,
} from '../../assembly/layout.js';
import type { Core } from './core.js';
import { contextOf, pcOf, readBlock, readEdges, type Block, type Key } from './ir.js';
import { HABIT_SHARE } from './tunables.js';

/** What a block does so often that its translation must do it too, and not leave it to the interpreter. */
export enum Habit {
  SlowFloats = 1,
  StoresBesideCode = 2,
  Fallbacks = 4,
}

/** How a block has behaved. It is stored with a translation, as a later run does not interpret the block again. */
export interface Behaviour {
  executions: number;
  /** Where its indirect jump went, most frequent first. */
  targets: Key[];
  /** Habit flags. */
  habits: number;
}

export interface ProfiledBlock extends Behaviour {
  block: Block;
  address: number;
}

/** A view of what the interpreter has seen, taken between two slices. */
export class Profile {
  private readonly blocks = new Map<Key, ProfiledBlock | undefined>();

  constructor(
    private readonly core: Core,
    private readonly earlier: ReadonlyMap<Key, Behaviour>,
    /** Takes every block that can be decoded as having run once. */
    readonly speculative: boolean,
  ) {}

  /** Undefined for a block that has never run. */
  get(key: Key): ProfiledBlock | undefined {
    if (!this.blocks.has(key)) this.blocks.set(key, this.read(key));
    return this.blocks.get(key);
  }

  /** A number that changes when a region would treat the block differently: it grows with what is known. */
  fingerprint({ block, targets, habits }: ProfiledBlock): number {
    const successors = directSuccessors(block).filter((key) => this.get(key));
    return 8 * (successors.length + targets.length) + habits;
  }

  private read(key: Key): ProfiledBlock | undefined {
    const earlier = this.earlier.get(key);
    const address = this.core.exports.blockAt(pcOf(key), contextOf(key), this.speculative || earlier !== undefined);
    if (address === 0) return undefined;
    const counted = this.core.exports.executionsOf(address);
    const executions = this.speculative ? 1 : counted + (earlier?.executions ?? 0);
    if (executions === 0) return undefined;

    const block = readBlock(this.core, address);
    const edges = [...readEdges(this.core, address, block)].sort((a, b) => b[1] - a[1]);
    const targets = new Set([...(earlier?.targets ?? []), ...edges.map(([target]) => target)]);
    const habits = this.readHabits(address, executions) | (earlier?.habits ?? 0);
    return { block, address, executions, targets: [...targets], habits };
  }

  private readHabits(address: number, executions: number): number {
    const { core } = this;
    // Without a profile, code that could be written is taken to have its variables beside it, and any number to be large.
    if (this.speculative) {
      const flags = core.bytes[PAGE_MAP + (core.word(address + BLOCK_PC) >>> PAGE_SHIFT)];
      return Habit.Fallbacks | (flags & Page.Write ? Habit.StoresBesideCode : 0);
    }
    const ifOften = (counter: number, habit: Habit): number =>
      core.word(address + counter) > executions * HABIT_SHARE + 1 ? habit : 0;
    return (
      ifOften(BLOCK_FALLBACKS, Habit.Fallbacks) |
      ifOften(BLOCK_SLOW_FLOATS, Habit.SlowFloats) |
      ifOften(BLOCK_STORES_BESIDE_CODE, Habit.StoresBesideCode)
    );
  }
}

/** Where control goes on within the same guest function, when that is written in the code. */
export function directSuccessors({ ops, end }: Block): Key[] {
  const { op, sources, immediate } = ops[end];
  if (op === Op.Jump) return [immediate];
  if (isBranch(op)) return [ops[end + 1].immediate, ops[end + 2].immediate];
  if (op === Op.Call || op === Op.CallIndirect) return [ops[end + 1].immediate];
  const [pc, context] = sources;
  if (op === Op.Service && typeof pc === 'bigint' && typeof context === 'bigint')
    return [Number((context << 32n) | pc)];
  return [];
}
