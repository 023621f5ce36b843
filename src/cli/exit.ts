import { writeSync } from 'node:fs';
import { AssemblyError } from '../asm/diagnostics.js';
import { HotblockError, LimitReached, RejectedError } from '../machine/errors.js';
import { OutputClosed } from '../os/node/process-console.js';

export enum ExitCode {
  /** Only with `--check`. */
  JobFailed = 1,
  /** Also for a program that was rejected. */
  Usage = 2,
  Limit = 124,
  /** Also for a failure of the host, such as a full disk. */
  Fault = 125,
  /** A signal's number is added to this. */
  Signalled = 128,
}

const [SIGINT, SIGPIPE, SIGTERM] = [2, 13, 15];
const STDERR = 2;

/** Writes a line to standard error, if anyone is still reading it. */
export function tell(message: string): void {
  try {
    writeSync(STDERR, `${message}\n`);
  } catch {
    // There is nowhere left to say so.
  }
}

/** Aborts at Ctrl-C or SIGTERM, with the signal's number as its reason. A second one ends the process. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  const stop = (name: string): void => {
    process.off('SIGINT', stop).off('SIGTERM', stop);
    controller.abort(name === 'SIGINT' ? SIGINT : SIGTERM);
  };
  process.on('SIGINT', stop).on('SIGTERM', stop);
  return controller.signal;
}

/** Tells the user of something that was thrown, and gives the exit code for it. */
export function reportFailure(error: unknown): number {
  if (error instanceof OutputClosed) return ExitCode.Signalled + SIGPIPE;
  if (!(error instanceof HotblockError)) {
    const cause =
      error instanceof Error && process.env.HOTBLOCK_DEBUG
        ? error.stack
        : error instanceof Error
          ? error.message
          : JSON.stringify(error);
    tell(`hotblock: internal error: ${cause}\n    This is a bug. HOTBLOCK_DEBUG=1 shows where it happened.`);
    return ExitCode.Fault;
  }
  tell(error instanceof AssemblyError ? error.message : `hotblock: error: ${error.message}`);
  if (error instanceof LimitReached) return ExitCode.Limit;
  return error instanceof RejectedError ? ExitCode.Usage : ExitCode.Fault;
}
