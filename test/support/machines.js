import { createMachine } from '../../src/index.js';

export const ENGINES = ['interpreter', 'jit', 'auto'];

/** With this, `auto` translates within a short test: a block is hot after a few entries. */
const EAGERNESS = 3;

export function start(options) {
  return createMachine({
    guest: 'mips',
    cache: false,
    eagerness: options.engine === 'auto' ? EAGERNESS : undefined,
    ...options,
  });
}

/** Runs a program to its end, and returns all that a test may want to see. */
export async function run(options) {
  const machine = await start(options);
  try {
    const result = await machine.run();
    const { stdout, stderr, warnings, statistics } = machine;
    return { ...result, stdout, stderr, warnings, statistics, registers: registersOf(machine) };
  } finally {
    machine.dispose();
  }
}

export function registersOf(machine) {
  return Object.fromEntries(machine.registerNames.map((name) => [name, Number(machine.getRegister(name))]));
}

/** `HOTBLOCK_TEST_RUNS=50` makes the property tests 50 times as long, and `HOTBLOCK_TEST_SEED` changes their cases. */
export function propertySettings(numRuns) {
  const { HOTBLOCK_TEST_RUNS = 1, HOTBLOCK_TEST_SEED = 20261220 } = process.env;
  return { seed: Number(HOTBLOCK_TEST_SEED), numRuns: numRuns * Number(HOTBLOCK_TEST_RUNS) };
}

export const PROPERTY_TIMEOUT = 60_000 * Number(process.env.HOTBLOCK_TEST_RUNS ?? 1);
