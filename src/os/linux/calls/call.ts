import type { CallArguments } from '../abi.js';
import type { LinuxProcess } from '../process.js';

/** Returns a result that is not negative, or throws SystemError. It must not change anything before it throws Blocked. */
export type Call = (process: LinuxProcess, args: CallArguments) => number;

/** Calls by the names that Linux gives them. */
export type CallFamily = Record<string, Call>;
