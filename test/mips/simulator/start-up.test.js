import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { EXIT, MARS, call, folderWith, show, simulate } from './support.js';

const mark = (text) => `li $a0, '${text}'; ${call(11)}`;

describe('a program starts', () => {
  const source = `${mark('f')}; .globl main; main: ${mark('m')}; ${EXIT}`;

  it.each([
    [{}, 'm'],
    [MARS, 'fm'],
    [{ ...MARS, startAtMain: true }, 'm'],
  ])('where %j says', async (options, stdout) => {
    expect((await simulate(source, options)).stdout).toBe(stdout);
  });

  it('at its own __start', async () => {
    expect((await simulate(`${source}; __start: ${mark('s')}; ${EXIT}`)).stdout).toBe('s');
  });

  it('at its first instruction if main labels nothing', async () => {
    expect((await simulate(`.data; .word 1; main: .text; ${mark('f')}; ${EXIT}`)).stdout).toBe('f');
  });

  it('nowhere if main is among the data', async () => {
    await expect(simulate('.data\nmain: nop')).rejects.toMatchObject({ kind: 'no-entry', place: { line: 2 } });
  });

  it("with SPIM's registers, and exits with 0 by returning", async () => {
    const { registers, exitCode } = await simulate('main: move $s0, $v0; subu $s1, $a2, $a1; li $v0, 3; jr $ra');
    expect(exitCode).toBe(0);
    expect(registers).toMatchObject({ s0: 4, s1: 8, a0: 1, ra: 0x400018, gp: 0x10008000 });
  });

  it("with MARS's registers", async () => {
    expect((await simulate(EXIT, MARS)).registers).toMatchObject({ a0: 0, a1: 0, ra: 0, sp: 0x7fffeffc });
  });

  it.each([
    [{}, '3 programé x'],
    [MARS, '2 é x'],
  ])('with its arguments for %j', async (options, stdout) => {
    const listing = `${show('$a0')}; l: lw $a0, ($a1); beqz $a0, out; ${call(4)}; addiu $a1, $a1, 4; b l; out: ${EXIT}`;
    expect((await simulate(listing, options, { args: ['é', ' x'] })).stdout).toBe(stdout);
  });
});

describe('source for MARS', () => {
  it('is recognised although it only includes other files', async () => {
    const files = { 'body.asm': `${mark('b')}; ${EXIT}` };
    expect((await simulate('.include "body.asm"', {}, { files })).stdout).toBe('b');
  });

  it.each([{}, MARS])('may have a colon after .data and .text, with %j', async (options) => {
    const source = `.data:\nword: .asciiz "yes"\n.TEXT :\nla $a0, word; ${call(4)}; ${EXIT}`;
    expect(await simulate(source, options)).toMatchObject({ stdout: 'yes', warnings: [] });
  });
});

describe('several files', () => {
  function link(files) {
    const folder = folderWith(files);
    return simulate(undefined, {}, { file: Object.keys(files).map((name) => join(folder, name)) });
  }

  it('share their global labels and .extern storage, and keep the others', async () => {
    const result = await link({
      'a.s': `.extern total 4; .data; own: .word 1; .text; main: jal store; lw $s0, own; lw $s1, total; ${EXIT}`,
      'b.s': '.globl store; .data; own: .word 2; .text; store: lw $t0, own; sw $t0, total; jr $ra',
    });
    expect(result).toMatchObject({ warnings: [], registers: { s0: 1, s1: 2 } });
  });

  it('are refused if they are raw images, of which only one could run', async () => {
    const folder = folderWith({ a: new Uint8Array(4), b: new Uint8Array(4) });
    const file = [join(folder, 'a'), join(folder, 'b')];

    await expect(simulate(undefined, {}, { file, isImage: true })).rejects.toMatchObject({ kind: 'too-many-files' });
  });

  it('share main without a .globl', async () => {
    const result = await link({ 'start.s': `__start: jal main; ${EXIT}`, 'main.s': `main: ${mark('m')}; jr $ra` });
    expect(result).toMatchObject({ stdout: 'm', warnings: [] });
  });
});
