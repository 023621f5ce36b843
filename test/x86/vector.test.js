// What the comparison with the host's processor cannot show. The pairs of floats below have the low one first.

import { describe, expect, it } from 'vitest';
import { ENGINES } from '../support/machines.js';
import { code } from './support/bytes.js';
import { AT_END, DATA, DATA_END, TEXT, execute, finish, load } from './support/examples.js';

const [SIGFPE, SIGSEGV] = [8, 11];
const GREATEST_FLOAT = 2 ** 128 - 2 ** 104;

const bytesOf = (type, values) => [...new Uint8Array(new type(values).buffer)];
const floats = (...values) => bytesOf(Float32Array, values);
const doubles = (...values) => bytesOf(Float64Array, values);
const integers = (...values) => bytesOf(Int32Array, values);
const words = (...values) => bytesOf(Int16Array, values);
const numberOf = (bytes) => bytes.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);

/** The bytes of mm0, after code that starts with a and b in mm0 and mm1. */
async function mmxResult(engine, text, a, b) {
  const program = code`0f 6f 00 0f 6f 48 08 ${text} 0f 7f 00`;
  const result = await execute(program, { engine, registers: { rax: DATA }, memory: { [DATA]: [...a, ...b] } });
  expect(result).toMatchObject(AT_END);
  return [...Buffer.from(result.bytesAt(DATA, 8), 'hex')];
}

describe.each(ENGINES)('3DNow! on %s', (engine) => {
  it.each([
    ['pfadd saturates', 0x9e, floats(3e38, -3e38), floats(3e38, -3e38), floats(GREATEST_FLOAT, -GREATEST_FLOAT)],
    ['pfmul takes denormals as zero', 0xb4, floats(1e-40, -1e-30), floats(1e30, 1e-10), floats(0, -0)],
    ['pfmin gives no negative zero', 0x94, floats(-0, -2), floats(0, 1), floats(0, -2)],
    ['pfpnacc subtracts and adds', 0x8e, floats(5, 3), floats(7, 1), floats(2, 8)],
    ['pfrcp fills both halves', 0x96, floats(0, 0), floats(-0, 4), floats(-GREATEST_FLOAT, -GREATEST_FLOAT)],
    ['pfrsqrt keeps the sign', 0x97, floats(0, 0), floats(-16, 4), floats(-0.25, -0.25)],
    [
      'pi2fd truncates',
      0x0d,
      floats(0, 0),
      integers(2 ** 31 - 1, -(2 ** 24) - 3),
      floats(2 ** 31 - 128, -(2 ** 24) - 2),
    ],
    ['pf2id saturates', 0x1d, floats(0, 0), floats(1e20, -1e20), integers(2 ** 31 - 1, -(2 ** 31))],
    ['pf2iw saturates', 0x1c, floats(0, 0), floats(-1e6, 2.9), integers(-32768, 2)],
    ['pmulhrw rounds', 0xb7, words(-1, 256, -32768, 3), words(1, 128, -32768, -32768), words(0, 1, 16384, -1)],
  ])('%s', async (_, suffix, a, b, expected) => {
    expect(await mmxResult(engine, code`0f 0f c1 ${[suffix]}`, a, b)).toEqual(expected);
  });

  it.each([
    ['a reciprocal', code`0f 0f c1 a6 0f 0f c1 b6`, (x) => 1 / x],
    ['a reciprocal root', code`0f 6f d1 0f 0f d2 b4 0f 0f c2 a7 0f 0f c1 b6`, (x) => 1 / Math.sqrt(x)],
  ])("AMD's sequence refines an estimate of %s to full precision", async (_, text, exact) => {
    const values = [3, 1234.5];
    const estimates = values.map((value) => exact(value) * (1 + 2 ** -15));
    const bytes = await mmxResult(engine, text, floats(...values), floats(...estimates));

    const found = new Float32Array(Uint8Array.from(bytes).buffer);
    values.forEach((value, lane) => expect(Math.abs(found[lane] / exact(value) - 1)).toBeLessThan(2 ** -22));
  });
});

describe.each(ENGINES)('a vector instruction on %s', (engine) => {
  it.each([
    ['addps', code`0f 58 00`],
    ['pxor', code`66 0f ef 00`],
    ['psllw', code`66 0f f1 00`],
    ['cvtpd2pi', code`66 0f 2d 00`],
    ['movntdq', code`66 0f e7 00`],
  ])('faults if %s has an unaligned operand', async (_, text) => {
    const result = await execute(text, { engine, registers: { rax: DATA + 8, xmm0: 5 } });

    expect(result).toMatchObject({ signal: SIGSEGV, kind: 'unaligned-access', rip: TEXT, xmm0: 5 });
  });

  it.each([
    ['movdqu', code`f3 0f 7f 00`, 17],
    ['lddqu', code`f2 0f f0 00`, 17],
    ['pcmpistri', code`66 0f 3a 63 00 1a`, 17],
    ['maskmovdqu', code`48 89 c7 66 0f f7 c1`, 17],
    ['addsd', code`f2 0f 58 00`, 8],
    ['punpcklbw on MMX', code`0f 60 00`, 4],
    ['pmovzxbq', code`66 0f 38 32 00`, 2],
  ])('lets %s reach the last bytes of memory, unaligned', async (_, text, distance) => {
    expect(await execute(text, { engine, registers: { rax: DATA_END - distance } })).toMatchObject(AT_END);
  });

  it('leaves the x87 stack alone if it faults, and otherwise gives the registers to MMX', async () => {
    const registers = { fsw: 3 << 11, rax: DATA };
    const options = { engine, memory: { [DATA]: [7] } };
    const faulted = await execute(code`0f 6f 40 f0`, { ...options, registers });
    const done = await execute(code`0f 6f 00`, { ...options, registers });

    expect(faulted).toMatchObject({ signal: SIGSEGV, fsw: 3 << 11 });
    expect(done).toMatchObject({ ...AT_END, fsw: 0, st0: (0xffffn << 64n) | 7n });
  });

  it('refuses the reserved bits of MXCSR', async () => {
    const memory = { [DATA]: integers(0x13f80) };
    const result = await execute(code`0f ae 10`, { engine, registers: { rax: DATA }, memory });

    expect(result).toMatchObject({ signal: SIGSEGV, kind: 'protection', mxcsr: 0x1f80 });
  });

  it.each([
    ['an invalid operand', code`66 0f 2f c1`, 0x80, doubles(1, 1), doubles(NaN, 1)],
    ['division by zero in the last lane', code`0f 5e c1`, 0x200, floats(1, 1, 1, 1), floats(2, 2, 2, 0)],
    ['overflow', code`f2 0f 59 c1`, 0x400, doubles(1e300, 1), doubles(1e300, 1)],
    ['an exact underflow', code`66 0f 5c c1`, 0x800, doubles(1, 3 * 2 ** -1023), doubles(1, 2 ** -1022)],
    ['an inexact result', code`66 0f 3a 0b c1 01`, 0x1000, doubles(1, 1), doubles(1.5, 1)],
  ])('traps at %s only if that is unmasked, and then changes no register', async (_, text, mask, a, b) => {
    const registers = { xmm0: numberOf(a), xmm1: numberOf(b), rflags: 0x202 };
    const unmasked = await execute(text, { engine, registers: { ...registers, mxcsr: 0x1fa0 & ~mask } });
    const masked = await execute(text, { engine, registers: { ...registers, mxcsr: 0x1f80 } });

    expect(unmasked).toMatchObject({ signal: SIGFPE, rip: TEXT, instructions: 0, ...registers });
    expect(masked).toMatchObject(AT_END);
  });
});

describe('floats in a hot loop', () => {
  // The edges of both formats, which `operands` scatters.
  const EDGES = [
    0,
    -0,
    1,
    3,
    0.1,
    -7.5,
    1e-40,
    2 ** -126,
    3e-38,
    3e38,
    1e-310,
    2 ** -1022,
    3e-308,
    1e308,
    Infinity,
    NaN,
  ];
  const operands = (asBytes) =>
    Array.from({ length: 1024 }, (_, at) => asBytes(EDGES[(at ** 3 % 1031) % EDGES.length])).flat();
  /** add, mul, sub, min, div, sqrt, and the conversion to the other format. */
  const OPCODES = [0x58, 0x59, 0x5c, 0x5d, 0x5e, 0x51, 0x5a];

  /** Each turn sets MXCSR, runs every operation on fresh operands, and sums up the results and the flags. */
  async function checksums(engine, prefix, asBytes, mxcsr) {
    const step = (opcode) => code`
      0f ae 16 0f 28 00 0f 28 48 10   ; ldmxcsr, and the operands
      ${prefix} 0f ${[opcode]} c1
      66 0f d4 d0 0f ae 5e 04 03 56 04   ; paddq xmm2, xmm0; add MXCSR to edx`;
    const turn = code`${OPCODES.flatMap(step)} 48 83 c0 10 ff c9`;
    const text = code`${turn} 0f 85 ${-turn.length - 6}`;
    const registers = { rax: DATA, rsi: DATA_END - 8, rcx: 250 };
    const memory = { [DATA]: operands(asBytes).slice(0, 4096), [DATA_END - 8]: integers(mxcsr) };
    const machine = await load(text, { engine, registers, memory, eagerness: 20 });
    // `auto` translates between runs, knowing by then that the loop's floats are often unusual.
    await machine.run({ instructions: 2000 });
    const { kind, xmm2, rdx } = await finish(machine);
    return { sums: { kind, xmm2, rdx }, translated: machine.statistics.translatedInstructions };
  }

  it.each([
    ['ps', [], floats],
    ['ss', [0xf3], floats],
    ['pd', [0x66], doubles],
    ['sd', [0xf2], doubles],
  ])('give the same %s results and flags when translated, in every mode', async (_, prefix, asBytes) => {
    const distinct = new Set();
    // No flag yet; inexact; flushing results, operands and both; and rounding down.
    for (const mxcsr of [0x1f80, 0x1fa0, 0x9fa0, 0x1fe0, 0x9fe0, 0x3fa0]) {
      const { sums } = await checksums('interpreter', prefix, asBytes, mxcsr);
      expect(sums.kind).toBe(AT_END.kind);
      distinct.add(sums.xmm2);
      const auto = await checksums('auto', prefix, asBytes, mxcsr);
      expect(auto.sums).toEqual(sums);
      expect(auto.translated).toBeGreaterThan(0);
    }

    expect(distinct.size).toBeGreaterThanOrEqual(4);
  });
});
