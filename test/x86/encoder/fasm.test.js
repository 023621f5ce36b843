import { describe, expect, it } from 'vitest';
import { run } from '../../support/machines.js';
import { flatHex, lines, link, refusal } from './assembling.js';
import { FASM_CASES, INCLUDED } from './fasm-cases.js';

const runFasm = (source, more) => run({ guest: 'x86', engine: 'interpreter', source: lines(source), ...more });

describe('FASM', () => {
  it.each(FASM_CASES)('assembles %s', async (_, source, bytes) => {
    expect(await flatHex(lines(source), 'fasm', INCLUDED)).toBe(bytes);
  });

  it('fills a whole disk image without running the line a million times', async () => {
    const { bytes } = await link('db 1\ntimes 8*1474560-($-$$) db 0F6h', { syntax: 'fasm', format: 'bin' });

    expect([bytes.length, bytes[0], bytes.at(-1)]).toEqual([8 * 1474560, 1, 0xf6]);
  });

  it('shows what display says in the last pass', async () => {
    const { source } = await link(lines("display 'size ', '0'+e, 10 | db 1,2 | e:"), { syntax: 'fasm', format: 'bin' });

    expect(source.warnings[0]).toContain('main:1:1: warning: size 2');
  });
});

describe('a FASM program', () => {
  it('runs as an executable, at the addresses that FASM gives it', async () => {
    const source = `format ELF64 executable 3 | entry start | segment readable writeable | text db 'hi',10 | big rb 100000
      segment readable executable | start: mov [big+99999],7 | mov eax,1 | mov edi,eax | lea rsi,[text] | mov edx,3 | syscall
      movzx edi,[big+99999] | mov ebx,start | mov eax,60 | syscall`;

    expect(await runFasm(source)).toMatchObject({
      exitCode: 7,
      stdout: 'hi\n',
      registers: { rbx: 0x4190b3 },
    });
  });

  it('runs as an object that calls the C library', async () => {
    const source = `format ELF | section '.text' executable | public go as 'main' | extrn 'printf' as print
      go: push [count] text | call PLT print | add esp,8 | xor eax,eax | ret
      section '.data' writeable | text db '%d items',0 | count dd 12`;

    expect(await runFasm(source)).toMatchObject({ exitCode: 0, stdout: '12 items' });
  });

  it('gets the functions that its dynamic segment asks for from the built-in library', async () => {
    const source = `format ELF64 executable 3 | entry start | segment interpreter readable | db '/lib64/ld-linux-x86-64.so.2',0
      segment dynamic readable | dq 5,names, 6,symbols, 7,slots, 8,48, 0,0
      segment readable executable | start: mov edi,names+6 | call [puts] | mov edi,3 | call [exit] | rb 3700
      segment readable writeable | names db 0,'puts',0,'exit',0 | symbols dq 0,0,0, 1,0,0, 6,0,0
      slots dq puts,1 shl 32+1,0, exit,2 shl 32+1,0 | puts dq ? | exit dq ?`;

    expect(await runFasm(source)).toMatchObject({ exitCode: 3, stdout: 'exit\n' });
  });

  it('runs on DOS from format MZ', async () => {
    const source = `format MZ | entry code:start | stack 100h | segment text | hello db 'hello$'
      segment code | nop | start: mov ax,text | mov ds,ax | call more:show | mov ax,4C05h | int 21h
      segment more | show: mov dx,hello | mov ah,9 | int 21h | retf`;

    expect(await runFasm(source)).toMatchObject({ exitCode: 5, stdout: 'hello' });
  });

  it('has the rights that its segments declare, and names the line that breaks them', async () => {
    const result = await runFasm('format ELF executable | segment readable executable | x: nop | mov byte [x],1');

    expect(result).toMatchObject({ status: 'fault', error: { line: 4 } });
  });
});

describe('FASM refuses', () => {
  it.each([
    ['nop | mov ax,[n] | n db 0', '2:1: error: the operand sizes disagree'],
    ['start: | jmp strat', "2:1: error: 'strat' is not defined; did you mean 'start'?"],
    ['loop: nop', "'loop' is an instruction, and cannot be a name"],
    ['a: | a:', "'a' is already defined, at main:1"],
    ['db x | x = 1 | x = 2', "'x' is given several values"],
    ['db 256', 'the number 256 does not fit in 8 bits'],
    ['loop x | rb 200 | x:', 'this short jump is out of range'],
    ['jmp @f', "there is no '@@' label"],
    ['struc p x { .x db x, } | a p 1', 'expected a value, but found the end of the line'],
    ['macro m a* { } | m', "'m' needs a value for 'a'"],
    ['macro m a { } | m 1,2', "'m' takes at most 1 argument"],
    ['nop | macro m { | nop', "2:1: error: this block has no closing '}'"],
    ['if 1 | repeat 2 | end if', "expected 'end repeat' before 'end if'"],
    ['nop | while 0', "2:1: error: this 'while' has no 'end while'"],
    ['assert $ = 1', 'this assertion does not hold'],
    ['load a from 5', 'outside what has been assembled'],
    ["db 'abc", 'this string has no closing quote'],
    ['extrn x', "'extrn' needs 'format ELF' or 'format ELF64'"],
    ["format PE console | include 'win32a.inc'", 'not supported'],
    ['format MS COFF', 'COFF output is not supported'],
  ])('%s', async (source, message) => {
    expect(await refusal(flatHex(lines(source), 'fasm'))).toContain(message);
  });

  it.each([
    ['a loop with no end', 'while 1 | end while', 'loops run past the limit'],
    ['a huge repeat', 'repeat 1 shl 40 | x = % | end repeat', 'loops run past the limit'],
    ['huge data', 'times 1 shl 40 db 0', 'more than the limit'],
    ['a huge rept', 'rept 1000000000 { nop }', "past this source's limit"],
    ['repts inside one another', 'rept 9999 { rept 9999 \\{ nop \\} }', "past this source's limit"],
    ['a constant that doubles', `a equ x | ${'a equ a a | '.repeat(40)}`, 'at most'],
    ['a macro that redefines itself', 'macro d { macro m \\{ d | m \\} } | d | m', 'nested at most'],
    ['a file that includes itself', "include 'self'", 'nested at most'],
    ['a number that grows', 'x = 2 | repeat 99 | x = x*x | end repeat', 'does not fit'],
    ['labels that never settle', 'if ~ defined a | a: | end if', 'has not settled after 100 passes'],
    ['deep parentheses', `db ${'('.repeat(5000)}`, 'nests more than'],
  ])('%s', async (_, source, message) => {
    expect(await refusal(flatHex(lines(source), 'fasm', { self: "include 'self'" }))).toContain(message);
  });

  it('a line of a macro, and says where the macro was used', async () => {
    await expect(flatHex(lines('macro m { | mov ax,bl | } | m'), 'fasm')).rejects.toThrow(
      /main:2:1[^]*in macro 'm', called from main:4/,
    );
  });
});
