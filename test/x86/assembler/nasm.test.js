import { describe, expect, it } from 'vitest';
import { flatHex, hex, lines, link, refusal } from '../encoder/assembling.js';
import { REFUSED } from './nasm-samples.js';

const flat = (source, files) => flatHex(lines(source), 'nasm', files);
const numbered = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join('\n');

describe('NASM source', () => {
  it.each([
    ['numbers in every notation', 'db 0x10, 10h, $10, 20q, 1_0000b, -7//2, 1 ? 2 : 3', '1010101010fd02'],
    ['strings, padded to whole units', "dw 'abc' | db `\\n\\x41`, 'é'", '616263000a41c3a9'],
    ['floats, rounded exactly', 'dd 0.1 | dt 1.0', 'cdcccc3d0000000000000080ff3f'],
    ['local labels', 'a: nop | .x: nop | b: nop | .x: dw a.x, .x', '90909001000300'],
    ['a constant defined further on, in its short form', 'bits 32 | add ebx, k | k equ 4', '83c304'],
    ['structures', 'struc p | .x resw 1 | .y resb 2 | endstruc | istruc p | at p.y, db p_size | iend', '00000400'],
    [
      'sections after .text',
      'section .data | d: db 1 | section .bss | b: resb 4 | section .text | db d, b',
      '0408000001',
    ],
    ['vstart', 'nop | section s vstart=0x100 | x: dw x, section.s.start', '9000000000010400'],
    ['rotating macros', '%macro m 1-* | %rep %0 | %rotate -1 | db %1 | %endrep | %endmacro | m 1, 2, 3', '030201'],
    [
      'contexts and inverted conditions',
      '%macro if 1 | %push | j%-1 %$end | %endmacro | if z | nop | %$end: | %pop',
      '750190',
    ],
    ['pasted names', '%assign n 2 | %define v%[n] 7 | db v %+ n', '07'],
  ])('assembles %s', async (_, source, bytes) => {
    expect(await flat(source)).toBe(bytes);
  });

  it('reads includes and binary files', async () => {
    const files = { 'k.inc': 'K equ 5', 'data.bin': 'abcdef' };

    expect(await flat('%include "k.inc" | db K | incbin "data.bin", 1, 2', files)).toBe('056263');
  });

  it('gives the preprocessor the final size of the code above', async () => {
    expect(await flat('jmp x | times 200 nop | x: | %assign n $-$$ | db n')).toBe(`e9c800${'90'.repeat(200)}cb`);
  });

  it('lengthens a chain of jumps of which each pushes the one before out of range', async () => {
    const count = 5000;
    const source = `bits 32\n${numbered(count, (n) => `l${n}: jmp l${n + 2}\ntimes 62 nop`)}\nl${count}: times 99 nop\nl${count + 1}:`;
    const { bytes } = await link(source, { format: 'bin' });

    expect(bytes.length).toBe(67 * count + 99);
    expect(hex(bytes.subarray(0, 3))).toBe('e98100');
  });

  it.each(REFUSED)('refuses $source', async ({ source, line, cause }) => {
    const message = (await refusal(flatHex(source, 'nasm'))).replaceAll('main:', 'program:');

    expect(message).toMatch(cause);
    expect(message).toContain(`program:${line}:`);
  });

  it.each([
    ['times', 'times 1000000000000 db 0', /more than the limit/],
    ['times of a label', 'x: times 1000000000 dw x', /at most 1048576 times/],
    ['dup whose counts overflow', `db ${'1000 dup ('.repeat(50)}1${')'.repeat(50)}`, /more than the limit/],
    ['%rep', '%rep 1000000 | %rep 1000000 | nop | %endrep | %endrep', /expand past/],
    ['%strcat', '%define s "a" | %rep 100 | %strcat s s, s | %endrep', /at most 1048576 characters/],
    ['parentheses', `db ${'('.repeat(10_000)}1`, /nested at most 200/],
    ['definitions', `${numbered(5000, (n) => `k${n} equ k${n + 1}+1`)} | k5000 equ 0`, /nested at most 1000/],
    ['an include', '%include "self.inc"', /include itself/],
  ])('stops runaway %s', async (_, source, cause) => {
    expect(await refusal(flat(source, { 'self.inc': '%include "self.inc"' }))).toMatch(cause);
  });
});
