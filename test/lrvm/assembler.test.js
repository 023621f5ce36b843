import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { buildProgram } from '../../src/build-program.js';
import { GUESTS } from '../../src/guests/index.js';
import { disassembleImage, disassembleLrvm } from '../../src/guests/lrvm/disassembler.js';
import { FORMS, encode, rangeOf } from '../../src/guests/lrvm/encodings.js';
import { propertySettings } from '../support/machines.js';
import { assemble, build, hexOf, wordBytes } from './support.js';

describe('instructions', () => {
  it.each([
    ['cpy a1, 0x1234', '0c011234'],
    ['cpy a1, rr0', '0e010d00'],
    ['shl a0, 3', '5c000300'],
    ['jpr -4', '70fffc00'],
    ['push smt', 'cc1f0000'],
    ['lsa a0, a1, -4', 'a60001fc'],
    ['wsa ac0, a1', 'b50a0001'],
    ['lea a1', 'ae010000'],
    ['lea 8', 'aa080000'],
    ['ifgt', '98000104'],
    ['ifxor SF, OF', '98030203'],
    ['ret', 'd4160000'],
    ['DIV A0, 7, div_sig | DIV_ZRO_MAX', '3400071c'],
    ['hwd a0, a1, HWD_NAME_W8', 'e6000118'],
  ])('%s is %s', (source, word) => expect(assemble(source)).toBe(word));

  it('takes a flag by its name even where the program has a symbol spelt like it', () => {
    expect(assemble('halt\ncf: if cf\njp cf')).toBe('f0000000' + '88010000' + '0c160004');
  });

  it('warns that not gives zero', () => {
    expect(build('not a0').assembled.warnings).toEqual([expect.stringContaining('which gives 0')]);
  });
});

describe('symbols, expressions and data', () => {
  it.each([
    ['local labels', 'a:\n.x: #d8 .x, b.x\nb:\n.x:\n..y: #d8 ..y, a.x', '000400000400'],
    ['a constant before its parts', '#d8 k\nk = j * 2\n#const j = 3', '06'],
    ['a size that is defined later', '#res n\n#d8 1\nn = 2', '000001'],
    ['a size that depends on later labels', '#res b - a\n#d8 a\na: #d32 0\nb:', '000000000800000000000000'],
    ['the address of each item', '#d8 $, $, $,', '000102'],
    ['widths, through a constant too', 'k = 0x0102\n#d k, "é", 0b1010 @ 0xB, -1`8', '0102c3a9abff'],
    ['numbers wider than a word', '#d64 (1 << 70) >> 8', '4000000000000000'],
    ['truth and choice', '#d8 !(1 == 1) ? 1 : 2, 0 ? 1 / 0 : 3, !1', '0203fe'],
    ['nested block comments', ';* a ;* b *;\nhalt *; #d8 1 ; ;* not a block\n#d8 2', '0102'],
    ['code before earlier code', '#addr 4\n#d8 2\n#addr 0\n#d8 1', '0100000002'],
  ])('assembles %s', (_, source, image) => expect(assemble(source)).toBe(image));

  it('includes files, relative to the file that names them', async () => {
    const files = { 'lib/a.lasm': '#include "b.lasm"\n#d8 K', 'lib/b.lasm': 'K = 7' };
    const { program } = await buildProgram(
      { guest: 'lrvm', source: '#include "lib/a.lasm"\n#d8 K + 1', files },
      GUESTS,
    );

    expect(hexOf(program.image())).toBe('0708');
  });

  it('evaluates each constant once, however often it is used', () => {
    const doubling = Array.from({ length: 200 }, (_, n) => `k${n} = k${n + 1} + k${n + 1}`);

    expect(assemble(['#d8 k0 >> 200', ...doubling, 'k200 = 3'].join('\n'))).toBe('03');
  });
});

describe('a mistake is reported with its place and cause', () => {
  const chain = Array.from({ length: 20_000 }, (_, n) => `k${n} = k${n + 1}`).join('\n');

  it.each([
    ['halt\ncpy a0, 65536', 2, 9, 'from 0 to 65535, but found 65536'],
    ['lsa a0, a1, -129', 1, 13, 'from -128 to 255'],
    ['#d8 1, 256', 1, 8, 'from -128 to 255, but found 256'],
    ['cpy 1, a0', 1, 5, 'operand 1 of cpy must be a register'],
    ['lea', 1, 1, 'lea takes 1 or 2 or 3 operands, not 0'],
    ['hatl', 1, 1, "did you mean 'halt'?"],
    ['main: jp mian', 1, 10, "did you mean 'main'?"],
    ['cpy a0, a1 + 4', 1, 9, 'a register cannot be part of an expression'],
    ['cpy a0 1', 1, 8, "expected ','"],
    ['x:\nx:', 2, 1, 'already defined, at program:1'],
    ['ZF = 1', 1, 1, "one of LASM's own constants"],
    ['.x: halt', 1, 1, 'is local'],
    ['a = b\nb = a', 1, 5, 'defined by itself'],
    ['#d 5', 1, 4, 'needs a value with a width'],
    ['#d 0x5', 1, 4, 'whole bytes'],
    ['#d8 1\n#align 12', 2, 1, 'counts bits'],
    ['#d "a\\q"', 1, 6, 'is not an escape'],
    ["cmp a0, 'a'", 1, 9, 'no single quotes'],
    ['cpy a0, “a”', 1, 9, 'curly quote'],
    ['halt\n ;* open', 2, 2, 'no closing'],
    ['halt\n#addr 0\nhalt', 3, 1, 'already holds'],
    ['#res x + 4\nx:', 2, 1, 'never settles'],
    ['#addr 0xFFFFFFFE\nhalt', 2, 1, 'past the end'],
    ['#d8 1 << (1 << 40)', 1, 5, 'at most 65536 bits'],
    [`#d8 ${'('.repeat(300)}1`, 1, 261, 'at most 256 operators'],
    ['#include "nowhere"', 1, 10, 'cannot include'],
  ])('%j', (source, line, column, cause) => {
    const error = { message: expect.stringContaining(cause), place: { file: 'program', line, column } };

    expect(() => assemble(source)).toThrow(expect.objectContaining(error));
  });

  it('stops a chain of constants before the stack overflows', () => {
    expect(() => assemble(`${chain}\nk20000 = 1`)).toThrow('nest more than 1000');
  });

  it('stops a file that includes itself', () => {
    expect(() => assemble('#include "a"', { files: { a: '#include "a"' } })).toThrow('is there a cycle?');
  });

  it('stops at the time limit', () => {
    const source = `k = (1 << 30000) - 1\n${'#d8 k * k % 7\n'.repeat(100_000)}`;

    expect(() => assemble(source, { deadline: performance.now() + 1 })).toThrow(
      expect.objectContaining({ kind: 'timeMs' }),
    );
  });
});

describe('the disassembler', () => {
  const operandFor = (field) => {
    const register = fc.record({ isRegister: fc.constant(true), value: fc.nat(31) });
    const value = fc.oneof(fc.nat(8), fc.nat(rangeOf(field)[1]));
    return field.bytes === 0 ? register : fc.oneof(register, fc.record({ isRegister: fc.constant(false), value }));
  };
  const instructions = fc
    .constantFrom(...FORMS)
    .chain((form) => fc.tuple(...form.written.map(operandFor)).map((operands) => encode(form, operands)));

  it('writes whatever the assembler can make as an instruction, which gives the same word', () => {
    const property = fc.property(instructions, (word) => {
      const text = disassembleLrvm(word);
      expect(text).not.toContain('#d32');
      expect(assemble(text)).toBe(hexOf(wordBytes(word)));
    });
    fc.assert(property, propertySettings(2000));
  });

  it('gives source for any image, which assembles to the same bytes', () => {
    const words = fc.array(fc.oneof(instructions, fc.integer()), { maxLength: 60 });
    const property = fc.property(words, fc.uint8Array({ maxLength: 3 }), (code, tail) => {
      const image = Buffer.concat([wordBytes(...code), tail]);
      expect(assemble([...disassembleImage(image)].join('\n'))).toBe(hexOf(image));
    });
    fc.assert(property, propertySettings(200));
  });

  it('uses aliases, constants and labels', () => {
    const image = Buffer.from(assemble('top: add a0, 1\nif2 0, 1, 4\ncpy pc, top\nhwd a0, 1, 0x20'), 'hex');
    const lines = [...disassembleImage(image)];

    expect(lines.map((line) => line.split(';')[0].trim())).toEqual([
      'at_0:',
      'inc a0',
      'ifgt',
      'jp at_0',
      'hwd a0, 1, HWD_SIZE',
    ]);
  });

  it('lists code and data beside their source', () => {
    const listing = [...build('main: call main\n#d32 0xF0000000').listing()].join('\n');

    expect(listing).toMatch(/d8000000 +call main +# program:1/);
    expect(listing).toMatch(/f0 00 00 00 +# program:2/);
  });
});
