import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/guests/fcsc/assembler.js';
import { formatBytecode, parseBytecode } from '../../src/guests/fcsc/bytecode.js';
import { disassemble } from '../../src/guests/fcsc/disassembler.js';
import { propertySettings } from './support.js';

const build = (text, strict = false) => assemble([{ name: 'test', text }], strict);
const hex = (text, strict) => formatBytecode(build(text, strict).segments[0].bytes);

describe('the assembler', () => {
  it.each([
    ['MOV R1, #5\nSTP', '800100051400'],
    ['CMP Ra,RB', '06ba'],
    ['SUB R1, R2, R3 ; a remark', '4cd1'],
    ['JR+5\nJA#0x10\nJZR -128\nCR RE', 'cf0590000010c78011e0'],
    ['MOV R0, =RA\nRA:\nJA RA', '8000000210a0'],
    ['ra:\nJA ra', '90000000'],
    ['.word 010 , 0xfF, =end\nend:', '000a00ff0003'],
    ['x:\nSTP\nx:\n.word =x', '14000001'],
    ['---\n; note: nothing', ''],
  ])('takes %j in both readings', (source, expected) => {
    expect([hex(source, false), hex(source, true)]).toEqual([expected, expected]);
  });

  it.each([
    ['mov r1, Ra', '00a1', 'a mnemonic in lower case'],
    ['JA ra', '10a0', "the label 'ra' is not defined"],
    ['MOV R1 , R2', '0021', 'a blank before a comma'],
    ['JR #2\nJR #-1\nJR #0x10', 'cf02cfffcf10', '#n as an offset'],
    ['.word 1 ; a remark', '0001', 'a comment after .word'],
    ['.WORD 0X1', '0001', "'.word' in lower case"],
  ])('takes %j only as specified', (source, expected, complaint) => {
    expect(hex(source)).toBe(expected);
    expect(() => hex(source, true)).toThrow(complaint);
  });

  it.each(['loop: STP', 'STP ; note: x'])('drops the instruction of %j only for the reference, and warns', (source) => {
    expect([hex(source), hex(source, true)]).toEqual(['1400', '']);
    expect(build(source).warnings).toEqual([]);
    expect(build(source, true).warnings[0]).toContain('drops the rest of this line');
  });

  it.each(['JA end ; then STP', 'JA end ; or MOV R0, R1'])('warns that the reference may misread %j', (line) => {
    expect(hex(`${line}\nend:`, true)).toBe('90000002');
    expect(build(`${line}\nend:`, true).warnings[0]).toContain('the reference assembler may take');
  });

  it.each([
    ['STP\n  MOVV R0, R1', "test:2:3: error: there is no instruction 'MOVV'; did you mean 'MOV'?"],
    ['ADD R0, R8, R1', 'test:1:9: error: expected R0 to R7'],
    ['ADD R0, R1', 'expected a comma, as ADD takes three operands, but found the end of the line'],
    ['MOV R0, 5', "expected a register, #number or =label, but found '5'"],
    ['MOV R0, #65536', 'a number from 0 to 65535'],
    ['JR +128', 'an offset from +0 to +127'],
    ['loop:\nJA lopo', "the label 'lopo' is not defined; did you mean 'loop'?"],
    [`JR far\n${'STP\n'.repeat(128)}far:`, "'far' is 128 words away"],
    [`JA far\n.word ${'0,'.repeat(65535)}0\nfar:`, 'does not fit 16 bits'],
    [`.word ${'0,'.repeat(2 ** 19)}0`, 'the code is longer than 1048576 bytes'],
    [`${'a'.repeat(2000)}:`, 'at most 1024 characters'],
  ])('explains a mistake: case %#', (source, message) => {
    expect(() => build(source)).toThrow(message);
  });
});

describe('bytecode text', () => {
  it('may have either case, blanks and line ends', () => {
    expect([...parseBytecode('80 01\n000A \n', 'f')]).toEqual([0x80, 1, 0, 10]);
  });

  it('ends in one unusable word if digits are left over', () => {
    expect(['14001', '140012', '1400123'].map((text) => parseBytecode(text, 'f').length)).toEqual([3, 3, 3]);
  });

  it('is refused with the place of a stray character', () => {
    expect(() => parseBytecode('1400\n14g0', 'f')).toThrow("f:2:3: expected hexadecimal digits, but found 'g'");
  });
});

describe('the disassembler', () => {
  const roundTrip = (words) => {
    const code = new Uint8Array(words.flatMap((word) => [word >> 8, word]));
    expect(hex([...disassemble(code)].join('\n'), true)).toBe(formatBytecode(code));
  };

  it('gives source that assembles to the same code, for every word', () => {
    for (let first = 0; first < 0x10000; first += 0x4000) {
      roundTrip(Array.from({ length: 0x4000 }, (_, index) => [first + index, 0x1400]).flat());
    }
  });

  it('does so for branches into any place', () => {
    const word = fc.oneof(fc.nat(12), fc.constantFrom(0x9000, 0x8000, 0xcf01, 0xc7fd, 0xd1ff), fc.nat(0xffff));
    fc.assert(fc.property(fc.array(word, { maxLength: 12 }), roundTrip), propertySettings(300));
  });

  it('names the targets, and says what a form without source does', () => {
    expect([...disassemble(parseBytecode('86020005cffd', 'f'))]).toEqual([
      'L0000:',
      '    ; runs as CMP   R2, #5',
      '    .word 0x8602, 0x0005',
      '    JR    L0000',
    ]);
  });
});
