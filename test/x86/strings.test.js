import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Flag } from '../../assembly/guests/x86/state.js';
import { ENGINES } from '../support/machines.js';
import { code, hex } from './support/bytes.js';
import { AT_END, DATA, DATA_END, TEXT, execute, finish, load } from './support/examples.js';
import { systemCall } from './support/signals.js';

const REP_MOVSB = code`f3 a4`;
const REP_STOSB = code`f3 aa`;

describe.each(ENGINES)('a repeated string instruction on %s', (engine) => {
  it.each([0, 1, 2, 5000])('counts as one with a count of %i', async (count) => {
    const end = await execute(REP_STOSB, { engine, registers: { rdi: DATA, rcx: count, al: 7 } });

    expect(end).toMatchObject({ ...AT_END, instructions: 1, rcx: 0, rdi: DATA + count });
    expect(end.bytesAt(DATA, count + 1)).toBe(`${'07'.repeat(count)}00`);
  });

  it('is never split by an instruction limit', async () => {
    const loop = code`bf ${DATA}  b9 ${5000}  f3 aa  eb f2`;
    const machine = await load(loop, { engine });

    expect(await finish(machine, 4002)).toMatchObject({ instructions: 4002, rip: TEXT + 10, rcx: 5000 });
    expect(await finish(machine, 1)).toMatchObject({ instructions: 4003, rip: TEXT + 12, rcx: 0 });
  });

  it('keeps its progress at a fault, and counts nothing', async () => {
    const end = await execute(code`f3 48 ab   ; rep stosq`, {
      engine,
      registers: { rdi: DATA_END - 84, rcx: 100, rax: -1 },
    });

    expect(end).toMatchObject({ signal: 11, instructions: 0, rip: TEXT, rcx: 90, rdi: DATA_END - 4 });
    expect(end.bytesAt(DATA_END - 8, 8)).toBe('ffffffff00000000');
  });

  it('touches no memory with a count of zero', async () => {
    expect(await execute(REP_MOVSB, { engine, registers: { rsi: -1, rdi: 0 } })).toMatchObject(AT_END);
  });

  it.each([
    ['forwards', { rsi: DATA, rdi: DATA + 3 }, DATA],
    ['backwards', { rsi: DATA + 6002, rdi: DATA + 5999, rflags: Flag.Direction }, DATA + 6000],
  ])('copies element by element where it overlaps, %s', async (_, pointers, at) => {
    const end = await execute(REP_MOVSB, {
      engine,
      registers: { ...pointers, rcx: 6000 },
      memory: { [at]: [1, 2, 3] },
    });

    expect(end.bytesAt(DATA, 6004)).toBe(`${'010203'.repeat(2001)}00`);
  });

  it.each([
    ['repne scasb', code`f2 ae`, { al: 9, rdi: DATA }, Flag.Zero],
    ['repe cmpsb', code`f3 a6`, { rsi: DATA + 5001, rdi: DATA + 2000 }, 0],
  ])('%s stops just after the element that decides', async (_, text, registers, zero) => {
    const end = await execute(text, { engine, registers: { ...registers, rcx: -1 }, memory: { [DATA + 5000]: [9] } });

    expect(end).toMatchObject({
      ...AT_END,
      rdi: DATA + 5001,
      rcx: 2n ** 64n - 1n - BigInt(DATA + 5001 - registers.rdi),
    });
    expect(end.rflags & Flag.Zero).toBe(zero);
  });

  it('takes cx, si and di alone with a 16-bit address size', async () => {
    const registers = { esi: 0x1111_0000 + DATA, edi: 0x2222_0010 + DATA, ecx: 0x3333_0002 };
    const end = await execute(code`67 ${REP_MOVSB}`, { engine, bits: 32, registers, memory: { [DATA]: [1, 2, 3] } });

    expect(end).toMatchObject({ esi: registers.esi + 2, edi: registers.edi + 2, ecx: 0x3333_0000 });
    expect(end.bytesAt(DATA + 16, 3)).toBe('010200');
  });

  it('changes the code that follows it', async () => {
    const patch = code`b8 ${42}   ; mov eax, 42`;
    const registers = { rsi: DATA, rdi: TEXT + 2, rcx: patch.length };
    const end = await execute(code`${REP_MOVSB} b8 ${1}`, {
      engine,
      rights: 'rwx',
      registers,
      memory: { [DATA]: patch },
    });

    expect(end).toMatchObject({ ...AT_END, rax: 42 });
    expect(end.bytesAt(TEXT + 2, 5)).toBe(hex(patch));
  });

  it('is interrupted by a time limit, however long it is', async () => {
    const size = 2 ** 27;
    let now = 0;
    const clock = vi.spyOn(Date, 'now').mockImplementation(() => now++);
    onTestFinished(() => clock.mockRestore());
    // `lods` is never done in bulk, so this one instruction would take seconds.
    const text = code`
      41 b8 ${-1} ${systemCall(64, [9], 0, size, 1, 0x22)}   ; mmap
      48 89 c6  b9 ${size}  f3 ac                            ; mov rsi, rax / rep lodsb`;
    const end = await execute(text, { engine, limits: { timeMs: 150 } });

    expect(end).toMatchObject({ status: 'limit', kind: 'timeMs', instructions: 9, rip: TEXT + text.length - 2 });
    expect(end.rcx).toBeGreaterThan(0);
    expect(end.rcx).toBeLessThan(size);
  });
});
