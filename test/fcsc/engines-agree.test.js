import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { programs, settings } from './random-programs.js';
import { ENGINES, PROPERTY_TIMEOUT, load, propertySettings, registersOf } from './support.js';

/** Each is a limit that falls somewhere inside a region, and a chance for `auto` to translate more. */
const stretches = fc.array(fc.oneof(fc.integer({ min: 1, max: 30 }), fc.integer({ min: 100, max: 900 })), {
  minLength: 10,
  maxLength: 10,
});

async function observe(program, options, limits) {
  const machine = await load(program, options);
  const stops = [];
  for (const instructions of limits) {
    stops.push({ ...(await machine.run({ instructions })), registers: registersOf(machine) });
  }
  const { statistics } = machine;
  machine.dispose();
  return { stops, statistics };
}

describe('random programs', () => {
  it(
    'give the same state, faults and counts on every engine, wherever they are stopped',
    async () => {
      const totals = { interpreter: 0, jit: 0, auto: 0, all: 0 };
      const endings = new Set();
      const agree = async (program, options, limits) => {
        const whole = await observe(program, options, [limits.reduce((sum, limit) => sum + limit)]);
        totals.all += whole.statistics.instructions;
        endings.add(whole.stops[0].error?.kind);
        let expected;
        for (const engine of ENGINES) {
          const { stops, statistics } = await observe(program, { ...options, engine }, limits);
          expect(stops).toEqual((expected ??= stops));
          totals[engine] += statistics.translatedInstructions;
        }
        expect(expected.at(-1)).toEqual(whole.stops[0]);
      };
      await fc.assert(fc.asyncProperty(programs, settings, stretches, agree), propertySettings(60));

      expect(endings.size).toBeGreaterThan(3);
      expect(totals.jit / totals.all).toBeGreaterThan(0.2);
      expect(totals.auto / totals.all).toBeGreaterThan(0.2);
    },
    PROPERTY_TIMEOUT,
  );
});

describe('a loop on large numbers', () => {
  it('stays in translated code, across turns, up to the very instruction that overflows', async () => {
    const program = 'top:\nADD R2, R2, R1\nADD R0, R0, R0\nXOR R3, R0, R2\nJR top';
    const options = { maxBits: 65536, registers: { R0: 2n ** 50000n, R1: 1n }, limits: { instructions: 1e6 } };
    const { stops } = await observe(program, options, [1e6]);

    expect(stops[0]).toMatchObject({ instructions: 4 * 15535 + 1, error: { kind: 'overflow' } });
    for (const engine of ['jit', 'auto']) {
      const translated = await observe(program, { ...options, engine }, [1e6]);
      expect(translated.stops).toEqual(stops);
      expect(translated.statistics.translatedInstructions / stops[0].instructions).toBeGreaterThan(0.5);
    }
  });
});
