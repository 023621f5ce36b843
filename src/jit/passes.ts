// The translator's optimisations. Each can be switched off, to measure it or to find which one makes a difference:
// HOTBLOCK_WITHOUT=inlining,shared-checks. That is for Hotblock's developers, and the names may change.

export const PASSES = [
  'inlining',
  'recursion-as-jumps',
  'shared-switches',
  'nested-loops',
  'loop-registers',
  'shared-checks',
  'checks-ahead',
  'anchors',
  'likely-callees',
  'lean-regions',
  'likely-jumps',
  'exact-results',
  'machine-code',
  'patient-optimiser',
] as const;

export type Pass = (typeof PASSES)[number];

let off: string[] | undefined;

function fromEnvironment(): string[] {
  try {
    return globalThis.process?.env.HOTBLOCK_WITHOUT?.split(',') ?? [];
  } catch {
    // Deno was not allowed to look.
    return [];
  }
}

export function passesOff(): readonly string[] {
  return (off ??= fromEnvironment());
}

export function isOn(pass: Pass): boolean {
  return !passesOff().includes(pass);
}

/** For tests. It reaches only this thread. */
export function switchOff(passes: Pass[]): void {
  off = passes;
}
