import { describe, expect, it } from 'vitest';
import { EXIT, MARS, call, simulate } from './support.js';

const MAPPED = { mappedIo: true };
const ENABLE = 'mfc0 $t0, $12; ori $t0, $t0, 0xff01; mtc0 $t0, $12';

describe('the timer', () => {
  it('steps Count every 10,000 instructions', async () => {
    const source = `li $t0, 26000; l: addi $t0, $t0, -1; bnez $t0, l; mfc0 $s0, $9; ${EXIT}`;
    expect((await simulate(source)).registers.s0).toBe(5);
  });

  const ticking = `li $t0, 3; mtc0 $t0, $11; ${ENABLE}
    l: addiu $s1, $s1, 1; slti $t0, $s0, 4; beqz $t0, out; nop; blt $s1, 50000, l; nop; out: ${EXIT}
    .ktext 0x80000180; addiu $s0, $s0, 1; mfc0 $s2, $13; mfc0 $k0, $11; addiu $k0, $k0, 3; mtc0 $k0, $11; eret`;

  it.each([{}, { delayedBranches: true }, MARS])('interrupts at each match with %j', async (options) => {
    const { registers, instructions } = await simulate(ticking, { ...MAPPED, ...options });
    expect(registers).toMatchObject({ s0: 4, s2: 0x8000, cause: 0 });
    expect(Math.floor(instructions / 100)).toBe(1200);
  });

  it('only marks Cause without mappedIo', async () => {
    expect((await simulate(ticking)).registers).toMatchObject({ s0: 0, cause: 0x8000 });
  });
});

describe('the mapped console', () => {
  const wait = (port) => `lw $t0, ${port}($s0); andi $t0, $t0, 1; beqz $t0, . - 8`;
  const echo = `lui $s0, 0xffff
    next: ${wait(0)}; lw $t1, 4($s0); ${wait(8)}; sw $t1, 12($s0); bne $t1, '.', next; ${EXIT}`;

  it.each([{}, MAPPED, { ...MAPPED, ...MARS }, { endian: 'big' }])('can be polled with %j', async (options) => {
    expect((await simulate(echo, options, { stdin: 'one\ntwo. three' })).stdout).toBe('one\ntwo.');
  });

  it('stays not ready at the end of the input', async () => {
    const result = await simulate(echo, MAPPED, { stdin: 'ab', limits: { instructions: 100_000 } });
    expect(result).toMatchObject({ status: 'limit', stdout: 'ab' });
  });

  it('drops a character that is sent while the transmitter is busy', async () => {
    const source = `lui $s0, 0xffff; li $t1, 'a'; sb $t1, 12($s0); sb $t1, 12($s0); ${EXIT}`;
    expect((await simulate(source)).stdout).toBe('a');
  });

  it('interrupts for each key', async () => {
    const source = `lui $s0, 0xffff; li $t0, 2; sw $t0, ($s0); ${ENABLE}; l: bne $s2, 3, l; ${EXIT}
      .ktext 0x80000180; mfc0 $s3, $13; lw $k0, 4($s0); sll $s1, $s1, 8; or $s1, $s1, $k0; addiu $s2, $s2, 1; eret`;
    expect((await simulate(source, MAPPED, { stdin: 'abc' })).registers).toMatchObject({ s1: 0x616263, s3: 0x800 });
  });

  it('interrupts whenever it can transmit', async () => {
    const source = `lui $s0, 0xffff; li $s1, 'a'; li $t0, 2; sw $t0, 8($s0); ${ENABLE}; l: bne $s1, 'e', l; ${EXIT}
      .ktext 0x80000180; mfc0 $s3, $13; sw $s1, 12($s0); addiu $s1, $s1, 1; eret`;
    expect(await simulate(source, MAPPED)).toMatchObject({ stdout: 'abcd', registers: { s3: 0x400 } });
  });

  it('leaves the input to system calls until it is asked', async () => {
    const source = `li $t0, 20000; l: addi $t0, $t0, -1; bnez $t0, l; ${call(5)}; move $s0, $v0; ${EXIT}`;
    expect((await simulate(source, MAPPED, { stdin: '123\n' })).registers.s0).toBe(123);
  });

  it('is plain memory for MARS without mappedIo', async () => {
    const source = `lui $s0, 0xffff; li $t0, 'a'; sb $t0, 13($s0); lw $s1, 12($s0); ${EXIT}`;
    expect(await simulate(source, MARS)).toMatchObject({ stdout: '', registers: { s1: 0x6100 } });
  });
});
