import { Op, isBranch } from '../../assembly/ir/ops.js';
import { BLOCK_SLOW_FLOATS } from '../../assembly/layout.js';
import type { Core } from './core.js';
import { contextOf, pcOf, readBlock, readEdges, type Block, type Key } from './ir.js';
import { SLOW_FLOAT_SHARE } from './tunables.js';

/** How a block has behaved. It is stored with a translation, as a later run does not interpret the block again. */
export interface Behaviour {
  executions: number;
  /** Where its indirect jump went, most frequent first. */
  targets: Key[];
  slowFloats: boolean;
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
  fingerprint({ block, targets, slowFloats }: ProfiledBlock): number {
    const successors = directSuccessors(block).filter((key) => this.get(key));
    return 2 * (successors.length + targets.length) + Number(slowFloats);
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
    const slowFloats = this.core.word(address + BLOCK_SLOW_FLOATS) > executions * SLOW_FLOAT_SHARE + 1;
    return {
      block,
      address,
      executions,
      targets: [...targets],
      slowFloats: slowFloats || earlier?.slowFloats === true,
    };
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
