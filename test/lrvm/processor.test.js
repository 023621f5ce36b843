import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ENGINES, propertySettings, registersOf } from '../support/machines.js';
import { CF, EF, OF, SF, ZF, ZLF, ZUF, runLasm, startLasm } from './support.js';

const signed = (value) => BigInt.asIntN(32, value);
const unsigned = (value) => BigInt.asUintN(32, value);
const both = (holds) => (holds ? CF | OF : 0);
const carries = (exact, signedExact) =>
  (exact !== unsigned(exact) ? CF : 0) | (signedExact !== signed(signedExact) ? OF : 0);

/** The exact result, and CF and OF, as the specification words them. */
const OPERATIONS = {
  add: (a, b) => [a + b, carries(a + b, signed(a) + signed(b))],
  sub: (a, b) => [a - b, carries(a - b, signed(a) - signed(b))],
  mul: (a, b) => [a * b, both(signed(a) * signed(b) !== signed(a * b))],
  and: (a, b) => [a & b, 0],
  bor: (a, b) => [a | b, 0],
  xor: (a, b) => [a ^ b, 0],
  shl: (a, b) => [a << (b % 32n), both(b >= 32n)],
  shr: (a, b) => [a >> (b % 32n), both(b >= 32n)],
};

function expected(mnemonic, a, b) {
  const [exact, carry] = OPERATIONS[mnemonic](BigInt(a), BigInt(b));
  const result = Number(unsigned(exact));
  const flags = [
    result === 0 && ZF,
    result >= 2 ** 31 && SF,
    result % 2 === 0 && EF,
    result < 65536 && ZUF,
    result % 65536 === 0 && ZLF,
  ];
  return { result, af: flags.reduce((all, flag) => all | flag, carry) };
}

const CONDITIONS = [
  (a, b) => a || b,
  (a, b) => a && b,
  (a, b) => a !== b,
  (a, b) => !(a || b),
  (a, b) => !(a && b),
  (a, b) => a && !b,
  (a, b) => !a && b,
];

async function runWith(source, registers, options) {
  const machine = await startLasm(source, options);
  for (const [name, value] of Object.entries(registers)) machine.setRegister(name, value);
  const result = { ...(await machine.run()), ...registersOf(machine) };
  machine.dispose();
  return result;
}

describe.each(['interpreter', 'jit'])('flags on %s', (engine) => {
  const word = fc.oneof(
    fc.constantFrom(0, 1, 31, 32, 0xffff, 0x10000, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1),
    fc.nat(2 ** 32 - 1),
  );

  it('are what the operation defines, to af, to the host and to every condition', async () => {
    const operation = fc.constantFrom('sub', ...Object.keys(OPERATIONS));
    const flags = fc.oneof(fc.constantFrom([0, 1], [3, 2]), fc.tuple(fc.nat(6), fc.nat(6)));
    const property = fc.asyncProperty(
      operation,
      word,
      word,
      flags,
      fc.nat(6),
      async (mnemonic, a0, a1, [c0, c1], index) => {
        const source = `
        ${mnemonic} a0, a1
        cpy a2, af
        if2 ${c0}, ${c1}, ${index + 1}
        cpy a3, 1
        if2 c0, c1, ac0
        cpy a4, 1
        ifn ${c0}
        cpy a5, 1
        halt`;
        const { result, af } = expected(mnemonic, a0, a1);
        const [first, second] = [c0, c1].map((flag) => (af & (ZF >> flag)) !== 0);
        const holds = Number(CONDITIONS[index](first, second));

        const found = await runWith(source, { a0, a1, c0, c1, ac0: index + 1 }, { engine });
        expect(found).toMatchObject({ a0: result, af, a2: af, a3: holds, a4: holds, a5: Number(!first) });
      },
    );
    await fc.assert(property, propertySettings(engine === 'jit' ? 50 : 800));
  }, 60_000);

  it('may be set by the host to what no operation gives, until the next operation', async () => {
    const source = 'cpy a0, af\nifand ZF, SF\ncpy a1, 1\ncpy ev, handler\nadd af, 1\nhandler: cpy a2, af\nhalt';

    expect(await runWith(source, { af: 0xabcd90 }, { engine })).toMatchObject({ a0: 0xabcd90, a1: 1, a2: 0, af: 0 });
  });
});

describe.each(ENGINES)('on %s', (engine) => {
  // An iteration is four instructions with the jump, and the last is three without it.
  const countdown = 'cpy a0, 3000\nloop: dec a0\ncmp a0, 0\nifnq\njp loop\nhalt';

  it.each([
    [11_998, 8],
    [11_997, 4],
    [11_996, 16],
    [11_995, 12],
    [12_000, 20],
  ])('a limit of %i stops at %i, even between an if and its jump', async (instructions, pc) => {
    const result = await runLasm(countdown, { engine, limits: { instructions } });

    expect(result).toMatchObject({ status: 'limit', instructions, registers: { pc } });
  });

  it('a jump that is skipped is not counted', async () => {
    expect(await runLasm(countdown, { engine, limits: { instructions: 12_001 } })).toMatchObject({
      status: 'exited',
      instructions: 12_001,
    });
  });

  it.each([
    // An odd round is four instructions, and an even one five.
    [9000, { pc: 0, a1: 1000 }],
    [9002, { pc: 12, a1: 1000 }],
    [9006, { pc: 8, a1: 1000 }],
    [9007, { pc: 12, a1: 1001 }],
  ])('a limit of %i counts only the arithmetic that an if lets run', async (instructions, registers) => {
    const result = await runLasm('loop: inc a0\nif EF\ninc a1\nifn ZF\njp loop', { engine, limits: { instructions } });

    expect(result).toMatchObject({ instructions, registers });
  });

  it('CYCLES counts exactly in a hot loop, and from a reset of the processor', async () => {
    const source = `
      cpy ac0, 0x1000
      lsa a0, ac0
      cmp a0, 0
      ifnq
      jp again
      wsa ac0, 1
      reset 0x0F
      again: cpy c0, 100_000 & 0xFFFF
      .loop: cycles a1
             dec c0
             ifnq
             jp .loop
      halt`;
    const { registers, instructions } = await runLasm(source, { engine });

    expect(registers.a1).toBe(6 + 4 * (100_000 & 0xffff) - 3);
    expect(instructions).toBe(6 + registers.a1 + 3);
  });

  it('a store into code takes effect at the very next instruction', async () => {
    const board = [
      { type: 'rom', size: 0x100 },
      { type: 'ram', size: 0x2000 },
    ];
    const source = `
      lsa a0, code\nlsa a1, code, 4\nlsa a2, code, 8\nlsa a3, code, 12
      cpy ac0, 0x1000
      wsa ac0, a0\nwsa ac0, 4, a1\nwsa ac0, 8, a2
      jp ac0
      code: wsa ac0, 4, a3
            cpy a4, 1
            halt
            cpy a4, 2`;

    expect((await runLasm(source, { engine, options: { board } })).registers.a4).toBe(2);
  });

  it('recursion is as deep as the stack allows', async () => {
    const source =
      'cpy ssp, 0x11\nshl ssp, 16\ncpy a0, 60000\ncall down\nhalt\ndown: dec a0\nifnq\ncall down\ninc a1\nret';

    expect(await runLasm(source, { engine })).toMatchObject({
      status: 'exited',
      registers: { a1: 60_000, ssp: 0x110000 },
    });
  });

  it('with vectorAtZero an exception goes to address 0', async () => {
    const source = 'inc a0\ncmp a0, 3\nifeq\nhalt\ncmp a0, 1\nifeq\nitr 1\ndiv a0, 0';
    const { status, registers } = await runLasm(source, { engine, options: { vectorAtZero: true } });

    expect({ status, ...registers }).toMatchObject({ status: 'exited', a0: 3, et: 0x010a0000 });
  });
});

describe('an exception without a handler is told in words, with its line', () => {
  it.each([
    ['div a0, a1', 'division-by-zero', 'division by zero (exception 0x0A in supervisor mode', 'a0 = 0x2208, a1 = 0x0'],
    ['lsa a1, a0', 'device-error', 'device 5 (charDisplay) cannot be read at 0x2208', 'lsa a1, a0'],
    ['wsa 8, a0', 'device-error', 'device 0 (rom) cannot be written at 0x8', 'wsa 8, a0'],
    ['lsa a1, a0, 2', 'unaligned-address', '2 past a multiple of 4', 'a0 = 0x2208'],
    ['cpy af, 1', 'unwritable-register', 'af is read-only', 'cpy af, 1'],
    ['hwd a0, 10, HWD_SIZE', 'unknown-device', 'no device 10', 'hwd'],
    ['itr 7', 'interruption', 'interruption 7', 'itr 7'],
  ])('%s', async (instruction, kind, message, detail) => {
    const { error, instructions, registers } = await runLasm(`cpy a0, 0x2208\n\n  ${instruction} ; here`);

    expect(error).toMatchObject({
      kind,
      message: expect.stringContaining(message),
      pc: '0x4',
      file: 'program',
      line: 3,
    });
    expect(error.details).toEqual([`3 | ${instruction} ; here`, expect.stringContaining(detail)]);
    expect([instructions, registers.pc, registers.era]).toEqual([1, 0, 4]);
  });

  it('suggests a halt to a program that runs past its end', async () => {
    expect((await runLasm('inc a0')).error.details.at(-1)).toContain('is a halt missing?');
  });
});
