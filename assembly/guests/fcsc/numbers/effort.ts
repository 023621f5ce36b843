// One instruction can take as long as millions of others, so arithmetic keeps its own count of when to let the host
// look at the clock. A unit is an operation on a limb, or about a nanosecond.

const EFFORT_PER_TURN: i32 = 2_000_000;

let effort: i32 = 0;

export function spend(units: i32): void {
  effort += units;
}

/** Whether it is time to return to the host. That holds until the host starts another turn. */
export function turnIsOver(): bool {
  return effort >= EFFORT_PER_TURN;
}

export function startTurn(): void {
  effort = 0;
}
