/** For work that only ever saves time, so that no failure of it is worth a message. */
export function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
