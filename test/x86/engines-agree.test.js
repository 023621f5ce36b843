import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ENGINES, PROPERTY_TIMEOUT, propertySettings, start } from '../support/machines.js';
import { hex } from './support/bytes.js';
import { listing } from './support/iced.js';
import { DATA, TEXT, VARIABLES, randomProgram } from './support/programs.js';
import { Random } from './support/random.js';

/** Each is a limit that falls somewhere inside a region, and a chance for `auto` to translate more. */
const stretches = fc.array(fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 200, max: 4000 })), {
  minLength: 10,
  maxLength: 10,
});

function programs(bits) {
  return fc.noShrink(fc.noBias(fc.nat())).map((seed) => {
    const { image, text } = randomProgram(bits, new Random(seed));
    return { image, [fc.toStringMethod]: () => `seed ${seed}\n${listing(text, bits, TEXT.address)}\n` };
  });
}

async function observe(image, engine, limits) {
  const machine = await start({ guest: 'x86', image, engine, seed: 1 });
  const stops = [];
  for (const instructions of limits) {
    const result = await machine.run({ instructions });
    const registers = machine.registerNames.map((name) => [name, machine.getRegister(name).toString(16)]);
    stops.push({ ...result, ...Object.fromEntries(registers) });
  }
  const rows = ({ address, size }) => hex(machine.readMemory(address, size)).match(/.{64}/g);
  const end = { ...stops.at(-1), data: rows(DATA), text: rows(TEXT), variables: rows(VARIABLES) };
  const { statistics } = machine;
  machine.dispose();
  return { stops, end, statistics };
}

describe('random programs give the same state and counts on every engine, wherever they are stopped', () => {
  it.each([64, 32])(
    'in %i-bit mode',
    async (bits) => {
      const totals = { all: 0, jit: 0, auto: 0, faulting: 0 };
      await fc.assert(
        fc.asyncProperty(programs(bits), fc.noShrink(stretches), async ({ image }, limits) => {
          const expected = await observe(image, 'interpreter', limits);
          expect(expected.end.status).toBe('limit');
          totals.all += expected.statistics.instructions;
          totals.faulting += Number(!expected.end.variables[0].startsWith('00000000'));
          for (const engine of ENGINES.slice(1)) {
            const { stops, end, statistics } = await observe(image, engine, limits);
            stops.forEach((stop, index) => expect(stop, `${engine}, stop ${index}`).toEqual(expected.stops[index]));
            expect(end, engine).toEqual(expected.end);
            totals[engine] += statistics.translatedInstructions;
          }
          const uninterrupted = await observe(image, 'interpreter', [limits.reduce((sum, limit) => sum + limit)]);
          expect(uninterrupted.end).toEqual(expected.end);
        }),
        propertySettings(6),
      );

      expect(totals.jit / totals.all).toBeGreaterThan(0.4);
      expect(totals.auto / totals.all).toBeGreaterThan(0.4);
      expect(totals.faulting).toBeGreaterThan(0);
    },
    PROPERTY_TIMEOUT,
  );
});
