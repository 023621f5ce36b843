import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { AssemblyError } from '../../../src/asm/diagnostics.js';
import { FORMS } from '../../../src/guests/mips/assembler/forms.js';
import { RejectedError } from '../../../src/machine/errors.js';
import { assemble, dataBytes, expansion, rejection } from './support.js';

describe('a failed assembly', () => {
  it('reports every error with its line and a caret, and is placed at the first', () => {
    const error = rejection('nop\n\taddd $t0, $t1, $t2\nmove $t0, 5');
    expect(error).toBeInstanceOf(RejectedError);
    expect(error).toMatchObject({ kind: 'syntax-error', place: { file: 'main.s', line: 2, column: 2 } });
    expect(error.message.split('\n')).toEqual([
      "main.s:2:2: error: unknown instruction 'addd'; did you mean 'add'?",
      '    2 |         addd $t0, $t1, $t2',
      '      |         ^',
      "main.s:3:11: error: operand 2 of move must be a general register, but found the number '5'; did you mean 'li'?",
      '    3 | move $t0, 5',
      '      |           ^',
    ]);
  });

  it('says how it came to a macro in an included file', () => {
    const files = { 'lib.s': '.macro clear %r\nmove %r, $zero\n.end_macro\nclear 5' };
    const lines = rejection('\n.include "lib.s"', { files }).message.split('\n');
    expect(lines[0]).toMatch(/^lib.s:2:6: error: operand 1 of move/);
    expect(lines.slice(3)).toEqual(["  in macro 'clear', called from lib.s:4", '  in a file included from main.s:2']);
  });

  it('stops after twenty errors', () => {
    const { message } = rejection('frob\n'.repeat(1000));
    expect(message.match(/: error: /g)).toHaveLength(20);
    expect(message).toMatch(/stopped after 20 errors$/);
  });

  it.each([
    ['add $t0, $t1', "expected 'add rd, rs, rt' or"],
    ['add $t0, $t1, t2', "did you mean '$t2'?"],
    ['add $t0, $t1, $t10', "unknown register '$t10'; these registers run from $t0 to $t9"],
    ['jr $RA', "unknown register '$RA'; did you mean '$ra'?"],
    ['lw $t0, 4(sp)', "did you mean '$sp'?"],
    ['lw $t0, 4($t1', "expected ')', but found the end of the statement"],
    ['lw $t0, $t1', 'must be an address such as 4($sp) or a label'],
    ['add.s $f0, $t0, $f2', 'must be a floating-point register'],
    ['li $t0, 4294967296', 'does not fit in 32 bits'],
    ['x: li $t0, x', "did you mean 'la'?"],
    ['div $t0, $t1, 0', 'divides by zero'],
    ['ext $t0, $t1, 30, 4', '4 bits from bit 30 do not fit'],
    ['ld $ra, 0($sp)', 'no register follows number 31'],
    ['main li $t0, 1', "a label needs a ':'"],
    ['.data\n.word 1\nsize .word 4', "a label needs a ':'"],
    ['.data\n.word 1\ns: asciiz "x"', "did you mean '.asciiz'?"],
    ['nop ; idle here', "comments begin with '#'"],
    ['nop // idle', "comments begin with '#'"],
    ['.asciiz "x"', 'is a .data missing'],
    ['.data; .asciiz "open', 'no closing quote'],
    ['.data; .asciiz “hello”', '“ is a curly quote'],
    ['.data; .asciiz "hello”', '” is a curly quote'],
    ['li $t0, ‘a’', '‘ is a curly quote'],
    ["li $t0, 'ab'", 'expected one character'],
    ['addi $sp, $sp, –4', '– is a typographic dash'],
    ['nop \x07', 'unexpected control character U+0007'],
    ['.data; .space -4', 'expected a size of 0 or more'],
    ['.data; .space N; N = 4', 'not defined before this line'],
    ['.data; .word 1 / 0', 'divides by zero'],
    ['.data 0x100', 'expected an address from 0x10000000'],
    ['.align 32', 'expected 0 to 28'],
  ])('explains %j', (source, message) => {
    expect(rejection(source).message).toContain(message);
  });
});

describe('warnings', () => {
  it('name an unknown directive, and pass over those that compilers write', () => {
    const { warnings } = assemble('.type main, @function\n.set noat\n.data\n.wrod 1');
    expect(warnings).toEqual([expect.stringContaining("'.wrod' is ignored; did you mean '.word'?")]);
  });

  it('are bounded', () => {
    const { warnings } = assemble('.frob\n'.repeat(80));
    expect(warnings).toHaveLength(51);
    expect(warnings.at(-1)).toBe('warnings not shown: 30');
  });
});

describe('invisible characters', () => {
  it('are white space outside strings, and kept inside', () => {
    expect(expansion('\u00a0move\u00a0$t0,\u200b$t1\ufeff')).toBe('addu $t0, $zero, $t1');
    expect(dataBytes('.ascii "\u00a0"')).toEqual([0xc2, 0xa0]);
  });
});

describe('any source', () => {
  const OPERANDS =
    '$0 $at $t0 $31 $f2 $f31 $fcc1 0 5 -1 33 32768 -32769 0x7fffffff 0x80000000 1.5 x later x+4 later-x ($t0) 4($t0) 32767($at) x($31) %hi(x) %lo(later)($t0)'.split(
      ' ',
    );
  const OTHERS =
    '.data .text .ktext .word .byte .double .asciiz .align .space .globl .extern .comm .eqv .macro .end_macro .include m %a x: = : ( ) - * / "s" \' " ; . \n'.split(
      ' ',
    );
  const options = fc.record({
    dialect: fc.constantFrom('spim', 'mars'),
    bare: fc.boolean(),
    delayedBranches: fc.boolean(),
  });

  function assemblesOrIsRefused(source, chosen) {
    try {
      expect(assemble(`x: ${source}\nlater:`, chosen).dataEnd).toBeGreaterThanOrEqual(0x10000000);
    } catch (error) {
      if (!(error instanceof AssemblyError)) throw error;
      expect(error.place.line).toBeGreaterThan(0);
    }
  }

  it('with any operands assembles or gets a diagnostic', () => {
    const operands = fc.array(fc.constantFrom(...OPERANDS), { maxLength: 3 });
    const mnemonic = fc.constantFrom(
      ...[...FORMS.keys()].filter((name) => FORMS.get(name).some((form) => 'expand' in form)),
    );
    const check = (name, given, chosen) => assemblesOrIsRefused(`${name} ${given.join(', ')}`, chosen);
    fc.assert(fc.property(mnemonic, operands, options, check), { seed: 1, numRuns: 20_000 });
  });

  it('with any directives assembles or gets a diagnostic', () => {
    const words = fc.array(fc.constantFrom(...OTHERS, ...OTHERS, ...OPERANDS, '\n', '\n', '\n'));
    const check = (given, chosen) => assemblesOrIsRefused(given.join(' '), chosen);
    fc.assert(fc.property(words, options, check), { seed: 2, numRuns: 10_000 });
  });
});
