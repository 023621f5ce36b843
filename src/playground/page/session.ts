// The page's side of a debugging session: what state the program is in, and the commands that change it.

import type { Stop } from '../../debug/views.js';
import type { BreakpointOutcome, BreakpointRequest, Problem, ProgramRequest, Pulse } from '../protocol.js';
import type { Move } from '../worker/run.js';
import { Abandoned, WorkerClient } from './worker-client.js';

/** The page asks for news, and the worker never sends any unasked, so a flood cannot outrun the console. */
const PULSE_MS = 40;
const VIEWS_MS = 250;

/** `ready` is loaded and not yet begun. */
export type Phase = 'loading' | 'rejected' | 'ready' | 'running' | 'paused' | 'ended';

export interface SessionHost {
  /** As it stands in the editor. */
  program(): ProgramRequest;
  breakpoints(): BreakpointRequest[];
  /** The phase, the stop or the problems have changed. */
  onChange(): void;
  /** The next pulse waits for this. `isLive` while the program runs. */
  onPulse(pulse: Pulse, isLive: boolean): Promise<void>;
  /** The machine's state has changed. */
  onViews(): Promise<void>;
}

const sleep = (ms: number): Promise<void> => new Promise((resume) => setTimeout(resume, ms));
const isError = ({ severity }: Problem): boolean => severity === 'error';

export class Session {
  readonly worker = new WorkerClient();
  phase: Phase = 'loading';
  stop?: Stop;
  problems: Problem[] = [];
  breakpoints: BreakpointOutcome[] = [];
  /** The program has been edited since it was loaded. */
  isStale = false;
  /** Counts the loads, so that an answer about an earlier program can be told and dropped. */
  generation = 0;
  private loading?: Promise<void>;

  constructor(private readonly host: SessionHost) {}

  get hasMachine(): boolean {
    return this.phase !== 'loading' && this.phase !== 'rejected';
  }

  /** Whether the editor's lines are those of the machine's program. */
  get isCurrent(): boolean {
    return this.hasMachine && !this.isStale;
  }

  /** Starts afresh, and stops before the program's own first instruction. */
  load(): Promise<void> {
    const generation = ++this.generation;
    this.isStale = false;
    this.stop = undefined;
    this.enter('loading');
    return (this.loading = this.loadAndStart(generation).catch((error: Error) => {
      if (error instanceof Abandoned || generation !== this.generation) return;
      this.problems = [{ severity: 'error', message: error.message }];
      this.enter('rejected');
    }));
  }

  noteEdit(): void {
    this.isStale = true;
    this.host.onChange();
  }

  /** After an edit. A run that has begun is left as it is, with its output, since a stray key should not cost that. */
  async review(): Promise<void> {
    if (this.isStale && (this.phase === 'ready' || !this.hasMachine)) return this.load();
    const { generation } = this;
    const problems = await this.worker.call('check', this.host.program());
    if (generation !== this.generation) return;
    this.problems = problems;
    await this.sendBreakpoints();
  }

  /** Going forwards first loads the program again, if it has been edited or has ended. */
  async move(move: Move): Promise<void> {
    if (this.phase === 'running') return;
    const isForward = 'forward' in move;
    if (isForward && (this.isStale || this.phase === 'ended' || this.phase === 'rejected')) void this.load();
    if (this.phase === 'loading') await this.loading;
    if (!this.isCurrent || (this.phase as Phase) === 'running') return;
    if (isForward && move.forward === 'continue' && this.phase === 'ready' && this.stopAtFirstLine()) return;
    await this.travel(move, 'paused');
  }

  pause(): Promise<void> {
    return this.worker.call('pause');
  }

  async setRegister(name: string, expression: string): Promise<void> {
    await this.arrive(await this.worker.call('setRegister', name, expression), 'paused');
  }

  async sendBreakpoints(): Promise<void> {
    if (!this.isStale) this.breakpoints = (await this.worker.call('setBreakpoints', this.host.breakpoints())) ?? [];
    this.host.onChange();
  }

  private async loadAndStart(generation: number): Promise<void> {
    await this.worker.replaceIfStuck();
    if (generation !== this.generation) return;
    const problems = await this.worker.call('load', this.host.program());
    if (generation !== this.generation) return;
    this.problems = problems;
    if (problems.some(isError)) return this.enter('rejected');
    await this.travel({ to: 'main' }, 'ready');
  }

  /** A run leaves the place where it stands, so it would never stop for a breakpoint on the very first line. */
  private stopAtFirstLine(): boolean {
    const { place, instructions } = this.stop!;
    const hit = this.breakpoints
      .flatMap(({ breakpoint }) => breakpoint ?? [])
      .find(({ places, condition }) => !condition && places.some(({ address }) => address === place.address));
    if (!hit) return false;
    this.stop = { reason: 'breakpoint', id: hit.id, place, instructions };
    this.enter('paused');
    return true;
  }

  private async travel(move: Move, destination: Phase): Promise<void> {
    const { generation, phase: origin } = this;
    const isOwn = (): boolean => generation === this.generation;
    let isOver = false;
    const moving = this.worker.call('move', move).finally(() => (isOver = true));
    // Most moves are over at once, and the buttons should not flicker for those.
    this.phase = origin === 'loading' ? origin : 'running';
    try {
      await Promise.race([moving, sleep(PULSE_MS)]);
      if (!isOver && isOwn()) this.enter('running');
      for (let viewed = performance.now(); !isOver && isOwn(); await Promise.race([moving, sleep(PULSE_MS)])) {
        await this.pulse(true);
        if (performance.now() - viewed < VIEWS_MS) continue;
        await this.host.onViews();
        viewed = performance.now();
      }
      const stop = await moving;
      if (isOwn()) await this.arrive(stop, destination);
    } catch (error) {
      if (isOwn()) this.enter(origin === 'loading' ? 'rejected' : origin);
      throw error;
    }
  }

  private async arrive(stop: Stop | undefined, destination: Phase): Promise<void> {
    const { generation } = this;
    await this.pulse(false);
    const breakpoints = this.isStale ? undefined : await this.worker.call('setBreakpoints', this.host.breakpoints());
    if (generation !== this.generation) return;
    this.stop = stop;
    this.breakpoints = breakpoints ?? [];
    this.enter(!stop ? 'rejected' : ['exited', 'fault', 'limit'].includes(stop.reason) ? 'ended' : destination);
    await this.host.onViews();
  }

  private async pulse(isLive: boolean): Promise<void> {
    const { generation } = this;
    const pulse = await this.worker.call('pulse');
    if (pulse && generation === this.generation) await this.host.onPulse(pulse, isLive);
  }

  private enter(phase: Phase): void {
    this.phase = phase;
    this.host.onChange();
  }
}
