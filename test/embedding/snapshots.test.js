import { readFileSync, readdirSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { linuxExecutable } from '../support/mips-elf.js';
import { SUM, open } from './support.js';

const HEADER_SIZE = 22;
const SAVED = new URL('saved/', import.meta.url);

const FILE_CALLS = `
        .data
name:   .asciiz "in"
out:    .asciiz "out"
buffer: .space 8
        .text
main:   la $a0, name; li $a1, 0; li $v0, 13; syscall; move $s0, $v0
        jal copy
middle: jal copy
        li $v0, 5; syscall; move $a0, $v0; li $v0, 1; syscall
        li $a0, 8192; li $v0, 9; syscall; sw $v0, 8000($v0); move $a0, $v0; li $v0, 1; syscall
        la $a0, out; li $a1, 0; li $v0, 13; syscall; move $a0, $v0; li $v0, 1; syscall
        la $a0, out; li $a1, 0x41; li $a2, 420; li $v0, 13; syscall
        move $a0, $s0; li $v0, 16; syscall
        li $v0, 10; syscall
copy:   move $a0, $s0; la $a1, buffer; li $a2, 2; li $v0, 14; syscall
        la $a0, buffer; li $v0, 4; syscall
        jr $ra`;

it('a snapshot holds input, output, the heap, files and descriptors, and brings back a program that has ended', async () => {
  const limits = { outputBytes: 20 };
  const machine = await open({ source: FILE_CALLS, files: { in: 'abcd' }, stdin: '7\n', limits });
  await machine.run({ until: 'middle' });
  const snapshot = machine.snapshot();
  const other = await open({ source: FILE_CALLS, limits });
  await other.load(await snapshot.save());
  const result = await other.run();

  expect([result.status, other.stdout]).toEqual(['exited', 'abcd7268566528-1']);
  for (let round = 0; round < 3; round++) {
    expect([await machine.run(), machine.stdout]).toEqual([result, other.stdout]);
    machine.restore(snapshot);
  }
});

it('restoring gives memory back to the limit, and undoes changes to the map', async () => {
  const machine = await open({ source: SUM, limits: { memoryBytes: 16 * 4096 } });
  const snapshot = machine.snapshot();
  for (let round = 0; round < 10; round++) {
    machine.map(0x20000000 + round * 0x10000, 0x8000);
    machine.writeMemory(0x20000000 + round * 0x10000, new Uint8Array(0x8000).fill(1));
    machine.protect(0x10010000, 4096, '');
    machine.restore(snapshot);
  }
  await machine.run();

  expect(machine.stdout).toBe('5050');
  expect(() => machine.readMemory(0x20000000, 1)).toThrow('cannot read');
});

it('restoring keeps the translations of code that shares a page with data', async () => {
  const source = 'MVQ rg0, 500\n:loop\nMVQ :cell, rg0\nDCR rg0\nJNZ :loop\nHLT\nJMP :loop\n:cell\n%NUM 0';
  const machine = await open({ guest: 'assembly', source, engine: 'jit' });
  const snapshot = machine.snapshot();
  await machine.run();
  const { regionsCompiled } = machine.statistics;
  machine.restore(snapshot);

  expect(machine.readMemory('cell', 1)[0]).toBe(0);
  await machine.run();
  expect(machine.statistics.regionsCompiled).toBe(regionsCompiled);
});

it('state that no snapshot holds is named, and restoring does away with it', async () => {
  const source = 'li $a0, 0; li $v0, 4326; syscall; li $v0, 4001; syscall';
  const machine = await open({ image: linuxExecutable(source) });
  const snapshot = machine.snapshot();
  await machine.run({ instructions: 3 });
  expect(() => machine.snapshot()).toThrow('cannot take a snapshot while descriptor 3 is open');
  machine.restore(snapshot);

  expect(await machine.snapshot().save()).toHaveProperty('length');
});

describe('a file that cannot be loaded is refused with its cause, and changes nothing', () => {
  const edited = (file, from, to) => {
    const body = gunzipSync(file.subarray(HEADER_SIZE)).toString('latin1').replace(from, to);
    return Buffer.concat([file.subarray(0, HEADER_SIZE), gzipSync(Buffer.from(body, 'latin1'))]);
  };

  it.each([
    ['not one', () => Buffer.from(SUM), {}, "not a snapshot's file"],
    ['cut short', (file) => file.subarray(0, -9), {}, 'damaged or cut short'],
    ['damaged', (file) => file.with(200, file[200] ^ 4), {}, 'damaged or cut short'],
    ['too new', (file) => file.with(HEADER_SIZE - 4, 2), {}, 'it has version 2'],
    ['incomplete', (file) => edited(file, '"contents"', '"cantents"'), {}, 'not one that a machine can have'],
    ['of another program', (file) => file, { source: SUM.replace('-1', '-2') }, 'another program'],
    [
      'of other settings',
      (file) => file,
      { options: { dialect: 'mars' } },
      'its system is "spim", and here it is "mars"',
    ],
  ])('%s', async (_, spoil, options, cause) => {
    const source = await open({ source: SUM });
    await source.run({ instructions: 50 });
    const file = spoil(await source.snapshot().save());
    const [machine, untouched] = [await open({ source: SUM, ...options }), await open({ source: SUM, ...options })];

    await expect(machine.load(file)).rejects.toThrow(cause);
    expect([await machine.run(), machine.stdout]).toEqual([await untouched.run(), untouched.stdout]);
    expect(() => machine.restore(source.snapshot())).toThrow('did not take the snapshot');
  });
});

it('knows x86 source by its text, since the C library moves from release to release', async () => {
  const program = (text) => ({
    guest: 'x86',
    source: `extern puts\nmain: push text\ncall puts\npop eax\nret\nsection .data\ntext: db "${text}", 0`,
  });
  const file = await (await open(program('one'))).snapshot().save();

  await expect((await open(program('one'))).load(file)).resolves.toBeUndefined();
  await expect((await open(program('two'))).load(file)).rejects.toThrow('another program');
});

// These were saved once, and must never be saved again: every release has to go on from them.
it.each(readdirSync(SAVED).filter((name) => name.endsWith('.json')))('%s resumes', async (name) => {
  const { image, snapshot, expected, ...options } = JSON.parse(readFileSync(new URL(name, SAVED), 'utf8'));
  const machine = await open({ ...options, image: image && Buffer.from(image, 'base64') });
  await machine.load(Buffer.from(snapshot, 'base64'));
  expect(machine.statistics.instructions).toBe(expected.from);
  const { instructions } = await machine.run();

  expect(instructions).toBe(expected.instructions);
  expect(String(machine.getRegister(expected.register))).toBe(expected.value);
});
