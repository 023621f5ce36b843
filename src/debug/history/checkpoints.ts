import type { Snapshot } from '../../machine/snapshots/snapshot.js';
import { partitionPoint } from '../../os/partition-point.js';
import type { Mark } from './tape.js';

const MAX_CHECKPOINTS = 200;
/** A guess at the registers and the system's state, which keeps even empty snapshots within the limit. */
const STATE_BYTES = 16 << 10;

export interface Checkpoint {
  readonly instructions: number;
  readonly snapshot: Snapshot;
  readonly mark: Mark;
  /** No replay leads to this state, so it can go only with all that is before it. */
  readonly isEdit: boolean;
}

/** The states from which a replay can start: many near the present, and ever fewer away from it. */
export class Checkpoints {
  private readonly all: Checkpoint[] = [];
  /** What each adds to the one before it. */
  private readonly weights = new WeakMap<Checkpoint, number>();

  get first(): Checkpoint | undefined {
    return this.all[0];
  }

  get bytes(): number {
    return this.all.reduce((sum, checkpoint) => sum + this.weights.get(checkpoint)!, 0);
  }

  atOrBefore(instructions: number): Checkpoint | undefined {
    return this.all[this.indexAfter(instructions) - 1];
  }

  after(instructions: number): Checkpoint | undefined {
    return this.all[this.indexAfter(instructions)];
  }

  add(checkpoint: Checkpoint): void {
    const index = this.indexAfter(checkpoint.instructions);
    this.all.splice(index, 0, checkpoint);
    this.weigh(index);
    this.weigh(index + 1);
  }

  dropFrom(instructions: number): void {
    this.all.length = this.indexAfter(instructions - 1);
  }

  /** Keeps the last that is not after `now`, however large. `room` changes as the start of the recording is dropped. */
  fit(now: number, room: () => number, recordingIsLarge: () => boolean): void {
    while (this.all.length > MAX_CHECKPOINTS || this.bytes > room()) {
      const current = this.indexAfter(now) - 1;
      const spare = this.leastNeeded(now, current);
      const dropsFirst = current > 0 && (spare === undefined || recordingIsLarge());
      const index = dropsFirst ? 0 : spare;
      if (index === undefined) return;
      this.all.splice(index, 1);
      this.weigh(index);
      if (dropsFirst) this.all[0].mark.dropPast();
    }
  }

  /** The one that leaves the smallest gap for its distance from the present. */
  private leastNeeded(now: number, current: number): number | undefined {
    const { all } = this;
    let best: { index: number; cost: number } | undefined;
    for (let index = 1; index < all.length; index++) {
      if (index === current || all[index].isEdit) continue;
      const { instructions } = all[index];
      const gap = (all[index + 1]?.instructions ?? instructions) - all[index - 1].instructions;
      const cost = gap / Math.abs(instructions - now);
      if (!best || cost < best.cost) best = { index, cost };
    }
    return best?.index;
  }

  private weigh(index: number): void {
    const checkpoint = this.all.at(index);
    if (checkpoint)
      this.weights.set(checkpoint, STATE_BYTES + checkpoint.snapshot.bytesBeyond(this.all[index - 1]?.snapshot));
  }

  private indexAfter(instructions: number): number {
    return partitionPoint(this.all, (checkpoint) => checkpoint.instructions <= instructions);
  }
}
