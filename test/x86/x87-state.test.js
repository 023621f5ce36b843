// The x87 unit's stack, exceptions, faults and images.

import { describe, expect, it } from 'vitest';
import { ENGINES } from '../support/machines.js';
import { code, hex, littleEndian } from './support/bytes.js';
import { AT_END, DATA, DATA_END, TEXT, execute, finish, load } from './support/examples.js';

const ONE = 0x3fff_8000000000000000n;
const TWO = 0x4000_8000000000000000n;
const PI = 0x4000_c90fdaa22168c235n;
const INDEFINITE = 0xffff_c000000000000000n;
const QUIET = 0x7fff_c000000000000001n;
const SIGNALING = 0x7fff_bfffffffffffffffn;
const UNNORMAL = 0x3fff_4000000000000000n;
const PSEUDO_DENORMAL = 0x0000_8000000000000000n;
const [SIGFPE, SIGSEGV] = [8, 11];

const [FLD1, FLDPI, FLDZ] = [code`d9 e8`, code`d9 eb`, code`d9 ee`];
const integer = (value) => {
  const length = BigInt(value.toString(2).length);
  return ((0x3ffen + length) << 64n) | (value << (64n - length));
};

/** Each is a name, the instructions, st0 and st1 before them, and what follows. The top of the stack starts as 6. */
const EXAMPLES = [
  ['a quiet NaN wins over a signaling one', code`d8 c1`, SIGNALING, QUIET, { st0: QUIET, fsw: 0x3001 }],
  ['the NaN with the greater significand wins', code`d8 c9`, QUIET, QUIET + 1n, { st0: QUIET + 1n, fsw: 0x3000 }],
  ['an unnormal is invalid', code`d8 c1`, ONE, UNNORMAL, { st0: INDEFINITE, fsw: 0x3001 }],
  ['a pseudo-denormal is a number', code`d8 c9`, PSEUDO_DENORMAL, ONE, { st0: 0x1_8000000000000000n, fsw: 0x3002 }],
  ['an empty operand underflows', code`d8 c2`, ONE, ONE, { st0: INDEFINITE, fsw: 0x3041 }],
  ['a ninth value overflows', Array(7).fill(FLD1).flat(), ONE, ONE, { st0: INDEFINITE, fsw: 0x3a41 }],
  ['fucompp finds a quiet NaN unordered', code`da e9`, ONE, QUIET, { fsw: 0x4500 }],
  ['fcom finds it invalid too', code`d8 d1`, ONE, QUIET, { fsw: 0x7501 }],
  ['fcmovb moves after fcomi finds less', code`db f1 da c1`, ONE, TWO, { st0: TWO, rflags: 0x203 }],
  ['fprem gives the low bits of 23 / 4', code`d9 f8`, integer(23n), integer(4n), { st0: integer(3n), fsw: 0x3300 }],
  ['fprem1 rounds that quotient', code`d9 f5`, integer(23n), integer(4n), { st0: ONE | (1n << 79n), fsw: 0x7100 }],
  ['fscale undoes fxtract', code`d9 f4 d9 fd`, PI, ONE, { st0: PI, st1: ONE, fsw: 0x2800 }],
  [
    'fsin leaves an angle that is too large',
    code`d9 fe`,
    integer(1n << 63n),
    ONE,
    { st0: integer(1n << 63n), fsw: 0x3400 },
  ],
  [
    'fbld undoes fbstp',
    code`df 30 df 20`,
    integer(10n ** 18n - 1n),
    ONE,
    { st0: integer(10n ** 18n - 1n), fsw: 0x3000 },
  ],
  ['fbstp refuses nineteen digits', code`df 30 db 28`, integer(10n ** 18n), ONE, { st0: INDEFINITE, fsw: 0x3001 }],
  ['fisttp truncates', code`db 08 db 00`, 0x3fff_f000000000000000n, ONE, { st0: ONE, fsw: 0x3020 }],
];

/** Each is a name, an instruction on [rax], and how many of its bytes fit before the end of memory. */
const CUT_SHORT = [
  ['fadd', code`dc 00`, 7],
  ['fld tword', code`db 28`, 9],
  ['fstp qword', code`dd 18`, 4],
  ['fistp', code`db 18`, 0],
  ['fstp tword', code`db 38`, 8],
  ['fbstp', code`df 30`, 9],
  ['fnstenv', code`d9 30`, 27],
  ['fnsave', code`dd 30`, 100],
  ['frstor', code`dd 20`, 100],
  ['fxsave', code`0f ae 00`, 400],
  ['fxrstor', code`0f ae 08`, 400],
];

function stateOf(machine) {
  const registers = machine.registerNames.map((name) => [name, machine.getRegister(name)]);
  return { ...Object.fromEntries(registers), data: hex(machine.readMemory(DATA_END - 512, 512)) };
}

describe.each(ENGINES)('the x87 unit on %s', (engine) => {
  it.each(EXAMPLES)('%s', async (_, text, a, b, expected) => {
    const memory = { [DATA]: [...littleEndian(a, 10), ...littleEndian(b, 10)] };
    const end = await execute(code`db 68 0a db 28 ${text}`, { engine, registers: { rax: DATA }, memory });

    expect(end).toMatchObject({ ...AT_END, ...expected });
  });

  it.each(CUT_SHORT)('changes nothing when %s faults', async (_, text, room) => {
    const memory = { [DATA_END - 512]: Array(512).fill(0x11) };
    const machine = await load(code`${FLDPI} ${text}`, { engine, registers: { rax: DATA_END - room }, memory });
    await finish(machine, 1);
    const before = stateOf(machine);

    expect(await finish(machine)).toMatchObject({ signal: SIGSEGV, rip: TEXT + 2, kind: 'bad-address' });
    expect(stateOf(machine)).toEqual(before);
  });

  it('traps for an unmasked exception at the next instruction that waits', async () => {
    const text = code`${FLD1} ${FLDZ} de f9 df e0 9b ; fdivp; fnstsw ax; wait`;
    const end = await execute(text, { engine, registers: { fcw: 0x37b } });

    expect(end).toMatchObject({ signal: SIGFPE, instructions: 4, rip: TEXT + 8, rax: 0xb084, st0: 0, st1: ONE });
  });

  it('neither stores nor pops after an unmasked invalid conversion, and goes on once it is cleared', async () => {
    const text = code`db 28 df 18 db e2 9b ; fld tword [rax]; fistp word [rax]; fnclex; wait`;
    const memory = { [DATA]: littleEndian(QUIET, 10) };
    const end = await execute(text, { engine, registers: { rax: DATA, fcw: 0x37e }, memory });

    expect(end).toMatchObject({ ...AT_END, st0: QUIET, fsw: 0x3800 });
    expect(end.bytesAt(DATA, 2)).toBe('0100');
  });

  it.each([
    [32, [], '7f03ffff 0030ffff ff1fffff 02200000 00000000 00000000 0000ffff'],
    [16, [0x66], '7f03 0030 ff1f 0220 0000 0000 0000'],
  ])('saves and restores its state in the %i-bit format', async (_, prefix, fields) => {
    const text = code`${FLDPI} ${FLDZ} ${prefix} dd 30 dd 79 fe ${prefix} dd 20 ; fnsave; fnstsw [ecx-2]; frstor`;
    const memory = { [DATA_END - 2]: [0xff, 0xff] };
    const end = await execute(text, { engine, bits: 32, registers: { eax: DATA, ecx: DATA_END }, memory });
    const image = fields.replaceAll(' ', '') + hex([...littleEndian(0, 10), ...littleEndian(PI, 10)]);

    expect(end).toMatchObject({ ...AT_END, fsw: 0x3000, st0: 0, st1: PI });
    expect(end.bytesAt(DATA, image.length / 2)).toBe(image);
    expect(end.bytesAt(DATA_END - 2, 2)).toBe('0000');
  });

  it('masks every exception in fnstenv, until fldenv', async () => {
    const machine = await load(code`d9 30 d9 20`, { engine, registers: { rax: DATA, fcw: 0x360 } });

    expect(await finish(machine, 1)).toMatchObject({ fcw: 0x37f });
    expect(await finish(machine)).toMatchObject({ ...AT_END, fcw: 0x360 });
  });

  it.each([
    [64, 'rax', 'xmm15', 416],
    [32, 'eax', 'xmm7', 288],
  ])('restores what fxsave saved in %i-bit mode', async (bits, pointer, lastXmm, size) => {
    const kept = { [lastXmm]: (1n << 127n) | 5n, mxcsr: 0x3fa1, fcw: 0x27f };
    const memory = { [DATA]: Array(512).fill(0x11) };
    const text = code`${FLDPI} 0f ae 00 db e3 0f ae 08 ; fxsave; fninit; fxrstor`;
    const machine = await load(text, { engine, bits, registers: { [pointer]: DATA, ...kept }, memory });
    await finish(machine, 3);
    for (const name of [lastXmm, 'mxcsr', 'st7']) machine.setRegister(name, 0);
    const end = await finish(machine);

    expect(end).toMatchObject({ ...AT_END, ...kept, st0: PI, fsw: 0x3800 });
    expect(end.bytesAt(DATA, 6)).toBe('7f0200388000');
    expect(end.bytesAt(DATA + size - 1, 2)).toBe('8011');
  });

  it.each([
    ['an unaligned fxsave', code`0f ae 40 08`],
    ['an fxrstor of a reserved bit of mxcsr', code`0f ae 08`],
  ])('refuses %s', async (_, text) => {
    const memory = { [DATA + 27]: [0x80] };
    const end = await execute(text, { engine, registers: { rax: DATA, xmm0: 7 }, memory });

    expect(end).toMatchObject({ signal: SIGSEGV, kind: 'protection', instructions: 0, fcw: 0x37f, xmm0: 7 });
  });
});
