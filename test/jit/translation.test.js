import { afterEach, describe, expect, it } from 'vitest';
import { PASSES, switchOff } from '../../src/jit/passes.js';
import { run } from '../support/machines.js';

const TABLE = Array.from({ length: 40 }, (_, index) => index);

/** Each goes round for ever, and stays in translated code only if the translator handles its kind of control flow. */
const PROGRAMS = {
  'a jump table': `
    .data; table: .word ${TABLE.map((index) => `case${index}`)}; .text
    main: addiu $s0, $s0, 4; blt $s0, ${4 * TABLE.length}, next; li $s0, 0
    next: lw $t0, table($s0); jr $t0
    ${TABLE.map((index) => `case${index}: addiu $s1, $s1, ${index}; j main`).join('\n')}`,
  'threaded code': `
    .data; table: .word ${TABLE.map((index) => `case${(index * 7) % 5}`)}, rewind; .text
    rewind: li $s0, -4
    main: ${[0, 1, 2, 3, 4].map((index) => `case${index}: addiu $s1, $s1, ${index}; addiu $s0, $s0, 4; lw $t0, table($s0); jr $t0`).join('\n')}`,
  'a loop with two entries': `
    main: addiu $s0, $s0, 1; andi $t0, $s0, 1; li $t1, 5; beqz $t0, second
    first: addiu $s1, $s1, 1
    second: addiu $t1, $t1, -1; bnez $t1, first; j main`,
  'recursion and calls through a pointer': `
    main: li $a0, 12; la $s1, fib; jalr $s1; j main
    fib: li $v0, 1; blt $a0, 2, done; addiu $sp, $sp, -12; sw $ra, 0($sp); sw $a0, 4($sp); addiu $a0, $a0, -1; jal fib
      sw $v0, 8($sp); lw $a0, 4($sp); addiu $a0, $a0, -2; jalr $s1; lw $t0, 8($sp); addu $v0, $v0, $t0; lw $ra, 0($sp); addiu $sp, $sp, 12
    done: jr $ra`,
  'a call with many targets': `
    .data; table: .word ${TABLE.map((index) => `leaf${index % 11}`)}; .text
    main: addiu $s0, $s0, 4; blt $s0, ${4 * TABLE.length}, next; li $s0, 0
    next: lw $t0, table($s0); jalr $t0; j main
    ${TABLE.map((index) => `leaf${index}: sll $s1, $s1, 1; addiu $s1, $s1, ${index}; jr $ra`).join('\n')}`,
  'floating point':
    'main: li.d $f2, 1.000001; li.d $f0, 1.0; top: mul.d $f0, $f0, $f2; div.d $f4, $f0, $f2; c.lt.d $f0, $f4; bc1f top',
  'a system call in a loop': `main: li $v0, 31; syscall; ${'addiu $s1, $s1, 1; '.repeat(30)} j main`,
  'variables beside the code': 'main: lw $t0, count; addiu $t0, $t0, 1; sw $t0, count; j main; count: .word 0',
};

describe.each(['jit', 'auto'])('on %s, translated code runs', (engine) => {
  it.each(Object.keys(PROGRAMS))('%s', async (name) => {
    const options = { source: PROGRAMS[name], limits: { instructions: 6_000_000 } };
    const expected = await run({ ...options, engine: 'interpreter' });
    const { statistics, registers, status } = await run({ ...options, engine });

    expect({ status, registers }).toEqual({ status: 'limit', registers: expected.registers });
    expect(statistics.translatedInstructions / statistics.instructions).toBeGreaterThan(0.9);
  });
});

describe('without a pass', () => {
  afterEach(() => switchOff([]));

  it.each(PASSES)('%s, results stay the same', async (pass) => {
    switchOff([pass]);
    for (const source of Object.values(PROGRAMS)) {
      const options = { source, limits: { instructions: 20_000 } };
      const { registers, statistics } = await run({ ...options, engine: 'auto' });

      expect(registers).toEqual((await run({ ...options, engine: 'interpreter' })).registers);
      expect(statistics.regionsCompiled).toBeGreaterThan(0);
    }
  });
});

describe('a region', () => {
  it('stops calling another once that one has been written over', async () => {
    const source = `
      main: li $s2, 2
      again: li $s0, 30000
      loop: jal large; addiu $s0, $s0, -1; bnez $s0, loop
        lw $t0, large; addiu $t0, $t0, 1; sw $t0, large; addiu $s2, $s2, -1; bnez $s2, again; li $v0, 10; syscall
      large: addiu $s1, $s1, 1; ${'xor $t1, $t1, $s1; '.repeat(100)} jr $ra`;
    const { registers, statistics } = await run({ source, engine: 'auto' });

    expect(registers.s1).toBe(30000 * (1 + 2));
    expect(statistics.translatedInstructions / statistics.instructions).toBeGreaterThan(0.8);
  });

  it('grows when the guest takes to a path that it lacks', async () => {
    const source = 'main: addiu $s0, $s0, 1; blt $s0, 500000, main; addiu $s1, $s1, 1; xor $s2, $s2, $s1; j main';
    const { statistics } = await run({ source, engine: 'auto', limits: { instructions: 30_000_000 } });

    expect(statistics.regionsCompiled).toBeGreaterThan(1);
    expect(statistics.translatedInstructions / statistics.instructions).toBeGreaterThan(0.95);
  });

  it('is given up on if its code keeps changing', async () => {
    const source = 'main: lw $t0, site; xori $t0, $t0, 1; sw $t0, site; site: addiu $s0, $s0, 2; j main';
    const { statistics, registers } = await run({ source, engine: 'jit', limits: { instructions: 6 + 7 * 1000 } });

    expect(registers.s0).toBe(500 * (2 + 3));
    expect(statistics.regionsCompiled).toBeLessThan(50);
  });
});
