// Threads take turns on the one processor. All is decided at instruction counts that no engine can change:
// straight after a call that asks for it, and at the end of a turn.

import { Blocked, GuestFault } from '../../../machine/errors.js';
import { SystemError } from '../../system-error.js';
import { PROCESS_ID } from '../identity.js';
import type { LinuxProcess } from '../process.js';
import { SA_RESTART, deliverPending } from '../signals/delivery.js';
import { Thread, type UnfinishedCall } from './thread.js';

/** In instructions. A turn ends exactly, which translated code leaves to the interpreter, so it must not be short. */
export const TURN = 500_000;

export const MAX_THREADS = 1024;

/** Ids start again above this, as Linux's do. */
const MAX_THREAD_ID = 1 << 22;

/** A deadlock's message lists no more. */
const MAX_THREADS_NAMED = 8;

/** For snapshots. The first two are places in the list of threads, and the others counts, which are absent for never. */
export interface TurnState {
  current: number;
  successor: number;
  turnEnd?: number;
  nextEvent?: number;
}

export class Scheduler {
  /** Those that have not exited, oldest first. */
  readonly threads: Thread[];
  /** The one whose registers the processor has. */
  current: Thread;
  /** The instruction count at which `advance` has something to do. */
  nextEvent = Infinity;
  lastId = PROCESS_ID;
  private turnEnd = Infinity;
  /** The index in `threads` of the next in line. */
  private successor = 1;
  /** What the waiting threads expect from the host. */
  private arrivals = new Set<Promise<unknown>>();

  constructor(
    private readonly process: LinuxProcess,
    name: Uint8Array,
  ) {
    this.threads = [(this.current = new Thread(PROCESS_ID, name))];
  }

  save(): TurnState {
    const finite = (count: number): number | undefined => (count < Infinity ? count : undefined);
    const { threads, current, successor, turnEnd, nextEvent } = this;
    return {
      current: Math.max(0, threads.indexOf(current)),
      successor,
      turnEnd: finite(turnEnd),
      nextEvent: finite(nextEvent),
    };
  }

  /** Goes on with these threads, in place of all that there are. The processor has the registers of the current one. */
  restore(threads: Thread[], lastId: number, turn: TurnState = { current: 0, successor: 1, nextEvent: 0 }): void {
    const isWhole =
      threads[turn.current] && threads.every(({ registers }, index) => index === turn.current || registers);
    if (!isWhole || threads.length > MAX_THREADS || !(turn.successor >= 0)) throw new RangeError('a thread is missing');
    this.threads.splice(0, Infinity, ...threads);
    this.current = threads[turn.current];
    this.lastId = lastId;
    this.successor = turn.successor;
    this.turnEnd = turn.turnEnd ?? Infinity;
    this.nextEvent = turn.nextEvent ?? Infinity;
    this.arrivals.clear();
  }

  find(id: number): Thread | undefined {
    return this.threads.find((thread) => thread.id === id);
  }

  /** The caller goes on, and the new thread waits for its turn. */
  add(registers: unknown): Thread {
    if (this.threads.length >= MAX_THREADS) throw new SystemError('EAGAIN');
    do this.lastId = this.lastId < MAX_THREAD_ID ? this.lastId + 1 : PROCESS_ID + 1;
    while (this.find(this.lastId));
    const thread = new Thread(this.lastId, this.current.name, this.current.mask);
    thread.registers = registers;
    this.threads.push(thread);
    this.attend();
    return thread;
  }

  removeCurrent(): void {
    this.current.hasExited = true;
    this.threads.splice(--this.successor, 1);
    this.endTurn();
  }

  /** From a call: has `advance` look at signals, timers and threads before the next instruction. */
  attend(): void {
    this.nextEvent = 0;
    this.process.port.stop();
  }

  endTurn(): void {
    this.turnEnd = 0;
    this.attend();
  }

  /** Gives the current thread's call its result, now if it has one. Throws Blocked if the call is to be made again. */
  await(call: UnfinishedCall): void {
    const { environment } = this.process;
    this.arrivals.clear();
    call.outcome = this.outcomeOf(this.current, call);
    const [arrival] = this.arrivals;
    // With a seed, input takes no time to arrive: nothing else may happen meanwhile.
    if (call.outcome === undefined && arrival && environment.seed !== undefined && call.wait.deadline === undefined) {
      if (this.current.maskAfterCall !== undefined) this.restoreMask();
      throw new Blocked(arrival);
    }
    this.current.call = call;
    if (call.outcome !== undefined) return this.finishCall();
    call.traced?.waits();
    this.endTurn();
  }

  /** Throws Blocked while no thread can run, and GuestFault if none ever will or a signal ends the process. */
  advance(): void {
    const { port, timers, environment } = this.process;
    if (port.instructions < this.nextEvent) return;
    environment.clock.cancel();
    timers.expire();
    if (port.instructions >= this.turnEnd) {
      this.switchTo(this.nextRunnable() ?? this.idle());
      this.turnEnd = Infinity;
      if (this.current.call) this.finishCall();
    }
    deliverPending(this.process);
    if (this.current.maskAfterCall !== undefined) this.restoreMask();

    const isAlone = this.threads.length === 1 && !timers.isAnyRunning;
    this.nextEvent = this.turnEnd = isAlone ? Infinity : Math.min(this.turnEnd, port.instructions + TURN);
  }

  private nextRunnable(): Thread | undefined {
    const { threads } = this;
    this.arrivals.clear();
    for (let tried = 0; tried < threads.length; tried++) {
      const index = (this.successor + tried) % threads.length;
      const { call } = threads[index];
      if (call && (call.outcome ??= this.outcomeOf(threads[index], call)) === undefined) continue;
      this.successor = index + 1;
      return threads[index];
    }
    return undefined;
  }

  /** Undefined while the call must wait. */
  private outcomeOf(thread: Thread, { wait }: UnfinishedCall): UnfinishedCall['outcome'] {
    const { process } = this;
    const { signals, environment } = process;
    try {
      const result = wait.attempt?.();
      if (result !== undefined) return result;
    } catch (error) {
      if (!(error instanceof Blocked)) return process.failureOf(error, thread);
      this.arrivals.add(error.until);
    }
    try {
      const info = signals.next(thread);
      if (info) {
        const restarts = wait.restarts && signals.action(info.signal).flags & SA_RESTART;
        return wait.interrupted?.() ?? (restarts ? 'restart' : -process.abi.errors.EINTR);
      }
      const isLate = wait.deadline !== undefined && environment.clock.elapsed() >= wait.deadline;
      return isLate ? (wait.timedOut?.() ?? 0) : undefined;
    } catch (error) {
      return process.failureOf(error, thread);
    }
  }

  private finishCall(): void {
    const { current, process } = this;
    const { wait, address, traced, outcome } = current.call!;
    current.call = undefined;
    wait.ended?.();
    traced?.ends(outcome);
    if (outcome === 'restart') process.port.restartCall(address);
    else process.port.setResult(outcome!);
    // A handler that interrupts the call runs with the call's mask, and its frame restores the thread's own.
    if (current.maskAfterCall !== undefined && outcome !== -process.abi.errors.EINTR) this.restoreMask();
    if (process.signals.next(current)) this.attend();
  }

  private restoreMask(): void {
    const { current } = this;
    this.process.signals.setMask(current, current.maskAfterCall!);
    current.maskAfterCall = undefined;
  }

  private switchTo(thread: Thread): void {
    if (thread === this.current) return;
    const { port } = this.process;
    this.current.registers = port.save();
    port.restore(thread.registers);
    this.current = thread;
  }

  /** Lets time pass until the first deadline or timer. A seeded clock does that at once. */
  private idle(): Thread {
    const { timers, environment } = this.process;
    const { clock } = environment;
    const now = clock.elapsed();
    let duration = timers.untilNext();
    for (const { call } of this.threads) {
      const left = call!.wait.deadline === undefined ? undefined : call!.wait.deadline - now;
      if (left !== undefined && (duration === undefined || left < duration)) duration = left;
    }
    if (duration === undefined) {
      throw this.arrivals.size > 0 ? new Blocked(Promise.race(this.arrivals)) : this.deadlock();
    }
    try {
      clock.sleep(duration);
    } catch (error) {
      throw error instanceof Blocked ? new Blocked(Promise.race([error.until, ...this.arrivals])) : error;
    }
    timers.expire();
    const thread = this.nextRunnable();
    // A timer may wake nobody for ever, so the run's limits get their look in between.
    if (!thread) throw new Blocked(Promise.resolve());
    return thread;
  }

  /** Linux would hang; here the run ends. */
  private deadlock(): GuestFault {
    const { threads } = this;
    const reasonOf = ({ call }: Thread): string => call!.wait.reason;
    if (threads.length === 1) {
      return new GuestFault('deadlock', `the program would wait for ever for ${reasonOf(threads[0])}`);
    }
    const waits = threads.slice(0, MAX_THREADS_NAMED).map((thread) => `${thread.id} for ${reasonOf(thread)}`);
    if (threads.length > MAX_THREADS_NAMED) waits.push('…');
    return new GuestFault(
      'deadlock',
      `deadlock: all ${threads.length} threads would wait for ever: ${waits.join(', ')}`,
    );
  }
}
