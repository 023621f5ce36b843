import { GuestFault } from '../../machine/errors.js';
import { SystemError } from '../system-error.js';
import type { LinuxAbi } from './abi.js';

/** Each signal's number on most ports, and what the message calls a death by it. Without one, it is harmless. */
const SIGNALS = {
  SIGHUP: [1, 'hung up'],
  SIGINT: [2, 'interrupted'],
  SIGQUIT: [3, 'quit'],
  SIGILL: [4, 'illegal instruction'],
  SIGTRAP: [5, 'trapped'],
  SIGABRT: [6, 'aborted'],
  SIGBUS: [7, 'bus error'],
  SIGFPE: [8, 'arithmetic error'],
  SIGKILL: [9, 'killed'],
  SIGUSR1: [10, 'ended by a signal'],
  SIGSEGV: [11, 'segmentation fault'],
  SIGUSR2: [12, 'ended by a signal'],
  SIGPIPE: [13, 'broken pipe'],
  SIGALRM: [14, 'timer expired'],
  SIGTERM: [15, 'terminated'],
  SIGCHLD: [17],
  SIGCONT: [18],
  // Nobody could continue a stopped guest, so it goes on at once.
  SIGSTOP: [19],
  SIGTSTP: [20],
  SIGTTIN: [21],
  SIGTTOU: [22],
  SIGURG: [23],
  SIGXCPU: [24, 'out of processor time'],
  SIGXFSZ: [25, 'file too large'],
  SIGVTALRM: [26, 'timer expired'],
  SIGPROF: [27, 'timer expired'],
  SIGWINCH: [28],
  SIGIO: [29, 'ended by a signal'],
  SIGPWR: [30, 'power failure'],
  SIGSYS: [31, 'bad system call'],
} as const;

export type SignalName = keyof typeof SIGNALS;

const SIG_DFL = 0n;
const SIG_IGN = 1n;

export interface SignalAction {
  handler: bigint;
  /** The guest's whole `struct sigaction`, to be handed back as it came. */
  bytes: Uint8Array;
}

/** A process's actions, mask and pending signals, in the ABI's numbers. In a set, signal n is bit n - 1. */
export class Signals {
  private readonly actions = new Map<number, SignalAction>();
  private blockedSet = 0n;
  private pendingSet = 0n;

  constructor(private readonly abi: LinuxAbi) {}

  get blocked(): bigint {
    return this.blockedSet;
  }

  get pending(): bigint {
    return this.pendingSet;
  }

  action(signal: number): SignalAction {
    this.check(signal);
    return this.actions.get(signal) ?? { handler: SIG_DFL, bytes: new Uint8Array(this.abi.sigaction.size) };
  }

  setAction(signal: number, action: SignalAction): void {
    this.check(signal);
    if (bitOf(signal) & this.unstoppable) throw new SystemError('EINVAL');
    this.actions.set(signal, action);
    if (action.handler === SIG_IGN) this.pendingSet &= ~bitOf(signal);
  }

  /** Throws GuestFault if a signal that was held back now ends the process. */
  block(set: bigint): void {
    this.blockedSet = set & ~this.unstoppable;
    for (let signal = 1; this.pendingSet & ~this.blockedSet; signal++) {
      if (!(this.pendingSet & ~this.blockedSet & bitOf(signal))) continue;
      this.pendingSet &= ~bitOf(signal);
      this.deliver(signal);
    }
  }

  /** Throws GuestFault if the signal ends the process. */
  raise(signal: number): void {
    this.check(signal);
    if (this.blockedSet & bitOf(signal)) this.pendingSet |= bitOf(signal);
    else this.deliver(signal);
  }

  private deliver(signal: number): void {
    const { handler } = this.action(signal);
    if (handler === SIG_IGN) return;

    const name = (Object.keys(SIGNALS) as SignalName[]).find((known) => this.abi.signals[known] === signal);
    const [number, death] = name ? SIGNALS[name] : [signal, 'ended by a signal'];
    const label = name ?? `signal ${signal}`;
    if (handler !== SIG_DFL) {
      const message = `the program has a handler for ${label}, but running signal handlers is not supported`;
      throw new GuestFault('signal-handler', message, number);
    }
    if (death) throw new GuestFault(name === 'SIGABRT' ? 'aborted' : 'signal', `${death} (${label})`, number);
  }

  private get unstoppable(): bigint {
    return bitOf(this.abi.signals.SIGKILL) | bitOf(this.abi.signals.SIGSTOP);
  }

  private check(signal: number): void {
    if (signal < 1 || signal > 8 * this.abi.signalSetSize) throw new SystemError('EINVAL');
  }
}

function bitOf(signal: number): bigint {
  return 1n << BigInt(signal - 1);
}
