import { SystemError, isErrorCode } from '../system-error.js';

export function errorCodeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Runs a call of node:fs. Its failure becomes a SystemError, which says nothing of the host's paths. */
export function onHost<T>(call: () => T): T {
  try {
    return call();
  } catch (error) {
    const code = errorCodeOf(error);
    if (code === undefined) throw error;
    throw new SystemError(isErrorCode(code) ? code : 'EIO');
  }
}

/** The cause alone, made to follow a file's name. */
export function describeHostError(error: unknown): string {
  const code = errorCodeOf(error);
  return isErrorCode(code) ? new SystemError(code).message : (error as Error).message;
}
