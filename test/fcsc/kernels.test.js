import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as model from './model.js';
import { PROPERTY_TIMEOUT, integer, natural, propertySettings, run } from './support.js';

const { bitLength, mod } = model;

function holds(name, runs, arbitraries, check) {
  it(name, () => fc.assert(fc.asyncProperty(...arbitraries, check), propertySettings(runs)), PROPERTY_TIMEOUT);
}

/** R0 must get the value, unless it is undefined or too large: then the run must fault and leave R0 alone. */
async function expectResult(source, settings, expected) {
  const { status, registers } = await run(`${source}\nSTP`, settings);
  const bits = (settings.maxBits ?? 8192) - Number(settings.follow === 'reference');
  const fits = expected !== undefined && bitLength(expected) <= bits;
  expect([status, registers.R0]).toEqual(fits ? ['exited', expected] : ['fault', 0n]);
  return registers;
}

const odd = (bits) => natural(bits).map((value) => value | 1n);
const positive = (bits) => natural(bits).map((value) => value || 1n);
const sized = (sizes, build) =>
  fc.constantFrom(...sizes).chain((maxBits) => fc.tuple(fc.constant(maxBits), ...build(maxBits)));

describe('arithmetic agrees with BigInt', () => {
  for (const [mnemonic, operation] of Object.entries(model.THREE_REGISTERS)) {
    const isShift = mnemonic === 'SLL' || mnemonic === 'SRL';
    const operands = sized([16, 62, 63, 64, 65, 200, 8192, mnemonic === 'GCD' ? 2000 : 65536], (bits) => [
      integer(bits),
      isShift ? fc.oneof(fc.bigInt(-1n, 130n), fc.bigInt(0n, BigInt(bits - 1))) : integer(bits),
    ]);
    holds(`in ${mnemonic}, on words and on limbs`, 200, [operands], async ([maxBits, R1, R2]) => {
      const expected = operation(R1, R2);
      const { Z, C } = await expectResult(`${mnemonic} R0, R1, R2`, { maxBits, registers: { R1, R2 } }, expected);
      if (expected === undefined || bitLength(expected) > maxBits) return;
      const setsZ = mnemonic === 'SUB' || mnemonic === 'MUL';
      expect([Z, C]).toEqual([BigInt(setsZ && expected === 0n), BigInt(mnemonic === 'SUB' && expected >= 0n)]);
    });
  }

  const halves = sized([126, 8192, 65536], (bits) => [integer(bits / 2), integer(bits / 2)]);
  holds('in products and squares that fill a register', 150, [halves], async ([maxBits, R1, R2]) => {
    const settings = { maxBits, registers: { R1, R2 } };
    expect((await expectResult('MUL R3, R1, R1\nMUL R0, R1, R2', settings, R1 * R2)).R3).toBe(R1 * R1);
  });

  holds(
    'in divisions whose remainder is 0 or nearly the divisor',
    300,
    [natural(400), positive(400)],
    async (q, R2) => {
      const registers = { R1: q * R2, R2, R3: q * R2 + R2 - 1n };
      expect((await expectResult('DIV R4, R3, R2\nEDIV R0, R1, R2', { registers }, q)).R4).toBe(q);
    },
  );

  holds('in CMP and BTL', 200, [integer(300), fc.oneof(fc.bigInt(-1n, 1n), integer(300))], async (R1, step) => {
    const registers = { R1, R2: R1 + step };
    const { Z, C } = await expectResult('CMP R1, R2\nBTL R0, R1', { registers }, BigInt(bitLength(R1)));
    expect([Z, C]).toEqual([BigInt(step === 0n), BigInt(step <= 0n)]);
  });

  const residues = sized([64, 300, 8192], (bits) => [integer(bits), positive(bits)]);
  holds('in MOD', 200, [residues], async ([, R1, RD]) => {
    await expectResult('MOD R0, R1', { registers: { R1, RD } }, mod(R1, RD));
  });
  holds('in INV', 150, [integer(3000), positive(2500)], async (R1, RD) => {
    await expectResult('INV R0, R1', { registers: { R1, RD } }, model.inverse(R1, RD));
  });

  const powers = fc.oneof(
    { weight: 6, arbitrary: fc.tuple(integer(700), natural(800), positive(600)) },
    fc.tuple(integer(8192), natural(40), positive(8192)),
    fc.tuple(integer(65536), natural(6), positive(65536)),
  );
  holds('in POW, with odd and even moduli', 300, [powers], async ([R1, RC, RD]) => {
    await expectResult('POW R0, R1', { maxBits: 65536, registers: { R1, RC, RD } }, model.power(R1, RC, RD));
  });

  it.each([3582, 3584, 3696, 8192, 65536])('when every digit of %i bits is at its largest', async (maxBits) => {
    const RD = 2n ** BigInt(maxBits) - 1n;
    await expectResult('POW R0, R1', { maxBits, registers: { R1: RD - 1n, RC: 31n, RD } }, RD - 1n);
  });
});

describe("the coprocessor agrees with Montgomery's formulas", () => {
  const fitting = sized([61, 300, 1100, 5000], (bits) => [
    odd(bits),
    fc.nat(200),
    natural(2 * bits > 8000 ? 8000 : 2 * bits),
    natural(bits + 300),
  ]);

  holds('exactly and reduced, as specified', 150, [fitting, natural(40)], async ([, R1, extra, R3, R4], RC) => {
    const size = bitLength(R1) + extra;
    const { R } = model.coprocessor(R1, size);
    const source = 'FP R1, R2\nMOVRR R5\nMM1 R6, R4\nMPOW R7, R3\nMM R0, R3, R4';
    const unit = model.inverse(R, R1);
    const registers = { R1, R2: BigInt(size), R3, R4, RC };
    expect(await expectResult(source, { registers }, (R3 * R4 * unit) % R1)).toMatchObject({
      R5: (R * R) % R1,
      R6: (R4 * unit) % R1,
      R7: (model.power((R3 * unit) % R1, RC, R1) * R) % R1,
    });
  });

  const anySizes = sized([130, 1100, 4200], (bits) => [
    odd(bits),
    fc.integer({ min: 1, max: bits + 500 }),
    integer(bits),
    natural(bits),
    integer(bits),
  ]);
  holds('unreduced, as the reference has them', 200, [anySizes, natural(40)], async ([, R1, size, rr, R3, R4], RC) => {
    const { mont, mpow } = model.coprocessor(R1, size);
    const registers = { R1, R2: BigInt(size), R3, R4, R5: rr || 1n, R6: R4 < 0n ? -R4 : R4, RC };
    const settings = { follow: 'reference', maxBits: 16384, registers };
    const source = 'FPRR R5, R1, R2\nMM R7, R3, R6\nMM1 R3, R2\nMPOW R0, R4';
    expect(await expectResult(source, settings, mpow(R4, RC, registers.R5))).toMatchObject({
      R7: mont(R3, registers.R6),
      R3: mont(R3, 1n),
    });
  });

  it('at the largest size', async () => {
    const p = 2n ** 8191n - 1n;
    const registers = { R1: p, R2: 2n ** 20n, R3: p - 5n };
    await expectResult('FP R1, R2\nMOVRR R4\nMM R4, R3, R4\nMM1 R0, R4', { registers }, p - 5n);
  });
});

describe('MR', () => {
  const isPrime = async (R0, follow) => (await run('MR R0\nSTP', { follow, registers: { R0 } })).registers.Z === 1n;

  it('counts the primes below 20000, and those of a range above its trial divisors', async () => {
    const source = 'MOV R7, #1\nnext: MR R0\nJNZR +1\nADD R2, R2, R7\nADD R0, R0, R7\nCMP R0, R1\nJNZR next\nSTP';
    const count = async (R0, R1) =>
      (await run(source, { registers: { R0, R1 }, limits: { instructions: 1e6 } })).registers.R2;

    expect(await count(-5n, 20_000n)).toBe(2262n);
    expect(await count(10n ** 9n, 10n ** 9n + 1000n)).toBe(49n);
  });

  it.each([
    [3825123056546413051n, false],
    [318665857834031151167461n, false],
    [3317044064679887385961981n, false],
    [(2n ** 521n - 1n) * (2n ** 607n - 1n), false],
    [2n ** 1279n - 1n, true],
    [2n ** 64n - 2n ** 32n + 1n, true],
  ])('sees through strong pseudoprimes: case %#', async (n, expected) => {
    expect([await isPrime(n, 'spec'), await isPrime(n, 'reference')]).toEqual([expected, expected]);
  });

  it.each([2n, 0x1e1e521b36c9f12906901bd5ca6b3423n])('knows the prime %s, which the reference misses', async (n) => {
    expect([await isPrime(n, 'spec'), await isPrime(n, 'reference')]).toEqual([true, false]);
  });
});
