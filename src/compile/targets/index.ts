import { AssemblySystem } from '../../guests/assembly/machine/system.js';
import { LrvmSystem } from '../../guests/lrvm/system.js';
import { MipsLinuxSystem } from '../../guests/mips/linux/system.js';
import { SimulatorSystem } from '../../guests/mips/simulator/system.js';
import { X86LinuxSystem } from '../../guests/x86/linux/system.js';
import { RejectedError } from '../../machine/errors.js';
import type { Program, System } from '../../machine/guest.js';
import type { Processor } from '../../machine/processor.js';
import type { Environment } from '../../os/environment.js';
import { notCompilable, type Target } from '../target.js';
import { assemblyTarget } from './assembly.js';
import { mipsLinuxTarget, x86LinuxTarget } from './linux-ports.js';
import { lrvmTarget } from './lrvm.js';
import { spimTarget } from './spim.js';

/** Loads the program. A target reads its system's own fields, so that the runtime starts in the host's very state. */
export function targetOf(
  program: Program,
  processor: Processor,
  environment: Environment,
  warn: (message: string) => void,
): Target {
  let system: System;
  try {
    system = program.start(processor, environment, warn);
  } catch (error) {
    if (error instanceof RejectedError && error.kind === 'dynamic-elf') throw dynamicallyLinked();
    throw error;
  }
  if (system instanceof MipsLinuxSystem) return mipsLinuxTarget(system);
  if (system instanceof X86LinuxSystem) return x86LinuxTarget(system);
  if (system instanceof SimulatorSystem) return spimTarget(system);
  if (system instanceof AssemblySystem) return assemblyTarget(system);
  if (system instanceof LrvmSystem) return lrvmTarget(system, program);
  throw notCompilable('a program for this machine');
}

function dynamicallyLinked(): RejectedError {
  return notCompilable('a dynamically linked program', 'link it with -static');
}
