import { describe, expect, it } from 'vitest';
import { Flag } from '../../assembly/guests/x86/state.js';
import { ENGINES } from '../support/machines.js';
import { code, littleEndian } from './support/bytes.js';
import { AT_END, DATA, TEXT, execute, load } from './support/examples.js';
import { systemCall } from './support/signals.js';

const numbered = (prefix, from, to) => Array.from({ length: to - from + 1 }, (_, index) => prefix + (from + index));

describe('registers', () => {
  const others = (xmmCount) => [
    ...['es', 'cs', 'ss', 'ds', 'fs', 'gs', ...numbered('xmm', 0, xmmCount - 1), 'mxcsr'],
    ...[...numbered('st', 0, 7), 'fcw', 'fsw'],
  ];

  it('have the names of their mode', async () => {
    const legacy = (prefix) => ['ax', 'bx', 'cx', 'dx', 'si', 'di', 'bp', 'sp'].map((name) => prefix + name);

    expect((await load([])).registerNames).toEqual([
      ...legacy('r'),
      ...numbered('r', 8, 15),
      'rip',
      'rflags',
      ...others(16),
    ]);
    expect((await load([], { bits: 32 })).registerNames).toEqual([...legacy('e'), 'eip', 'eflags', ...others(8)]);
  });

  it('start as Linux leaves them', async () => {
    const start = await execute([]);

    expect(start).toMatchObject({
      rax: 0,
      rdx: 0,
      r15: 0,
      rflags: 0x202,
      cs: 0x33,
      ss: 0x2b,
      mxcsr: 0x1f80,
      fcw: 0x37f,
    });
    expect(start.rsp % 16).toBe(0);
  });

  it('can be set in parts, which keep the rest', async () => {
    const registers = { rax: -1, ah: 0x12, rsi: -1, sil: 0, r8: -1, r8d: 5, r9w: 0x1234 };

    expect(await execute([], { registers })).toMatchObject({
      rax: 0xffffffff_ffff12ffn,
      rsi: 0xffffffff_ffffff00n,
      r8: 0xffffffff_00000005n,
      r9: 0x1234,
    });
  });

  it('are what the guest then reads', async () => {
    const text = code`66 48 0f 7e c8  0f 92 c3   ; movq rax, xmm1 / setc bl`;

    expect(await execute(text, { registers: { xmm1: (9n << 64n) | 7n, rflags: Flag.Carry } })).toMatchObject({
      rax: 7,
      rbx: 1,
    });
  });

  it.each([
    [32, { rax: 1 }, 'rax'],
    [32, { sil: 1 }, 'sil'],
    [64, { al: 256 }, 'does not fit the 8 bits of al'],
    [64, { ss: 0 }, 'ss cannot hold the selector 0'],
  ])('of %i-bit mode refuse %o', async (bits, registers, message) => {
    await expect(load([], { bits, registers })).rejects.toThrow(message);
  });
});

describe('cpuid', () => {
  const leaf = (rax) => execute(code`0f a2`, { registers: { rax, rbx: -1, rcx: -1, rdx: -1 } });
  const bits = (...positions) => positions.reduce((sum, position) => sum + 2 ** position, 0);

  it('names a vendor, and a last leaf', async () => {
    const { rax, rbx, rcx, rdx } = await leaf(0);

    expect(Buffer.from([rbx, rdx, rcx].flatMap((word) => littleEndian(word, 4))).toString()).toBe('AuthenticAMD');
    expect(rax).toBeGreaterThanOrEqual(1);
  });

  it('reports x87, MMX and SSE up to 4.2, and neither AVX nor xsave', async () => {
    const { rcx, rdx } = await leaf(1);
    const [inEdx, inEcx] = [bits(0, 4, 8, 15, 23, 24, 25, 26), bits(0, 9, 19, 20, 23)];

    expect([rdx & inEdx, rcx & inEcx, rcx & bits(12, 26, 27, 28)]).toEqual([inEdx, inEcx, 0]);
  });

  it('reports long mode, 3DNow!, lzcnt and SSE4a', async () => {
    const { rcx, rdx } = await leaf(0x80000001);

    expect([rdx >>> 29, rcx & bits(5, 6)]).toEqual([7, bits(5, 6)]);
  });

  it('gives zeros for a leaf that it lacks', async () => {
    expect(await leaf(7)).toMatchObject({ rax: 0, rbx: 0, rcx: 0, rdx: 0 });
  });
});

describe.each(ENGINES)('on %s', (engine) => {
  it.each([1, 2, 3, 100_000, 100_001, 100_002])('a limit stops after exactly %i instructions', async (instructions) => {
    const loop = code`66 2e 48 ff c0  f0 ff 07  eb f6   ; inc rax with prefixes / lock inc dword [rdi]`;
    const end = await execute(loop, { engine, instructions, registers: { rdi: DATA } });

    expect(end).toMatchObject({ status: 'limit', instructions, rax: Math.ceil(instructions / 3) });
    expect(end.rip).toBe(TEXT + [0, 5, 8][instructions % 3]);
  });

  it.each([64, 32])('the %i-bit call of exit counts', async (bits) => {
    const end = await execute(systemCall(bits, [60, 1], 0x107), { engine, bits });

    expect(end).toMatchObject({ status: 'exited', exitCode: 7, instructions: 3 });
  });

  it('syscall leaves its return address in rcx, and the flags in r11', async () => {
    const end = await execute(code`f9  0f 05`, { engine, registers: { rax: 9999 } });

    expect(end).toMatchObject({ ...AT_END, rax: 2n ** 64n - 38n, rcx: TEXT + 3, r11: 0x203 });
  });

  it('popf changes ID, and neither IF nor IOPL', async () => {
    expect(await execute(code`68 ${Flag.Id | 0x3000} 9d`, { engine })).toMatchObject({ rflags: Flag.Id | 0x202 });
  });

  it.each([
    ['cmovo that does not move', code`0f 40 c1`, 2 ** 32 - 1],
    ['a shift by 0', code`d3 e0`, 2 ** 32 - 1],
    ['xchg eax, eax', code`87 c0`, 2 ** 32 - 1],
    ['nop', code`90`, 2n ** 64n - 1n],
  ])('only a write of eax clears the upper half: %s', async (_, text, rax) => {
    expect(await execute(text, { engine, registers: { rax: -1 } })).toMatchObject({ ...AT_END, rax });
  });

  it('rdtsc follows the count of instructions', async () => {
    const text = code`0f 31  89 c3  e2 fe  0f 31  29 d8   ; around a loop of 1,000 turns`;

    expect(await execute(text, { engine, registers: { rcx: 1000 } })).toMatchObject({ rax: 1002, rdx: 0 });
  });
});
