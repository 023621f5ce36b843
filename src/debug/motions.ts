// Steps and runs in both directions. Each gives what cut it short, or nothing if it has done what was asked.

import type { Breakpoints, Hit } from './breakpoints.js';
import { CallTrace, type Frame } from './call-trace.js';
import type { Timeline } from './history/timeline.js';
import { mistake } from './mistake.js';
import { isSameLine, type ProgramMap } from './program-map.js';
import type { Instruction, Target } from './targets/target.js';
import type { Motion, StopCause } from './views.js';

/** A search goes back over this many instructions first, and then over ever more: a hit that is near is found at once. */
const FIRST_STRETCH = 1 << 14;
const STRETCH_GROWTH = 16;
/** A seek that takes longer goes on without the breakpoints' hooks, though that costs translations. */
const SLOW_SEEK_MS = 80;

type Outcome = Promise<StopCause | undefined>;

/** An instruction, when it is met in one function call and not in those within it. */
interface Goal {
  address: number;
  lowestStack: number;
}

/** An exception can move the pc without completing an instruction, so a count alone does not tell where a hook was. */
interface Position {
  instructions: number;
  pc: number;
}

export class Motions {
  isPausing = false;
  /** A breakpoint here has already had its stop. */
  private origin!: Position;

  constructor(
    private readonly target: Target,
    private readonly timeline: Timeline,
    private readonly breakpoints: Breakpoints,
    private readonly map: ProgramMap,
  ) {}

  begin(): void {
    this.isPausing = false;
    this.origin = this.position;
  }

  get ending(): StopCause | undefined {
    const { ending } = this.timeline;
    if (ending?.status === 'exited') return { reason: 'exited', exitCode: ending.exitCode };
    return ending && { reason: ending.status, error: ending.error };
  }

  forward(motion: Motion, times: number): Outcome {
    if (motion === 'continue') return this.run(Infinity);
    if (motion === 'step-instruction') return this.run(this.timeline.now + times);
    return this.repeat(times, () => {
      if (motion === 'finish') return this.runToReturn(this.innermostFrame());
      if (motion === 'next-instruction' || !this.map.hasSource) return this.stepInstruction(() => motion !== 'step');
      return this.stepLine(motion === 'next');
    });
  }

  backward(motion: Motion, times: number): Outcome {
    if (motion === 'continue') return this.searchBack();
    if (motion === 'step-instruction') return this.searchBack(undefined, this.timeline.now - times);
    return this.repeat(times, () => {
      if (motion === 'finish') {
        const { call, stackAfter, releases } = this.innermostFrame();
        return this.searchBack({ address: call.address, lowestStack: stackAfter - releases });
      }
      if (motion === 'next-instruction' || !this.map.hasSource) return this.unstepInstruction(() => motion !== 'step');
      return this.unstepLine(motion === 'next');
    });
  }

  async goTo(instructions: number): Outcome {
    const { timeline } = this;
    await this.seek(instructions);
    return this.interruption ?? (instructions < timeline.now ? { reason: 'start' } : undefined);
  }

  runAfresh(): Outcome {
    this.origin = { instructions: NaN, pc: NaN };
    return this.run(Infinity);
  }

  runTo(address: number): Outcome {
    return this.run(Infinity, { address, lowestStack: -Infinity });
  }

  private get position(): Position {
    return { instructions: this.timeline.now, pc: this.target.pc };
  }

  private get interruption(): StopCause | undefined {
    return this.ending ?? (this.isPausing ? { reason: 'pause' } : undefined);
  }

  private async repeat(times: number, once: () => Outcome): Outcome {
    let cause: StopCause | undefined;
    for (let done = 0; done < times && !cause; done++) cause = await once();
    return cause;
  }

  private innermostFrame(): Frame {
    const frame = new CallTrace(this.target).frames().next().value;
    if (frame) return frame;
    throw mistake('no call is known to have led here, so there is no function to leave');
  }

  private hasSource({ target }: Instruction): boolean {
    return target === undefined || this.target.lineAt(target) !== undefined;
  }

  private stepInstruction(runsThrough: (call: Instruction) => boolean): Outcome {
    const { target } = this;
    const instruction = target.decode(target.pc);
    if (instruction?.flow !== 'call' || !runsThrough(instruction)) return this.run(this.timeline.now + 1);
    return this.runToReturn({
      returnAddress: new CallTrace(target).after(instruction),
      stackAfter: target.stackPointer,
    });
  }

  private runToReturn({ returnAddress, stackAfter }: Pick<Frame, 'returnAddress' | 'stackAfter'>): Outcome {
    return this.run(Infinity, { address: returnAddress, lowestStack: stackAfter });
  }

  /** Code without source is passed through. */
  private async stepLine(skipsCalls: boolean): Outcome {
    const { target, map } = this;
    const first = target.lineAt(target.pc);
    for (;;) {
      const isInSource = target.lineAt(target.pc) !== undefined;
      const cause = await this.stepInstruction((call) => isInSource && (skipsCalls || !this.hasSource(call)));
      const line = target.lineAt(target.pc);
      if (cause || (line && (!isSameLine(line, first) || map.startsLine(target.pc)))) return cause;
    }
  }

  private async unstepInstruction(runsThrough: (call: Instruction) => boolean): Outcome {
    const { target, timeline } = this;
    const { pc: returnAddress, stackPointer } = target;
    const cause = await this.searchBack(undefined, timeline.now - 1);
    if (cause) return cause;
    const last = target.decode(target.pc - (target.machine.system.inDelaySlot ? target.shortestInstruction : 0));
    const call = last?.flow === 'return' ? new CallTrace(target).callBefore(returnAddress) : undefined;
    if (!call || !runsThrough(call)) return undefined;
    return this.searchBack({ address: call.address, lowestStack: stackPointer - (last!.releases ?? 0) });
  }

  private async unstepLine(skipsCalls: boolean): Outcome {
    const { target, map } = this;
    for (;;) {
      const isInSource = target.lineAt(target.pc) !== undefined;
      const cause = await this.unstepInstruction((call) => isInSource && (skipsCalls || !this.hasSource(call)));
      if (cause || map.startsLine(target.pc)) return cause;
    }
  }

  private async run(limit: number, goal?: Goal): Outcome {
    const { timeline, origin } = this;
    const start = timeline.now;
    let stop: { hit?: Hit } | undefined;
    await this.listen(limit, goal, (hit) => {
      const isOrigin = timeline.now === origin.instructions && this.target.pc === origin.pc;
      if (hit ? isOrigin && hit.reason === 'breakpoint' : timeline.now === start) return false;
      stop = { hit: stop?.hit ?? hit };
      return true;
    });
    return this.ending ?? stop?.hit ?? (stop ? undefined : this.interruption);
  }

  /** Runs up to a count. `meet` is told of each hit, or without one of the goal, and says whether to stop there. */
  private async listen(limit: number, goal: Goal | undefined, meet: (hit?: Hit) => boolean): Promise<void> {
    const { timeline, breakpoints, target } = this;
    let isStopped = false;
    const tell = (hit?: Hit): void => {
      if (!meet(hit)) return;
      isStopped = true;
      target.machine.stop();
    };
    const atGoal = (): void => void (target.stackPointer >= goal!.lowestStack && tell());
    const unhook = goal && target.onArrival(goal.address, atGoal);
    breakpoints.resetWatches();
    breakpoints.listener = tell;
    try {
      while (timeline.now < limit && !isStopped && !this.interruption) {
        await timeline.advance(limit);
        if (breakpoints.isInCall && !this.interruption) await timeline.settle();
        const hit = breakpoints.checkWatches();
        if (hit) tell(hit);
        if (timeline.adoptCheckpoint()) breakpoints.resetWatches();
      }
    } finally {
      breakpoints.listener = undefined;
      unhook?.();
    }
  }

  /** Replays the history a stretch at a time, latest first, for the last hit before the present. */
  private async searchBack(goal?: Goal, floor = -Infinity): Outcome {
    const { timeline, target } = this;
    const present = timeline.now;
    const lowest = Math.max(floor, timeline.earliest);
    for (let end = present, stretch = FIRST_STRETCH; end > lowest && (goal || this.breakpoints.isAnyEnabled);) {
      const start = Math.max(lowest, timeline.checkpointBefore(end), end - stretch);
      stretch *= STRETCH_GROWTH;
      let last: (Position & { hit?: Hit }) | undefined;
      await this.seek(start);
      await this.listen(end, goal, (hit) => {
        // Going backwards, a change is undone before the stop.
        const isChange = hit?.reason === 'watchpoint';
        const instructions = timeline.now - Number(isChange);
        if (instructions < start || (!hit && last?.instructions === instructions)) return false;
        last = { instructions, pc: isChange ? NaN : target.pc, hit };
        return false;
      });
      if (this.isPausing) return { reason: 'pause' };
      if (last)
        return (
          (await this.seekPosition(last)) ??
          (last.instructions === floor && last.hit?.reason === 'breakpoint' ? undefined : last.hit)
        );
      end = start;
    }
    if (lowest < present || timeline.ending?.status === 'fault') await this.seek(lowest);
    return this.isPausing ? { reason: 'pause' } : lowest > floor ? { reason: 'start' } : undefined;
  }

  private async seekPosition({ instructions, pc }: Position): Outcome {
    await this.seek(instructions);
    if (!Number.isNaN(pc) && this.target.pc !== pc) {
      await this.listen(instructions + 1, { address: pc, lowestStack: -Infinity }, (hit) => !hit);
    }
    return this.isPausing ? { reason: 'pause' } : undefined;
  }

  private async seek(instructions: number): Promise<void> {
    const slowAt = Date.now() + SLOW_SEEK_MS;
    let resume: (() => void) | undefined;
    try {
      await this.timeline.seek(instructions, () => {
        if (Date.now() > slowAt) resume ??= this.breakpoints.suspend();
        return this.isPausing;
      });
    } finally {
      resume?.();
    }
  }
}
