import { toHex } from '../../machine/integer-text.js';
import type { Machine, RunResult } from '../../machine/machine.js';
import { createBreather } from './breather.js';
import { fcscSystemOf } from './system-of.js';

const COUNT_WIDTH = 6;
const INSTRUCTION_WIDTH = 24;

function registersOf(machine: Machine): Map<string, bigint> {
  return new Map(machine.registerNames.map((name) => [name, machine.getRegister(name)]));
}

/**
 * Runs to the end, and prints a line for each instruction that completes: how many came before it, its address, its
 * text, and the registers that it changed. RF is among them only after a jump.
 */
export async function runTraced(
  machine: Machine,
  print: (line: string) => void,
  signal?: AbortSignal,
): Promise<RunResult> {
  const system = fcscSystemOf(machine, 'a trace');
  const breathe = createBreather();
  let before = registersOf(machine);
  for (let count = machine.statistics.instructions; ; count++) {
    const { text, length } = system.describeNext();
    const result = await machine.run({ instructions: 1, signal });
    if (result.instructions === count) return result;
    const after = registersOf(machine);
    before.set('RF', before.get('RF')! + BigInt(length));
    const changes = [...after].flatMap(([name, value]) =>
      value === before.get(name) ? [] : `${name}=${toHex(value)}`,
    );
    print(`${String(count).padStart(COUNT_WIDTH)}  ${text.padEnd(INSTRUCTION_WIDTH)}  ${changes.join(' ')}`.trimEnd());
    if (result.error?.kind !== 'instructions') return result;
    before = after;
    await breathe();
  }
}
