import { linkSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { folderWith, hotblock } from '../mips/simulator/support.js';

const SMALL = '.data\nword: .word 0x11223344\n.text\n.globl main\nmain: li $v0, 10\nsyscall\n';

describe('hotblock asm', () => {
  const asm = (...args) => hotblock(folderWith({ 'a.s': SMALL, 'bad.s': 'add $t0' }), ['asm', ...args]);

  it('lists code and data beside their source', () => {
    const { stdout } = asm('a.s');
    expect(stdout).toMatch(/0x00400024 +3402000a +ori \$v0, \$zero, 0xa +# a.s:5: main: li \$v0, 10/);
    expect(stdout).toMatch(/0x10010000 +44 33 22 11 +# a.s:2/);
  });

  it('prints the symbols', () => {
    expect(asm('--symbols', 'a.s').stdout).toMatch(/^0x00400024 +global +main +a.s\n0x10010000 +local +word +a.s\n$/);
  });

  it('prints the image of any section, in either byte order', () => {
    expect(asm('--hex', 'a.s').stdout).toBe('0a0002340c000000\n');
    expect(asm('--hex', '--section', 'data', '--option', 'endian=big', 'a.s').stdout).toBe('11223344\n');
  });

  it('writes an image that runs', () => {
    const folder = folderWith({ 'a.s': 'li $a0, 5; li $v0, 17; syscall' });
    expect(hotblock(folder, ['asm', 'a.s', '-o', 'a.bin'])).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(hotblock(folder, ['run', '--guest', 'mips', '--raw', 'a.bin']).status).toBe(5);
  });

  it.each([
    [['bad.s'], /bad.s:1:\d+: error/],
    [['a.s', '-o', './a.s'], /would overwrite the source/],
    [['a.s', '-o', 'none/a.bin'], /cannot write none\/a.bin/],
    [['a.s', '--hex', '--section', 'bss'], /nothing in a section 'bss'; it has: text, data/],
  ])('refuses %j', (args, message) => {
    expect(asm(...args)).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
  });
});

describe('hotblock disasm', () => {
  function roundTrip(folder, input, options = []) {
    writeFileSync(join(folder, 'again.s'), hotblock(folder, ['disasm', ...options, ...input]).stdout);
    return hotblock(folder, ['asm', '--hex', ...options, 'again.s']).stdout;
  }

  it.each([
    ['factorial.s', 'endian=little'],
    ['handler.s', 'endian=big'],
    ['macros.asm', 'dialect=mars'],
  ])('prints source that assembles to the code of %s with %s', (name, option) => {
    const folder = folderWith({ [name]: readFileSync(new URL(`../../examples/mips/${name}`, import.meta.url)) });
    const { stdout } = hotblock(folder, ['asm', '--hex', '--option', option, name]);
    expect(stdout).toMatch(/^[\da-f]{40,}\n$/);
    expect(roundTrip(folder, [name], ['--option', option])).toBe(stdout);
  });

  it('does so for any words', () => {
    const words = Uint32Array.from({ length: 20_000 }, (_, index) => Math.imul(index * index, 0x9e3779b1));
    const image = Buffer.from(words.buffer);
    expect(roundTrip(folderWith({ 'a.bin': image }), ['--guest', 'mips', '--raw', 'a.bin'])).toBe(
      `${image.toString('hex')}\n`,
    );
  });

  it('names the targets of branches', () => {
    const { stdout } = hotblock(folderWith({ 'a.s': 'top: bnez $t0, top' }), ['disasm', 'a.s']);
    expect(stdout).toMatch(/top:\n +bne \$t0, \$zero, top +# 0x00400024: 1500ffff/);
  });
});

it.each(['asm', 'compile'])('%s does not write over its source, by whatever name', (command) => {
  const folder = folderWith({ 'a.s': 'main: jr $ra' });
  linkSync(join(folder, 'a.s'), join(folder, 'other'));

  expect(hotblock(folder, [command, 'a.s', '-o', 'other']).stderr).toContain('would overwrite the source');
  expect(readFileSync(join(folder, 'a.s'), 'utf8')).toBe('main: jr $ra');
});
