import type { CallArguments } from '../abi.js';
import type { LinuxProcess } from '../process.js';
import type { Wait } from '../threads/thread.js';

/** A result that is not negative, or what to wait for. Null if the call does not return to its caller. */
export type CallOutcome = number | Wait | null;

/** Fails by throwing SystemError. */
export type Call = (process: LinuxProcess, args: CallArguments) => CallOutcome;

/** Calls by the names that Linux gives them. */
export type CallFamily = Readonly<Record<string, Call>>;
