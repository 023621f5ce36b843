import { HotblockError, RejectedError } from '../machine/errors.js';

/** A request that cannot be met, and that has changed nothing. */
export function mistake(message: string): RejectedError {
  return new RejectedError('bad-request', message);
}

/** What `work` gives, or else the HotblockError that it throws. */
export function orFailure<Result>(work: () => Result): Result | HotblockError {
  try {
    return work();
  } catch (error) {
    if (error instanceof HotblockError) return error;
    throw error;
  }
}
