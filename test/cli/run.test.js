import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { workspace } from '../support/command.js';
import { linuxExecutable } from '../support/mips-elf.js';

const PATIENCE = { timeout: 30_000 };
const EXIT_7 = 'main: li $a0, 7\nli $v0, 17\nsyscall';
const SPIN = 'main: li $a0, 33\nli $v0, 11\nsyscall\nspin: j spin';
const DOUBLER =
  'main: li $a0, 63\nli $v0, 11\nsyscall\nli $v0, 5\nsyscall\nadd $a0, $v0, $v0\nli $v0, 1\nsyscall\nj main';
const LINUX_EXIT = 'li $a0, 3\nli $v0, 4001\nsyscall';

describe('hotblock', () => {
  it('prints its version and its help', () => {
    const { hotblock } = workspace();

    expect(hotblock(['--version']).stdout.trim()).toBe(JSON.parse(readFileSync('package.json', 'utf8')).version);
    expect(hotblock(['--help'])).toMatchObject({ status: 0, stdout: expect.stringMatching(/run[^]*batch[^]*spim/) });
    expect(hotblock(['run', '--help']).stdout).toContain('dialect=spim|mars');
  });

  it.each([
    [[]],
    [['frobnicate']],
    [['run']],
    [['run', '--engine', 'fast', 'a.s']],
    [['run', '--max-time', 'soon', 'a.s']],
  ])('exits with 2 for the usage %j', (args) =>
    expect(workspace().hotblock(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(/./) }),
  );
});

describe('hotblock run', () => {
  it("exits with the guest's code, and adds nothing to its output", () => {
    const { hotblock } = workspace({ 'a.s': EXIT_7, elf: linuxExecutable(LINUX_EXIT) });

    expect(hotblock(['run', 'a.s'])).toMatchObject({ status: 7, stdout: '', stderr: '' });
    expect(hotblock(['run', 'elf'])).toMatchObject({ status: 3, stdout: '', stderr: '' });
  });

  it('passes on what follows --, flags too', () => {
    const { hotblock } = workspace({ 'a.s': 'main: lw $a0, 8($a1)\nli $v0, 4\nsyscall\njr $ra' });

    expect(hotblock(['run', 'a.s', '--', 'one', '--help']).stdout).toBe('--help');
  });

  it('sets registers first, and prints them and statistics to standard error', () => {
    const { hotblock } = workspace({ 'a.s': 'main: addu $t2, $t0, $t1\njr $ra' });
    const { stdout, stderr } = hotblock(['run', '--set', 't0=0x10', '--set', 't1=-1', '--registers', '--stats', 'a.s']);

    expect(stdout).toBe('');
    expect(stderr).toContain('t2 = 0xf\n');
    expect(stderr).toMatch(
      /instructions: 11\ntime: .* s\nspeed: .* million instructions a second\ntranslated: +0.00% .*\ntranslating: /,
    );
  });

  const elf = linuxExecutable(LINUX_EXIT);
  it.each([
    ['a missing file', undefined, 2, 'cannot read a.s: no such file or directory'],
    ['a truncated ELF file', elf.slice(0, 100), 2, 'truncated'],
    ['a foreign ELF file', elf.with(18, 183), 2, 'AArch64'],
    ['a newer MIPS', linuxExecutable(LINUX_EXIT, { flags: 0x90001000 }), 2, 'release 6'],
    ['a syntax error', 'main: nop\n  addd $t0, $t0, $t1', 2, /^a\.s:2:3: error: .*addd[^]*\^/],
    ['a wild jump', 'main: li $t0, 0x1234\n  jr $t0', 125, /^a\.s:2: fault: jump to 0x00001234/],
    [
      'endless recursion',
      'main: addi $sp, $sp, -4\n  sw $ra, 0($sp)\n  jal main',
      125,
      /^a\.s:2: fault: stack overflow/,
    ],
    [
      'a wild jump under Linux',
      linuxExecutable('li $t9, 0x1234\njalr $t9\nnop'),
      139,
      /jump to 0x00001234.*SIGSEGV[^]*0x00400004/,
    ],
    [
      'endless recursion under Linux',
      linuxExecutable('f: addiu $sp, $sp, -32\njal f\nsw $ra, 0($sp)'),
      139,
      'stack overflow',
    ],
    ['an illegal instruction under Linux', linuxExecutable('.word 0xfc000000'), 132, 'SIGILL'],
  ])('names the cause of %s', (_, contents, status, message) => {
    const result = workspace(contents ? { 'a.s': contents } : {}).hotblock(['run', 'a.s']);

    expect(result).toMatchObject({ status, stdout: '' });
    expect(result.stderr).toMatch(message);
    expect(result.stderr).not.toMatch(/node:|\.cjs/);
  });

  it('asks for the guest when the file does not show it', () => {
    const { hotblock } = workspace({ 'a.txt': 'nop' });

    expect(hotblock(['run', 'a.txt'])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/name the guest: .*mips/),
    });
    expect(hotblock(['run', '--guest', 'mips', '--quiet', 'a.txt'])).toMatchObject({ status: 0, stderr: '' });
  });

  it.each([
    ['--max-instructions', '1e6'],
    ['--max-time', '500'],
  ])('exits with 124 at %s', (flag, value) => {
    const result = workspace({ 'a.s': SPIN }).hotblock(['run', flag, value, 'a.s']);

    expect(result).toMatchObject({ status: 124, stderr: expect.stringMatching(/^a\.s:4: limit: /) });
  });

  it('shows output before it waits, and takes input as it comes', async () => {
    const { child, seen } = workspace({ 'a.s': DOUBLER }).start(['run', 'a.s']);

    await vi.waitFor(() => expect(seen.stdout).toBe('?'), PATIENCE);
    child.stdin.write('21\n');
    await vi.waitFor(() => expect(seen.stdout).toBe('?42?'), PATIENCE);
  });

  it.each([
    ['computes', SPIN],
    ['waits for input', DOUBLER],
  ])('ends on Ctrl-C while the guest %s, with its statistics', async (_, source) => {
    const { child, seen, ended } = workspace({ 'a.s': source }).start(['run', '--stats', 'a.s']);
    await vi.waitFor(() => expect(seen.stdout).not.toBe(''), PATIENCE);
    child.kill('SIGINT');

    expect(await ended).toMatchObject({ signal: 'SIGINT', stderr: expect.stringMatching(/^instructions:/) });
  });

  it('ends quietly when its reader has gone', async () => {
    const { child, ended } = workspace({ 'a.s': 'main: li $v0, 1\nsyscall\nj main' }).start(['run', 'a.s']);
    child.stdout.once('data', () => child.stdout.destroy());

    expect(await ended).toMatchObject({ status: 141, stderr: '' });
  });
});

describe('the folders of hotblock run', () => {
  const CREATE = 'main: lw $a0, 4($a1)\nli $a1, 0x41\nli $v0, 13\nsyscall\nmove $a0, $v0\nli $v0, 1\nsyscall\njr $ra';

  it.each([
    ['the current one', [], 'new', true],
    ["the program's own", [], '../programs/new', true],
    ['another', [], '../other/new', false],
    ['another, through a link', [], 'link/new', false],
    ['one of --dir', ['--dir', '../other'], '../other/new', true],
    ['the current one with --sandbox', ['--sandbox'], 'new', false],
  ])('%s', (_, flags, path, allowed) => {
    const { folder, hotblock } = workspace({ 'programs/a.s': CREATE, 'work/keep': '', 'other/keep': '' });
    symlinkSync('../other', join(folder, 'work/link'));

    expect(hotblock(['run', ...flags, '../programs/a.s', '--', path], { cwd: 'work' }).stdout).toBe(
      allowed ? '3' : '-1',
    );
    expect(existsSync(join(folder, 'work', path))).toBe(allowed);
  });
});
