import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { GUESTS, load, stateOf } from '../embedding/guests.js';
import { workspace } from '../support/command.js';
import { PROPERTY_TIMEOUT, propertySettings } from '../support/machines.js';
import { linuxExecutable } from '../support/mips-elf.js';
import { debug, openDebugger } from './support.js';

const registersOf = (session) =>
  session
    .registers()
    .map(({ hex }) => hex)
    .join();

/** Steps to the end, and then checks that every moment comes back as it was, going backwards and forwards. */
async function expectSameReplay(session) {
  const states = [registersOf(session)];
  while ((await session.forward('step-instruction')).reason === 'step') states.push(registersOf(session));
  const end = session.stop;
  for (let count = states.length - 1; count >= 0; count--) {
    await session.goTo(count);
    expect(registersOf(session), `at ${count}`).toBe(states[count]);
  }
  expect(await session.forward('continue')).toEqual(end);
}

describe.each(GUESTS)('random programs for $name', (guest) => {
  it(
    'are at every count as a plain run is, however the debugger came there',
    () =>
      fc.assert(
        fc.asyncProperty(
          guest.programs,
          fc.array(fc.nat(30_000), { minLength: 4, maxLength: 6 }),
          async (program, counts) => {
            const { registers = {}, ...options } = program;
            const session = await openDebugger({ guest: 'mips', ...options, seed: 1 });
            for (const [name, value] of Object.entries(registers)) await session.setRegister(name, BigInt(value));
            for (const count of counts) {
              const machine = await load(program, 'interpreter');
              const { status } = await machine.run({ instructions: count });
              await session.goTo(count);
              expect({ ...stateOf(session.machine, guest), stdout: '' }).toEqual({
                ...stateOf(machine, guest),
                stdout: '',
              });
              expect(session.machine.stdout.startsWith(machine.stdout)).toBe(true);
              if (status !== 'limit') expect(session.stop.reason).toBe(status);
              machine.dispose();
            }
            session.dispose();
          },
        ),
        propertySettings(3),
      ),
    PROPERTY_TIMEOUT,
  );
});

async function* slowly(...chunks) {
  for (const chunk of chunks) yield (await sleep(3), chunk);
}

const linux = (body) => ({
  image: linuxExecutable(`
    .macro sys(%number, %a, %b, %c)
      la $a0, %a
      la $a1, %b
      la $a2, %c
      li $v0, %number
      syscall
    .end_macro
    .data
    buffer: .space 64
    pause:  .word 0, 2000000
    .text
    ${body}
    sys(4001, 0, 0, 0)`),
});

describe('a replay', () => {
  it('has the same input, times and random numbers, and prints nothing', async () => {
    const source = `
      main: li $v0, 5
            syscall
            move $s0, $v0
            li $v0, 30
            syscall
            li $a0, 5
            li $v0, 32
            syscall
            li $v0, 30
            syscall
            li $v0, 41
            syscall
            li $v0, 5
            syscall
            addu $a0, $s0, $v0
            li $v0, 1
            syscall
            li $v0, 10
            syscall`;
    const session = await debug({ source, options: { dialect: 'mars' }, stdin: slowly('1', '2\n3', '0\n') });

    await expectSameReplay(session);
    expect(session.machine.stdout).toBe('42');
    await session.goTo(3);
    expect(session.history).toMatchObject({ now: 3, outputBytes: 0 });
  });

  it('of a Linux program has the same short reads, sleeps, times and random bytes', async () => {
    const program = linux(`
      sys(4003, 0, buffer, 64)
      sys(4166, pause, 0, 0)
      sys(4263, 1, buffer, 0)
      lw $s0, buffer + 4
      sys(4353, buffer, 4, 0)
      lw $s1, buffer
      sys(4003, 0, buffer, 64)
      sys(4004, 1, buffer, 3)`);
    const session = await debug({ ...program, stdin: slowly('a', 'bcd') });

    await expectSameReplay(session);
    expect(session.machine.stdout).toBe('bcd');
  });

  it('finds the call that waited for the input which changed a watched buffer', async () => {
    const session = await debug({ ...linux('sys(4003, 0, buffer, 64)\nnop'), stdin: slowly('a') });
    session.addWatchpoint('0x10010000');
    const textAtPc = () => session.disassemble({ count: 1 })[0].text;

    expect(await session.forward('continue')).toMatchObject({ reason: 'watchpoint', after: '97 (0x61)' });
    expect(textAtPc()).toBe('nop');
    await session.forward('continue');
    expect((await session.backward('continue')).reason).toBe('watchpoint');
    expect(textAtPc()).toBe('syscall');
  });

  it('neither reads nor changes the files of the host', async () => {
    const { folder } = workspace({ in: 'first', gone: '' });
    const program = linux(`
      .data
      in:   .asciiz "${folder}/in"
      out:  .asciiz "${folder}/out"
      gone: .asciiz "${folder}/gone"
      .text
      sys(4005, in, 0, 0)
      sys(4005, out, 0x109, 0x1a4)
      sys(4003, 3, buffer, 64)
      lw $s0, buffer
      sys(4004, 4, buffer, 5)
      sys(4010, gone, 0, 0)
      sys(4010, gone, 0, 0)`);
    const session = await debug({ ...program, directories: [folder] });
    await session.forward('continue');
    const end = registersOf(session);
    writeFileSync(join(folder, 'in'), 'other');
    writeFileSync(join(folder, 'gone'), '');

    await session.goTo(0);
    await expectSameReplay(session);
    expect(registersOf(session)).toBe(end);
    expect(readFileSync(join(folder, 'out'), 'utf8')).toBe('first');
    expect(existsSync(join(folder, 'gone'))).toBe(true);
  });

  it('goes on with a file that has lost its name, once it is back in the present', async () => {
    const { folder } = workspace();
    const program = linux(`
      .data
      name: .asciiz "${folder}/temporary"
      .text
      sys(4005, name, 0x102, 0x1a4)
      sys(4010, name, 0, 0)
      sys(4004, 3, name, 4)
      li $t0, 20000
      loop: addiu $t0, $t0, -1
      bnez $t0, loop
      nop
      sys(4019, 3, 0, 0)
      sys(4003, 3, buffer, 4)
      sys(4004, 1, buffer, 4)`);
    const session = await debug({ ...program, directories: [folder] });
    await session.goTo(30_000);
    await session.backward('step-instruction');
    await session.forward('continue');

    expect(session.machine.stdout).toBe(folder.slice(0, 4));
  });

  it('writes a buffered file once, wherever the program was stopped', async () => {
    const { folder } = workspace();
    const source = `OFL :name\nWFC 'a'\nWFC 'b'\nWFC 'c'\nCFL\nHLT\n:name\n%DAT "${folder}/out\\0"`;
    const session = await debug({ guest: 'assembly', source, directories: [folder] });
    await session.goTo(3);
    await session.goTo(2);
    await session.forward('continue');

    expect(readFileSync(join(folder, 'out'), 'utf8')).toBe('abc');
  });

  it('can follow a pause in a wait for input', async () => {
    let type;
    const stdin = (async function* () {
      yield await new Promise((resolve) => (type = resolve));
    })();
    const session = await debug({ ...linux('sys(4003, 0, buffer, 64)\nsys(4004, 1, buffer, 2)'), stdin });
    setTimeout(() => session.pause(), 20);
    expect((await session.forward('continue')).reason).toBe('pause');
    await session.goTo(1);
    setTimeout(() => type('ok'), 20);

    await session.forward('continue');
    await session.goTo(0);
    await expectSameReplay(session);
    expect(session.machine.stdout).toBe('ok');
  });
});

describe('an edit', () => {
  const source = `
    main:  li $t0, 1
    read:  li $v0, 5
           syscall
           addu $a0, $v0, $t0
           li $v0, 1
           syscall
    load:  lw $t1, ($t2)
           jr $ra`;
  const options = { source, options: { dialect: 'mars' }, stdin: '10\n' };

  it('in the past replaces the future, whose input is read again', async () => {
    const session = await debug(options);
    await session.forward('continue');
    await session.goTo(1);
    await session.setRegister('t0', 5n);

    expect(session.history).toMatchObject({ earliest: 0, latest: 1 });
    await session.forward('continue');
    expect(session.machine.stdout).toBe('1115');
  });

  it('is part of every later replay', async () => {
    const session = await debug(options);
    await session.goTo(2);
    await session.setRegister('t0', 5n);
    await session.forward('continue');

    await session.goTo(1);
    expect(session.evaluate('$t0')).toBe(1n);
    await session.forward('continue');
    expect(session.evaluate('$a0')).toBe(15n);
  });

  it('after a fault lets the instruction be tried again, unless it is refused', async () => {
    const session = await debug(options);
    const fault = await session.forward('continue');
    await expect(session.setRegister('t2', 1n << 40n)).rejects.toThrow('does not fit');
    expect(await session.forward('step')).toEqual(fault);

    await session.setRegister('t2', session.evaluate('$sp'));
    expect((await session.forward('step')).reason).toBe('step');
  });
});

describe('the history', () => {
  it('stays within its limit, by forgetting its start', async () => {
    const source = `
      main: li $a0, 0x100000
            li $v0, 9
            syscall
      pass: move $t0, $v0
            addu $t1, $v0, $a0
            addiu $s0, $s0, 1
      page: sw $s0, ($t0)
            addiu $t0, $t0, 4096
            bne $t0, $t1, page
            j pass`;
    const historyBytes = 5 << 20;
    const session = await debug({ source, historyBytes });
    for (let round = 1; round <= 12; round++) {
      await session.goTo(round * 20_000);
      await session.setRegister('s1', BigInt(round));
    }

    expect(session.history.bytes).toBeLessThanOrEqual(historyBytes);
    expect(session.history.earliest).toBeGreaterThan(100_000);
    expect(await session.backward('continue')).toMatchObject({
      reason: 'start',
      instructions: session.history.earliest,
    });
  });
});
