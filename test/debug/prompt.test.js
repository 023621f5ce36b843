// The prompts and the trace, through the built command and pipes.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it, vi } from 'vitest';
import { workspace } from '../support/command.js';

const EXAMPLES = fileURLToPath(new URL('../../examples', import.meta.url));
const FACTORIAL = readFileSync(join(EXAMPLES, 'mips/factorial.s'), 'utf8');
const script = (...lines) => ({ input: lines.map((line) => `${line}\n`).join('') });

describe('hotblock debug', () => {
  it('gives a Linux program one line of a script, however much it asks for', () => {
    const source = `bits 64
      _start: lea rsi, [rsp - 4096]
        mov edx, 4096
        syscall
      done: nop`;
    const { stdout } = workspace({ 'read.nasm': source }).hotblock(
      ['debug', 'read.nasm'],
      script('until done', 'abcd', 'print/d rax', 'goto 0', 'until done', 'print/d rax + 1'),
    );

    expect(stdout).toMatch(/rax = 5\n[^]*rax \+ 1 = 6\n/);
  });

  it('sets the registers of --set at every start', () => {
    const { stdout } = workspace({ 'a.s': 'main: addu $t0, $t0, $t0\njr $ra' }).hotblock(
      ['debug', '--set', 't0=21', 'a.s'],
      script('step', 'print/d $t0', 'start', 'print/d $t0'),
    );

    expect(stdout).toMatch(/t0 = 42\n[^]*t0 = 21\n/);
  });

  it('takes a plug-in', () => {
    const [plugin, program] = ['js', 'asm'].map((ending) => join(EXAMPLES, `assembly/digest.${ending}`));

    expect(workspace().hotblock(['debug', '--plugin', `digest=${plugin}`, program], script('continue'))).toMatchObject({
      stdout: expect.stringContaining('ba7816bf8f01cfea'),
      status: 0,
    });
  });

  it('takes commands from a pipe, which it shares with the program', () => {
    const { stdout, stderr, status } = workspace({ 'f.s': FACTORIAL }).hotblock(
      ['debug', 'f.s'],
      script(
        'break 24 if $a0 == 2',
        '# a comment',
        '',
        'continue\r',
        '3',
        'bt',
        'x/2dw $sp',
        'delete',
        'finish',
        'back',
        'c',
      ),
    );

    expect(stdout.split('\n')).toEqual([
      '0x400024 <main> at f.s:7',
      '      7 | main:   la      $a0, prompt',
      'Breakpoint 1: 0x400060 <factorial> at f.s:24, if $a0 == 2',
      'n? ',
      'Breakpoint 1, 0x400060 <factorial> at f.s:24',
      '     24 |         li      $v0, 1',
      '#0  0x400060 <factorial> at f.s:24',
      '#1  0x40007c <factorial+28> at f.s:30',
      '#2  0x40003c <main+24> at f.s:13',
      '0x7fffefe0:  4194368  3',
      '0x400080 <factorial+32> at f.s:31',
      '     31 |         lw      $a0, 4($sp)',
      expect.stringMatching(/<done> at f.s:35$/),
      '     35 | done:   jr      $ra',
      '6',
      expect.stringMatching(/^The program exited with code 0, after \d+ instructions.$/),
      '',
    ]);
    expect([stderr, status]).toEqual(['', 0]);
  });

  it('gives a hint for each mistake, keeps the state, and fails a script at its end', () => {
    const { stdout, stderr, status } = workspace({ 'f.s': FACTORIAL }).hotblock(
      ['debug', 'f.s'],
      script(
        'si',
        'stpe',
        're',
        'b factorail',
        'b 99',
        'x 0',
        'set prompt = 1',
        'si many',
        'delete 4',
        'x/999999x $sp',
        'p $pc',
      ),
    );

    expect(stderr.split('\n')).toEqual([
      "command 2: there is no command 'stpe'; did you mean 'step'?",
      expect.stringMatching(/^command 3: 're' could be reverse-continue or /),
      "command 4: there is no label or register 'factorail'; did you mean 'factorial'?",
      'command 5: f.s has no code at or after line 99',
      'command 6: cannot read address 0x00000000',
      'command 7: only a register or memory can be set: did you mean [prompt]?',
      "command 8: expected a count, such as 5 or 1e6, not 'many'",
      "command 9: there is no breakpoint '4'; 'breakpoints' lists their numbers",
      'command 10: x shows 100000 values at most',
      '',
    ]);
    expect(stdout).toMatch(/\$pc = 0x400028 \(main\+4\)\n$/);
    expect(status).toBe(2);
  });

  it('runs again with the same breakpoints, and the input of --input', () => {
    const { stdout } = workspace({ 'f.s': FACTORIAL, five: '5\n' }).hotblock(
      ['debug', 'f.s', '--input', 'five'],
      script('b main', 'b 14', 'delete 1', 'c', 'set $v0 = -7', 'c', 'run', 'display $v0'),
    );

    expect(stdout).toMatch(/^-7\n.*exited.*\nn\? \nBreakpoint 2, .*\n.*\n1: \$v0 = 120 \(0x78\)\n$/m);
  });

  it('goes back from a fault to the store that caused it', () => {
    const source = `
      section .data
      pointer: dq pointer
      section .text
      global _start
      _start: mov qword [pointer], 8
              mov rax, [pointer]
              mov rax, [rax]`;
    const { stdout } = workspace({ 'a.asm': source }).hotblock(['debug', 'a.asm'], script('c', 'watch pointer', 'rc'));

    expect(stdout).toMatch(/a.asm:8: fault: .*null pointer/);
    expect(stdout).toMatch(/Watchpoint 1: pointer went from \d+ \(0x\w+\) to 8, by 0x\w+ <_start> at a.asm:6\n/);
  });

  it('shows what is in the source and in memory as text', () => {
    const source = '.data\ns: .byte 27, 91, 74, 0\n.text\nmain: nop # \x1b[2J';
    const { stdout } = workspace({ 'a.s': source }).hotblock(
      ['debug', 'a.s'],
      script('list', 'disassemble', 'x/s s', 'x s'),
    );

    expect(stdout).toContain('"\\x1b[J"');
    expect(stdout).not.toContain('\x1b');
  });

  it('pauses an endless loop at SIGINT', async () => {
    const source = 'main: li $a0, 7; li $v0, 1; syscall\nloop: j loop';
    const { child, seen, ended } = workspace({ 'a.s': source }).start(['debug', 'a.s']);
    child.stdin.end('c\np $a0\n');
    await vi.waitFor(() => expect(seen.stdout).toMatch(/7$/), { timeout: 20_000 });
    child.kill('SIGINT');

    expect(await ended).toMatchObject({ status: 0, stdout: expect.stringMatching(/Paused, .*<loop>[^]*\$a0 = 7/) });
  });
});

describe('hotblock spim without a file', () => {
  const spim = (files, ...lines) => {
    const { folder, hotblock } = workspace(files);
    const { stdout, stderr } = hotblock(['spim'], { ...script(...lines), env: { HOTBLOCK_SPIM_BANNER: 'none' } });
    return { folder, stderr, answers: stdout.split('(spim) ').slice(1, -1) };
  };

  it("has SPIM's abbreviations, and repeats a command for an empty line", () => {
    const { answers } = spim(
      { 'f.s': FACTORIAL },
      'l "f.s"',
      'br factorial',
      'ru',
      '2',
      'p $a0',
      's',
      '',
      'de factorial',
      'c',
      'ex',
    );

    expect(answers.slice(2)).toEqual([
      'n? Breakpoint encountered at 0x00400060\n',
      'Reg 4 = 0x00000002 (2)\n',
      '[0x00400060]\t0x34020001  ori $2, $0, 1                   ; 24: li      $v0, 1\n',
      '[0x00400064]\t0x28810002  slti $1, $4, 2                  ; 25: ble     $a0, 1, done\n',
      '',
      '2\n',
    ]);
  });

  it('assembles lines into a program that is under way, and keeps it after a mistake', () => {
    const lines = [
      '. main: li $t0, 40',
      'step 7',
      '. addi $t0, $t0, 1',
      '. nonsense',
      'lod "x"',
      'load "x"',
      'step',
      'print $8',
    ];
    const { answers, stderr, folder } = spim({}, ...lines, 'dump');

    expect(answers.at(-2)).toBe('Reg 8 = 0x00000029 (41)\n');
    expect(stderr).toMatch(
      /unknown instruction[^]*Unknown spim command; did you mean 'load'\?\nCannot open file: `x'\n$/,
    );
    expect(readFileSync(join(folder, 'spim.dump')).toString('hex')).toBe('3408002821080001');
  });
});

describe('run --trace', () => {
  it.each([
    [
      'a.s',
      'main: li $t0, 5\nsw $t0, -4($sp)\nli $v0, 10\nsyscall',
      /ori \$t0, \$zero, 5 +t0=0x5\n +7 .* sw .* \[0x7fffefe4\]=0x5\n/,
    ],
    [
      'a.asm',
      'global _start\n_start: push 5\npop rdi\nud2',
      /push 5 +rsp=\w+ \[\w+\]=0x5\n.* rdi=0x5 rsp=.*\n +2 .* ud2 +\(not completed\)\n/,
    ],
    ['b.asm', 'MVQ rg0, 5\nDCR rg0\nHLT', /^ +0 {2}0x0 {2}MVQ rg0, 5 +rg0=0x5\n.* rg0=0x4\n.* HLT\n$/],
    ['a.lasm', 'cpy a0, 5\nhalt', /^ +0 {2}0x0 {2}cpy a0, 5 +a0=0x5\n +1 {2}0x4 {2}halt\n$/],
  ])('of %s shows each instruction and what it changed', (name, source, expected) => {
    expect(workspace({ [name]: source }).hotblock(['run', '--trace', name]).stderr).toMatch(expected);
  });
});
