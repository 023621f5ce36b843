import { describe, expect, it } from 'vitest';
import { assemble, expansion, rejection, wordsOf } from './support.js';

describe('machine instructions', () => {
  it.each([
    ['add $t0, $t1, $t2', 0x012a4020],
    ['sll $t5, $t4, 2', 0x000c6880],
    ['addi $8 $9 5', 0x21280005],
    ['LW $ra, -4($s8)', 0x8fdffffc],
    ['jalr $t0', 0x0100f809],
    ['mfc0 $kt0, $13', 0x401a6800],
    ['c.lt.d $f2, $f4', 0x4624103c],
    ['c.eq.s $fcc3, $f0, $f1', 0x46010332],
    ['ins $t0, $t1, 4, 8', 0x7d285904],
    ['lwxc1 $f2, $t0($t1)', 0x4d280080],
    ['pref 1, ($t0)', 0xcd010000],
    ['here: beq $t0, $t1, here', 0x1109ffff],
    ['jal next; next:', 0x0c100001],
  ])('encodes %s', (source, word) => {
    expect(wordsOf(assemble(source))).toEqual([word]);
  });

  it('stores words in the byte order asked for', () => {
    expect([...assemble('jr $ra', { bigEndian: true }).segments[0].bytes]).toEqual([0x03, 0xe0, 0x00, 0x08]);
    expect([...assemble('jr $ra').segments[0].bytes]).toEqual([0x08, 0x00, 0xe0, 0x03]);
  });

  it('carries a negative %lo into %hi', () => {
    const source = 'lui $t0, %hi(x); addiu $t0, $t0, %lo(x); lw $t1, %lo(x+4)($t0); .data 0x10018000; x:';
    expect(expansion(source)).toBe('lui $t0, 0x1002; addiu $t0, $t0, -32768; lw $t1, -32764($t0)');
  });

  it('reaches 128 KiB with a branch and no further', () => {
    expect(wordsOf(assemble('b far; .space 131068; far:'))).toEqual([0x04017fff]);
    expect(rejection('b far; .space 131072; far:').message).toContain('a branch reaches 128 KiB each way');
  });

  it('warns of a jump out of its region', () => {
    expect(assemble('j 0x80000180').warnings[0]).toContain('256 MiB region');
  });
});

describe('pseudo-instructions in the spim dialect', () => {
  it.each([
    ['li $t0, 65535', 'ori $t0, $zero, 0xffff'],
    ['li $t0, 0x10000', 'lui $t0, 1'],
    ['li $t0, -1', 'lui $at, 0xffff; ori $t0, $at, 0xffff'],
    ['.data; x: .word 0; .text; la $t0, x', 'lui $t0, 0x1001'],
    ['la $t0, x; .data; x:', 'lui $at, 0x1001; ori $t0, $at, 0'],
    ['la $t0, 4($t1)', 'addi $t0, $t1, 4'],
    ['lw $t0, x-4($t1); .data; x:', 'lui $at, 0x1001; addu $at, $at, $t1; lw $t0, -4($at)'],
    ['lw $t0, x($0); .data; x:', 'lui $at, 0x1001; lw $t0, 0($at)'],
    ['sw $t0, 0x8000($t1)', 'lui $at, 1; addu $at, $at, $t1; sw $t0, -32768($at)'],
    ['sub $t0, 5', 'addi $t0, $t0, -5'],
    ['and $t0, $t1, -1', 'lui $at, 0xffff; ori $at, $at, 0xffff; and $t0, $t1, $at'],
    ['add $t0, $zero, -65536', 'lui $t0, 0xffff'],
    ['abs $t0, $t1', 'addu $t0, $zero, $t1; bgez $t1, @12; sub $t0, $zero, $t1'],
    ['div $t0, $t1, $t2', 'bne $t2, $zero, @8; break 7; div $t1, $t2; mflo $t0'],
    ['div $0, $t1, $t2', 'div $t1, $t2'],
    ['mulou $t0, $t1, $t2', 'multu $t1, $t2; mfhi $at; beq $at, $zero, @16; break 6; mflo $t0'],
    ['seq $t0, $t1, 0', 'beq $zero, $t1, @12; ori $t0, $zero, 0; beq $zero, $zero, @16; ori $t0, $zero, 1'],
    ['sge $t0, $t1, $t2', 'bne $t2, $t1, @12; ori $t0, $zero, 1; beq $zero, $zero, @16; slt $t0, $t2, $t1'],
    ['rol $t0, $t1, 5', 'srl $at, $t1, 27; sll $t0, $t1, 5; or $t0, $t0, $at'],
    ['x: bgt $t0, 5, x', 'slti $at, $t0, 6; beq $at, $zero, @0'],
    ['x: ble $t0, 0x7fffffff, x', 'lui $at, 0x7fff; ori $at, $at, 0xffff; slt $at, $at, $t0; beq $at, $zero, @0'],
    ['x: bgtu $t0, 5, x', 'ori $at, $zero, 5; beq $at, $t0, @16; sltu $at, $t0, $at; beq $at, $zero, @0'],
    ['x: bleu $t0, 5, x', 'ori $at, $zero, 5; beq $at, $t0, @0; sltu $at, $t0, $at; bne $at, $zero, @0'],
    ['li.d $f2, 1.5', 'ori $at, $zero, 0; mtc1 $at, $f2; lui $at, 0x3ff8; mtc1 $at, $f3'],
    ['ld $t0, 0($t0)', 'lw $t1, 4($t0); lw $t0, 0($t0)'],
    ['ulw $t0, 0($t0)', 'addiu $at, $t0, 0; lwl $t0, 3($at); lwr $t0, 0($at)'],
    ['x: jr x; jal $t0', 'j @0; jalr $t0'],
    ['li $t0, end - start; start: nop; end:', 'lui $at, 0; ori $t0, $at, 4; nop'],
  ])('expands %s', (source, expected) => {
    expect(expansion(source)).toBe(expected);
  });

  it.each(['addi $t0, $t1, 40000', 'sll $t0, $t1, 32', 'lui $t0, 0x10000', 'teqi $t0, 40000'])(
    'only warns of %s',
    (source) => {
      expect(assemble(source).warnings).toHaveLength(1);
    },
  );
});

describe('pseudo-instructions in the mars dialect', () => {
  it.each([
    ['li $t0, -1', 'addiu $t0, $zero, -1'],
    ['li $t0, 0x10000', 'lui $at, 1; ori $t0, $at, 0'],
    ['li $t0, 010', 'addiu $t0, $zero, 8'],
    ['.data; x: .word 0; .text; la $t0, x', 'lui $at, 0x1001; ori $t0, $at, 0'],
    ['x: beq $t0, 0, x', 'addi $at, $zero, 0; beq $at, $t0, @0'],
    ['subi $t0, $t1, 1', 'addi $at, $zero, 1; sub $t0, $t1, $at'],
    ['addi $t0, $t1, 40000', 'lui $at, 0; ori $at, $at, 0x9c40; add $t0, $t1, $at'],
    ['abs $t0, $t1', 'sra $at, $t1, 31; xor $t0, $at, $t1; subu $t0, $t0, $at'],
  ])('expands %s', (source, expected) => {
    expect(expansion(source, { dialect: 'mars' })).toBe(expected);
  });

  it('refuses a shift that SPIM would cut', () => {
    expect(rejection('sll $t0, $t1, 32', { dialect: 'mars' }).message).toContain('from 0 to 31, but found 32');
  });
});

describe('delays', () => {
  it('puts the division in the slot of the test for zero', () => {
    expect(expansion('rem $t0, $t1, $t2', { delayedBranches: true })).toBe(
      'bne $t2, $zero, @12; div $t1, $t2; break 7; mfhi $t0',
    );
  });

  it.each(['seq $2, $3, $4', 'sleu $2, $3, 9', 'mulo $2, $3, $4', 'abs $2, $3', 'x: bleu $2, 5, x'])(
    'keeps the length of %s with delayed branches',
    (source) => {
      expect(wordsOf(assemble(source, { delayedBranches: true }))).toHaveLength(wordsOf(assemble(source)).length);
    },
  );

  it('lets the first half of an unaligned load arrive before the second', () => {
    expect(expansion('ulw $t0, 0($t1)', { delayedLoads: true })).toBe('lwl $t0, 3($t1); nop; lwr $t0, 0($t1)');
  });
});

describe('bare mode', () => {
  it.each([{ bare: true }, { pseudoInstructions: false }])('refuses pseudo-instruction names under %o', (options) => {
    expect(rejection('move $t0, $t1', options).message).toContain('move is a pseudo-instruction');
  });

  it('cuts immediates and offsets to 16 bits', () => {
    const source = 'addiu $t0, $t1, 0x12345; lw $t0, x($t1); .data; .word 0; x:';
    expect(expansion(source, { bare: true })).toBe('addiu $t0, $t1, 9029; lw $t0, 4($t1)');
  });
});
