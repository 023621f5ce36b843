// Where a guest's instructions go. It looks at the pc at exact counts, so every engine gives the same profile.

import type { ProgramSymbol } from '../asm/program.js';
import type { System } from '../machine/guest.js';
import type { Machine } from '../machine/machine.js';
import type { Processor } from '../machine/processor.js';
import type { Sampler } from '../machine/runner.js';
import { formatProfile, type SampledPlace } from './profile-report.js';

/** Up to this count every instruction is seen. After it, about as many are seen each time that the count grows e-fold. */
const EXACT_INSTRUCTIONS = 100_000;
/** A guest that generates code without end has no more places than this told apart. */
const MAX_PLACES = 200_000;

export class Profiler implements Sampler {
  next = 0;
  private readonly byPc = new Map<number, SampledPlace>();
  private last?: SampledPlace;
  private random = 1;

  sample({ pc, instructions }: Processor, system: System): void {
    let place = this.byPc.get(pc);
    if (!place && this.byPc.size < MAX_PLACES)
      this.byPc.set(pc, (place = { text: '(none)', ...system.instructionAtPc(), pc, instructions: 0 }));
    // A steady interval could keep step with a loop.
    this.random = (this.random * 48_271) % (2 ** 31 - 1);
    const interval = 1 + (this.random % Math.max(1, Math.ceil((2 * (instructions + 1)) / EXACT_INSTRUCTIONS) - 1));
    if (place) place.instructions += interval;
    this.last = place;
    this.next = instructions + interval;
  }

  /** Once the run has stopped. */
  report(machine: Machine, symbols: ProgramSymbol[]): string {
    const { instructions } = machine.statistics;
    if (this.last) this.last.instructions -= this.next - instructions;
    const places = [...this.byPc.values()].filter((place) => place.instructions > 0);
    const isExact = instructions <= EXACT_INSTRUCTIONS;
    return formatProfile({ places, instructions, isExact, callees: machine.listCallees(), symbols });
  }
}
