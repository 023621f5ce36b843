import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ENGINES, PROPERTY_TIMEOUT, propertySettings } from '../support/machines.js';
import { GUESTS, load, stateOf } from './guests.js';

const STOPS = 6;
const sized = (item) => fc.noShrink(fc.array(item, { minLength: STOPS, maxLength: STOPS }));
const stretches = sized(fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 200, max: 1500 })));

describe.each(GUESTS)('snapshots of random programs for $name', (guest) => {
  const advance = async (machine, instructions) => {
    const { status, error } = await machine.run({ instructions });
    return { status, kind: error?.kind, ...stateOf(machine, guest) };
  };

  it(
    'go on as the program did, restored in any order or loaded on another engine',
    async () => {
      const property = fc.asyncProperty(
        guest.programs,
        stretches,
        sized(fc.nat(STOPS - 1)),
        async (program, limits, order) => {
          const plain = await load(program, 'interpreter');
          const expected = [];
          for (const limit of limits) expected.push(await advance(plain, limit));

          for (const engine of ENGINES) {
            const machine = await load(program, engine);
            const snapshots = [];
            for (const [index, limit] of limits.entries()) {
              snapshots.push(machine.snapshot());
              expect(await advance(machine, limit), engine).toEqual(expected[index]);
            }
            for (const index of order) {
              machine.restore(snapshots[index]);
              expect(await advance(machine, limits[index]), `${engine}, from ${index}`).toEqual(expected[index]);
            }
            machine.dispose();

            const index = order[ENGINES.indexOf(engine)];
            await plain.load(await snapshots[index].save());
            expect(await advance(plain, limits[index]), `loaded, from ${index}`).toEqual(expected[index]);
          }
          plain.dispose();
        },
      );
      await fc.assert(property, propertySettings(2));
    },
    PROPERTY_TIMEOUT,
  );
});
