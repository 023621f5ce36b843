// A fault campaign: the program runs once up to each instruction of a range, and from a snapshot there to its end.

import { RejectedError } from '../../machine/errors.js';
import { checkCount } from '../../machine/checks.js';
import type { Machine, RunResult } from '../../machine/machine.js';
import { createBreather } from './breather.js';
import { fcscSystemOf } from './system-of.js';

export interface CampaignOptions {
  /** The first and the last instruction to aim at, by how many have completed before it. By default, all that are left. */
  from?: number;
  to?: number;
  /** Injected in place of a random value. */
  value?: bigint;
  signal?: AbortSignal;
}

/** What a run with `at` added to the option `faults` gives. */
export type FaultOutcome = RunResult & {
  at: number;
  /** The address of the instruction aimed at. */
  address: bigint;
  /** False if that instruction writes no result, so that the run was not disturbed. */
  injected: boolean;
  registers: Record<string, bigint>;
};

type Ending = RunResult & Pick<FaultOutcome, 'registers'>;

/**
 * Injects one fault at each instruction of a range, on an FCSC machine, and yields each outcome as it is known.
 * Limits apply to each run. It ends early where the undisturbed program does, and leaves the machine as it found it.
 */
export async function* faultCampaign(machine: Machine, options: CampaignOptions = {}): AsyncGenerator<FaultOutcome> {
  const system = fcscSystemOf(machine, 'a fault campaign');
  const begun = machine.statistics.instructions;
  const { from = begun, to = Infinity, value, signal } = options;
  checkCount('the start of a campaign', from);
  checkCount('the end of a campaign', to);
  if (from < begun)
    throw new RejectedError('bad-limit', `a campaign cannot start at ${from}: ${begun} instructions have run`);
  if (to < from) throw new RejectedError('bad-limit', `a campaign cannot end at ${to}, before its start at ${from}`);

  const finish = async (): Promise<Ending> => ({
    ...(await machine.run({ signal })),
    registers: Object.fromEntries(machine.registerNames.map((name) => [name, machine.getRegister(name)])),
  });

  const { faults } = system.options;
  const start = machine.snapshot();
  try {
    const undisturbed = await finish();
    machine.restore(start);
    // An instruction that faults has started, though it is not counted.
    const started = undisturbed.instructions + Number(undisturbed.status === 'fault');
    if (from >= started && from > begun) {
      throw new RejectedError(
        'bad-limit',
        `a campaign cannot start at ${from}: the program runs ${started} instructions`,
      );
    }
    const breathe = createBreather();
    for (let at = from; at <= to && at < started; at++) {
      await breathe();
      const { error } = await machine.run({ instructions: at - machine.statistics.instructions, signal });
      if (error?.kind !== 'instructions') return;
      const target = { at, address: machine.getRegister('RF'), injected: system.isAtResult };
      if (!target.injected) {
        yield { ...target, ...undisturbed, registers: { ...undisturbed.registers } };
        continue;
      }
      const before = machine.snapshot();
      system.inject(new Map(faults).set(at, value ?? faults.get(at)));
      const ending = await finish();
      system.inject(faults);
      machine.restore(before);
      yield { ...target, ...ending };
    }
  } finally {
    system.inject(faults);
    machine.restore(start);
  }
}
