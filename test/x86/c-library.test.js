import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Compiler } from '../../src/guests/x86/libc/compiler/compiler.js';
import { Library } from '../../src/guests/x86/libc/library.js';
import { precompiledLibrary } from '../../src/guests/x86/libc/precompile.js';
import { ENGINES, run, start } from '../support/machines.js';

const REGISTERS = ['%rdi', '%rsi', '%rdx', '%rcx', '%r8', '%r9'];

/** A program whose main makes these calls. A string is passed by address, and `result` is that of the call before. */
function calling(bits, ...calls) {
  const data = [];
  const operand = (value) => {
    if (value === 'result') return bits === 64 ? '%rax' : '%eax';
    if (value === 'room' || typeof value === 'number') return `$${value}`;
    return `$text${data.push(`text${data.length + 1}: .asciz ${JSON.stringify(value)}`)}`;
  };
  const lines = calls.map(([name, ...values]) => {
    const operands = values.map(operand);
    const moves = operands.map((text, i) => (bits === 64 ? `mov ${text}, ${REGISTERS[i]}` : `push ${text}`));
    return [...moves.reverse(), `call ${name}`].join('; ');
  });
  const source = ['.globl main; main: enter $0, $0', ...lines, 'leave; ret', '.data', 'room: .skip 256', ...data];
  return { guest: 'x86', options: { bits }, source: source.join('\n') };
}

let precompiled;

describe.each([32, 64])('the C library with %i bits', (bits) => {
  it('has every function that it offers compiled by the build, to the same code', () => {
    const library = new Library(bits, (precompiled ??= precompiledLibrary()));
    const compile = vi.spyOn(Compiler.prototype, 'compile');
    onTestFinished(() => compile.mockRestore());

    const routines = library.closure(library.names.map((name) => library.resolve(name)));

    expect(compile).not.toHaveBeenCalled();
    expect(routines.get('printf')).toEqual(new Library(bits).closure(['printf']).get('printf'));
  });

  it('links no more than a program uses', () => {
    const needed = [...new Library(bits).closure(['_start', 'puts']).keys()];

    expect(needed).toContain('write');
    expect(needed.filter((name) => /print|malloc|pthread/.test(name))).toEqual([]);
  });

  it('gives the same output and count on every engine', async () => {
    const program = calling(bits, ['strdup', 'ab'], ['printf', '[%-4s|%+05d|%#x]\n', 'result', 42, 255]);
    const results = await Promise.all(ENGINES.map((engine) => run({ ...program, engine })));

    for (const result of results) {
      expect(result).toMatchObject({
        stdout: '[ab  |+0042|0xff]\n',
        exitCode: 18,
        instructions: results[0].instructions,
      });
    }
  });

  it('reads and prints floats exactly', async () => {
    const pass = bits === 64 ? 'mov $format, %rdi; movsd room, %xmm0' : 'pushl room+4; pushl room; push $format';
    const program = calling(bits, ['scanf', '%lf', 'room']);
    const source = `${program.source.replace('leave', () => `${pass}; call printf; leave`)}\nformat: .asciz "%.30g"`;

    expect((await run({ ...program, source, stdin: ' 1e-1' })).stdout).toBe('0.100000000000000005551115123126');
  });

  it("reads the job's files", async () => {
    const program = calling(bits, ['fopen', 'in', 'r'], ['fgets', 'room', 99, 'result'], ['printf', '<%s>', 'room']);

    expect((await run({ ...program, files: { in: 'one\ntwo\n' } })).stdout).toBe('<one\n>');
  });

  it.each([
    [
      'a bad pointer',
      [
        ['puts', 'fine'],
        ['printf', '%s', 5],
      ],
      'printf',
    ],
    [
      'a block that was not allocated',
      [
        ['malloc', 8],
        ['free', 'room'],
      ],
      'free',
    ],
  ])('points to the calling line for %s', async (_, calls, name) => {
    const { status, error } = await run(calling(bits, ...calls));

    expect({ status, line: error.line }).toEqual({ status: 'fault', line: 3 });
    expect(error.details.join()).toContain(`the C library's ${name}`);
  });

  it('points to the calling line at every instruction of a call', async () => {
    const program = calling(bits, ['isalnum', 65], ['exit', 0]);
    const { instructions } = await run(program);
    const seen = new Set();
    for (let limit = instructions - 150; limit < instructions; limit++) {
      const { error } = await run({ ...program, engine: 'interpreter', limits: { instructions: limit } });
      const name = /C library's (\w+)/.exec(error.details.join())?.[1];
      if (name) seen.add(`${name} from line ${error.line}`);
    }

    expect([...seen]).toEqual(['isalnum from line 2', 'exit from line 3']);
  });

  it('refuses a function that it lacks, with the line', async () => {
    await expect(run(calling(bits, ['puts', ''], ['prinft']))).rejects.toThrow(/:3:.*did you mean 'printf'/);
  });

  it("keeps its own functions apart from the program's", async () => {
    const program = calling(bits, ['puts', 'whole']);
    const source = `${program.source}\n.text\n.globl strlen, write\nstrlen: write: ud2`;

    expect((await run({ ...program, source })).stdout).toBe('whole\n');
  });

  it('serves a program with its own _start, whose stack is not aligned', async () => {
    const program = calling(bits, ['rand'], ['printf', '%d', 'result'], ['exit', 7]);
    const source = program.source.replace('.globl main; main: enter $0', '.globl _start; _start: enter $2');

    expect(await run({ ...program, source })).toMatchObject({ stdout: '1804289383', exitCode: 7 });
  });

  it('has all its state in a snapshot', async () => {
    const calls = [['rand'], ['getchar'], ['getchar'], ['putchar', 'result'], ['rand'], ['printf', '%d', 'result']];
    const program = calling(bits, ...calls);
    const { instructions } = await run({ ...calling(bits, ...calls.slice(0, 2)), stdin: 'ab' });
    const machine = await start({ ...program, stdin: 'ab' });
    await machine.run({ instructions });
    const snapshot = machine.snapshot();
    await machine.run();
    machine.restore(snapshot);
    await machine.run();

    expect(machine.stdout).toBe('b846930886');
    machine.dispose();
  });
});

it("runs MinGW's output, and the console functions of Windows", async () => {
  const source = `
        .def    ___main; .scl 2; .type 32; .endef
        .section .rdata,"dr"
LC0:    .ascii "text\\12\\0"
        .text
.globl _main
_main:  pushl %ebp
        movl %esp, %ebp
        movl $16, %eax
        call __alloca
        call ___main
        movl $LC0, (%esp)
        call _printf
        pushl $-12
        call _GetStdHandle@4
        pushl $0; pushl $0; pushl $2; pushl $LC0; pushl %eax
        call _WriteFile@20
        subl %esp, %ebp
        pushl %ebp
        call _ExitProcess@4`;

  expect(await run({ guest: 'x86', source })).toMatchObject({ stdout: 'text\n', stderr: 'te', exitCode: 16 });
});
