import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ENCODINGS } from '../../../src/guests/mips/assembler/encodings.js';
import { disassembleMips, registersRead } from '../../../src/guests/mips/disassembler.js';
import { instancesOf } from './instances.js';
import { assemble, wordsOf } from './support.js';

describe('the disassembler', () => {
  it('gives text that assembles back to the same word', () => {
    const word = fc.oneof(
      fc.noBias(fc.integer({ min: 0, max: 0xffffffff })),
      fc.constantFrom(...ENCODINGS).chain(instancesOf),
    );
    const address = fc.constantFrom(0x00400000, 0x0ffffffc, 0x80000180);
    const roundTrip = (original, at, dialect) => {
      const program = assemble(`.text ${at}\n${disassembleMips(original, at)}`, { dialect });
      expect(wordsOf(program)).toEqual([original]);
      expect(program.warnings).toEqual([]);
    };
    fc.assert(fc.property(word, address, fc.constantFrom('spim', 'mars'), roundTrip), { seed: 3, numRuns: 30_000 });
  });

  it.each([
    [0x00000000, 'nop'],
    [0x8fbf0014, 'lw $ra, 20($sp)'],
    [0x0007000d, 'break 7'],
    [0x4d280080, 'lwxc1 $f2, $t0($t1)'],
    [0x1109ffff, 'beq $t0, $t1, 0x00400000'],
    [0x012a4060, '.word 0x012a4060'],
    [0xffffffff, '.word 0xffffffff'],
  ])('shows %i as %s', (word, text) => {
    expect(disassembleMips(word, 0x00400000)).toBe(text);
  });

  it('names a target that has a label', () => {
    expect(disassembleMips(0x0c100004, 0x00400000, (address) => (address === 0x00400010 ? 'sort' : undefined))).toBe(
      'jal sort',
    );
  });
});

describe('registersRead', () => {
  it.each([
    ['add $t0, $t1, $t2', ['t1', 't2']],
    ['add $t0, $t1, $t1', ['t1']],
    ['lw $t0, 4($sp)', ['sp']],
    ['sw $t0, 4($sp)', ['t0', 'sp']],
    ['jalr $t0, $t9', ['t9']],
    ['mtc1 $a0, $f0', ['a0']],
    ['mfc1 $a0, $f0', []],
    ['.word -1', []],
  ])('lists the sources of %s', (source, names) => {
    expect(registersRead(wordsOf(assemble(source))[0])).toEqual(names);
  });
});
