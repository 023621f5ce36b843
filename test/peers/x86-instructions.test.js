// Every form of the decode table, beside the host's own processor. To try more cases of some:
//   HOTBLOCK_TEST_RUNS=20 npx vitest run x86-instructions -t '64-bit vector (addps|cvt.*)$'

import { describe, expect, it } from 'vitest';
import { Unit } from '../../assembly/guests/x86/decode/forms.js';
import { PROPERTY_TIMEOUT, propertySettings } from '../support/machines.js';
import { formsOf, isKnownToQemu } from '../x86/support/encoding.js';
import { Random } from '../x86/support/random.js';
import { trialOf } from '../x86/support/trials.js';
import { HOST, compare, oracleFor } from './x86-oracles.js';

/** Their results are the machine's own. test/x86 has examples of them. */
const NOT_COMPARED = ['cpuid', 'rdtsc', 'syscall', 'sgdt', 'sidt', 'sldt', 'str', 'smsw'];
/** Only the last result of a sequence of these is defined, and QEMU makes them moves. */
const REFINEMENTS = ['pfrcpit1', 'pfrcpit2', 'pfrsqit1'];
const FAILURES_SHOWN = 3;

/**
 * Encodings of each form in a round, how many of them are also translated (which takes most of the time), and states
 * for each. 32-bit mode differs from 64-bit mostly in integers.
 */
const EFFORT = {
  64: { [Unit.Integer]: [8, 2, 6], [Unit.X87]: [6, 1, 16], [Unit.Vector]: [4, 2, 10] },
  32: { [Unit.Integer]: [6, 1, 4], [Unit.X87]: [2, 1, 2], [Unit.Vector]: [2, 1, 2] },
};

function isCompared(form, bits) {
  return (
    ![...NOT_COMPARED, ...REFINEMENTS].includes(form.name) && (oracleFor(form, bits) === HOST || isKnownToQemu(form))
  );
}

/** A form's cases depend on nothing but the form and the seed, so a failure shows again when its test runs alone. */
function trialsOf(form, bits, seed) {
  const [encodingCount, translatedCount, stateCount] = EFFORT[bits][form.unit];
  const random = new Random(seed, bits, form.prefix, form.opcode, form.modrm, form.first);
  const isTame = oracleFor(form, bits) !== HOST;
  return Array.from({ length: encodingCount }, (_, index) => ({
    ...trialOf(form, bits, random, { stateCount, isTame }),
    isTranslated: index < translatedCount,
  }));
}

/** Returns the failures by mnemonic. One program holds many forms, since starting it costs more than a form does. */
async function failuresOf(forms, bits, unit) {
  const failures = new Map(forms.map(({ name }) => [name, []]));
  const { seed, numRuns } = propertySettings(1);
  const roundsAtOnce = Math.ceil(300 / forms.length);
  for (const oracle of new Set(forms.map((form) => oracleFor(form, bits)))) {
    const chosen = forms.filter((form) => oracleFor(form, bits) === oracle);
    for (let first = 0; first < numRuns; first += roundsAtOnce) {
      const seeds = Array.from({ length: Math.min(roundsAtOnce, numRuns - first) }, (_, index) => seed + first + index);
      const trials = seeds.flatMap((seed) => chosen.flatMap((form) => trialsOf(form, bits, seed)));
      const results = await compare(oracle, bits, trials, unit !== Unit.Integer);
      trials.forEach(({ encodings: [{ form }] }, index) => failures.get(form.name).push(...results[index]));
    }
  }
  return failures;
}

for (const bits of [64, 32]) {
  for (const unit of [Unit.Integer, Unit.X87, Unit.Vector]) {
    const forms = formsOf(bits).filter((form) => form.unit === unit && isCompared(form, bits));
    if (forms.length === 0) continue;

    describe(`${bits}-bit ${Unit[unit].toLowerCase()}`, () => {
      let failures;

      it.for([...new Set(forms.map(({ name }) => name))].sort())(
        '%s',
        { timeout: PROPERTY_TIMEOUT },
        async (name, { task }) => {
          const selected = new Set(task.suite.tasks.filter(({ mode }) => mode === 'run').map((test) => test.name));
          failures ??= failuresOf(
            forms.filter((form) => selected.has(form.name)),
            bits,
            unit,
          );
          const found = (await failures).get(name);

          expect(found.length, `\n${found.slice(0, FAILURES_SHOWN).join('\n')}\ncases that differ`).toBe(0);
        },
      );
    });
  }
}
