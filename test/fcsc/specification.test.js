// The default reading: each row of the specification's table, its errors, and its example.

import { describe, expect, it } from 'vitest';
import { ENGINES, run } from './support.js';

const BIG = 3n ** 200n;
const P = 2n ** 61n - 1n;
/** With a size of 61, R is 2^64, which is 8 modulo P. */
const FP = 'MOV R6, #61\nFP R7, R6\n';
const DATA = '\nSTP\ndata: .word 0x1234, 0x5678, 0';

const ROWS = [
  ['MOV R0, R1', { R1: -BIG }, { R0: -BIG }],
  ['MOV R0, #0xffff\nMOV RB, #12\nhere: MOV R1, =here', {}, { R0: 0xffffn, RB: 12n, R1: 4n }],
  ['MOV R1, R1\nMOV R0, RF', {}, { R0: 1n }],
  [`${FP}MOVRR R0`, { R7: P }, { R0: 64n }],
  [`MOV R0, =data\nMOVCW R0${DATA}`, {}, { R0: 0x1234n }],
  [`MOV R0, =data\nMOVC R0, R1${DATA}`, { R1: 2n }, { R0: 0x12345678n }],
  ['AND R0, R1, R2', { R1: 12n, R2: 10n }, { R0: 8n }],
  ['OR R0, R1, R2', { R1: 12n, R2: 10n }, { R0: 14n }],
  ['XOR R0, R1, R2', { R1: 12n, R2: 10n }, { R0: 6n }],
  ['SRL R0, R1, R2\nSRL R3, R1, R4', { R1: -5n, R2: 1n }, { R0: -3n, R3: -5n }],
  ['SRL R0, R1, R2\nSLL R3, R3, R2', { R1: -5n, R2: BIG }, { R0: -1n, R3: 0n }],
  ['SLL R0, R1, R2\nSLL R3, R1, R4', { R1: 1n, R2: 8191n }, { R0: 2n ** 8191n, R3: 1n }],
  ['BTL R0, R1\nBTL R2, R2', { R1: -256n }, { R0: 9n, R2: 0n }],
  ['ADD R0, R1, R1', { R1: 2n ** 62n }, { R0: 2n ** 63n, Z: 0n, C: 0n }],
  ['SUB R0, R1, R2', { R1: 3n, R2: 5n, C: 1n }, { R0: -2n, Z: 0n, C: 0n }],
  ['CMP R1, R2', { R1: BIG, R2: BIG }, { R1: BIG, Z: 1n, C: 1n }],
  ['CMP R1, R2\nMUL R0, R1, R2', { R1: -BIG }, { R0: 0n, Z: 1n, C: 0n }],
  ['DIV R0, R1, R2', { R1: -7n, R2: 2n }, { R0: -4n }],
  ['EDIV R0, R1, R2', { R1: BIG, R2: 9n }, { R0: BIG / 9n }],
  ['GCD R0, R1, R2', { R1: -BIG, R2: 54n }, { R0: 27n }],
  ['MR R0', { R0: 2n }, { R0: 2n, Z: 1n }],
  ['MR R0', { R0: 561n, Z: 1n }, { Z: 0n }],
  ['MOD R0, R1', { R1: -1n, RD: 7n }, { R0: 6n }],
  ['POW R0, R1', { R1: 6n, RC: 2n, RD: 9n }, { R0: 0n, Z: 0n }],
  ['POW R0, R1', { R1: 3n, RC: P, RD: P, Z: 1n }, { R0: 3n, Z: 1n }],
  ['INV R0, R1', { R1: 3n, RD: 7n }, { R0: 5n }],
  ['FPRR R1, R7, R6\nMOVRR R0', { R1: 64n, R6: 61n, R7: P }, { R0: 64n }],
  [`${FP}MM R0, R1, R2`, { R1: P + 16n, R2: 2n ** 64n, R7: P }, { R0: 16n }],
  [`${FP}MM1 R0, R1\nMM1 R2, R7`, { R0: -1n, R1: 24n, R7: P }, { R0: 3n, R2: 0n }],
  [`${FP}MPOW R0, R1`, { R1: -24n, RC: 3n, R7: P }, { R0: P - 27n * 8n }],
  // SplitMix64's first two outputs from a state of 0.
  ['RND R0', { R0: 72n }, { R0: 0xf4e220a8397b1dcdafn }],
  ['CA routine\nSTP\nroutine: MOV R0, RE\nRET', {}, { R0: 2n, RF: 3n }],
  ['CR routine\nSTP\nroutine: MOV R0, RE\nRET', {}, { R0: 1n, RF: 2n }],
  ['MOV RE, #4\nCA RE\nSTP\nCR R1\nSTP', { R1: -2n }, { RE: 5n, RF: 4n }],
  ['STP', {}, { RE: -1n, RF: 1n, Z: 0n, C: 0n }],
];

const BRANCHES = { JZ: ['Z', 1n], JNZ: ['Z', 0n], JC: ['C', 1n], JNC: ['C', 0n], J: [] };

const ERRORS = [
  ...['MOVRR R0', 'MM R0, R0, R0', 'MM1 R0, R0', 'MPOW R0, R0'].map((line) => [line, {}, 'no FP or FPRR has run']),
  ['MOVCW R0', { R0: -1n }, 'cannot read a word at -0x1'],
  ['MOVCW R0', { R0: 3n }, 'the code has 3 words'],
  ['MOVC R0, R1', { R1: 3n }, 'cannot read the last'],
  ['MOVC R0, R1', { R0: -1n, R1: 1n }, 'at -0x1'],
  ['MOVC R0, R1', {}, 'a positive number of words, but R1 is 0x0'],
  ...['AND', 'OR', 'XOR'].flatMap((name) =>
    ['R1', 'R2'].map((register) => [
      `${name} R0, R1, R2`,
      { [register]: -1n },
      `not negative, but ${register} is -0x1`,
    ]),
  ),
  ...['SRL', 'SLL'].map((name) => [`${name} R0, R1, R2`, { R2: -1n }, 'a count that is not negative']),
  ['SLL R0, R1, R2', { R1: 1n, R2: 8192n }, 'does not fit the 8192 bits'],
  ['SLL R0, R1, R2', { R1: 1n, R2: BIG }, 'does not fit the 8192 bits'],
  ['DIV R0, R1, R2', {}, 'a divisor that is not 0'],
  ['EDIV R0, R1, R2', { R2: -1n }, 'a positive divisor'],
  ['EDIV R0, R1, R2', { R1: -2n, R2: 1n }, 'but R1 is -0x2'],
  ['EDIV R0, R1, R2', { R1: 7n, R2: 2n }, 'the remainder is 0x1'],
  ...['MOD', 'POW', 'INV'].map((name) => [`${name} R0, R1`, {}, 'a positive modulus, but RD is 0x0']),
  ['POW R0, R1', { RC: -1n, RD: 5n }, 'but RC is -0x1'],
  ['INV R0, R1', { R1: 6n, RD: 9n }, 'a common factor'],
  ...['FP R1, R2', 'FPRR R0, R1, R2'].flatMap((line) => [
    [line, { R1: 4n, R2: 8n }, 'odd and positive'],
    [line, { R1: -3n, R2: 8n }, 'odd and positive'],
    [line, { R1: 3n }, 'a size from 1 to 1048576'],
    [line, { R1: 3n, R2: BIG }, 'a size from 1 to 1048576'],
    [line, { R1: BIG, R2: 8n }, 'the modulus has 317 bits'],
  ]),
  ['FP R1, R1\nMM R0, R1, R2', { R1: 3n, R2: -1n }, 'but R2 is -0x1'],
  ['FP R1, R1\nMM1 R0, R2', { R1: 3n, R2: -1n }, 'but R2 is -0x1'],
  ['FP R1, R1\nMPOW R0, R2', { R1: 3n, RC: -1n }, 'but RC is -0x1'],
  ['RND R0', {}, 'a positive number of bits'],
  ['RND R0', { R0: BIG }, 'more bits than a register holds'],
  ['JA #9', {}, 'is at 0x9, but the code has 4 words'],
  ['JR -3', {}, 'is at -0x1'],
  ['CA R0', { R0: 2n ** 64n }, 'is at 0x10000000000000000'],
  ['CR R0', { R0: -9n }, 'is at -0x7'],
  ['ADD R0, R0, R0\nMOV RF, R0', { R0: 50n }, 'is at 0x64'],
  ['RET', {}, 'is at -0x1'],
  ['.word 0x1600', {}, 'not an instruction'],
];

describe.each(ENGINES.slice(0, 2))('the specification, on %s', (engine) => {
  it.each(ROWS)('%j', async (source, registers, expected) => {
    expect(await run(`${source}\nSTP`, { engine, registers })).toMatchObject({ status: 'exited', registers: expected });
  });

  it.each(Object.entries(BRANCHES))('%s jumps when it should, in all four forms', async (stem, [flag, value]) => {
    const forms = [`${stem}A over`, `${stem}R over`, `MOV R1, =over\n${stem}A R1`, `MOV R1, #2\n${stem}R R1`];
    for (const form of forms) {
      for (const set of [0n, 1n]) {
        const registers = flag ? { [flag]: set } : {};
        const result = await run(`${form}\nMOV R0, #1\nover: STP`, { engine, registers });

        expect(result.registers.R0, form).toBe(flag && set !== value ? 1n : 0n);
      }
    }
  });

  it.each(ERRORS)('%j faults, and says why and on which line: case %#', async (source, registers, cause) => {
    const { status, error } = await run(`MOV R7, R7\n${source}\nSTP`, { engine, registers });

    expect([status, error.line]).toEqual(['fault', source.split('\n').length + 1]);
    expect(error.message).toContain(cause);
  });

  it('runs a program with all that its example has', async () => {
    const source = `
abc:                        ;entry
    MOV     R0, #0x00       ;the sum
    MOV     R1, #1
    MOV     R2, R1
    MOV     R3, =constants
    MOVCW   R3              ;from 'constants'
    JR      startLoop
loop:
    ADD     R0, R1, R0
startLoop:
    SUB     R2, R2, R1
    JCR     loop
    STP                     ;the end

constants:                  ;a table
    .word 0x1234, 0x5678, =loop`;

    expect(await run(source, { engine })).toMatchObject({
      status: 'exited',
      instructions: 12,
      registers: { R0: 1n, R2: -1n, R3: 0x1234n },
    });
  });
});

describe('the two readings', () => {
  const both = (source, settings) =>
    Promise.all(['spec', 'reference'].map((follow) => run(source, { ...settings, follow })));

  it.each([
    ['a full register', 'SLL R0, R1, R2', { R1: 1n, R2: 8191n }, 'overflow'],
    ['a shift by 0', 'SRL R0, R1, R2', {}, 'bad-shift'],
    ['a branch before any comparison', 'JZR +0', {}, 'unset-flag'],
  ])('differ on %s', async (_, source, registers, kind) => {
    const [spec, reference] = await both(`${source}\nSTP`, { registers });

    expect([spec.status, reference.error.kind]).toEqual(['exited', kind]);
  });

  it('differ on the default limit', async () => {
    expect((await both('JR -1')).map(({ instructions }) => instructions)).toEqual([65536, 65537]);
  });

  it('differ on the Z of POW, and leave out a flag that has no value', async () => {
    const [spec, reference] = await both('POW R0, R0\nSTP', { registers: { RC: 1n, RD: 5n } });

    expect([spec.registers.Z, reference.registers.Z, 'C' in reference.registers]).toEqual([0n, 1n, false]);
  });

  it('differ on an RR that the reference gets wrong', async () => {
    const R1 = 0x1e1e521b36c9f12906901bd5ca6b3423n;
    const [spec, reference] = await both('BTL R2, R1\nFP R1, R2\nMOVRR R0\nSTP', { registers: { R1 } });

    expect(spec.registers.R0).toBe(2n ** 256n % R1);
    expect(reference.registers.R0 % R1).not.toBe(spec.registers.R0);
  });
});
