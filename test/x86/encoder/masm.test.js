import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { run } from '../../support/machines.js';
import { hex, lines, link, refusal } from './assembling.js';

const runMasm = (source, more) => run({ guest: 'x86', engine: 'interpreter', source: lines(source), ...more });
const small = (code, data = '') =>
  `.model small | .stack 100h | .data | ${data} | .code | .startup | ${code} | .exit 0 | end`;
const PUT = 'put macro c | mov dl,c | mov ah,2 | int 21h | endm';

/** Of one segment whose offsets start at 0. */
async function bytesOf(text) {
  return hex((await link(lines(`s segment | assume cs:s,ds:s | ${text} | s ends | end`), { syntax: 'masm' })).bytes);
}

describe('MASM', () => {
  // prettier-ignore
  it.each([
    ['numbers in each radix', "db 10,10h,10b,10o,10q,10d,'a' | dw 'ab' | .radix 16 | db 10,10t", '0a100208080a616261100a'],
    ['operators', 'db 1+2*3, 7 mod 4, 1 shl 2 or 1, not 0 and 0fh, 2 gt 1, high 1234h, low 1234h', '0703050fff1234'],
    ['data of each kind', "db 2 dup (1,2 dup (?)),'it''s' | dd 1.5 | dt -12", '010000010000697427730000c03f12000000000000000080'],
    ['a bare name as memory, and offset as its address', 'mov ax,w | mov ax,offset w | mov al,byte ptr w+1 | inc w[2] | w dw 0', 'a10d00b80d00a00e00ff060f000000'],
    ['every spelling of an address', 'mov ax,2[bx][si] | mov ax,[bx+si]+2 | mov ax,[si+2+bx] | mov ax,es:[di] | mov ax,ds:[5]', '8b40028b40028b4002268b05a10500'],
    ['two registers in the load form', 'mov ax,bx | add al,cl', '8bc302c1'],
    ['the sizes of variables', 'a dw 3 dup (0),1 | db type a, length a, size a, lengthof a, sizeof a, $-a', '000000000000010002030604' + '0808'],
    ['equates of numbers, text and addresses, ahead too', 'mov al,n | n equ m+1 | m = 2 | arg equ [bp+4] | nl equ 13,10 | mov ax,arg | db nl', 'b0038b46040d0a'],
    ['label, this, even and org', 'db 1 | even | w label word | b equ this byte | org 4 | inc w | inc b', '01900000ff060200fe060200'],
    ['structures', "p struc | x db 1 | y dw 2 | n db 'ab' | p ends | a p <> | p <7,,'c'> | mov ax,a.y | mov ax,[bx].y | db size p", '01020061620702006320a101008b470105'],
    ['anonymous and short jumps', '@@: jmp short @f | jz @b | @@: jmp $', 'eb0274fcebfe'],
    ['string instructions with operands', 'b db 0 | rep movs b,b | lods b | xlat | repne scasb', '00f3a4acd7f2ae'],
    ['the x87', 'f dd 0 | fld f | fadd st,st(1) | faddp st(2),st', '00000000d9060000d8c1dec2'],
    ['macros with locals, defaults and joined names', "m macro c,t:=<9> | local l | l: j&c l | db t,'&c' | endm | m z | m c,<1,2>", '74fe097a72fe010263'],
    ['repeat blocks', 'n = 0 | rept 2 | n = n+1 | db n | endm | irp r,<ax,bx> | push r | endm | irpc c,12 | db c | endm | while n | n = n-1 | db n | endm', '0102505301020100'],
    ['conditional assembly and exitm', 'm macro a | ifb <a> | exitm | elseifidni <a>,<AX> | db 1 | else | db 2 | endif | endm | m | m ax | m 5 | ifndef q | db 3 | endif', '010203'],
    ['text macros', 'n = 4 | a textequ <db > | b catstr a,%n+1 | b', '05'],
    ['comments and titles', "title John's program | page 60,132 | comment * one | two * | db 1, ; more | 2", '0102'],
    ['names that are also words of the language', 'length db 5 | str db 6 | name db 7 | add: mov al,length | jmp add', '050607a00000ebfb'],
  ])('assembles %s', async (_, source, bytes) => {
    expect(await bytesOf(source)).toBe(bytes);
  });

  it('reaches a variable through the register that is assumed for its segment', async () => {
    const source =
      'c segment | assume cs:c,ds:d,es:e | mov al,x | mov al,y | mov al,z | mov al,x[bp] | z db 0 | c ends | d segment | x db 0 | d ends | e segment | y db 0 | e ends | end';

    const { bytes } = await link(lines(source), { syntax: 'masm' });

    expect(hex(bytes.subarray(0, 16))).toBe('a0000026a000002ea010003e8a860000');
  });
});

describe('a MASM program', () => {
  it('starts with DS at its data if it never loads it', async () => {
    const source =
      ".model small | .stack 100h | .data | msg db 'Hello$' | .code | start: mov ah,09h | lea dx,msg | int 21h | mov ax,4C03h | int 21h | end start";

    expect(await runMasm(source)).toMatchObject({
      exitCode: 3,
      stdout: 'Hello',
      warnings: [expect.stringContaining('nothing loads DS')],
    });
  });

  it("returns to DOS from a far procedure, through DOS's own DS", async () => {
    const source = `stk segment para stack 'stack' | dw 32 dup (?) | stk ends | data segment | msg db 'far$' | data ends
      lib segment | show proc far | mov ah,9 | int 21h | ret | show endp | lib ends
      code segment | assume cs:code,ds:data,ss:stk | main proc far | push ds | sub ax,ax | push ax
      mov ax,seg msg | mov ds,ax | mov dx,offset msg | call show | call table | ret | main endp | table dd show | code ends | end main`;

    expect(await runMasm(source)).toMatchObject({ status: 'exited', stdout: 'farfar' });
  });

  it.each([
    [
      'the tiny model',
      ".model tiny | .data | m db 'com$' | .code | org 100h | s: mov dx,offset m | mov ah,9 | int 21h | ret | end s",
    ],
    [
      'one segment at 100h',
      "c segment | assume cs:c,ds:c | org 100h | s: lea dx,m | mov ah,9 | int 21h | int 20h | m db 'com$' | c ends | end s",
    ],
  ])('is a COM file with %s', async (_, source) => {
    expect(await runMasm(source)).toMatchObject({ status: 'exited', stdout: 'com' });
  });

  it('gives the segments of a group one address', async () => {
    const source = `g group a,b | a segment | db 'x' | a ends | b segment | m db 'grouped$' | b ends
      c segment | assume cs:c,ds:g | s: mov ax,g | mov ds,ax | mov dx,offset g:m | mov ah,9 | int 21h | .exit | c ends | end s`;

    expect((await runMasm(source)).stdout).toBe('grouped');
  });

  it('branches and loops with .if, .while and .repeat', async () => {
    const code = `${PUT} | mov bl,0 | .while bl < 9 | inc bl | .continue .if bl == 2 | .break .if bl > 5
      .if bl == 1 || (bl >= 4 && !(bl & 1)) | put 'a' | .elseif sbyte ptr minus < 0 && bl != 3 | put 'b' | .else | put 'c' | .endif | .endw
      mov cx,2 | .repeat | put 'd' | .untilcxz | .repeat | put 'e' | sub bl,4 | .until carry?`;

    expect((await runMasm(small(code, 'minus db -1'))).stdout).toBe('acabddee');
  });

  it.each(['c', 'pascal', 'stdcall'])(
    'calls procedures with parameters and locals by the %s convention',
    async (language) => {
      const source = `.model small,${language} | .stack | .data | n dw 3 | .code | ${PUT}
      .startup | mov bx,sp | mov si,7 | invoke outer,'9',n | sub bx,sp | lea ax,[bx+si] | .exit
      outer proc uses si bx, a:word, b:word | local t[2]:byte | mov ax,a | sub ax,b | mov t[1],al | invoke inner,addr t | done: ret | outer endp
      inner proc far p:ptr byte | mov si,p | put [si+1] | jmp done | put '?' | done: ret | inner endp | end`;

      expect(await runMasm(source)).toMatchObject({ exitCode: 7, stdout: '6' });
    },
  );

  it('reads the keyboard', async () => {
    expect((await runMasm(small(`${PUT} | mov ah,1 | int 21h | inc al | put al`), { stdin: 'a' })).stdout).toBe('ab');
  });

  it('is linked from several files', async () => {
    const main =
      '.model small | .stack | extrn show:proc, letter:byte | .data | db 20 dup (0) | .code | .startup | inc letter | call show | .exit 0 | end';
    const other =
      ".model small | public show, letter | .data | letter db 'a$' | .code | show proc | mov ax,@data | mov ds,ax | lea dx,letter | mov ah,9 | int 21h | ret | show endp | end";

    const directory = mkdtempSync(join(tmpdir(), 'hotblock-masm-'));
    onTestFinished(() => rmSync(directory, { recursive: true }));
    const file = ['main.asm', 'other.asm'].map((name) => join(directory, name));
    [main, other].forEach((text, index) => writeFileSync(file[index], lines(text)));

    const result = await run({ guest: 'x86', file });

    expect(result).toMatchObject({ exitCode: 0, stdout: 'b' });
  });

  it('names the line of a fault', async () => {
    expect(await runMasm('.model small | .code | s: mov bl,0 | div bl | end s')).toMatchObject({
      status: 'fault',
      error: { line: 4 },
    });
  });
});

describe('MASM refuses', () => {
  it.each([
    ['b db 0 | mov ax,b', '4:1: error: the operand sizes disagree'],
    ['mov [bx],1', "put a size such as 'byte ptr'"],
    ['mov bx,F79Ah', 'a number must begin with a digit, as in 0F79Ah'],
    ['mov ax,0x10', 'in hexadecimal it is written 010h'],
    ['count db 0 | inc cuont', "'cuont' is not defined; did you mean 'count'?"],
    ['mov [100h],al', 'for memory, write ds:[...]'],
    ['mov ax,bx+1', 'only in brackets'],
    ['db 300', 'does not fit in 8 bits'],
    ['a db 0 | A dw 0', "'A' is already defined, at main:3"],
    ['a proc | b endp', "the open procedure is 'a', not 'b'"],
    ['t segment | x: | t ends | jmp x', 'another segment'],
    ['m macro | nop', "this block has no 'endm'"],
    ['.if ax', "3:1: error: this '.if' block is never closed"],
    ['db 40000 dup (0) | db 40000 dup (0)', "the segment 's' has 80000 bytes"],
    ['db 60000 dup (60000 dup (0))', 'a segment holds at most 65536'],
    ['.model flat', 'is for Windows'],
    ['m macro | m | endm | m', 'nested at most'],
    ['while 1 | endm', "past this source's limit"],
    ['rept 9999 | rept 9999 | nop | endm | endm', "past this source's limit"],
    ['a textequ <a> | db a', "does 'a' contain itself?"],
  ])('%s', async (source, message) => {
    expect(await refusal(bytesOf(source))).toContain(message);
  });
});
