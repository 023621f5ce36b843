import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { AssemblyError } from '../../src/asm/diagnostics.js';
import { assemble } from '../../src/guests/x86/assembler/gas/index.js';
import { PROPERTY_TIMEOUT, propertySettings, run } from '../support/machines.js';

function objectOf(text, { bits = 64, name = 'a.s', files = {} } = {}) {
  const readInclude = (name) => {
    if (!Object.hasOwn(files, name)) throw new Error('no such file');
    return { name, text: files[name] };
  };
  const readBinary = (name) => Buffer.from(readInclude(name).text);
  const context = { bits, format: 'elf', machine: 'linux', memoryLimit: 1 << 24, readInclude, readBinary };
  return assemble({ name, text }, context);
}

const hex = (text, options) => Buffer.from(objectOf(text, options).sections.get('.text').bytes).toString('hex');

function refusal(text, options) {
  try {
    objectOf(text, options);
  } catch (error) {
    if (error instanceof AssemblyError) return { ...error.errors[0], kind: error.kind, whole: error.message };
    throw error;
  }
  throw new Error('the source was accepted');
}

describe('statements', () => {
  it.each([
    ['operands in AT&T order', 'mov -4(%rax,%rbx,8), %ecx; addq $1, %fs:8', '8b4cd8fc64488304250800000001'],
    ['operands in Intel order', '.intel_syntax noprefix\nmov ecx, DWORD PTR -4[rax+rbx*8]; push 1', '8b4cd8fc6a01'],
    ['the same text in another mode', 'inc %eax; .code32; inc %eax; .code16; inc %eax', 'ffc0406640'],
    ['a name that has changed its value', 'n = 1; push $n; n = 2; push $n', '6a016a02'],
    ['a name for a register', 'r = %ecx; inc r; r = %edx; inc r', 'ffc1ffc2'],
    ['a number defined further on, in a full field', 'push $n; n = 1; push $n', '68010000006a01'],
    ['numeric labels', '1: jmp 1f; jmp 1b; 1: jmp 1b', 'eb02ebfcebfe'],
    ["GAS's precedence", '.byte 1+2<<1, 1+1|2, 2>1, 1&&2', '0504ff01'],
    ['characters and strings', `.byte '#, ';'; .asciz "\\101\\x42é;"`, '233b4142c3a93b00'],
    ['floats', '.float 0.1; .double -2', 'cdcccc3d00000000000000c0'],
    ['comments', '/ a\nnop /* b\nc */ ret # d; nop', '90c3'],
    ['long nops as padding', 'ret; .p2align 3; ret; .p2align 3,,2', 'c30f1f8000000000c3'],
    ['a return from another section', 'nop; .pushsection .data; .byte 1; .popsection; ret', '90c3'],
    ['offsets in a structure', '.struct 4; a: .skip 2; b:; .text; .byte a, b', '0406'],
    ['macro arguments', '.macro m a, b=2; .byte \\a, \\b; .endm; m 1; m b=4, a=3; m 5 6 + 1', '010203040507'],
    ['a recursive macro', '.macro m n; .if \\n; .byte \\n; m (\\n-1); .endif; .endm; m 3', '030201'],
    ['a macro that hides an instruction', 'nop; .macro nop; ret; .endm; nop', '90c3'],
    ['repetitions', '.rept 2; .irpc d, 12; .byte \\d; .endr; .endr; .irp r, ax, cx; push %r\\r; .endr', '010201025051'],
    ['conditionals', '.if 0; junk; .elseif 1; .ifdef x; junk; .else; nop; .endif; .endif', '90'],
  ])('assembles %s', (_, source, bytes) => expect(hex(source)).toBe(bytes));

  it('includes source and bytes', () => {
    const files = { 'n.inc': 'n = 7', raw: 'abcd' };

    expect(hex('.include "n.inc"\n.byte n\n.incbin "raw", 1, 2', { files })).toBe('076263');
  });

  it.each([
    ['mov (%rax,%rbx,3), %eax', 16, 'the scale must be 1, 2, 4 or 8'],
    ['mov %eex, %eax', 5, "'%eex' is not a register"],
    ['mov $10h, %eax', 6, 'write 0x10'],
    ['mov eax, 1', 1, "a register needs '%'"],
    ['nop ; go on', 7, "'#' starts a comment"],
    ['jmp 1b', 1, "needs a label '1:' before it"],
    ['.ascii "open', 8, 'no closing quote'],
    ['.ascii “curly”', 8, 'curly quote'],
    ['.globel x', 1, 'unknown directive'],
    ['text: n = . - txet; push $n', 7, "'txet' is not defined; did you mean 'text'?"],
    ['.if later', 5, 'known at this point'],
    ['.rept 2', 1, 'no .endr'],
    ['.long 1, 2; .org 4', 13, 'cannot move backwards'],
  ])('refuses %s, with its place and cause', (line, column, cause) => {
    expect(refusal(`nop\n${line}`)).toMatchObject({ line: 2, column, message: expect.stringContaining(cause) });
  });

  it('names both the line in a macro and its call', () => {
    const { line, whole } = refusal('.macro m r\npush \\r\n.endm\nm %eax');

    expect(line).toBe(2);
    expect(whole).toContain("in macro 'm', called from a.s:4");
  });

  it.each([
    '.rept 1000000000; nop; .endr',
    '.rept 2000; .rept 2000; .rept 2000; nop; .endr; .endr; .endr',
    '.macro m; m; .endm; m',
    '.macro m n; .if \\n; m (\\n-1); m (\\n-1); .endif; .endm; m 60',
    '.include "a.s"',
    '.skip 1<<40',
    `.byte ${'('.repeat(10_000)}1`,
  ])('refuses runaway %#', (source) => {
    expect(refusal(source, { files: { 'a.s': source } }).kind).toBe('assembly-limit');
  });

  it(
    'either assembles or refuses whatever is made of its own words',
    () => {
      const samples = readFileSync(new URL('../peers/programs/gas-samples.txt', import.meta.url), 'utf8');
      const lines = samples.split('\n').map((line) => line.replaceAll(' | ', '\n').match(/[.%]?\w+|[^]/g) ?? []);
      const word = fc.constantFrom(...new Set(lines.flat()), '\n#define a(b) ', '\n#if ', 'constructor', '1<<63');
      const start = fc.constantFrom('', '.intel_syntax noprefix\n', '.altmacro\n', '.code16\n', '.bss\n');
      const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), word), { minLength: 1, maxLength: 3 });
      const check = (first, line, changes, name) => {
        const words = changes.reduce((all, [at, cut, added]) => all.toSpliced(at % (all.length + 1), cut, added), line);
        try {
          objectOf(first + words.join(''), { name });
        } catch (error) {
          if (!(error instanceof AssemblyError)) throw error;
          expect(error.errors[0].line).toBeGreaterThan(0);
        }
      };
      const names = fc.constantFrom('a.s', 'a.S');
      fc.assert(fc.property(start, fc.constantFrom(...lines), edits, names, check), propertySettings(1500));
    },
    PROPERTY_TIMEOUT,
  );
});

describe('the C preprocessor', () => {
  const name = 'a.S';

  it.each([
    ['names', '#define N 2 // two\n#define M (N+1)\npush $M\n#undef N\nN = 5\npush $M', '6a036a06'],
    ['arguments', '#define P(r, ...) push %r ## x; \\\n .byte __VA_ARGS__\nP(rc, (1), 2)', '510102'],
    ['strings', '#define S(x) #x\n#define a b\n.ascii S(a), "a"', '6161'],
    ['a macro that names itself', 'x = 1\n#define x (x+1)\n#define ID(y) y\n.byte ID(x)', '02'],
    ['conditions', '#if defined(__i386__) || 1 + 1 << 1 != 4\njunk\n#elif __x86_64__\nnop\n#else\njunk\n#endif', '90'],
    ['system call numbers', '#include <sys/syscall.h>\n# a comment\n.byte SYS_exit, __NR_write, __LINE__', '3c0103'],
  ])('expands %s', (_, source, bytes) => expect(hex(source, { name })).toBe(bytes));

  it('reports an error at its line in a header', () => {
    const files = { 'b.h': '#pragma once\n\n#error too old' };

    expect(refusal('#include "b.h"', { name, files })).toMatchObject({
      file: 'b.h',
      line: 3,
      message: '#error too old',
    });
  });

  it('says which system headers it has', () => {
    expect(refusal('#include <stdio.h>', { name }).message).toContain('only <sys/syscall.h>');
  });

  it('refuses a runaway macro', () => {
    const source = '#define A(x) x x x x\n#define B(x) A(A(A(A(x))))\nB(B(B(B(nop;))))';

    expect(refusal(source, { name })).toMatchObject({ line: 3, kind: 'assembly-limit' });
  });

  it('leaves the lines of a .s file as comments, with a warning, and takes those of a source without a name', () => {
    const source = '#define nop ret\n#define UNUSED 1\nnop';

    expect(objectOf(source).diagnostics.warnings).toEqual([expect.stringContaining("ends in '.S'")]);
    expect([hex(source), hex(source, { name: 'program' })]).toEqual(['90', 'c3']);
  });
});

it('links subsections in order, and addresses through the global offset table', async () => {
  const source = `
    .data 1
    .byte 20
    .data
    first: .byte 1
    .text
    _start: mov first@GOTPCREL(%rip), %rax
            movzbl 1(%rax), %edi
            mov $60, %eax
            syscall`;

  expect(await run({ guest: 'x86', source })).toMatchObject({ exitCode: 20 });
});
