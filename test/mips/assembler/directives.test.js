import { describe, expect, it } from 'vitest';
import { formatSymbols } from '../../../src/asm/listing.js';
import { assembleMips } from '../../../src/guests/mips/assembler/index.js';
import { listMips } from '../../../src/guests/mips/assembler/listing.js';
import { addressesOf, assemble, dataBytes, expansion, rejection, wordsOf } from './support.js';

const DATA = 0x10010000;
const extents = ({ segments }) => segments.map(({ section, address, bytes }) => [section, address, bytes.length]);

describe('data', () => {
  it.each([
    [".byte 300, -1, 'A', '\\n', ',', '#'", [44, 255, 65, 10, 44, 35]],
    ['.byte 1; .half 0x0302; .byte 4; .word -2', [1, 0, 2, 3, 4, 0, 0, 0, 254, 255, 255, 255]],
    ['.byte 1; .align 0; .half 0x0302', [1, 2, 3]],
    ['.byte 7:3, 0:2, 9:0, 1', [7, 7, 7, 0, 0, 1]],
    ['.byte 5 -2, 5 - 2, 5-2, +2', [5, 254, 3, 3, 2]],
    ['N = 3; .byte 1 + 2 * N, (1 + 2) * N, 1 << N | 1, ~N, -7 / 2, 7 % 4', [7, 9, 9, 252, 253, 3]],
    ['.byte 1, 2,\n3\nrow: 4', [1, 2, 3, 4]],
    ['.word a,\na\na:', [8, 0, 1, 16, 8, 0, 1, 16]],
    ['.word a:2; a:', [8, 0, 1, 16, 8, 0, 1, 16]],
    ['a: 2', [2, 0, 0, 0]],
    ['.float 1.5:2', [0, 0, 0xc0, 0x3f, 0, 0, 0xc0, 0x3f]],
    ['.float -0.0, 3, .5, 2.5e-1', [0, 0, 0, 0x80, 0, 0, 0x40, 0x40, 0, 0, 0, 0x3f, 0, 0, 0x80, 0x3e]],
    ['.double 4294967296', [0, 0, 0, 0, 0, 0, 0xf0, 0x41]],
    ['.asciiz "a", "#;"; .ascii "é"', [97, 0, 35, 59, 0, 0xc3, 0xa9]],
    ['s: .ascii "abc"; SIZE = . - s; .byte SIZE', [97, 98, 99, 3]],
  ])('lays out %s', (source, bytes) => {
    expect(dataBytes(source)).toEqual(bytes);
  });

  it('lays out big-endian data, doubles included', () => {
    expect(dataBytes('.half 1, 2; .word 3; .double 1', { bigEndian: true })).toEqual([
      0, 1, 0, 2, 0, 0, 0, 3, 0x3f, 0xf0, 0, 0, 0, 0, 0, 0,
    ]);
  });

  it('reads escapes as each dialect does', () => {
    expect(dataBytes(String.raw`.ascii "\101\X42\r\0\"\\"`)).toEqual([65, 66, 92, 114, 0, 34, 92, 92]);
    expect(dataBytes(String.raw`.ascii "\r\b\f\0\'\\n"`, { dialect: 'mars' })).toEqual([13, 8, 12, 0, 39, 92, 110]);
  });

  it('ends a SPIM string at an octal null', () => {
    expect(dataBytes(String.raw`.asciiz "a\000b"; .ascii "c\000"`)).toEqual([97, 0, 99, 0]);
  });

  it('moves labels that have no data yet with an alignment', () => {
    const program = assemble('.data; .byte 1; a:\nb:\n.word 2; .byte 3; c: .space 1; d: .align 3');
    expect(addressesOf(program)).toEqual({ a: DATA + 4, b: DATA + 4, c: DATA + 9, d: DATA + 16 });
  });

  it('places .extern, .lcomm and .comm', () => {
    const program = assemble('.data; .byte 1; .text; .extern e 4; .lcomm l 8; .comm c 8; .lcomm big 40');
    expect(addressesOf(program)).toEqual({ e: 0x10000000, l: 0x10000004, c: DATA + 4, big: DATA + 12 });
    expect(program.dataEnd).toBe(DATA + 52);
  });
});

describe('sections', () => {
  it('begin at the origins given, and come back in ascending order', () => {
    const origins = { text: 0x00400024, ktext: 0x80000200, kdata: 0x90000100 };
    const program = assemble('.kdata; .word 1; .space 8; .ktext; eret; .ktext 0x80000180; nop; .text; nop', {
      origins,
    });
    expect(extents(program)).toEqual([
      ['text', 0x00400024, 4],
      ['ktext', 0x80000180, 4],
      ['ktext', 0x80000200, 4],
      ['kdata', 0x90000100, 4],
    ]);
    expect(program.kernelDataEnd).toBe(0x9000010c);
  });

  it('hold nothing for a large .space', () => {
    const program = assemble('.data; .word 1; .space 500000000; .word 2; .word 0:1000');
    expect(extents(program)).toEqual([
      ['data', DATA, 4],
      ['data', DATA + 500000004, 4],
    ]);
    expect(program.dataEnd).toBe(DATA + 500004008);
  });

  it('leave a gap for .space in text, and pad .align with no-ops', () => {
    const program = assemble('syscall; .space 4; syscall; x: .align 4; syscall');
    expect(extents(program)).toEqual([
      ['text', 0x00400000, 4],
      ['text', 0x00400008, 12],
    ]);
    expect(addressesOf(program).x).toBe(0x00400010);
  });

  it('let later data overwrite earlier, with a warning', () => {
    const source = '.data 0x10010001; .byte 1, 2, 3; .data 0x10010000; .byte 7, 8';
    expect(dataBytes(source)).toEqual([7, 8, 2, 3]);
    expect(assemble(source).warnings[0]).toContain('overwrites what was already put at 0x10010001');
  });

  it('name device registers without growing the data', () => {
    const program = assemble('.data 0xffff0000; control: .word 0; data: .space 4');
    expect(addressesOf(program)).toEqual({ control: 0xffff0000, data: 0xffff0004 });
    expect(program).toMatchObject({ segments: [], dataEnd: DATA });
  });

  it('tell which line made an address', () => {
    const { lineAt } = assemble('nop\n  li $t0, -1 # two words\n.space 4\nnop');
    expect(lineAt(0x00400008)).toEqual({ file: 'main.s', line: 2, text: '  li $t0, -1 # two words' });
    expect([0x003ffffc, 0x0040000c, 0x00400010, 0x00400014].map((address) => lineAt(address)?.line)).toEqual([
      undefined,
      undefined,
      4,
      undefined,
    ]);
  });
});

describe('linking', () => {
  const link = (first, second, options) =>
    assembleMips(
      [
        { name: 'a.s', text: first },
        { name: 'b.s', text: second },
      ],
      options,
    );

  it('shares global labels and keeps the others apart', () => {
    const program = link('loop: jal f; j loop; .data', '.globl f; f: nop; loop: j loop');
    expect(wordsOf(program)).toEqual([0x0c100002, 0x08100000, 0, 0x08100003]);
    expect(program.symbols[1]).toEqual({ name: 'f', address: 0x00400008, global: true, file: 'b.s' });
  });

  it('prefers a definition to the storage of .extern', () => {
    const program = link('.extern x 4; .word x', '.data; .globl x; x: .word 1');
    expect(wordsOf(program)).toEqual([DATA]);
  });

  it('refuses a global label that two files define', () => {
    expect(() => link('.globl f; f:', 'f: .globl f')).toThrow("'f' is already defined, at a.s:1");
  });

  it('points out a missing .globl', () => {
    expect(() => link('jal f', 'f:', { dialect: 'mars' })).toThrow('the one at b.s:1 needs a .globl');
  });

  it('makes an instruction with an undefined label trap in the spim dialect', () => {
    const program = assemble('loop: nop; blt $t0, $t1, lopo');
    expect(program.undefinedLabels).toEqual(new Map([[0x00400004, 'lopo']]));
    expect(wordsOf(program)[1]).toBe(0xffffffff);
    expect(program.warnings[0]).toContain("the label 'lopo' is not defined; did you mean 'loop'?");
  });

  it('refuses an undefined label in the mars dialect', () => {
    expect(rejection('j gone', { dialect: 'mars' })).toMatchObject({ kind: 'undefined-label', place: { column: 3 } });
  });

  it('takes labels that look like mnemonics or have accents', () => {
    expect(expansion('b: b b; año : j año; $L2: j $L2')).toBe('bgez $zero, @0; j @4; j @8');
  });
});

describe('the listing', () => {
  const program = assemble('.globl main\nmain: li $t0, -1\nj main\n.data\ntext: .asciiz "greetings"\nrest: .space 99');

  it('shows words and data beside their source', () => {
    expect([...listMips(program)].map((line) => line.replace(/ +/g, ' '))).toEqual([
      'text, 12 bytes at 0x00400000',
      '0x00400000 main:',
      '0x00400000 3c01ffff lui $at, 0xffff # main.s:2: main: li $t0, -1',
      '0x00400004 3428ffff ori $t0, $at, 0xffff',
      '0x00400008 08100000 j main # main.s:3: j main',
      'data, 10 bytes at 0x10010000',
      '0x10010000 text:',
      '0x10010000 67 72 65 65 74 69 6e 67 # main.s:5: text: .asciiz "greetings"',
      '0x10010008 73 00',
      '0x1001000a rest:',
    ]);
  });

  it('comes with a table of symbols', () => {
    expect(formatSymbols(program).map((line) => line.split(/ +/))).toEqual([
      ['0x00400000', 'global', 'main', 'main.s'],
      ['0x10010000', 'local', 'text', 'main.s'],
      ['0x1001000a', 'local', 'rest', 'main.s'],
    ]);
  });
});
