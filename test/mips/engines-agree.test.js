import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ENGINES, PROPERTY_TIMEOUT, propertySettings, registersOf, start } from '../support/machines.js';
import { linuxExecutable } from '../support/mips-elf.js';
import { DATA, randomProgram } from '../support/mips-programs.js';

/** Each is a limit that falls somewhere inside a region, and a chance for `auto` to translate more. */
const stretches = fc.array(fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 200, max: 4000 })), {
  minLength: 12,
  maxLength: 12,
});

async function observe(options, limits) {
  const machine = await start({ ...options, seed: 1 });
  const stops = [];
  for (const instructions of limits)
    stops.push({ ...(await machine.run({ instructions })), registers: registersOf(machine) });
  const hex = (address, length) => Buffer.from(machine.readMemory(address, length)).toString('hex');
  const end = {
    ...stops.at(-1),
    stdout: machine.stdout,
    warnings: machine.warnings,
    data: hex(DATA.address, DATA.length),
    text: hex(0x400000, 4096),
  };
  const { statistics } = machine;
  machine.dispose();
  return { stops, end, statistics };
}

/** Returns the share of instructions that each engine ran in translated code. */
async function compareEngines(programs, numRuns) {
  const totals = { all: 0, jit: 0, auto: 0, interpreter: 0 };
  await fc.assert(
    fc.asyncProperty(programs, stretches, async (options, limits) => {
      const expected = await observe({ ...options, engine: 'interpreter' }, limits);
      totals.all += expected.statistics.instructions;
      for (const engine of ENGINES.slice(1)) {
        const { stops, end, statistics } = await observe({ ...options, engine }, limits);
        expect(stops).toEqual(expected.stops);
        expect(end).toEqual(expected.end);
        totals[engine] += statistics.translatedInstructions;
      }
      const uninterrupted = await observe({ ...options, engine: 'interpreter' }, [
        limits.reduce((sum, limit) => sum + limit),
      ]);
      expect(uninterrupted.end).toEqual(expected.end);
    }),
    propertySettings(numRuns),
  );
  return { jit: totals.jit / totals.all, auto: totals.auto / totals.all };
}

describe('random programs give the same state and counts on every engine, wherever they are stopped', () => {
  it(
    'in the simulators, with exceptions',
    async () => {
      const options = fc.record({
        endian: fc.constantFrom('little', 'big'),
        delayedBranches: fc.boolean(),
        delayedLoads: fc.constantFrom(false, false, true),
      });
      const translated = await compareEngines(fc.record({ source: randomProgram({ linux: false }), options }), 40);

      expect(translated.jit).toBeGreaterThan(0.4);
      expect(translated.auto).toBeGreaterThan(0.4);
    },
    PROPERTY_TIMEOUT,
  );

  it(
    'under Linux, with rounding modes and exception flags',
    async () => {
      const programs = fc.tuple(randomProgram({ linux: true }), fc.boolean()).map(([source, bigEndian]) => ({
        image: linuxExecutable(source, { bigEndian }),
        [fc.toStringMethod]: () => source,
      }));
      const translated = await compareEngines(programs, 40);

      expect(translated.jit).toBeGreaterThan(0.4);
      expect(translated.auto).toBeGreaterThan(0.4);
    },
    PROPERTY_TIMEOUT,
  );
});
