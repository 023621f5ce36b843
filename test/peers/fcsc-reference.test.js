// Needs the runner that bench/suites/fcsc.js describes, named by HOTBLOCK_FCSC_REFERENCE.

import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { integerOf, toHex } from '../../src/machine/integer-text.js';
import { integer, natural, propertySettings, run } from '../fcsc/support.js';

const runner = process.env.HOTBLOCK_FCSC_REFERENCE;

const register = fc.nat(4).map((index) => `R${index}`);
const line = fc.oneof(
  ...Object.entries({
    3: 'ADD SUB MUL AND OR XOR DIV GCD MM MM MM',
    2: 'MOV BTL CMP MOD POW INV MPOW MPOW MM1',
    1: 'MR MOVRR',
  }).map(([count, names]) =>
    fc
      .tuple(fc.constantFrom(...names.split(' ')), ...Array(Number(count)).fill(register))
      .map(([name, ...operands]) => `${name} ${operands.join(', ')}`),
  ),
  fc.tuple(fc.constantFrom('SLL', 'SRL'), register, register).map(([name, d, a]) => `${name} ${d}, ${a}, R7`),
);
const job = fc.record({
  source: fc
    .tuple(fc.constantFrom('FP R6, R7', 'FP R6, R7', 'FPRR R4, R6, R7'), fc.array(line, { minLength: 1, maxLength: 6 }))
    .map(([start, lines]) => ['BTL R7, R6', 'ADD R7, R7, R5', start, ...lines, 'STP'].join('\n')),
  registers: fc.record({
    ...{ R0: natural(30), R1: natural(300), R2: natural(600), R3: integer(130), R4: integer(300) },
    R5: fc.bigInt(-2n, 70n),
    R6: fc.oneof(natural(61), natural(125), natural(509)).map((modulus) => modulus | 1n),
    RC: natural(80),
    RD: natural(300),
  }),
});

const mapValues = (object, convert) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, convert(value)]));

describe.skipIf(!runner)('the reference reading', () => {
  it('ends random programs as the reference does', async () => {
    const jobs = fc.sample(job, propertySettings(2000));
    const input = jobs.map(({ source, registers }) =>
      JSON.stringify({ source, registers: mapValues(registers, toHex) }),
    );
    const answers = execFileSync(runner, { input: `${input.join('\n')}\n`, encoding: 'utf8', maxBuffer: 1 << 30 });

    const expected = answers
      .trim()
      .split('\n')
      .map((answer) => JSON.parse(answer));
    for (const [index, { source, registers }] of jobs.entries()) {
      const { status, instructions, registers: final } = expected[index];
      const wanted =
        status === 'exited' ? { status, instructions, registers: mapValues(final, integerOf) } : { status };
      expect(await run(source, { follow: 'reference', registers }), input[index]).toMatchObject(wanted);
    }
    expect(expected.filter(({ status }) => status === 'exited').length).toBeGreaterThan(jobs.length / 3);
  });
});
