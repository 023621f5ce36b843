import { expect, it } from 'vitest';
import { PROPERTY_TIMEOUT, propertySettings } from '../support/machines.js';
import { flagTrial } from '../x86/support/flag-trials.js';
import { Random } from '../x86/support/random.js';
import { compare, oracleFor } from './x86-oracles.js';

const TRIALS = 1000;
const TRANSLATED_TRIALS = 20;

it.each([64, 32])(
  'gives the conditions that a processor does after a sequence of %i-bit instructions that write flags',
  async (bits) => {
    const { seed, numRuns } = propertySettings(1);
    for (let round = 0; round < numRuns; round++) {
      const random = new Random(seed + round, bits);
      const trials = Array.from({ length: TRIALS }, (_, index) => ({
        ...flagTrial(bits, random, { stateCount: 4, isPortable: true }),
        isTranslated: index < TRANSLATED_TRIALS,
      }));
      const failures = (await compare(oracleFor({ features: [] }, bits), bits, trials, false)).flat();

      expect(failures.length, `\n${failures.slice(0, 3).join('\n')}\ncases that differ`).toBe(0);
    }
  },
  PROPERTY_TIMEOUT,
);
