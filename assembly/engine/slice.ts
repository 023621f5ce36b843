// The state of the running slice: its instruction budget, and whether it is to end.

import { Key } from '../ir/micro-op';
import { BUDGET, Exit, PC, Resume } from '../layout';

export const STOPPED: u64 = u64(Resume.Stopped) << 48;

/** Slow steps in one slice. Its length was chosen for fast code, and must not keep the host from its clock for long. */
const MAX_EFFORT: i32 = 1 << 16;

export let pendingExit: Exit = Exit.None;
let granted: i32 = 0;
/** Budget kept from the engines for now, so that they come back to the dispatcher at the next block. */
let withheld: i32 = 0;

let effortLeft: i32 = 0;

export function beginSlice(instructions: i32): void {
  effortLeft = MAX_EFFORT;
  granted = instructions;
  withheld = 0;
  store<i32>(BUDGET, instructions);
}

export function budget(): i32 {
  return load<i32>(BUDGET);
}

/** A block is charged whole as it starts, and what it did not run is given back with a negative charge. */
export function charge(instructions: i32): void {
  store<i32>(BUDGET, budget() - instructions);
}

export function withholdBudget(): void {
  withheld += budget();
  store<i32>(BUDGET, 0);
}

export function releaseBudget(): void {
  charge(-withheld);
  withheld = 0;
}

export function instructionsInSlice(): i32 {
  return granted - budget() - withheld;
}

/** The dispatcher ends the slice when it next has control. Unwinding is implied by any other exit. */
export function requestExit(exit: Exit): void {
  if (pendingExit == Exit.None || exit != Exit.Unwind) pendingExit = exit;
}

/** Counts work that the budget does not show, in steps of some tens of nanoseconds. Too much ends the slice. */
export function spendEffort(steps: u32): void {
  effortLeft -= steps;
  if (effortLeft < 0 && pendingExit == Exit.None) requestExit(Exit.Budget);
}

export function takeExit(): Exit {
  const exit = pendingExit;
  pendingExit = Exit.None;
  return exit;
}

export function stopAt(key: Key, exit: Exit): u64 {
  store<Key>(PC, key);
  requestExit(exit);
  return STOPPED;
}
