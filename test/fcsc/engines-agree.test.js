import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ENGINES, PROPERTY_TIMEOUT, integer, load, natural, propertySettings, registersOf } from './support.js';

const low = fc.nat(5).map((index) => `R${index}`);
/** R6 is 1, R7 is a mask, and RA to RD feed the branches and the modular instructions. */
const source = fc.oneof({ weight: 6, arbitrary: low }, fc.constantFrom('R6', 'R7'));
const anyRegister = fc.oneof({ weight: 4, arbitrary: source }, fc.constantFrom('R8', 'RD', 'RE', 'RF'));
const form = (mnemonics, ...operands) =>
  fc.tuple(fc.constantFrom(...mnemonics), ...operands).map(([name, ...rest]) => `${name} ${rest.join(', ')}`);
const weighted = (...pairs) => fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));

const safe = weighted(
  [8, form(['ADD', 'SUB', 'SUB', 'GCD'], low, source, source)],
  [3, form(['SLL', 'SRL', 'DIV', 'EDIV'], low, source, fc.constant('R6'))],
  [2, form(['AND', 'OR', 'XOR', 'MM'], low, fc.constantFrom('R6', 'R7'), fc.constant('R7'))],
  [6, form(['MOV', 'BTL', 'CMP', 'MOD', 'MOD'], low, anyRegister)],
  [
    2,
    form(
      ['MOV'],
      low,
      fc.nat(65535).map((value) => `#${value}`),
    ),
  ],
  [3, fc.tuple(low, source).map(([d, a]) => `MUL ${d}, ${d}, ${a}\nMOD ${d}, ${d}`)],
  [1, form(['POW', 'MPOW'], low, source)],
  [
    1,
    fc.oneof(
      form(['MR', 'MOVRR'], low),
      low.map((d) => `MOV ${d}, #70\nRND ${d}`),
    ),
  ],
);
const risky = fc.oneof(
  form(['AND', 'OR', 'XOR', 'SLL', 'SRL', 'MUL', 'DIV', 'EDIV', 'MM', 'FPRR'], low, source, source),
  form(['INV', 'MOVC', 'MM1'], low, source),
  form(['MOV', 'MOD'], fc.constant('RF'), source),
  form(['JR', 'JZA', 'JNCR', 'CA', 'MOVCW'], source),
  fc.nat(0xffff).map((word) => `.word ${word}`),
);
const skipping = fc
  .tuple(
    fc.constantFrom('JZR +1', 'JNZR +1', 'JCR +1', 'JNCR +1', 'JZR R6', 'JNCR R6'),
    form(['ADD', 'SUB'], low, source, source),
  )
  .map((lines) => lines.join('\n'));
const statement = weighted(
  [40, safe],
  [10, skipping],
  [4, fc.constantFrom('CA routine', 'CR routine', 'CA RB')],
  [2, risky],
);
const block = (line, maxLength) => fc.array(line, { minLength: 1, maxLength }).map((lines) => lines.join('\n'));

const programs = fc.tuple(block(statement, 14), block(safe, 4)).map(
  ([body, routine]) => `
BTL R8, RD
FP RD, R8
MOV RB, =routine
top:
${body}
JA top
routine:
${routine}
RET`,
);

const value = fc.oneof(natural(20), integer(64), integer(130));
const settings = fc.record({
  follow: fc.constantFrom('spec', 'reference'),
  profile: fc.constantFrom(...Array(9).fill('full'), 'restricted'),
  seed: fc.nat(),
  faults: fc.array(fc.oneof(fc.nat(3000), fc.record({ at: fc.nat(3000), value })), { maxLength: 1 }),
  maxBits: fc.constantFrom(300, 8192),
  registers: fc.record({
    ...Object.fromEntries(['R0', 'R1', 'R2', 'R3', 'R4', 'R5'].map((name) => [name, value])),
    R6: fc.constant(1n),
    R7: natural(100),
    RC: natural(70),
    RD: fc.oneof(natural(30), natural(120)).map((modulus) => modulus | 1n),
    Z: fc.constantFrom(0n, 1n),
    C: fc.constantFrom(0n, 1n),
  }),
});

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
