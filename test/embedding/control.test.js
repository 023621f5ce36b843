import { PassThrough } from 'node:stream';
import { describe, expect, it } from 'vitest';
import { ENGINES, registersOf } from '../support/machines.js';
import { linuxExecutable } from '../support/mips-elf.js';
import { code } from '../x86/support/bytes.js';
import * as x86 from '../x86/support/examples.js';
import { SUM, open } from './support.js';

describe.each(ENGINES)('on %s', (engine) => {
  it('a run stops at an address, each time round, and a step after one instruction', async () => {
    const machine = await open({ source: SUM, engine });
    const { instructions } = await machine.run({ until: 'add' });

    expect(await machine.run({ until: 'add' })).toEqual({
      status: 'stopped',
      reason: 'until',
      instructions: instructions + 7,
    });
    expect(await machine.run({ until: 'add', instructions: 7 })).toMatchObject({ reason: 'until' });
    expect(await machine.step()).toEqual({ status: 'stopped', reason: 'step', instructions: instructions + 15 });
    expect(await machine.run()).toMatchObject({ status: 'exited' });
    expect(machine.stdout).toBe('5050');
  });

  it.each([
    ['mips', 'main: jr $ra\nf: subu $v0, $a0, $a1\n lw $t0, 16($sp)\n addu $v0, $v0, $t0\n jr $ra', [50, 9, 0, 0, 1]],
    ['assembly', 'HLT\n:f\nMVQ rg0, *rsb[16]\nSUB rfp, rg0\nRET rfp', [50, 8]],
    ['lrvm', 'main:\n cpy ssp, 0x2000\n halt\nf:\n sub a0, a1\n ret', [50, 8]],
    ['fcsc', 'MOV R0, #1\nSTP\nf:\nSUB R0, R0, R1\nRET', [2n ** 100n, 2n ** 100n - 42n]],
  ])('a function of %s can be called, and leaves the registers as they were', async (guest, source, args) => {
    const machine = await open({ guest, source, engine });
    if (guest !== 'assembly') await machine.step();
    const before = registersOf(machine);

    expect([await machine.call('f', args), await machine.call('f', args)]).toEqual([42n, 42n]);
    expect(registersOf(machine)).toEqual(before);
    expect(await machine.run()).toMatchObject({ status: 'exited' });
  });

  it.each([
    [64, code`48 89 f8 48 2b 44 24 08 c3   ; the first less the seventh`, [50, 0, 0, 0, 0, 0, 8]],
    [32, code`8b 44 24 04 2b 44 24 08 c3   ; the first less the second`, [50, 8]],
  ])('a function of x86 in %i bits can be called', async (bits, text, args) => {
    expect(await (await x86.load(text, { bits, engine })).call(x86.TEXT, args)).toBe(42n);
  });

  it('a call that does not return says why, and the machine goes on', async () => {
    const machine = await open({ source: `${SUM}\nspin: j spin\nwild: jr $zero`, engine });

    await expect(machine.call('spin', [], { instructions: 100 })).rejects.toMatchObject({ kind: 'instructions' });
    await expect(machine.call('wild')).rejects.toThrow('wild did not return: at 0x0');
    await machine.run();
    expect(machine.stdout).toBe('5050');
    await expect(machine.call('spin')).rejects.toMatchObject({ kind: 'ended' });
  });

  it('memory can be mapped, protected and unmapped', async () => {
    const machine = await x86.load(code`ff 03 eb fc   ; inc dword [rbx], for ever`, {
      engine,
      registers: { rbx: 0x50000 },
    });
    machine.onFault(() => machine.stop());
    machine.map(0x50000, 4096);
    await machine.run({ instructions: 200 });
    machine.protect(0x50000, 4096, 'r');

    expect(await machine.run()).toEqual({ status: 'stopped', reason: 'stop', instructions: 200 });
    expect(machine.readMemory(0x50000, 1)[0]).toBe(100);
    machine.unmap(0x50000, 4096);
    expect(() => machine.readMemory(0x50000, 1)).toThrow('cannot read');
  });

  it.each([
    ['mips', 'main: li $t0, 0x20000000\nl: lw $t1, 0($t0)\n sw $t1, 4($t0)\n j l', 0x20000000, undefined],
    ['assembly', 'MVQ rg0, 8192\n:l\nMVD rg1, D*rg0\nMVD *rg0[4], rg1\nJMP :l', 8192, { memorySize: 16384 }],
  ])('a device can be mapped under running code of %s', async (guest, source, address, options) => {
    const machine = await open({ guest, source, options, engine });
    machine.map(address, 4096);
    for (let round = 0; round < 3; round++) await machine.run({ instructions: 300 });
    await machine.run({ until: 'l' });
    let next = 0n;
    const written = [];
    const write = (...access) => void (written.push(access) === 2 && machine.stop());
    machine.mapDevice(address, 4096, { read: () => ++next, write });
    await machine.run();

    expect(written).toEqual([1n, 2n].map((value) => [address + 4, 4, value]));
  });
});

it('a change to the memory map that cannot be made is refused', async () => {
  const machine = await open({ source: SUM });
  const lrvm = await open({ guest: 'lrvm', source: 'main:\n halt' });

  expect(() => machine.map(100, 4096)).toThrow('whole pages');
  expect(() => machine.map(0xf0000000, 4096)).toThrow('reach past');
  expect(() => machine.map(0x1000, 4096, 'wr')).toThrow('some of rwx');
  expect(() => machine.protect(0x1000, 4096, 'r')).toThrow('no memory is mapped');
  expect(() => lrvm.map(0x1000, 4096)).toThrow('the option board');
});

it.each([
  ['a simulator', { source: 'main: li $v0, 12; syscall; move $a0, $v0; li $v0, 11; syscall; jr $ra' }],
  [
    'Linux',
    {
      image: linuxExecutable(
        'move $a1, $sp; li $a2, 1; li $v0, 4003; syscall; li $a0, 1; li $v0, 4004; syscall; li $v0, 4001; syscall',
      ),
    },
  ],
])('%s waits for input that arrives later, and can be stopped meanwhile', async (_, program) => {
  const stdin = new PassThrough();
  const machine = await open({ ...program, stdin });
  let reads = 0;
  machine.onSystemCall(({ name }) => name.startsWith('read') && reads++);
  setTimeout(() => machine.stop(), 10);
  expect(await machine.run()).toMatchObject({ status: 'stopped' });
  setTimeout(() => stdin.write('x'), 10);

  expect(await machine.run()).toMatchObject({ status: 'exited' });
  expect([machine.stdout, reads]).toEqual(['x', 1]);
});
