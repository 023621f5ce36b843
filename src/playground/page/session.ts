// The page's side of a debugging session: what state the program is in, and the commands that change it.

import { isEnding } from '../../debug/views.js';
import type {
  BreakpointOutcome,
  BreakpointRequest,
  LocatedStop,
  Move,
  Problem,
  ProgramRequest,
  Pulse,
} from '../protocol.js';
import { sleep } from './sleep.js';
import { Abandoned, WorkerClient } from './worker-client.js';

/** The page asks for news, and the worker sends none unasked, so no program can outrun it. */
const PULSE_MS = 40;
const VIEWS_MS = 250;
/** Most moves are over sooner, and the buttons should not flicker for those. */
const QUICK_MOVE_MS = 100;

/** `ready` is loaded and not yet begun. */
export type Phase = 'loading' | 'rejected' | 'ready' | 'running' | 'paused' | 'ended';

export interface SessionHost {
  /** As it stands in the editor. */
  program(): ProgramRequest;
  breakpoints(): BreakpointRequest[];
  /** The phase, the stop or the problems have changed. */
  onChange(): void;
  /** `isLive` while the program runs. */
  onPulse(pulse: Pulse, isLive: boolean): void;
  /** The machine's state has changed. */
  onViews(): Promise<void>;
}

export class Session {
  readonly worker = new WorkerClient();
  phase: Phase = 'loading';
  stop?: LocatedStop;
  problems: Problem[] = [];
  breakpoints: BreakpointOutcome[] = [];
  /** The program has been edited since it was loaded. */
  isStale = false;
  /** Counts the loads, so that an answer about an earlier program can be told and dropped. */
  generation = 0;
  /** Set from a command until `phase` tells of it. */
  private settling?: { done: Promise<void>; settle(): void };
  private hasQueuedMove = false;

  constructor(private readonly host: SessionHost) {}

  /** Whether the editor's lines are those of the machine's program. */
  get isCurrent(): boolean {
    return this.phase !== 'loading' && this.phase !== 'rejected' && !this.isStale;
  }

  get takesInput(): boolean {
    return this.phase === 'running' || (this.isCurrent && this.phase !== 'ended');
  }

  canMove(move: Move): boolean {
    const { phase, isStale, stop } = this;
    if (phase === 'running') return false;
    if ('forward' in move) return move.forward === 'continue' || phase !== 'ended' || isStale;
    return !isStale && (phase === 'paused' || phase === 'ended') && ('to' in move || stop?.reason !== 'start');
  }

  /** Starts afresh, and stops before the program's own first instruction. */
  async load(): Promise<void> {
    const generation = ++this.generation;
    this.isStale = false;
    this.stop = undefined;
    this.phase = 'loading';
    this.unsettle();
    this.host.onChange();
    try {
      await this.loadAndStart(generation);
    } catch (error) {
      if (error instanceof Abandoned || generation !== this.generation) return;
      this.problems = [{ severity: 'error', message: (error as Error).message }];
      this.enter('rejected');
    }
  }

  noteEdit(): void {
    this.isStale = true;
    this.host.onChange();
  }

  /** After an edit. A run that has begun is left as it is, with its output, since a stray key should not cost that. */
  async review(): Promise<void> {
    if (!this.isStale) return;
    if (['loading', 'rejected', 'ready'].includes(this.phase)) return this.load();
    const { generation } = this;
    const problems = await this.worker.call('check', this.host.program());
    if (generation !== this.generation) return;
    this.problems = problems;
    this.host.onChange();
  }

  /** Going forwards first loads the program again, if it has been edited or has ended. */
  async move(move: Move): Promise<void> {
    if (this.settling && !(await this.queue())) return;
    if (!this.canMove(move)) return;
    if (!this.isCurrent || (this.phase === 'ended' && 'forward' in move)) {
      void this.load();
      if (!(await this.queue()) || this.phase !== 'ready') return;
    }
    await this.travel(move, 'paused');
  }

  pause(): Promise<void> {
    return this.worker.call('pause');
  }

  /** Takes what the worker's `setRegister` or `writeMemory` gives. */
  async adoptEdit(editing: Promise<LocatedStop | undefined>): Promise<void> {
    await this.arrive(await editing, 'paused');
  }

  async type(text: string): Promise<void> {
    await this.worker.call('type', text);
    if (this.phase !== 'running') await this.pulse(false);
  }

  async sendBreakpoints(): Promise<void> {
    await this.placeBreakpoints();
    this.host.onChange();
  }

  private async placeBreakpoints(): Promise<void> {
    if (!this.isStale) this.breakpoints = (await this.worker.call('setBreakpoints', this.host.breakpoints())) ?? [];
  }

  private async loadAndStart(generation: number): Promise<void> {
    await this.worker.replaceIfStuck();
    if (generation !== this.generation) return;
    const problems = await this.worker.call('load', this.host.program());
    await this.placeBreakpoints();
    if (generation !== this.generation) return;
    this.problems = problems;
    if (problems.some(({ severity }) => severity === 'error')) return this.enter('rejected');
    await this.travel({ to: 'main' }, 'ready');
  }

  /** Waits for the command in progress. Only one move may, or a key that is held would go on stepping once it is let go. */
  private async queue(): Promise<boolean> {
    if (this.hasQueuedMove) return false;
    const { generation } = this;
    this.hasQueuedMove = true;
    await this.settling?.done;
    this.hasQueuedMove = false;
    return generation === this.generation;
  }

  private async travel(move: Move, destination: Phase): Promise<void> {
    const { generation, phase: origin } = this;
    const isOwn = (): boolean => generation === this.generation;
    let isOver = false;
    const moving = this.worker.call('move', move).finally(() => (isOver = true));
    this.unsettle();
    try {
      await Promise.race([moving, sleep(origin === 'loading' ? 10 * QUICK_MOVE_MS : QUICK_MOVE_MS)]);
      if (!isOver && isOwn()) this.enter('running');
      for (let viewed = 0; !isOver && isOwn(); await Promise.race([moving, sleep(PULSE_MS)])) {
        await this.pulse(true);
        if (performance.now() - viewed < VIEWS_MS) continue;
        await this.host.onViews();
        viewed = performance.now();
      }
      const stop = await moving;
      if (isOwn()) await this.arrive(stop, destination);
    } catch (error) {
      if (isOwn() && origin !== 'loading') this.enter(origin);
      throw error;
    }
  }

  private async arrive(stop: LocatedStop | undefined, destination: Phase): Promise<void> {
    const { generation } = this;
    await Promise.all([this.pulse(false), this.placeBreakpoints()]);
    if (generation !== this.generation) return;
    this.stop = stop;
    this.enter(!stop ? 'rejected' : isEnding(stop) ? 'ended' : destination);
    await this.host.onViews();
  }

  private async pulse(isLive: boolean): Promise<void> {
    const { generation } = this;
    const pulse = await this.worker.call('pulse');
    if (pulse && generation === this.generation) this.host.onPulse(pulse, isLive);
  }

  private unsettle(): void {
    let settle!: () => void;
    const done = new Promise<void>((resolve) => (settle = resolve));
    this.settling ??= { done, settle };
  }

  private enter(phase: Phase): void {
    this.phase = phase;
    this.settling?.settle();
    this.settling = undefined;
    this.host.onChange();
  }
}
