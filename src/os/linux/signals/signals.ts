import { SystemError } from '../../system-error.js';
import type { LinuxProcess } from '../process.js';
import type { Thread } from '../threads/thread.js';
import { deathBy, isHarmless } from './names.js';

export const SIG_DFL = 0n;
export const SIG_IGN = 1n;

/** Values of `si_code`. */
export enum SignalCode {
  User = 0,
  Kernel = 0x80,
  ThreadKill = -6,
}

/** From here on, every sending of a signal is kept. */
const FIRST_QUEUED_SIGNAL = 32;

/** For each thread, and for the process. */
const MAX_QUEUED_SIGNALS = 1024;

export interface SignalAction {
  handler: bigint;
  flags: number;
  restorer: bigint;
  mask: bigint;
}

export interface SignalInfo {
  signal: number;
  code: number;
  /** Of a fault. */
  address?: bigint;
  /** Otherwise: the sender's process and user, or a timer's id and overruns. */
  source?: [number, number];
  value?: bigint;
}

export interface SignalState {
  actions: [signal: number, action: SignalAction][];
  pending: SignalInfo[];
}

const DEFAULT_ACTION: SignalAction = { handler: SIG_DFL, flags: 0, restorer: 0n, mask: 0n };

/** In a set, signal n is bit n - 1. */
export function bitOf(signal: number): bigint {
  return 1n << BigInt(signal - 1);
}

/** A process's actions and pending signals, in the ABI's numbers. */
export class Signals {
  private actions = new Map<number, SignalAction>();
  /** Sent to the process while every thread blocked them. */
  private pending: SignalInfo[] = [];

  constructor(private readonly process: LinuxProcess) {}

  save(): SignalState {
    return { actions: [...this.actions], pending: [...this.pending] };
  }

  restore({ actions, pending }: SignalState): void {
    this.actions = new Map(actions);
    this.pending = [...pending];
  }

  action(signal: number): SignalAction {
    this.check(signal);
    return this.actions.get(signal) ?? DEFAULT_ACTION;
  }

  setAction(signal: number, action: SignalAction): void {
    this.check(signal);
    if (bitOf(signal) & this.unstoppable) throw new SystemError('EINVAL');
    this.actions.set(signal, { ...action, mask: action.mask & ~this.unstoppable });
    if (this.isIgnored(signal)) this.discard((info) => info.signal === signal);
  }

  setMask(thread: Thread, mask: bigint): void {
    thread.mask = mask & ~this.unstoppable;
    if (this.pending.length + thread.pending.length > 0) this.process.scheduler.attend();
  }

  pendingSet(thread: Thread): bigint {
    return [...thread.pending, ...this.pending].reduce((set, { signal }) => set | bitOf(signal), 0n);
  }

  /** To a thread, or else to the first that does not block it. Throws GuestFault if that ends the process. */
  send(info: SignalInfo, thread?: Thread): void {
    const { signal } = info;
    const { scheduler, abi } = this.process;
    const { handler } = this.action(signal);
    const accepts = ({ mask }: Thread): boolean => !(mask & bitOf(signal));
    const target = thread ?? scheduler.threads.find(accepts);
    if (target && accepts(target)) {
      if (this.isIgnored(signal)) return;
      if (handler === SIG_DFL) throw deathBy(abi, signal);
    }
    const queue = target?.pending ?? this.pending;
    if (signal < FIRST_QUEUED_SIGNAL) {
      if (queue.some((waiting) => waiting.signal === signal)) return;
    } else if (queue.length >= MAX_QUEUED_SIGNALS) {
      throw new SystemError('EAGAIN');
    }
    queue.push(info);
    scheduler.attend();
  }

  /** The signal that the thread is to act on next. Ignored ones are dropped on the way. */
  next(thread: Thread): SignalInfo | undefined {
    for (let info; (info = this.firstOf(thread, ~thread.mask));) {
      if (!this.isIgnored(info.signal)) return info;
      this.remove(thread, info);
    }
    return undefined;
  }

  /** The lowest pending signal of a set; the thread's own come before those of the process. */
  firstOf(thread: Thread, set: bigint): SignalInfo | undefined {
    return lowestOf(thread.pending, set) ?? lowestOf(this.pending, set);
  }

  remove(thread: Thread, info: SignalInfo): void {
    const queue = thread.pending.includes(info) ? thread.pending : this.pending;
    queue.splice(queue.indexOf(info), 1);
  }

  isPending(info: SignalInfo): boolean {
    return [this, ...this.process.scheduler.threads].some((owner) => (owner as Thread).pending.includes(info));
  }

  discard(isUnwanted: (info: SignalInfo) => boolean): void {
    const kept = (queue: SignalInfo[]): SignalInfo[] => queue.filter((info) => !isUnwanted(info));
    this.pending = kept(this.pending);
    for (const thread of this.process.scheduler.threads) thread.pending = kept(thread.pending);
  }

  isIgnored(signal: number): boolean {
    const { handler } = this.action(signal);
    return handler === SIG_IGN || (handler === SIG_DFL && isHarmless(this.process.abi, signal));
  }

  check(signal: number): void {
    if (signal < 1 || signal > 8 * this.process.abi.signalSetSize) throw new SystemError('EINVAL');
  }

  private get unstoppable(): bigint {
    const { SIGKILL, SIGSTOP } = this.process.abi.signals;
    return bitOf(SIGKILL) | bitOf(SIGSTOP);
  }
}

function lowestOf(queue: readonly SignalInfo[], set: bigint): SignalInfo | undefined {
  let lowest: SignalInfo | undefined;
  for (const info of queue) if (info.signal < (lowest?.signal ?? Infinity) && set & bitOf(info.signal)) lowest = info;
  return lowest;
}
