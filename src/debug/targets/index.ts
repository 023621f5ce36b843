import type { Machine } from '../../machine/machine.js';
import type { Target } from './target.js';

type Kind = new (machine: Machine) => Target;

const TARGETS: Record<string, () => Promise<Kind>> = {
  mips: async () => (await import('./mips.js')).MipsTarget,
  x86: async () => (await import('./x86.js')).X86Target,
  assembly: async () => (await import('./assembly.js')).AssemblyTarget,
  lrvm: async () => (await import('./lrvm.js')).LrvmTarget,
  fcsc: async () => (await import('./fcsc.js')).FcscTarget,
};

export async function targetOf(machine: Machine): Promise<Target> {
  return new (await TARGETS[machine.system.configuration.guest as string]())(machine);
}
