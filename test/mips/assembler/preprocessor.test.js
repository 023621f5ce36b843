import { describe, expect, it } from 'vitest';
import { LimitReached } from '../../../src/machine/errors.js';
import { addressesOf, assemble, dataBytes, expansion, rejection } from './support.js';

const macro = (heading, body) => `.macro ${heading}\n${body}\n.end_macro\n`;
const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');

describe('macros', () => {
  const load = macro('load (%r, $from)', 'lw %r, $from');

  it.each(['load ($t0, -4($sp))', 'load $t0 -4($sp)', 'load($t0,-4($sp))', 'load $t0, 4 - 8($sp)'])(
    'take the arguments of %s',
    (call) => {
      expect(expansion(load + call)).toBe('lw $t0, -4($sp)');
    },
  );

  it('overload by the number of arguments, also an instruction', () => {
    const source = macro('neg %r', 'neg %r, %r') + macro('neg', 'neg $t1') + 'neg ()';
    expect(expansion(source)).toBe('sub $t1, $zero, $t1');
  });

  it('give each expansion its own labels, but not to arguments', () => {
    const source = macro('spin %to', 'b: b b\nj %to') + 'b: spin b\nspin b';
    expect(expansion(source)).toBe('bgez $zero, @0; j @0; bgez $zero, @8; j @0');
    expect(Object.keys(addressesOf(assemble(source)))).toEqual(['b', 'b_M0', 'b_M1']);
  });

  it('may end on a label', () => {
    expect(expansion('.macro skip\nj out\nout: .end_macro\nskip\nskip')).toBe('j @4; j @8');
  });

  it('take mnemonics and macros as arguments', () => {
    const source = macro('run %what', '%what') + macro('stop', 'break') + 'run syscall\nrun stop';
    expect(expansion(source)).toBe('syscall; break');
  });

  it('map their words to the line in the body', () => {
    expect(assemble(load + 'load $t0, 0').lineAt(0x00400000).line).toBe(2);
  });

  it.each([
    [load + 'load $t0', "macro 'load' takes 2 arguments, but found 1"],
    [load + 'laod $t0, 0', "did you mean 'load'?"],
    [macro('m', 'li $t0, %x') + 'm', "unknown macro parameter '%x'"],
    ['.macro m\nnop', 'this macro has no .end_macro'],
    ['.macro m\n.macro n', 'a macro cannot be defined inside another'],
    ['.end_macro', 'has no .macro before it'],
  ])('refuse %j', (source, message) => {
    expect(rejection(source).message).toContain(message);
  });
});

describe('.eqv', () => {
  it('replaces whole tokens outside strings, by any tokens', () => {
    const source = '.eqv N 2\n.eqv PAIR N, -N\n.byte PAIR, N:N\nNN: .ascii "N"';
    expect(dataBytes(source)).toEqual([2, 254, 2, 2, 78]);
  });

  it('may be repeated but not changed', () => {
    expect(dataBytes('.eqv N 1\n.eqv N 1\n.byte N')).toEqual([1]);
    expect(rejection('.eqv N 1\n.eqv N 2').message).toContain("'N' is already defined, at main.s:1");
  });

  it('holds after a macro that is never called', () => {
    expect(dataBytes(macro('m', '.eqv N 3') + '.byte N')).toEqual([3]);
  });
});

describe('.include', () => {
  it('nests, and tells the reader who asks', () => {
    const asked = [];
    const readInclude = (name, from) => {
      asked.push([name, from]);
      return { name: `lib/${name}`, text: name === 'a.s' ? '.include "b.s"' : 'syscall' };
    };
    expect(assemble('.include "a.s"', { readInclude }).lineAt(0x00400000).file).toBe('lib/b.s');
    expect(asked).toEqual([
      ['a.s', 'main.s'],
      ['b.s', 'lib/a.s'],
    ]);
  });

  it('gives the cause when a file cannot be read', () => {
    expect(rejection('.include "x.s"')).toMatchObject({
      kind: 'include-error',
      message: expect.stringContaining('no such file'),
    });
    expect(rejection('.include "x.s"', { readInclude: undefined }).message).toContain('no access to files');
  });
});

describe('limits', () => {
  const doubling = (name) => ({ name, text: name < 40 ? `.include "${Number(name) + 1}"\n`.repeat(2) : '' });

  it.each([
    ['a recursive macro', macro('a', 'c') + macro('c', 'a') + 'a', {}, 'calls itself'],
    ['a recursive include', '.include "a"', { files: { a: '.include "a"' } }, 'includes itself'],
    ['a recursive .eqv', '.eqv A B\n.eqv B A\nli $t0, A', {}, 'in terms of itself'],
    [
      'an include that never repeats a name',
      '.include "x"',
      { readInclude: (_, from) => ({ name: `x${from}`, text: '.include "x"' }) },
      'nested more than 100 deep',
    ],
    ['doubling includes', '.include "0"', { readInclude: doubling }, 'at most 4096 files'],
    [
      'doubling macros',
      macro('m0', '') + lines(60, (i) => macro(`m${i + 1}`, `m${i}\nm${i}`)) + 'm60',
      {},
      'expand past',
    ],
    [
      'doubling .eqv names',
      `.eqv e0 1\n${lines(60, (i) => `.eqv e${i + 1} e${i} e${i}`)}\n.word e60`,
      {},
      'expand past',
    ],
    ['an absurd .space', '.data; .space 4000000000', {}, 'more than the limit'],
    ['an absurd repeat', '.data; .word 1:100000000', {}, 'more than the limit'],
    ['more than the bytes allowed', '.data; .space 600; .word 1:101', { maxBytes: 1000 }, 'needs 1004 bytes'],
    ['data past its section', '.data 0x7ffffffc; .word 1, 2', {}, 'must end before 0x80000000'],
    ['deep parentheses', `li $t0, ${'('.repeat(50_000)}`, {}, 'at most 256 operators'],
    ['an endless sum', `.word x${'+1'.repeat(50_000)}`, {}, 'at most 256 operators'],
  ])('refuse %s', (_, source, options, message) => {
    expect(rejection(source, options).message).toContain(message);
  });

  it('stop at the deadline', () => {
    expect(() => assemble('nop', { deadline: performance.now() - 1 })).toThrow(LimitReached);
  });

  it('leave room for a million lines', () => {
    const program = assemble(lines(500_000, (i) => `l${i}: addiu $t0, $t0, 1\nbnez $t0, l${i}`));
    expect(program.lineAt(0x00400000 + 4 * 999_999).line).toBe(1_000_000);
  });
});
