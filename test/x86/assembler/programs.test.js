import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { buildProgram } from '../../../src/build-program.js';
import { GUESTS } from '../../../src/guests/index.js';
import { assembleX86 } from '../../../src/guests/x86/assembler/index.js';
import { ENGINES, run } from '../../support/machines.js';
import { hex, lines, refusal } from '../encoder/assembling.js';

const HELLO = readFileSync(new URL('../../../examples/x86/hello.asm', import.meta.url), 'utf8');

const assemble = (...sources) =>
  assembleX86(
    sources.map((source, n) => ({ name: `file${n}`, contents: lines(source) })),
    {},
    { memoryLimit: Infinity },
  );

async function runLinked(...sources) {
  const { linked } = await assemble(...sources);
  return run({ guest: 'x86', engine: 'interpreter', image: linked.bytes });
}

const EXIT_WITH_EDI = 'mov eax, 60 | syscall';

describe('recognition', () => {
  it.each([
    ['mov eax, 1 ; not rax', 'nasm linux elf 32'],
    ['syscall', 'nasm linux elf 64'],
    ['%macro syscall 0 | int 0x80 | %endmacro | syscall', 'nasm linux elf 32'],
    ['format db "rax" | .data: nop', 'nasm linux elf 32'],
    ['org 0x7c00 | nop', 'nasm pc bin 16'],
    ['db 0x55, 0xaa', 'nasm pc bin 16'],
    ['org 100h | ret', 'nasm pc bin 16'],
    ['dd 0x1badb002, 0, -0x1badb002 | start: hlt', 'nasm pc elf 32'],
    ['org 0x400000 | db 0x7f, "ELF"', 'nasm linux bin 16'],
    ['.text | movl %r8d, %eax', 'gas linux elf 64'],
    ['format ELF executable 3 | entry $ | dw 0aa55h', 'fasm linux elf 32'],
  ])('takes %s for %s', async (source, expected) => {
    const { syntax, machine, format, bits } = await assemble(source);

    expect([syntax, machine, format, bits].join(' ')).toBe(expected);
  });

  it.each([
    ['x86', HELLO],
    ['x86', lines('.data | .text | .globl _start | _start: mov $60, %eax | syscall')],
    ['mips', lines('.text | main: li $v0, 10 # as mov eax, 1 | syscall')],
  ])('tells a source for %s from the others', async (id, source) => {
    expect((await buildProgram({ source }, GUESTS)).guest.id).toBe(id);
  });

  it.each([
    ['program hello; | #include( "stdlib.hhf" ) | begin hello;', /file0:1: .*HLA.*not supported/],
    ['; a note | format PE console', /file0:2: .*PE.*not supported/],
  ])('says that %s is not supported', async (source, message) => {
    expect(await refusal(assemble(source))).toMatch(message);
  });
});

describe('a program from source', () => {
  it.each(ENGINES)('runs on %s', async (engine) => {
    expect(await run({ guest: 'x86', engine, source: HELLO })).toMatchObject({
      stdout: 'Hello, world!\n',
      exitCode: 0,
    });
  });

  it('names the line of a fault, in the macro that made it', async () => {
    const source = lines('%macro store 1 | mov byte [%1], 1 | %endmacro | _start: nop | store _start');
    const { status, error } = await run({ guest: 'x86', engine: 'interpreter', source });

    expect(status).toBe('fault');
    expect(error).toMatchObject({ file: 'program', line: 2 });
  });

  it('has .text alone as its image, and its labels at the addresses that ld gives', async () => {
    const source = lines('_start: mov eax, x | section .data | x: db 1');
    const { program } = await buildProgram({ guest: 'x86', source }, GUESTS);

    expect(hex(program.image())).toBe('b800a00408');
    expect(program.assembled.symbols).toMatchObject([{ address: 0x8049000 }, { name: 'x', address: 0x804a000 }]);
    expect([...program.listing()].join('\n')).toMatch(/0x08049000 +b8 00 a0 04 08 +mov eax, 0x804a000 +# program:1/);
  });

  it('is refused if it is to run on Linux in 16 bits', async () => {
    await expect(run({ guest: 'x86', source: 'nop', options: { bits: 16 } })).rejects.toThrow(/no 16-bit/);
  });
});

describe('linking', () => {
  it('shares global names between syntaxes, and keeps local ones apart', async () => {
    const main = `extern twice | _start: mov edi, [k] | call twice wrt ..plt | ${EXIT_WITH_EDI} | k: dd 20`;
    const other = '.globl twice | twice: add %edi, %edi | add k, %edi | ret | k: .long 2';

    expect((await runLinked(main, other)).exitCode).toBe(42);
  });

  it('prefers a definition to a weak one, and takes an undefined weak name as 0', async () => {
    const main = `global k:weak | extern none:weak | _start: mov edi, [k] | add edi, none | ${EXIT_WITH_EDI} | k: dd 1`;

    expect((await runLinked(main, 'global k | k: dd 7')).exitCode).toBe(7);
  });

  it('writes an entry point above 4 GiB whole', async () => {
    const { linked } = await assemble('format ELF64 executable at 100000000h | nop');

    expect(Buffer.from(linked.bytes).readBigUInt64LE(24)).toBe(0x1_0000_0078n);
  });

  it('gives files one common block', async () => {
    const main = `common c 4 | extern set | _start: call set | mov edi, [c] | ${EXIT_WITH_EDI}`;

    expect((await runLinked(main, 'common c 8:8 | global set | set: mov byte [c], 9 | ret')).exitCode).toBe(9);
  });

  it.each([
    [['global f | f: ret', 'global f | f: ret'], /file1:2:.*'f' is already defined, at file0:2/],
    [['extern f | _start: call f', 'f: ret'], /file1:1 defines it, but does not make it global/],
    [['_start: mov al, _start'], /address 0x8049000 does not fit in 8 bits/],
    [['org 0x1000 | _start: nop'], /org is only for flat output/],
  ])('refuses %j', async (sources, message) => {
    expect(await refusal(assemble(...sources))).toMatch(message);
  });
});
