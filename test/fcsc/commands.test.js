import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { workspace } from '../support/command.js';

const example = (name) => fileURLToPath(new URL(`../../examples/fcsc/${name}`, import.meta.url));
const linesOf = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const SQUARE = 'MOV R1, #2\nMUL R0, R0, R0\nJR +0\nSTP\n';

describe('the command line, for the FCSC machine', () => {
  it('recognises source, takes registers in both bases, and prints them only when asked', () => {
    const { hotblock } = workspace();
    const args = ['run', '--set', 'RB=25', '--set', 'R9=-0x10', example('factorial.asm')];

    expect(hotblock(args)).toMatchObject({ status: 0, stdout: '', stderr: '' });
    expect(hotblock([...args, '--registers']).stderr).toMatch(/^R0 = 0xcd4a0619fb0907bc00000\n[^]*R9 = -0x10\n/);
  });

  it('writes bytecode text, and runs and disassembles it', () => {
    const { hotblock, folder } = workspace({ 'square.asm': SQUARE });
    hotblock(['asm', 'square.asm', '-o', 'square.hex']);

    expect(readFileSync(join(folder, 'square.hex'), 'utf8')).toBe('800100024e00cf001400\n');
    expect(hotblock(['run', '--registers', '--set', 'R0=9', 'square.hex']).stderr).toContain('R0 = 0x51\n');
    expect(hotblock(['disasm', 'square.hex']).stdout).toContain('    JR    L0004\nL0004:\n    STP\n');
  });

  it("takes a job's image as bytecode text, in which digits left over make a last word", () => {
    const jobs = ['8001 0005 1400', 'CF00a', 'cf00abc'].map((image) => JSON.stringify({ image, report: ['image'] }));
    const { stdout } = workspace().hotblock(['batch', '--guest', 'fcsc', '-'], { input: jobs.join('\n') });
    const truncated = { status: 'fault', instructions: 1, error: { kind: 'invalid-instruction' } };

    expect(linesOf(stdout)).toMatchObject([{ status: 'exited', image: '800100051400' }, truncated, truncated]);
  });

  it('traces each instruction with what it changed, up to a fault', () => {
    const { hotblock } = workspace({ 'a.asm': 'MOV R1, #2\nCMP R1, R1\nJZR +1\nSTP\nDIV R0, R1, R2\n' });
    const { status, stderr } = hotblock(['run', '--trace', 'a.asm']);

    expect(status).toBe(125);
    expect(stderr.split('\n').map((line) => line.trim().replace(/ +/g, ' '))).toEqual([
      '0 0000 MOV R1, #2 R1=0x2',
      '1 0002 CMP R1, R1 Z=0x1 C=0x1',
      '2 0003 JZR +1 RF=0x5',
      'a.asm:5: fault: DIV needs a divisor that is not 0, but R2 is 0x0',
      'DIV R0, R1, R2',
      '',
    ]);
  });

  it('streams the outcomes of a campaign', () => {
    const { hotblock } = workspace({ 'square.asm': SQUARE });
    const { stdout } = hotblock(['campaign', '--set', 'R0=3', '--to', '2', '--value', '0x77', 'square.asm']);

    expect(linesOf(stdout)).toMatchObject([
      { at: 0, address: '0x0', injected: true, status: 'exited', registers: { R0: '0x9', R1: '0x77' } },
      { at: 1, address: '0x2', injected: true, status: 'exited', registers: { R0: '0x77', R1: '0x2' } },
      { at: 2, address: '0x3', injected: false, status: 'exited', registers: { R0: '0x9', R1: '0x2' } },
    ]);
  });
});

describe('the RSA-CRT example', () => {
  it('recovers both factors', () => {
    const output = execFileSync(process.execPath, [example('recover-factor.js')], { encoding: 'utf8' });

    expect(output).toContain(`instruction 2 gives the factor ${2n ** 61n - 1n}`);
    expect(output).toContain(`instruction 5 gives the factor ${2n ** 64n - 59n}`);
  });
});
