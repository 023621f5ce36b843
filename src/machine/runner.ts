// Runs a guest in slices. Between them come traps, devices, limits, translation and the event loop.

import { Exit, FIRST_HOOK_EVENT, Trap } from '../../assembly/layout.js';
import { keyOf } from '../jit/ir.js';
import type { Translator } from '../jit/translator.js';
import { Blocked, GuestFault, LimitReached } from './errors.js';
import { MAX_TIMER_MS, turnEventLoop } from './event-loop.js';
import type { System } from './guest.js';
import type { Hooks } from './hooks.js';
import type { Processor } from './processor.js';
import type { StopReason } from './run.js';

/** In instructions. The shortest must exceed what a region can run between two looks at its budget. */
const SHORTEST_SLICE = 1 << 18;
const LONGEST_SLICE = 1 << 23;

/** A slice grows until it takes this long. Output is written, and limits are checked, at least so often. */
const SLICE_MS = 4;
const EVENT_LOOP_MS = 20;
const HOOKS_PER_CLOCK_READING = 64;

export interface RunnerParts {
  processor: Processor;
  system: System;
  translator: Translator;
  flushOutput(): void;
}

/** Looks at the guest before some of its instructions. */
export interface Sampler {
  /** The count at which to call `sample`. */
  readonly next: number;
  sample(processor: Processor, system: System): void;
}

/** How a debugger runs the guest: the end of its instructions is then a step, and not a limit. */
export interface Stride {
  /** The step also includes what comes before the next instruction: the end of a wait, a signal, an interrupt. */
  settles: boolean;
  /** A `Date.now()` time, after which one more instruction ends the step early. */
  restAt: number;
  /** Called each time that the guest cannot go on. */
  onWait(): void;
}

export interface RunBounds {
  /** The count at which to stop. */
  instructions: number;
  /** Reaching that count is what was asked for, and not a limit. */
  isStep: boolean;
  /** A `Date.now()` time. */
  deadline: number;
  /** For the message. */
  timeMs: number;
  signal?: AbortSignal;
  sampler?: Sampler;
  stride?: Stride;
}

export class Runner {
  private slice = SHORTEST_SLICE;
  private sliceStart = 0;
  private installations = 0;
  private isStopping = false;
  /** Ends the wait in progress. */
  private wake?: () => void;
  private hookCalls = 0;
  /** Across runs: one run after another never lets the event loop turn, however short each is. */
  private lastPause = Date.now();

  constructor(
    private readonly parts: RunnerParts,
    private readonly hooks: Hooks,
  ) {
    const { processor, system, translator } = parts;
    // One service, or one access to a device, can take as long as a million instructions.
    const stopIfLate = (): void => {
      if (Date.now() - this.sliceStart > SLICE_MS) processor.stop();
    };
    processor.host = {
      serve: (kind, address) => {
        if (kind >= FIRST_HOOK_EVENT) {
          hooks.serve(kind - FIRST_HOOK_EVENT, address);
          // The clock takes longer to read than most hooks do to run.
          if (++this.hookCalls % HOOKS_PER_CLOCK_READING === 0) stopIfLate();
          return;
        }
        if (!hooks.answersCall(kind, address)) system.serve(kind, address);
        if (system.exitCode !== undefined) processor.stop();
        else stopIfLate();
      },
      deviceUsed: stopIfLate,
      blockDropped: (key) => translator.blockDropped(key),
    };
  }

  stop(): void {
    this.isStopping = true;
    this.parts.processor.stop();
    this.wake?.();
  }

  /** Returns why it stopped, or nothing if the guest has exited. Throws GuestFault, LimitReached, or an abort's reason. */
  async run(bounds: RunBounds): Promise<StopReason | undefined> {
    const { processor, system, translator, flushOutput } = this.parts;
    this.isStopping = false;
    if (translator.hasRunBefore) await translator.advance(processor.interpreted, processor.instructions);
    await this.pauseIfDue(Date.now());
    let lastUpkeep = { time: Date.now(), instructions: processor.instructions };
    while (system.exitCode === undefined) {
      const reason = this.reasonToStop(bounds);
      const settles = reason === 'step' && bounds.stride?.settles;
      if (reason && !settles) return reason;
      if (!settles) this.checkBounds(bounds);
      try {
        if (settles) return (system.advance(), system.exitCode === undefined ? reason : undefined);
        const exit = this.runSlice(bounds);
        if (exit === Exit.Untranslated) await translator.translateNow(keyOf(processor.pc, processor.context));
      } catch (error) {
        if (!(error instanceof Blocked)) throw error;
        flushOutput();
        bounds.stride?.onWait();
        if (!this.isStopping) await this.wait(error.until, bounds);
      }

      // Traps and interrupts can end slices far more often than the rest of this is worth doing.
      const now = Date.now();
      const ran = processor.instructions - lastUpkeep.instructions;
      if (now - lastUpkeep.time < SLICE_MS && ran < SHORTEST_SLICE / 2 && !translator.isEager) continue;
      flushOutput();
      if (system.exitCode !== undefined) break;
      await translator.advance(processor.interpreted, processor.instructions);
      this.resizeSlice(now - lastUpkeep.time);
      if (bounds.stride && now >= bounds.stride.restAt) {
        bounds.instructions = Math.min(bounds.instructions, processor.instructions + 1);
      }
      await this.pauseIfDue(now);
      lastUpkeep = { time: Date.now(), instructions: processor.instructions };
    }
    return undefined;
  }

  private async pauseIfDue(now: number): Promise<void> {
    if (now - this.lastPause < EVENT_LOOP_MS) return;
    await turnEventLoop();
    this.lastPause = Date.now();
  }

  private reasonToStop({ instructions, isStep }: RunBounds): StopReason | undefined {
    const isAtLimit = this.parts.processor.instructions >= instructions;
    if (this.hooks.hasReachedGoal || ((isAtLimit || this.isStopping) && this.hooks.isAtGoal)) return 'until';
    return this.isStopping ? 'stop' : isStep && isAtLimit ? 'step' : undefined;
  }

  private checkBounds({ instructions, deadline, timeMs, signal }: RunBounds): void {
    signal?.throwIfAborted();
    if (this.parts.processor.instructions >= instructions) {
      throw new LimitReached('instructions', `the program reached its limit of ${instructions} instructions`);
    }
    this.sliceStart = Date.now();
    if (this.sliceStart > deadline) throw new LimitReached('timeMs', `the program ran past its limit of ${timeMs} ms`);
  }

  private runSlice({ instructions: limit, sampler }: RunBounds): Exit {
    const { processor, system, translator } = this.parts;
    system.advance();
    if (sampler && processor.instructions >= sampler.next) sampler.sample(processor, system);
    const untilStop = Math.min(limit, system.nextEvent, sampler?.next ?? Infinity) - processor.instructions;
    this.hooks.apply();
    let exit: Exit;
    try {
      exit = processor.runSlice(Math.min(untilStop, this.slice), untilStop <= this.slice);
    } catch (error) {
      this.hooks.noteRetry();
      this.offerToHooks(error);
      return Exit.Host;
    }
    if (exit === Exit.Trap || exit === Exit.ArenaFull) this.hooks.noteRetry();
    if (exit === Exit.ArenaFull) translator.dropAllBlocks();
    if (exit === Exit.Trap) this.trap(...processor.event);
    return exit;
  }

  private trap(kind: number, address: number): void {
    const { processor, system } = this.parts;
    if (kind === Trap.MemoryLimit) throw processor.memory.limitReached();
    const cause = this.hooks.hasFaultHooks ? system.describeTrap?.(kind, address) : undefined;
    if (cause && (this.hooks.resumesFrom(cause) || this.isStopping)) return;
    try {
      system.trap(kind, address);
    } catch (error) {
      if (cause) throw error;
      this.offerToHooks(error);
    }
  }

  /** Throws the error, unless it is a fault that a hook resumes from or stops at. */
  private offerToHooks(error: unknown): void {
    const isOffered = error instanceof GuestFault && this.hooks.hasFaultHooks;
    if (!isOffered || !(this.hooks.resumesFrom(error) || this.isStopping)) throw error;
  }

  /** V8 swaps a function for its optimised form only when it is next called, so new code gets short slices. */
  private resizeSlice(elapsedMs: number): void {
    const { installations } = this.parts.translator;
    if (installations !== this.installations) this.slice = SHORTEST_SLICE;
    else if (elapsedMs < SLICE_MS / 2) this.slice = Math.min(this.slice + (this.slice >> 2), LONGEST_SLICE);
    else if (elapsedMs > 2 * SLICE_MS) this.slice = Math.max(this.slice >> 1, SHORTEST_SLICE);
    this.installations = installations;
  }

  private async wait(event: Promise<unknown>, { deadline, signal }: RunBounds): Promise<void> {
    let wake!: () => void;
    const interrupted = new Promise<void>((resolve) => (wake = this.wake = resolve));
    const timer = deadline < Infinity ? setTimeout(wake, Math.min(deadline - Date.now() + 1, MAX_TIMER_MS)) : undefined;
    signal?.addEventListener('abort', wake);
    try {
      await Promise.race([event, interrupted]);
    } finally {
      this.wake = undefined;
      clearTimeout(timer);
      signal?.removeEventListener('abort', wake);
    }
  }
}
