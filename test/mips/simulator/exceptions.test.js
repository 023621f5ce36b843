import { describe, expect, it } from 'vitest';
import { EXIT, MARS, show, simulate } from './support.js';

const DELAYED = { delayedBranches: true };
const STOP_AT_VECTOR = `.ktext 0x80000180; ${EXIT}`;

describe('the default handler', () => {
  it.each([
    ['lw $t1, 2($sp)', '4  [Address error in inst/data fetch] '],
    ['sh $t1, 1($sp)', '5  [Address error in store] '],
    ['sw $t1, 0', '7  [Bad data address] '],
    ['lw $t1, 0x80000180', '7  [Bad data address] '],
    ['break', '9  [Breakpoint] '],
    ['tlbp', '10  [Reserved instruction] '],
    ['mfc2 $t1, $0', '11'],
    ['add $t1, $t0, $t0', '12  [Arithmetic overflow] '],
    ['tnei $t0, 0', '13  [Trap] '],
  ])('reports %s and goes on, with $v0 and $a0 as they were', async (instruction, text) => {
    const source = `li $t0, 0x7fffffff; li $a0, 5; li $v0, 1; ${instruction}; syscall; ${EXIT}`;
    const { stdout, warnings, registers } = await simulate(source);
    expect(stdout).toBe(`  Exception ${text} occurred and ignored\n5`);
    expect(warnings).toHaveLength(1);
    expect(registers).toMatchObject({ cause: 0, status: 0x3000ff11 });
  });

  it('finds the destination of a failed load cleared, and that of an overflow kept', async () => {
    const source = `li $t0, 0x7fffffff; li $t1, 1; li $t2, 2; lw $t1, 0; add $t2, $t0, $t0; ${EXIT}`;
    expect((await simulate(source)).registers).toMatchObject({ t1: 0, t2: 2 });
  });

  it('warns once of an exception that a loop repeats', async () => {
    const { stdout, warnings } = await simulate(`li $t0, 500\nl: break\naddi $t0, $t0, -1; bnez $t0, l; ${EXIT}`);
    expect(stdout.match(/Breakpoint/g)).toHaveLength(500);
    expect(warnings).toHaveLength(1);
  });

  it('is not there for MARS', async () => {
    expect(await simulate('break', MARS)).toMatchObject({ status: 'fault', stdout: '', error: { kind: 'breakpoint' } });
  });
});

describe("a program's own handler", () => {
  it.each([
    [{}, 7, 0x3000ff12, 0x400028],
    [MARS, 5, 0xff13, 0x400004],
  ])('is entered with the state of %j', async (options, code, status, epc) => {
    const { registers, warnings } = await simulate(`nop; sw $0, 16($0); ${STOP_AT_VECTOR}`, options);
    expect(registers).toMatchObject({ cause: code << 2, status, epc, badvaddr: 16 });
    expect(warnings).toEqual([]);
  });

  it('keeps EPC through a second exception in SPIM', async () => {
    const source = `break; .ktext 0x80000180; bnez $s0, out; li $s0, 1; teq $0, $0; out: ${EXIT}`;
    expect((await simulate(source)).registers).toMatchObject({ epc: 0x400024, cause: 13 << 2 });
  });

  it('is a fault if its first instruction raises an exception', async () => {
    expect((await simulate('break; .ktext 0x80000180; break')).error.message).toMatch(/first instruction of the exc/);
  });

  it('sees the branch in EPC, and the top bit of Cause, for a delay slot', async () => {
    const { registers } = await simulate(`b out; break; nop; out: nop; ${STOP_AT_VECTOR}`, DELAYED);
    expect(registers).toMatchObject({ epc: 0x400024, cause: 0x80000000 + (9 << 2) });
  });

  it('can mend the cause, and have the branch and its slot run again', async () => {
    const source = `li $t0, 1; b out; lw $s0, ($t0); li $s0, 99; out: ${EXIT}
      .ktext 0x80000180; move $t0, $sp; eret`;
    expect((await simulate(source, DELAYED)).registers.s0).toBe(1);
  });
});

describe('coprocessor 0', () => {
  it('keeps only the bits that SPIM does', async () => {
    const source = `li $t0, -1; mtc0 $t0, $13; li $t0, -2; mtc0 $t0, $12; mfc0 $s0, $12; mfc0 $s1, $13; ${EXIT}`;
    expect((await simulate(source)).registers).toMatchObject({ s0: 0xf000ff12, s1: 0x8000ff7c });
  });

  it.each([0, 1])("has, like coprocessor 1, SPIM's spare control registers (%i)", async (unit) => {
    expect((await simulate(`li $t0, 77; ctc${unit} $t0, $3; cfc${unit} $s0, $3; ${EXIT}`)).registers.s0).toBe(77);
  });
});

describe('with delayed branches', () => {
  const outcome = async (code) =>
    (await simulate(`li $s0, 0; ${code}; second: li $s0, 2; first: ${show('$s0')}; ${EXIT}`, DELAYED)).stdout;

  it('a jump after a branch that is not taken is an ordinary jump', async () => {
    expect(await outcome('bnez $0, second; j first; li $s0, 1')).toBe('1 ');
    expect(await outcome('bnez $0, next; j first; next: li $s0, 1')).toBe('1 ');
  });

  it('a jump after a branch that is taken is ignored', async () => {
    expect(await outcome('beqz $0, first; j second; nop')).toBe('0 ');
    expect(await outcome('beqz $s0, next; j first; next: nop')).toBe('2 ');
    expect(await outcome('j next; j first; next: nop')).toBe('2 ');
  });

  it('a system call in a slot runs before the transfer', async () => {
    expect(await outcome('li $v0, 1; li $a0, 7; j first; syscall')).toBe('70 ');
  });
});

describe('with delayed loads', () => {
  const loaded = (next) =>
    simulate(`li $a0, 7; li $v0, 1; lw $a0, ($sp); ${next}; move $s1, $a0; ${EXIT}`, { delayedLoads: true });

  it('one instruction sees the old value', async () => {
    expect((await loaded('move $s0, $a0')).registers).toMatchObject({ s0: 7, s1: 1 });
  });

  it('so does a system call', async () => {
    expect(await loaded('syscall')).toMatchObject({ stdout: '7', registers: { s1: 1 } });
  });

  it('the value arrives although an exception comes between', async () => {
    expect((await loaded('break')).registers.s1).toBe(1);
  });
});
