import { HotblockError, createMachine, runBatch, type Job, type JobResult, type Machine } from 'hotblock';
import { createMachine as createAssembly } from 'hotblock/assembly';
import { createMachine as createFcsc, faultCampaign } from 'hotblock/fcsc';
import { createMachine as createLrvm } from 'hotblock/lrvm';
import { createMachine as createMips, type MachineOptions } from 'hotblock/mips';
import { createMachine as createX86 } from 'hotblock/x86';

const options: MachineOptions = { source: 'main: jr $ra', limits: { instructions: 10 } };
export const machines: Machine[] = await Promise.all(
  [createMachine, createAssembly, createFcsc, createLrvm, createMips, createX86].map((create) => create(options)),
);

const result = await machines[0]!.run();
export const ending: number | string = result.status === 'exited' ? result.exitCode : result.status;
export const register: bigint = machines[0]!.getRegister('v0');
export const kindOf = (error: unknown): string => (error instanceof HotblockError ? error.kind : '');
export const campaign: AsyncIterable<{ at: number }> = faultCampaign(machines[2]!);

const jobs: Job[] = [{ id: 'a', source: 'main: jr $ra' }];
export const results: AsyncIterable<JobResult> = runBatch(jobs);

// @ts-expect-error There is no such engine.
await createMips({ engine: 'fast' });
// @ts-expect-error Internal options are not in the types.
await createMips({ eagerness: 1 });
// @ts-expect-error A job's id is text.
runBatch([{ id: 1 }]);
