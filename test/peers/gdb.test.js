// `run --gdb` under Debian's gdb-multiarch, which is given nothing but the port.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { workspace } from '../support/command.js';

const PATIENCE = { timeout: 30_000, interval: 10 };

async function serve({ folder, start }, args, input = '') {
  const run = start(['run', '--gdb', '0', ...args]);
  run.child.stdin.end(input);
  const [, address] = await vi.waitUntil(() => /target remote (\S+)/.exec(run.seen.stderr), PATIENCE);
  const gdb = (commands, first = []) => {
    const all = ['set debug-file-directory /none', ...first, `target remote ${address}`, ...commands];
    const flags = ['-nx', '-batch', ...all.flatMap((each) => ['-ex', each])];
    // Should GDB crash, its core dump goes with the folder.
    const child = spawn('sh', ['-c', 'exec gdb-multiarch "$@" 2>&1', 'sh', ...flags], { cwd: folder });
    onTestFinished(() => void child.kill('SIGKILL'));
    let text = '';
    child.stdout.on('data', (chunk) => (text += chunk));
    return Object.assign(
      once(child, 'close').then(() => text),
      { child },
    );
  };
  return { ...run, gdb };
}

/** Each step is a command, and what GDB must then say. */
async function expectDialogue(gdb, steps, first) {
  const text = await gdb(
    steps.flatMap(([command]) => ['echo @@\\n', command]),
    first,
  );
  expect(text).not.toContain('internal-error');
  const answers = text.split('@@\n').slice(1);
  steps.forEach(([command, expected = ''], index) =>
    expect(answers[index], `${command}, in:\n${text}`).toMatch(expected),
  );
}

describe('a compiled program', () => {
  const source = `
    int total;
    int fib(int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
    int main(void) {
      for (int i = 3; i < 6; i++)
        total += fib(i);
      *(volatile int *)8 = total;
    }`;

  it.each([
    ['mipsel-linux-gnu-gcc', '-static'],
    ['mips-linux-gnu-gcc', '-pie', '/usr/mips-linux-gnu'],
    ['i686-linux-gnu-gcc', '-static-pie'],
    ['gcc', '-pie', '/'],
  ])('of %s %s', async (compiler, linking, sysroot) => {
    const place = workspace({ 'a.c': source });
    execFileSync(compiler, ['-g', '-fPIE', linking, 'a.c', '-o', 'a'], { cwd: place.folder });
    const { gdb, ended } = await serve(place, [...(sysroot ? ['--sysroot', sysroot] : []), 'a']);

    await expectDialogue(gdb, [
      ['break fib if n == 1'],
      ['continue', 'fib (n=1)'],
      ['backtrace', /#2 .* fib \(n=3\).*\n#3 .* main \(\)/],
      ['finish', 'Value returned is $1 = 1'],
      ['delete'],
      ['watch total', 'Hardware watchpoint'],
      ['continue', 'Old value = 0\nNew value = 2'],
      ['continue', 'Old value = 2\nNew value = 5'],
      ['reverse-continue', 'Old value = 5\nNew value = 2'],
      ['delete'],
      ['print fib(10)', /^\$2 = 55/],
      ['continue', /null pointer[^]*SIGSEGV/],
      ['reverse-next'],
      ['print total', '10'],
      ['set var total = 3'],
      ['reverse-continue', 'No more reverse-execution history'],
      ['continue', 'SIGSEGV'],
      ['print total', '3'],
      ['continue', 'terminated with signal SIGSEGV'],
    ]);
    expect((await ended).status).toBe(139);
  });
});

describe('assembly source', () => {
  it.each(['little', 'big'])('for MIPS, %s-endian, has lines, frames and variables', async (endian) => {
    const source = readFileSync(new URL('../../examples/mips/factorial.s', import.meta.url));
    const { gdb, ended } = await serve(workspace({ 'f.s': source }), ['--option', `endian=${endian}`, 'f.s'], '4\n');

    await expectDialogue(gdb, [
      ['break 13'],
      ['continue', 'jal     factorial'],
      ['next', /^14\t/],
      ['print $v0', '24'],
      ['reverse-next', '13\t'],
      ['step', 'factorial () at'],
      ['tbreak 31'],
      ['continue'],
      ['backtrace', /#2 .* factorial .*:30\n#3 .* main .*:13/],
      ['print prompt', '"n? "'],
      ['set $v0 = 10'],
      ['detach'],
    ]);
    expect(await ended).toMatchObject({ status: 0, stdout: 'n? 240\n' });
  });

  it('for x86-64 has them too', async () => {
    const source = `
      section .data
      total:  dq 0
      section .text
      global _start
      _start: mov edi, 3
              call sum
              mov [total], rax
              fld1
              mov edi, eax
              mov eax, 60
              syscall
      sum:    xor eax, eax
              test edi, edi
              jz .done
              push rdi
              dec edi
              call sum
              pop rdi
              add rax, rdi
      .done:  ret`;
    const { gdb, ended } = await serve(workspace({ 'a.asm': source }), ['a.asm']);

    await expectDialogue(gdb, [
      ['tbreak 21'],
      ['continue'],
      ['backtrace', /#3 .* sum .*:18\n#4 .* _start .*:7\n$/],
      ['watch total'],
      ['continue', 'New value = 6'],
      ['next'],
      ['info float', /R7: Valid +0x3fff8000000000000000 \+1/],
      ['continue', 'exited with code 06'],
    ]);
    expect((await ended).status).toBe(6);
  });
});

it('Ctrl-C stops an endless loop', async () => {
  const { gdb, seen } = await serve(workspace({ 'a.s': 'main: li $a0, 7; li $v0, 1; syscall\nloop: j loop' }), ['a.s']);
  const session = gdb(['continue', 'print $a0', 'kill']);
  await vi.waitUntil(() => seen.stdout === '7', PATIENCE);
  session.child.kill('SIGINT');

  expect(await session).toMatch(/received signal SIGINT[^]*j loop\n\$1 = 7/);
});

it('the PC is followed from real mode to long mode, and to the upper half of its addresses', async () => {
  const source = `
    bits 16
    org 0x7c00
    start:  xor ax, ax
            mov ds, ax
            cli
            lgdt [gdtr]
            jmp 0x7c0:(offset - 0x7c00)
    offset: mov eax, 1
            mov cr0, eax
            jmp 8:wide
    bits 32
    wide:   mov ax, 16
            mov ds, ax
            mov dword [0x1000], 0x2003
            mov dword [0x1ff8], 0x2003
            mov dword [0x2000], 0x3003
            mov dword [0x2ff0], 0x3003
            mov dword [0x3000], 0x83
            mov eax, 0x1000
            mov cr3, eax
            mov eax, 0x20
            mov cr4, eax
            mov ecx, 0xc0000080
            mov eax, 0x100
            xor edx, edx
            wrmsr
            mov eax, 0x80000001
            mov cr0, eax
            jmp 24:widest
    bits 64
    widest: mov rbx, 0xffffffff80000000 + high
            jmp rbx
    high:   mov r9, rbx
            hlt
    gdt:    dq 0, 0x00cf9a000000ffff, 0x00cf92000000ffff, 0x00af9a000000ffff
    gdtr:   dw 31
            dd gdt
    times 510 - ($ - $$) db 0
    dw 0xaa55`;
  const { gdb, ended } = await serve(workspace({ 'boot.asm': source }), ['boot.asm']);
  const runTo = (label) => [[`break ${label}`], ['continue', `${label} () at`]];

  const real = [
    ['x/i $pc', 'xor    %ax,%ax'],
    ...runTo('offset'),
    ['print/x $cs', '0x7c0'],
    ...runTo('wide'),
    ['disconnect'],
  ];
  await expectDialogue(gdb, real, ['set architecture i8086']);
  await expectDialogue(gdb, [
    ['x/i $pc', 'mov    $0x10,%ax'],
    ['break widest'],
    ['continue', 'now in 64-bit mode'],
    ['disconnect'],
  ]);
  await expectDialogue(gdb, [
    ['break *(0xffffffff80000000 + (long) &high)'],
    ['continue', '0xffffffff80007c'],
    ['stepi'],
    ['print/x $r9', '0xffffffff80007c'],
    ['reverse-stepi'],
    ['print $r9', '= 0'],
    ['continue', 'exited normally'],
  ]);
  expect((await ended).status).toBe(0);
});
