import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ENGINES, PROPERTY_TIMEOUT, propertySettings, registersOf } from '../support/machines.js';
import { FRAMES, RAM, randomProgram } from './random-programs.js';
import { hexOf, startLasm } from './support.js';

/** Each is a limit that falls somewhere inside a region, and a chance for `auto` to translate more. */
const stretches = fc.array(fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 300, max: 2500 })), {
  minLength: 14,
  maxLength: 14,
});

async function observe(source, engine, limits) {
  const machine = await startLasm(source, { engine, seed: 1 });
  const stops = [];
  for (const instructions of limits) stops.push({ ...(await machine.run({ instructions })), ...registersOf(machine) });
  const memory = [RAM, FRAMES].map(({ address, length }) => hexOf(machine.readMemory(address, length)));
  const { stdout, statistics } = machine;
  machine.dispose();
  return { stops, end: { ...stops.at(-1), stdout, memory }, statistics };
}

it(
  'random programs that raise exceptions, page and change themselves do the same on every engine, wherever they stop',
  async () => {
    const totals = { all: 0, jit: 0, auto: 0 };
    const property = fc.asyncProperty(randomProgram, stretches, async (source, limits) => {
      const expected = await observe(source, 'interpreter', limits);
      totals.all += expected.statistics.instructions;
      for (const engine of ENGINES.slice(1)) {
        const { stops, end, statistics } = await observe(source, engine, limits);
        expect(stops).toEqual(expected.stops);
        expect(end).toEqual(expected.end);
        totals[engine] += statistics.translatedInstructions;
      }
      const uninterrupted = await observe(source, 'interpreter', [limits.reduce((sum, limit) => sum + limit)]);
      expect(uninterrupted.end).toEqual(expected.end);
    });
    await fc.assert(property, propertySettings(12));

    expect(totals.jit / totals.all).toBeGreaterThan(0.3);
    expect(totals.auto / totals.all).toBeGreaterThan(0.3);
  },
  PROPERTY_TIMEOUT,
);

it(
  'they do the same one instruction at a time, when no block is fused or simplified',
  async () => {
    const steps = 1200;
    const property = fc.asyncProperty(randomProgram, async (source) => {
      const stepped = await observe(source, 'interpreter', Array(steps).fill(1));

      expect(stepped.end).toEqual((await observe(source, 'interpreter', [steps])).end);
    });
    await fc.assert(property, propertySettings(8));
  },
  PROPERTY_TIMEOUT,
);
