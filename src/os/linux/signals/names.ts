import { GuestFault } from '../../../machine/errors.js';
import type { LinuxAbi } from '../abi.js';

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

const NAMES = Object.keys(SIGNALS) as SignalName[];

/** An exit code has room for no higher number beside 128. */
const MAX_REPORTED_SIGNAL = 127;

/** As x86 has them, and as a run's result reports them on every port. */
export const USUAL_SIGNALS = Object.fromEntries(NAMES.map((name) => [name, SIGNALS[name][0]])) as LinuxAbi['signals'];

function nameOf(abi: LinuxAbi, signal: number): SignalName | undefined {
  return NAMES.find((name) => abi.signals[name] === signal);
}

export function labelOf(abi: LinuxAbi, signal: number): string {
  return nameOf(abi, signal) ?? `signal ${signal}`;
}

/** Whether the default action is to do nothing. */
export function isHarmless(abi: LinuxAbi, signal: number): boolean {
  const name = nameOf(abi, signal);
  return name !== undefined && SIGNALS[name].length === 1;
}

export function deathBy(abi: LinuxAbi, signal: number): GuestFault {
  const name = nameOf(abi, signal);
  const [number, death = 'ended by a signal'] = name ? SIGNALS[name] : [Math.min(signal, MAX_REPORTED_SIGNAL)];
  return new GuestFault(name === 'SIGABRT' ? 'aborted' : 'signal', `${death} (${labelOf(abi, signal)})`, number);
}
