import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { ENGINES, run, start } from '../support/machines.js';
import { linuxExecutable } from '../support/mips-elf.js';
import { code } from '../x86/support/bytes.js';
import * as x86 from '../x86/support/examples.js';
import { SUM, open } from './support.js';

describe.each(ENGINES)('on %s', (engine) => {
  it('a hook that stops is a breakpoint, which does not stop the same instruction again', async () => {
    const machine = await open({ source: SUM, engine });
    const remove = machine.onInstruction(() => machine.stop(), 'add');
    for (const left of [100n, 99n, 98n]) {
      expect(await machine.run()).toMatchObject({ status: 'stopped', reason: 'stop' });
      expect([machine.getRegister('pc'), machine.getRegister('t0')]).toEqual([BigInt(machine.addressOf('add')), left]);
    }
    remove();
    expect(await machine.run()).toMatchObject({ status: 'exited' });
    expect(machine.stdout).toBe('5050');
  });

  it('a hook may set the pc, and add and remove hooks', async () => {
    const machine = await open({ source: SUM, engine });
    const remove = machine.onWrite(({ value }) => {
      if (value < 1000n) return;
      remove();
      machine.onInstruction(() => machine.setRegister('pc', machine.addressOf('done')), 'add');
    }, 'total');
    await machine.run();

    expect(machine.stdout).toBe('1045');
  });

  it('blocks start after branches, taken or not, and hold their delay slots', async () => {
    const source = 'a: li $t0, 2\n b: addiu $t0, $t0, -1\n bnez $t0, b\n nop\n c: li $v0, 4001\n syscall';
    const machine = await open({ image: linuxExecutable(source), engine });
    const first = Number(machine.getRegister('pc'));
    const offsets = [];
    machine.onBlock((address) => offsets.push(address - first));
    await machine.run();

    expect(offsets).toEqual([0, 4, 16]);
  });

  it('a read sees what its hook has written, and a stop comes after the instruction', async () => {
    const machine = await open({ source: SUM, engine });
    machine.onRead(() => {
      machine.writeMemory('total', Uint8Array.of(7));
      machine.stop();
    }, 'total');
    await machine.run();

    expect([machine.getRegister('pc'), machine.getRegister('t1')]).toEqual([BigInt(machine.addressOf('add')), 7n]);
  });

  it('each element of a repeated string instruction is an access, though its hook sets registers', async () => {
    const machine = await x86.load(code`f3 aa   ; rep stosb`, { engine, registers: { rdi: x86.DATA, rcx: 100 } });
    const [addresses, instructions] = [[], []];
    machine.onInstruction((address) => instructions.push(address));
    machine.onWrite(({ address }) => machine.setRegister('al', addresses.push(address)), { from: x86.DATA + 97 });
    await machine.run();

    expect(addresses).toEqual([97, 98, 99].map((offset) => x86.DATA + offset));
    expect([...machine.readMemory(x86.DATA + 96, 5)]).toEqual([0, 1, 2, 3, 0]);
    expect(instructions).toEqual([x86.TEXT, x86.TEXT + 2]);
  });

  it('what a hook throws rejects the run, which can go on', async () => {
    const machine = await open({ source: SUM, engine });
    const remove = machine.onInstruction(() => {
      throw new Error('mine');
    }, 'done');
    await expect(machine.run()).rejects.toThrow('mine');
    remove();
    await machine.run();

    expect(machine.stdout).toBe('5050');
  });

  it('system calls can be watched, replaced and added', async () => {
    const source =
      'main: li $v0, 5; syscall; move $a0, $v0; li $v0, 99; syscall; move $a0, $v0; li $v0, 1; syscall; jr $ra';
    const machine = await open({ source, engine });
    const names = [];
    machine.onSystemCall(({ name, number, args, answer }) => {
      names.push(name);
      if (name === 'read_int') answer(6);
      if (number === 99) answer(args[0] * 7n);
    });
    await machine.run();

    expect(machine.stdout).toBe('42');
    expect(names).toEqual(['read_int', undefined, 'print_int', 'exit']);
  });

  it("an answer follows each guest's convention", async () => {
    const mips = await open({ image: linuxExecutable('li $v0, 4020\n syscall\n break'), engine });
    const amd64 = await x86.load(code`0f 05`, { engine, registers: { rax: 39 } });
    const assembly = await open({ guest: 'assembly', source: 'RCC rg0\nHLT', engine });
    for (const machine of [mips, amd64, assembly]) {
      machine.onSystemCall(({ name, answer }) => ['getpid', 'RCC'].includes(name) && answer(-2));
      await machine.run();
    }

    expect([mips.getRegister('v0'), mips.getRegister('a3')]).toEqual([2n, 1n]);
    expect([amd64.getRegister('rax'), assembly.getRegister('rg0')]).toEqual([2n ** 64n - 2n, 2n ** 64n - 2n]);
  });

  it('a fault can be mended, before any handler of the guest sees it', async () => {
    const source = 'main: li $t0, 0x20000000; li $a0, 9; sw $a0, 8($t0); lw $a0, 8($t0); li $v0, 1; syscall; jr $ra';
    const machine = await open({ source, engine });
    const faults = [];
    machine.onFault(({ kind, address, resume }) => {
      faults.push([kind, address]);
      machine.map(address - 8, 4096);
      resume();
    });
    await machine.run();

    expect([machine.stdout, faults]).toEqual(['9', [['bad-address', 0x20000008]]]);
  });

  it.each([
    ['assembly', 'MVQ rg0, 8\nDIV rg0, rg1\nHLT', 'rg1', 'rg0'],
    ['lrvm', 'main:\n cpy a0, 8\n div a0, a1, 0\n halt', 'a1', 'a0'],
    ['fcsc', 'MOV R0, #8\nDIV R0, R0, R1\nSTP', 'R1', 'R0'],
  ])('a division by zero on %s can be mended', async (guest, source, divisor, quotient) => {
    const machine = await open({ guest, source, engine });
    machine.onFault(({ resume }) => (machine.setRegister(divisor, 2), resume()));

    expect(await machine.run()).toMatchObject({ status: 'exited', instructions: 3 });
    expect(machine.getRegister(quotient)).toBe(4n);
  });
});

it('a fault that is resumed and never mended ends the run all the same', async () => {
  const machine = await open({ guest: 'assembly', source: 'DIV rg0, rg1' });
  machine.onFault(({ resume }) => resume());

  expect(await machine.run()).toMatchObject({ status: 'fault', error: { kind: 'division-by-zero' } });
});

it('hooks that send the guest in a circle meet the limit on time', async () => {
  const machine = await open({ source: SUM, limits: { timeMs: 100 } });
  machine.onInstruction(() => machine.setRegister('pc', machine.addressOf('done')), 'add');
  machine.onInstruction(() => machine.setRegister('pc', machine.addressOf('add')), 'done');

  expect(await machine.run()).toMatchObject({ status: 'limit', error: { kind: 'timeMs' } });
});

it('code outside the range of a hook stays translated', async () => {
  const machine = await open({ source: SUM.replace('100', '20000'), engine: 'jit' });
  machine.onInstruction(() => {}, 'done');
  machine.onRead(() => {}, { from: 0x70000000 });
  await machine.run();
  const { instructions, translatedInstructions } = machine.statistics;

  expect(translatedInstructions / instructions).toBeGreaterThan(0.99);
});

it('hooks reach code from the disk cache, and leave nothing there or in the next machine', async () => {
  const cache = mkdtempSync(join(tmpdir(), 'hotblock-'));
  onTestFinished(() => rmSync(cache, { recursive: true }));
  const options = { source: SUM.replace('100', '60000'), engine: 'auto', cache, reuse: 'hooks' };
  const countAdditions = async () => {
    const machine = await start(options);
    let count = 0;
    machine.onInstruction(() => count++, 'add');
    await machine.run();
    machine.dispose();
    return count;
  };

  expect([await countAdditions(), readdirSync(cache)]).toEqual([60000, []]);
  expect((await run(options)).statistics.translatedInstructions).toBeGreaterThan(0);
  expect(readdirSync(cache)).toHaveLength(1);
  expect(await countAdditions()).toBe(60000);
  expect(await countAdditions()).toBe(60000);
});

it('a bad hook or range is refused', async () => {
  const machine = await open({ source: SUM });

  expect(() => machine.onRead('total', () => {})).toThrow('give the hook first');
  expect(() => machine.onRead(() => {}, 'totl')).toThrow(/no symbol 'totl'.*'total'/);
  expect(() => machine.onRead(() => {}, { from: 8, to: 8 })).toThrow('is empty');
  expect(() => machine.onBlock(() => {}, -1)).toThrow('is not an address');
});

it('an instruction that is tried again after a fault tells of each access once', async () => {
  const source = 'bits 64\nglobal _start\n_start: mov esi, _start\nmov edi, 0x20000000\nmovsb\nmov eax, 60\nsyscall';
  const machine = await open({ guest: 'x86', source });
  const accesses = [];
  machine.onRead(({ address }) => accesses.push(address));
  machine.onWrite(({ address }) => accesses.push(address));
  machine.onFault(({ address, resume }) => {
    machine.map(address, 4096);
    resume();
  });

  expect(await machine.run()).toMatchObject({ status: 'exited' });
  expect(accesses).toEqual([machine.addressOf('_start'), 0x20000000]);
});
