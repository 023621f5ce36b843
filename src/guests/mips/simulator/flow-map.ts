// Assembly source does not mark its functions, so they are found by following branches from the targets of calls.
// Each instruction is reached once, by the first path that comes to it, which keeps the time linear.

import { partitionPoint } from '../../../os/partition-point.js';
import { Gpr, WORD } from '../cpu.js';
import * as instruction from '../instruction-word.js';
import type { Code } from './code.js';

const EXIT_CALLS = [10, 17];

/** What $ra holds. */
export enum Link {
  /** The function's return address, of which there is no copy. */
  Only,
  /** The return address, which may be on the stack too. */
  Copied,
  /** The return address of a call that the function itself has made. */
  Overwritten,
}

/** What is known before an instruction runs. */
interface State {
  function: number;
  link: Link;
  lastCall: number;
  v0: number | undefined;
}

export type Mistake =
  | { kind: 'falls-into-function'; address: number; function: number }
  | { kind: 'lost-return-address'; address: number; call: number };

export class FlowMap {
  readonly mistakes: Mistake[] = [];
  private readonly starts: Set<number>;
  private readonly ascendingStarts: number[];
  private readonly states = new Map<number, State>();
  /** The functions that have a `jr $ra`. Students also use `jal` as a plain jump, and to call an exit routine. */
  private readonly returning = new Set<number>();

  /** `entries` are where the program starts and its `main`. `linkDistance` is from a call to its return address. */
  constructor(
    private readonly code: Code,
    private readonly entries: number[],
    labels: number[],
    private readonly linkDistance: number,
  ) {
    const starts = (this.starts = new Set(entries));
    let callsPointers = false;
    code.forEachWord((word, address) => {
      const target = instruction.callTargetOf(word, address);
      if (typeof target === 'number') starts.add(target);
      else if (target === 'unknown') callsPointers = true;
    });

    for (const start of starts) this.walk(start, true);
    this.states.clear();
    this.mistakes.length = 0;
    for (const start of starts) this.walk(start, false);
    for (const label of callsPointers ? labels : []) {
      if (this.states.has(label) || code.wordAt(label) === undefined) continue;
      starts.add(label);
      this.walk(label, false);
    }
    this.ascendingStarts = [...starts].sort((a, b) => a - b);
  }

  /** The start of the function. What no branch reaches, such as a case of a jump table, goes by its address. */
  functionAt(address: number): number | undefined {
    const starts = this.ascendingStarts;
    return this.states.get(address)?.function ?? starts[partitionPoint(starts, (start) => start <= address) - 1];
  }

  linkAt(address: number): Link {
    return this.states.get(address)?.link ?? Link.Copied;
  }

  private walk(start: number, everyCallReturns: boolean): void {
    const waiting: [number, State][] = [[start, { function: start, link: Link.Only, lastCall: 0, v0: undefined }]];
    const branchTo = (address: number, state: State): void => {
      if (!this.starts.has(address)) waiting.push([address, state]);
    };
    const runOn = (from: number, to: number, state: State): void => {
      branchTo(to, state);
      if (this.entries.includes(start) && !this.entries.includes(to) && this.returning.has(to)) {
        this.mistakes.push({ kind: 'falls-into-function', address: from, function: to });
      }
    };

    for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
      const [address, state] = next;
      const word = this.code.wordAt(address);
      if (word === undefined || this.states.has(address)) continue;
      this.states.set(address, state);
      const following = address + this.linkDistance;
      const callee = instruction.callTargetOf(word, address);
      const target = instruction.jumpTargetOf(word, address);
      if (callee !== undefined) {
        const returns = everyCallReturns || callee === 'unknown' || this.returning.has(callee);
        if (returns) runOn(address, following, { ...state, link: Link.Overwritten, lastCall: address, v0: undefined });
      } else if (instruction.isRegisterJump(word)) {
        if (instruction.rsOf(word) === Gpr.Ra) this.noteReturn(address, state);
      } else if (target !== undefined) {
        const inSlot = following - WORD > address ? this.code.wordAt(address + WORD) : undefined;
        const after = inSlot === undefined ? state : stateAfter(inSlot, state);
        branchTo(target, after);
        if (!instruction.isAlwaysTaken(word)) branchTo(following, after);
      } else if (word !== instruction.SYSCALL || (state.v0 !== undefined && !EXIT_CALLS.includes(state.v0))) {
        runOn(address, address + WORD, stateAfter(word, state));
      }
    }
  }

  private noteReturn(address: number, state: State): void {
    this.returning.add(state.function);
    if (state.link === Link.Overwritten) {
      this.mistakes.push({ kind: 'lost-return-address', address, call: state.lastCall });
    }
  }
}

/** Any mention of $ra is taken for saving or restoring it, and any of $v0 for changing it. */
function stateAfter(word: number, state: State): State {
  if (instruction.mayChange(word, Gpr.Ra)) return { ...state, link: Link.Copied };
  return instruction.mayChange(word, Gpr.V0) ? { ...state, v0: instruction.constantOf(word) } : state;
}
