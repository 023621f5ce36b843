import type { CallArguments } from './abi.js';
import type { LinuxProcess } from './process.js';
import type { SignalInfo } from './signals/signals.js';

/** Is told of a program's calls and handled signals. strace.ts has the one that `--strace` loads. */
export interface Tracer {
  /** Before the call is served. It may take the arguments, and must then rewind them. */
  call(process: LinuxProcess, number: number, args: CallArguments): TracedCall;
  signal(process: LinuxProcess, info: SignalInfo): void;
}

export interface TracedCall {
  waits(): void;
  /** Without an outcome if the call does not return. */
  ends(outcome?: number | 'restart'): void;
}
