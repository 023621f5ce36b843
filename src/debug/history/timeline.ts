// A machine's run as something to move about in. A place in it is a count of instructions.

import { HotblockError } from '../../machine/errors.js';
import type { Machine } from '../../machine/machine.js';
import type { RunEnding } from '../../machine/run.js';
import type { HistoryView } from '../views.js';
import { Checkpoints, type Checkpoint } from './checkpoints.js';
import type { Recorder } from './recorder.js';

const MAX_HISTORY_BYTES = 512 << 20;

/** The running time between two checkpoints, and so about the time that a step back takes. */
const CHECKPOINT_MS = 50;
/** Where checkpoints take long, they come less often: the guest runs at least this many times as long. */
const RUN_PER_CHECKPOINT = 4;
/** A seek leaves a checkpoint this many instructions before its goal, since one step back is seldom the last. */
const APPROACH = 4000;

export class Timeline {
  /** Set while the present is the program's end. */
  ending?: RunEnding;
  latest = 0;
  private endsAtLatest = false;
  private readonly checkpoints = new Checkpoints();
  private reached?: Checkpoint;
  private obstacle?: string;
  private msToCheckpoint = CHECKPOINT_MS;

  constructor(
    private readonly machine: Machine,
    private readonly recorder: Recorder,
    private readonly maxBytes = MAX_HISTORY_BYTES,
  ) {
    this.checkpoint();
  }

  get now(): number {
    return this.machine.processor.instructions;
  }

  get earliest(): number {
    return this.checkpoints.first?.instructions ?? this.now;
  }

  get view(): HistoryView {
    const { earliest, now, obstacle, recorder } = this;
    const bytes = this.checkpoints.bytes + recorder.bytes;
    return { earliest, now, latest: Math.max(this.latest, now), outputBytes: recorder.outputBytes, bytes, obstacle };
  }

  /**
   * Runs towards a count, and returns early at a checkpoint, at the end of the recording, at the program's end, or if the
   * machine is stopped. Call `adoptCheckpoint` before going on.
   */
  async advance(goal: number): Promise<void> {
    const { machine, recorder, now, latest } = this;
    const next = this.checkpoints.after(now);
    // An instruction that faults is not counted, but has been recorded.
    const recordedEnd = latest + Number(this.endsAtLatest);
    const limit = Math.min(goal, next?.instructions ?? Infinity, now < recordedEnd ? recordedEnd : Infinity);
    const start = Date.now();
    const stride = {
      settles: limit !== next?.instructions,
      restAt: start + this.msToCheckpoint,
      onWait: () => recorder.noteWait(),
    };
    recorder.enter(now < recordedEnd ? 'replay' : 'live');
    const result = await machine.run({ instructions: limit - now, stride }).finally(() => {
      recorder.enter('outside');
      this.latest = Math.max(latest, this.now);
      this.msToCheckpoint -= Date.now() - start;
    });

    if (result.status !== 'stopped') {
      this.ending = result;
      this.endsAtLatest = true;
    } else if (next?.instructions === this.now) {
      this.reached = next;
    } else if (result.reason === 'step' && this.msToCheckpoint <= 0) {
      this.checkpoint();
    }
  }

  /** After a hook's stop: lets a call that waits have its result. */
  async settle(): Promise<void> {
    if (!this.reached) await this.advance(this.now);
  }

  /** Takes on the state of a checkpoint that the replay has come to. Returns whether that was an edit. */
  adoptCheckpoint(): boolean {
    const { reached } = this;
    if (reached) this.restore(reached);
    return reached?.isEdit ?? false;
  }

  checkpointBefore(instructions: number): number {
    return this.checkpoints.atOrBefore(instructions - 1)?.instructions ?? 0;
  }

  /** Goes as near to the count as the history and the program's end allow, unless `isCancelled` says otherwise. */
  async seek(instructions: number, isCancelled: () => boolean): Promise<void> {
    const goal = Math.max(instructions, this.earliest);
    const from = this.checkpoints.atOrBefore(goal);
    if (from && (goal <= this.now || from.instructions > this.now)) this.restore(from);
    const runTo = async (count: number): Promise<void> => {
      while (this.now < count && !this.ending && !isCancelled()) {
        await this.advance(count);
        this.adoptCheckpoint();
      }
    };
    if (goal - this.now > 2 * APPROACH) {
      await runTo(goal - APPROACH);
      if (this.now === goal - APPROACH && !this.ending) this.checkpoint();
    }
    await runTo(goal);
  }

  /** Makes a change part of the history, in place of the future. If `change` throws, it must have changed nothing. */
  edit(change: () => void): void {
    change();
    this.latest = this.now;
    this.endsAtLatest = false;
    this.recorder.dropFuture();
    this.checkpoints.dropFrom(this.now);
    if (!this.checkpoint(true)) this.forgetAll();
  }

  private restore({ snapshot, mark }: Checkpoint): void {
    this.recorder.enter('snapshot');
    try {
      mark.restore();
      this.machine.restore(snapshot);
      // Once more, as a system's `restore` may end a sleep.
      mark.restore();
    } finally {
      this.recorder.enter('outside');
    }
    this.machine.rearmHooks();
    this.ending = this.obstacle = this.reached = undefined;
    this.msToCheckpoint = CHECKPOINT_MS;
  }

  /** Returns whether there is one. */
  private checkpoint(isEdit = false): boolean {
    const { recorder, checkpoints, now, maxBytes } = this;
    if (checkpoints.atOrBefore(now)?.instructions === now) return true;
    const start = Date.now();
    recorder.enter('snapshot');
    try {
      checkpoints.add({ instructions: now, snapshot: this.machine.snapshot(), mark: recorder.mark(), isEdit });
      this.obstacle = undefined;
    } catch (error) {
      if (!(error instanceof HotblockError && error.kind === 'cannot-snapshot')) throw error;
      this.obstacle = error.message;
    } finally {
      recorder.enter('outside');
    }
    checkpoints.fit(
      now,
      () => maxBytes - recorder.bytes,
      () => recorder.bytes > maxBytes / 2,
    );
    if (this.obstacle && recorder.bytes > maxBytes && now === this.latest) this.forgetAll();
    this.msToCheckpoint = Math.max(CHECKPOINT_MS, RUN_PER_CHECKPOINT * (Date.now() - start));
    return this.obstacle === undefined;
  }

  private forgetAll(): void {
    this.checkpoints.dropFrom(0);
    this.recorder.mark().dropPast();
  }
}
