import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ENGINES, PROPERTY_TIMEOUT, propertySettings } from '../../support/machines.js';
import { Random } from '../support/random.js';
import { MEMORY, MODES, randomProgram } from './random-programs.js';
import { assemble, startDisk } from './support.js';

/** Each is a limit that falls somewhere inside a region, and a chance for `auto` to translate more. */
const stretches = fc.array(fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 2000, max: 9000 })), {
  minLength: 10,
  maxLength: 10,
});

async function stateAfter(machine, instructions) {
  const { status, instructions: count } = await machine.run({ instructions });
  const memory = createHash('sha1').update(machine.system.cpu.processor.memory.peek(MEMORY.address, MEMORY.size));
  return { status, count, cpu: machine.system.cpu.save(), memory: memory.digest('hex') };
}

async function observe(image, engine, limits) {
  const machine = await startDisk(image, { engine, seed: 1 });
  const stops = [];
  for (const instructions of limits) stops.push(await stateAfter(machine, instructions));
  const { statistics } = machine;
  machine.dispose();
  return { stops, statistics };
}

/** The first stop is a snapshot, which a second machine takes up. */
async function resumed(image, first, rest) {
  const [earlier, later] = [await startDisk(image, { seed: 1 }), await startDisk(image, { seed: 1 })];
  await earlier.run({ instructions: first });
  await later.load(await earlier.snapshot().save());
  const end = await stateAfter(later, rest);
  for (const machine of [earlier, later]) machine.dispose();
  return end;
}

const sum = (numbers) => numbers.reduce((total, number) => total + number);

describe('random programs take their exceptions and interrupts at the same instructions on every engine', () => {
  it.each(Object.keys(MODES))(
    'in %s mode',
    async (mode) => {
      const totals = { interpreter: 0, jit: 0, auto: 0 };
      await fc.assert(
        fc.asyncProperty(fc.noShrink(fc.noBias(fc.nat())), fc.noShrink(stretches), async (seed, drawn) => {
          const image = await assemble(randomProgram(mode, new Random(seed)));
          const limits = [2000, ...drawn];
          const expected = await observe(image, 'interpreter', limits);
          const end = expected.stops.at(-1);
          expect(end.status).toBe('limit');
          totals.interpreter += end.count;
          for (const engine of ENGINES.slice(1)) {
            const { stops, statistics } = await observe(image, engine, limits);
            stops.forEach((stop, index) => expect(stop, `${engine}, stop ${index}`).toEqual(expected.stops[index]));
            totals[engine] += statistics.translatedInstructions;
          }
          expect(await resumed(image, sum(limits.slice(0, 5)), sum(limits.slice(5)))).toEqual(end);
        }),
        propertySettings(1),
      );

      expect(totals.jit / totals.interpreter).toBeGreaterThan(0.3);
      expect(totals.auto / totals.interpreter).toBeGreaterThan(0.3);
    },
    PROPERTY_TIMEOUT,
  );
});
