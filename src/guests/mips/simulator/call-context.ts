import { DescriptorTable } from '../../../os/files/descriptor-table.js';
import type { Environment } from '../../../os/environment.js';
import type { GuestMemory } from '../../../machine/guest-memory.js';
import { Gpr, type MipsCpu } from '../cpu.js';
import type { JavaRandom } from './java-random.js';
import type { MemoryMap } from './memory-map.js';

/** A system call cannot be carried out. MARS raises an exception for it, and SPIM stops. */
export class CallFailure extends Error {}

export type SystemCall = (call: CallContext) => void;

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
