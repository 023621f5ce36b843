import { RejectedError } from '../machine/errors.js';

/** A request that cannot be met, and that has changed nothing. */
export function mistake(message: string): RejectedError {
  return new RejectedError('bad-request', message);
}
