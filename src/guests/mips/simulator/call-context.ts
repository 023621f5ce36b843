import { DescriptorTable, type DescriptorState } from '../../../os/files/descriptor-table.js';
import type { Environment } from '../../../os/environment.js';
import type { GuestMemory } from '../../../machine/guest-memory.js';
import { Gpr, type MipsCpu } from '../cpu.js';
import { JavaRandom } from './java-random.js';
import type { MemoryMap } from './memory-map.js';

/** A system call cannot be carried out. MARS raises an exception for it, and SPIM stops. */
export class CallFailure extends Error {}

export type SystemCall = (call: CallContext) => void;

export interface CallState {
  exitCode?: number;
  skippedMs: number;
  generators: [id: number, state: bigint][];
  descriptors: DescriptorState;
}

/** What the system calls work on, and what they keep between calls. */
export class CallContext {
  readonly memory: GuestMemory;
  readonly gpr: Int32Array;
  readonly descriptors: DescriptorTable;
  readonly generators = new Map<number, JavaRandom>();
  /** Sleep that was not waited for. The clock shows it all the same. */
  skippedMs = 0;
  exitCode?: number;

  constructor(
    readonly cpu: MipsCpu,
    readonly mars: boolean,
    readonly map: MemoryMap,
    readonly environment: Environment,
  ) {
    this.memory = cpu.processor.memory;
    this.gpr = cpu.gpr;
    this.descriptors = new DescriptorTable(environment.console, environment.files);
  }

  save(): CallState {
    const { exitCode, skippedMs } = this;
    const generators = Array.from(this.generators, ([id, { state }]): [number, bigint] => [id, state]);
    return { exitCode, skippedMs, generators, descriptors: this.descriptors.save() };
  }

  restore({ exitCode, skippedMs, generators, descriptors }: CallState): void {
    this.exitCode = exitCode;
    this.skippedMs = skippedMs;
    this.generators.clear();
    for (const [id, state] of generators) this.generators.set(id, Object.assign(new JavaRandom(0n), { state }));
    this.descriptors.restore(descriptors);
  }

  set result(value: number) {
    this.gpr[Gpr.V0] = value;
  }

  /** Sets $f0, or for a double $f0 and $f1. */
  setFloatResult(value: number, isDouble: boolean): void {
    const { registers } = this.cpu.processor;
    if (isDouble) registers.setFloat64(this.cpu.fprOffset(0), value, true);
    else registers.setFloat32(this.cpu.fprOffset(0), value, true);
  }
}
